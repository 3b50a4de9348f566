#pragma once

#include "cones/cone_block.hpp"

namespace innerpath::core::lorentz {

// The Jordan algebra of the rotated cone {(u, w, v) : det = 2 u v - |w|^2 >= 0, u, v >= 0}, with identity
// (1, 0, 1). docs/cones.md derives all of it. T is double for one cone, and Lanes for four.
//
// In the scaled space, every tail w that an iteration meets is a combination of three: those of the scaled
// point lambda, of the primal step ds and of the target q = ds + dz. So the algebra needs only their inner
// products, and takes the same time however long the cone is.

/// Coefficients on the tails of lambda, ds and q.
template <class T>
struct Tail {
  T lambda = 0;
  T ds = 0;
  T q = 0;

  friend Tail operator+(const Tail& x, const Tail& y) {
    return {x.lambda + y.lambda, x.ds + y.ds, x.q + y.q};
  }
  friend Tail operator*(T a, const Tail& x) { return {a * x.lambda, a * x.ds, a * x.q}; }
};

template <class T>
struct Element {
  T u;
  T v;
  Tail<T> w;
};

/// The Nesterov-Todd scaling G, with G s = G^-T z = lambda, in its triangular form:
///   G (u, w, v) = root (a (u - g'w + |g|^2 v / 2),  w - g v,  v / a),     g = tau (omega s_w - z_w).
template <class T>
struct Scaling {
  /// `square` is |z_u s_w + s_v z_w|^2.
  Scaling(T s_v, T s_det, T z_u, T z_det, T square)
      : omega(square_root(z_det / s_det)),
        root(square_root(omega)),
        tau(1 / (omega * s_v + z_u)),
        det(omega * s_det) {
    first_norm = tau * square_root(det + inner_product(s_v, s_det, z_u, z_det, square));
    u = z_u * first_norm;
    v = omega * s_v * first_norm;
    tail_square = omega * tau * tau * square;
  }

  /// s'z, as a sum of positive terms.
  static T inner_product(T s_v, T s_det, T z_u, T z_det, T square) {
    return (s_det * z_u * z_u + z_det * s_v * s_v + square) / (2 * s_v * z_u);
  }

  T omega;  // root^2
  T root;
  T tau;
  T det;         // of lambda, like the last three; its tail is root tau (z_u s_w + s_v z_w)
  T first_norm;  // 1 / (root a)
  T u;
  T v;
  T tail_square;
};

/// One cone's part of a direction, in the scaled space.
template <class T>
struct Step {
  T q_u;
  T q_v;
  T ds_u;
  T ds_v;
  // Inner products of the tails.
  T lambda_q;
  T q_q;
  T lambda_ds;
  T ds_q;
  T ds_ds;
};

/// The operations on one cone, for one direction.
template <class T>
class Algebra {
 public:
  Algebra(const Scaling<T>& scaling, const Step<T>& step) : scaling_(scaling), step_(step) {}

  T with_lambda(const Tail<T>& x) const {
    return scaling_.tail_square * x.lambda + step_.lambda_ds * x.ds + step_.lambda_q * x.q;
  }
  T square(const Tail<T>& x) const {
    return x.lambda *
               (scaling_.tail_square * x.lambda + 2 * (step_.lambda_ds * x.ds + step_.lambda_q * x.q)) +
           x.ds * (step_.ds_ds * x.ds + 2 * step_.ds_q * x.q) + x.q * x.q * step_.q_q;
  }

  /// The q of a corrected or a centred target, if this is its base.
  Element<T> target(const Target& target) const {
    return target.kind == Target::Kind::corrected ? corrected(target) : centred(target);
  }

  /// Adds this direction's products, and shortens each step to the boundary. `side` is the first lane's.
  template <class Reach>
  void add_to(Reach& reach, Index side) const {
    const Move s = primal();
    const Move z = dual();
    reach.add(scaling_.u * s.u + scaling_.v * s.v + s.with_lambda,
              scaling_.u * z.u + scaling_.v * z.v + z.with_lambda, s.u * z.u + s.v * z.v + tails_product());
    shorten(s, side, reach.boundary.primal, reach.boundary.primal_blocker);
    shorten(z, side, reach.boundary.dual, reach.boundary.dual_blocker);
  }

  /// det(lambda + t d), kept above its own rounding.
  T primal_det_after(double t) const { return greater(det_after(primal(), t), kEpsilon * scaling_.det); }
  T dual_det_after(double t) const { return greater(det_after(dual(), t), kEpsilon * scaling_.det); }

 private:
  /// ds or dz, with the inner products of its tail.
  struct Move {
    T u;
    T v;
    T with_lambda;
    T square;
  };

