#include "cones/nonsymmetric.hpp"

#include "linalg/rounding.hpp"

namespace innerpath::core {
namespace {

// A step to the boundary is found to within this share of itself.
constexpr double kBoundaryAccuracy = 1e-3;
// A cone's share of a pass, in multiplications.
constexpr double kWorkOfCone = 200;

/// Calls visit(psi, its gradient) for psi = phi - u, and phi + u if the cone is two-sided.
template <class Visit>
void for_each_face(const Boundary& boundary, bool is_two_sided, const Triple& s, const Visit& visit) {
  visit(boundary.phi - s.u, boundary.gradient - Triple{1, 0, 0});
  if (is_two_sided) visit(boundary.phi + s.u, boundary.gradient + Triple{1, 0, 0});
}

/// R with R'R = F''(s). The Hessian is a sum of squares, so R comes without forming it.
Triangle3 hessian_root(const Boundary& boundary, bool is_two_sided, const Triple& s) {
  Triangle3 root{.ww = std::sqrt(boundary.weights.w) / s.w, .vv = std::sqrt(boundary.weights.v) / s.v};
  double curvature = 0;
  for_each_face(boundary, is_two_sided, s, [&](double psi, const Triple& gradient) {
    root.add_row((1 / psi) * gradient);
    curvature += boundary.kappa / psi;
  });
  root.add_row(std::sqrt(curvature) * Triple{0, 1 / s.w, -1 / s.v});
  return root;
}

/// F'''(s)[x, y].
Triple third_derivative(const Boundary& boundary, bool is_two_sided, const Triple& s, const Triple& x,
                        const Triple& y) {
  const Triple inverse{0, 1 / s.w, 1 / s.v};
  const Triple b{0, inverse.w, -inverse.v};
  const double bx = b.dot(x);
  const double by = b.dot(y);
  const Triple phi_third =
      boundary.kappa * b.times(inverse).times(by * x + bx * y) - bx * by * boundary.kappa_gradient;
  Triple third = -2 * boundary.weights.times(inverse).times(inverse.times(x)).times(inverse.times(y));
  for_each_face(boundary, is_two_sided, s, [&](double psi, const Triple& gradient) {
    const double gx = gradient.dot(x) / psi;
    const double gy = gradient.dot(y) / psi;
    const double kappa = boundary.kappa / psi;
    third = third - ((2 * gx * gy + kappa * bx * by) / psi) * gradient - kappa * (bx * gy + by * gx) * b -
            (1 / psi) * phi_third;
  });
  return third;
}

/// U with U'U = B, the BFGS update of the identity that has B s = z and B shadow = s. All are in coordinates
/// where F'' is the identity and mu is 1, so that s's = s'z = 3.
Triangle3 secant_root(const Triple& s, const Triple& z, const Triple& shadow) {
  Triangle3 root;
  root.add_row(std::sqrt(1.0 / 3) * z);
  const Triple ds = s - shadow;
  const Triple dz = z - s;
  const Triple normal = s.cross(ds);
  // Next to the central path, the second secant equation is mostly rounding.
  if (ds.dot(dz) > std::sqrt(kEpsilon) && normal.dot(normal) > 0) {
    root.add_row((1 / std::sqrt(ds.dot(dz))) * dz);
    root.add_row((1 / std::sqrt(normal.dot(normal))) * normal);
  } else {
    for (const Triple axis : {Triple{1, 0, 0}, Triple{0, 1, 0}, Triple{0, 0, 1}})
      root.add_row(axis - (axis.dot(s) / 3) * s);
  }
  return root;
}

/// Bisects between a t at which is_inside(t) and one at which it is not, and returns the first kind.
template <class IsInside>
double bisect(double inside, double outside, const IsInside& is_inside) {
  for (int halvings = 0; halvings < std::numeric_limits<double>::digits; ++halvings) {
    if (std::abs(outside - inside) <= kBoundaryAccuracy * inside) break;
    const double middle = 0.5 * (inside + outside);
    (is_inside(middle) ? inside : outside) = middle;
  }
  return inside;
}

}  // namespace

NonsymmetricCones::NonsymmetricCones(const Program& program, ConeLayout& layout, const NewtonSystem& system,
                                     const NonsymmetricKind& kind)
    : ConeBlock(program, layout),
      kind_(kind),
      cones_(cones_of_kind(program, kind.kind)),
      rows_(program, system, cones_),
      states_(cones_.size()) {
  for (Index c = 0; c < length(cones_); ++c) {
    layout.cones.push_back({last_, 3, 1, 3});
    for (Index i = 0; i < 3; ++i)
      add_side(layout, {node_of(c) + i, 1, program.limits().lower[node_of(c) + i]},
               kind.identity(cones_[c], i));
  }
}

void NonsymmetricCones::measure_violation(View point, Space space, MutableView shift) const {
  const auto margin = space == Space::primal ? kind_.primal_margin : kind_.dual_margin;
  for (Index c = 0; c < length(cones_); ++c) {
    const ConeRows& cone = cones_[c];
    const Triple e{kind_.identity(cone, 0), kind_.identity(cone, 1), kind_.identity(cone, 2)};
    const Triple x = Triple::from(&point[side_of(c)]);
    const auto is_inside = [&](double t) { return margin(x + t * e, cone.exponent) > 0; };
    // Both cones hold the ball of radius 1/2 round e.
    const double enough = 2 * std::sqrt(x.dot(x));
    fill(shift.subspan(side_of(c), 3), is_inside(0) ? 0 : bisect(enough, 0, is_inside));
  }
}

void NonsymmetricCones::scale(const Variables& variables, View /*residual*/, BarrierLevels /*barrier*/,
                              NewtonMatrix& matrix, StepRules& rules) {
  rules.fraction = std::min(rules.fraction, 0.9);
  rules.is_nonsymmetric = true;
  program_.team().for_each(0, length(cones_), kWorkOfCone, [&](Index c) {
    const ConeRows& cone = cones_[c];
    State& state = states_[c];
    const Triple s = Triple::from(&variables.slack[side_of(c)]);
    const Triple z = Triple::from(&variables.multiplier[side_of(c)]);
    const double mu = s.dot(z) / 3;
    state.boundary = kind_.boundary(s, cone.exponent);
    const Triangle3 r = hessian_root(state.boundary, kind_.is_two_sided, s);
    state.hessian_root_inverse = r.inverse();
    const Triple local_s = r.times(s);  // also -R^-T F'(s)
    const Triple local_z = (1 / mu) * state.hessian_root_inverse.transposed_times(z);
    const Triangle3 u = secant_root(local_s, local_z, mu * r.times(kind_.shadow(z, cone.exponent)));
    const Triangle3 u_inverse = u.inverse();
    const double root = std::sqrt(mu);
    state.g = u.times(root, r);
    state.g_inverse = state.hessian_root_inverse.times(1 / root, u_inverse);
    state.lambda = root * u_inverse.transposed_times(local_z);
    state.centre = (1 / root) * u_inverse.transposed_times(local_s);

    const Triple n = state.norms = state.g_inverse.column_norms();
    const Triangle3& g = state.g;
    n.times(n).store(&matrix.diagonal[node_of(c)]);
    const auto arrow = [&](Index i) {
      return i == 0   ? Arrow{}
             : i == 1 ? Arrow{n.w * g.ww, n.w * g.wv, n.u * g.uw}
                      : Arrow{n.v * g.vv, 0, n.u * g.uv};
    };
    rows_.write(cone, arrow, matrix.conic_rows);
  });
}

inline Triple NonsymmetricCones::target_of(const Variables& variables, const Target& target, Index c) const {
  const State& state = states_[c];
  if (target.kind == Target::Kind::affine) return -target.products * state.lambda;
  const auto own = [&](const Vector& values) { return Triple::from(&values[side_of(c)]); };
  const Direction& base = *target.base;
  if (target.kind == Target::Kind::centred) {
    // These cones have no eigenvalues, so only the mean product is corrected.
    const Triple s = own(variables.slack) + target.step.primal * own(base.slack);
    const Triple z = own(variables.multiplier) + target.step.dual * own(base.multiplier);
    return own(base.target) + target.change_of(s.dot(z) / 3) * state.centre;
  }
  // dz + G'G ds = -z - barrier F'(s) + weight F'''(s)[ds, F''(s)^-1 dz] / 2, with the base's steps on the
  // right.
  const Triangle3& inverse = state.hessian_root_inverse;
  const Triple third =
      third_derivative(state.boundary, kind_.is_two_sided, own(variables.slack), own(base.slack),
                       inverse.times(inverse.transposed_times(own(base.multiplier))));
  return target.barrier * state.centre - target.products * state.lambda +
         0.5 * target.weight * state.g_inverse.transposed_times(third);
}

void NonsymmetricCones::add_right_side(const Variables& variables, View residual, const Target& target,
                                       Direction& direction) const {
  program_.team().for_each(0, length(cones_), kWorkOfCone, [&](Index c) {
    const Triple q = target_of(variables, target, c);
    q.store(&direction.target[side_of(c)]);
    const Triple scaled = states_[c].g.times(Triple::from(&residual[side_of(c)]));
    states_[c].norms.times(q - target.residuals * scaled).store(&direction.right[node_of(c)]);
  });
}

Reach NonsymmetricCones::recover(const Variables& variables, View /*residual*/, StepLengths longest,
                                 Direction& direction) {
  return reach_of_each(
      length(cones_), kWorkOfCone * length(cones_), longest, [&](Index c, ReachInLanes& reach) {
        const State& state = states_[c];
        const Index side = side_of(c);
        const Triple scaled = -1 * state.norms.times(Triple::from(&direction.solution[node_of(c)]));
        const Triple ds = state.g_inverse.times(Triple::from(&direction.target[side]) - scaled);
        const Triple dz = state.g.transposed_times(scaled);
        ds.store(&direction.slack[side]);
        dz.store(&direction.multiplier[side]);

        const Triple s = Triple::from(&variables.slack[side]);
        const Triple z = Triple::from(&variables.multiplier[side]);
        reach.add(ds.dot(z), s.dot(dz), ds.dot(dz));
        const auto shorten = [&](auto margin, const Triple& x, const Triple& d, double& t, Index& blocker) {
          const auto is_inside = [&](double length) {
            return margin(x + length * d, cones_[c].exponent) > 0;
          };
          if (is_inside(t)) return;
          t = bisect(0, t, is_inside);
          blocker = side;
        };
        shorten(kind_.primal_margin, s, ds, reach.boundary.primal, reach.boundary.primal_blocker);
        shorten(kind_.dual_margin, z, dz, reach.boundary.dual, reach.boundary.dual_blocker);
      });
}

/// Within a few roundings of its boundary, a point can land outside. Both cones and their duals grow with w,
/// so the last digits of w bring it back, and the residuals take up the change.
void NonsymmetricCones::move(Variables& variables, const Direction& direction, StepLengths step) {
  ConeBlock::move(variables, direction, step);
  for (Index c = 0; c < length(cones_); ++c) {
    double* s = &variables.slack[side_of(c)];
    double* z = &variables.multiplier[side_of(c)];
    if (Triple::from(s).dot(Triple::from(z)) > std::sqrt(kEpsilon) * s[1] * z[1]) continue;
    for (const auto& [x, margin] : {std::pair(s, kind_.primal_margin), std::pair(z, kind_.dual_margin)}) {
      for (double rise = kRounding; rise < std::sqrt(kEpsilon); rise *= 2) {
        if (margin({x[0], x[1] * (1 - kRounding / 4), x[2]}, cones_[c].exponent) > 0) break;
        x[1] *= 1 + rise / 4;
      }
    }
  }
}

}  // namespace innerpath::core