  Move primal() const { return {step_.ds_u, step_.ds_v, step_.lambda_ds, step_.ds_ds}; }
  Move dual() const {
    return {step_.q_u - step_.ds_u, step_.q_v - step_.ds_v, step_.lambda_q - step_.lambda_ds,
            (step_.q_q - step_.ds_q) - tails_product()};
  }
  /// Of the tails of ds and dz.
  T tails_product() const { return step_.ds_q - step_.ds_ds; }

  /// x o y = (x_u y_u + x_w'y_w / 2,  (y_u + y_v) x_w / 2 + (x_u + x_v) y_w / 2,  x_v y_v + x_w'y_w / 2).
  Element<T> corrected(const Target& target) const {
    const Move s = primal();
    const Move z = dual();
    const T half = 0.5 * tails_product();
    const T s_mean = 0.5 * target.weight * (s.u + s.v);
    const T z_mean = 0.5 * target.weight * (z.u + z.v);
    Element<T> q = divide({target.barrier - target.weight * (s.u * z.u + half),
                           target.barrier - target.weight * (s.v * z.v + half),
                           {0, s_mean - z_mean, -s_mean}});
    q.u -= target.products * scaling_.u;
    q.v -= target.products * scaling_.v;
    q.w.lambda -= target.products;
    return q;
  }

  /// This direction's target, plus Gondzio's correction of the two eigenvalues of the product.
  Element<T> centred(const Target& target) const {
    const double a = target.step.primal;
    const double b = target.step.dual;
    const Move ds = primal();
    const Move dz = dual();
    const T s_u = scaling_.u + a * ds.u;
    const T s_v = scaling_.v + a * ds.v;
    const T z_u = scaling_.u + b * dz.u;
    const T z_v = scaling_.v + b * dz.v;
    const T half =
        0.5 * (scaling_.tail_square + a * ds.with_lambda + b * dz.with_lambda + a * b * tails_product());
    const T s_mean = 0.5 * (s_u + s_v);
    const T z_mean = 0.5 * (z_u + z_v);
    const Element<T> p{
        s_u * z_u + half, s_v * z_v + half, {s_mean + z_mean, a * z_mean - b * s_mean, b * s_mean}};

    const T mean = 0.5 * (p.u + p.v);
    const T radius = square_root(0.25 * (p.u - p.v) * (p.u - p.v) + 0.5 * greater(square(p.w), 0));
    const T plus = target.change_of(mean + radius);
    const T minus = target.change_of(mean - radius);
    const T slope = select(radius > 0, 0.5 * (plus - minus) / radius, T(0));
    const T shift = 0.5 * (plus + minus) - slope * mean;
    const Element<T> change = divide({shift + slope * p.u, shift + slope * p.v, slope * p.w});
    return {step_.q_u + change.u, step_.q_v + change.v, change.w + Tail<T>{0, 0, 1}};
  }

  /// Solves lambda o x = d.
  Element<T> divide(const Element<T>& d) const {
    const T u = scaling_.u;
    const T v = scaling_.v;
    const T over_trace = 1 / (u + v);
    const T half =  // lambda_w' x_w / 2
        (2 * u * v * with_lambda(d.w) - scaling_.tail_square * (d.u * v + d.v * u)) * over_trace /
        scaling_.det;
    const T x_u = (d.u - half) / u;
    const T x_v = (d.v - half) / v;
    return {x_u, x_v, 2 * over_trace * d.w + Tail<T>{-(x_u + x_v) * over_trace, 0, 0}};
  }

  T det_slope(const Move& d) const { return scaling_.u * d.v + scaling_.v * d.u - d.with_lambda; }
  static T det_of(const Move& d) { return 2 * d.u * d.v - d.square; }
  T det_after(const Move& d, double t) const { return scaling_.det + t * (2 * det_slope(d) + t * det_of(d)); }

  void shorten(const Move& d, Index side, double& t, Index& blocker) const {
    // The determinant is positive again in the opposite cone, where the trace is negative.
    const auto is_outside = lesser(det_after(d, t), scaling_.u + scaling_.v + t * (d.u + d.v)) < 0;
    if (!any(is_outside)) [[likely]]
      return;
    const T slope = det_slope(d);
    const T root = square_root(greater(slope * slope - scaling_.det * det_of(d), 0));
    const T longest = select(
        is_outside, select(slope < 0, scaling_.det / (root - slope), -(root + slope) / det_of(d)), T(t));
    for (Index l = 0; l < kLanes<T>; ++l) {
      if (!(lane(longest, l) < t)) continue;
      t = lane(longest, l);
      blocker = side + l;
    }
  }

  const Scaling<T>& scaling_;
  const Step<T>& step_;
};

/// How many doubles a record of one cone takes.
template <template <class> class Record>
inline constexpr std::size_t kValuesOf = sizeof(Record<double>) / sizeof(double);

}  // namespace innerpath::core::lorentz
