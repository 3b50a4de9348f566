#include "cones/second_order.hpp"

#include <functional>

namespace innerpath::core {

/// A Batch, with one cone in each lane of T.
template <class T>
struct SecondOrderCones::Cones : Batch {
  /// Its part of an array that has an entry for each side.
  T* sides(MutableView values) const { return &in_place<T>(&values[side]); }
  const T* sides(View values) const { return &in_place<T>(&values[side]); }
  const T* sides(const Vector& values) const { return sides(View(values)); }
  T* sides(Vector& values) const { return sides(MutableView(values)); }
  /// Row i of each, in a stacked vector.
  T row(View stacked, Index i) const { return load<T>(&stacked[node + i], size); }
  void set_row(MutableView stacked, Index i, T value) const { store(&stacked[node + i], size, value); }
  template <class Own>
  auto& step_in(Own& own) const {
    return in_place<lorentz::Step<T>>(&own[first_value + cone * lorentz::kValuesOf<lorentz::Step>]);
  }

  template <class Term>
  T sum_over_tail(const Term& term) const {
    return sum_in_lanes<T>(1, v, term);
  }
  T tail_square(const T* x) const {
    return sum_over_tail([&](Index i) { return x[i] * x[i]; });
  }
  /// |z_u s_w + s_v z_w|^2.
  T mixed_square(const T* s, const T* z) const {
    return sum_over_tail([&](Index i) { return (z[0] * s[i] + s[v] * z[i]) * (z[0] * s[i] + s[v] * z[i]); });
  }

  Index v;  // the last entry
  State<T>& state;
  Coordinate<T>* tail;
  std::size_t first_value;  // of the block, in Direction::own
};

SecondOrderCones::SecondOrderCones(const Program& program, ConeLayout& layout, const NewtonSystem& system)
    : ConeBlock(program, layout),
      cones_(cones_of_kind(program, ConeKind::rotated)),
      rows_(program, system, cones_) {
  for (Index c = 0; c < length(cones_); c += batches_.back().lanes) {
    const Index size = cones_[c].size;
    const bool fills_lanes = size <= kLongestInLanes && c + kLanes<Lanes> <= length(cones_) &&
                             cones_[c + kLanes<Lanes> - 1].size == size;
    const Batch& batch = batches_.emplace_back(
        Batch{c, fills_lanes ? kLanes<Lanes> : 1, last_, program.variables() + cones_[c].first, size});
    for (Index l = 0; l < batch.lanes; ++l) layout.cones.push_back({last_ + l, size, batch.lanes, 2});
    for (Index i = 0; i < size; ++i) {
      for (Index k = batch.node + i; k < batch.node + batch.lanes * size; k += size)
        add_side(layout, {k, 1, program.limits().lower[k]}, i == 0 || i == size - 1 ? 1 : 0);
    }
  }
  states_.resize(cones_.size() * lorentz::kValuesOf<State>);
  coordinates_.resize(size() * lorentz::kValuesOf<Coordinate>);
  layout.own_values += cones_.size() * lorentz::kValuesOf<lorentz::Step>;
}

template <class Body>
void SecondOrderCones::with_batch(Index b, const Body& body) const {
  const Batch& batch = batches_[b];
  const auto as = [&]<class T>(T) {
    body(Cones<T>{
        batch, batch.size - 1, in_place<State<T>>(&states_[batch.cone * lorentz::kValuesOf<State>]),
        &in_place<Coordinate<T>>(&coordinates_[(batch.side - first_) * lorentz::kValuesOf<Coordinate>]),
        own_});
  };
  batch.lanes == 1 ? as(0.0) : as(Lanes{});
}

template <class Body>
void SecondOrderCones::for_each_batch(const Body& body) const {
  program_.team().for_each(0, length(batches_), work() / length(batches_),
                           [this, body](Index b) { with_batch(b, body); });
}

/// Minus the smaller eigenvalue. The cone is its own dual.
void SecondOrderCones::measure_violation(View point, Space /*space*/, MutableView shift) const {
  for_each_batch([&]<class T>(const Cones<T>& cones) {
    const T* x = cones.sides(point);
    const T radius =
        square_root(0.25 * (x[0] - x[cones.v]) * (x[0] - x[cones.v]) + 0.5 * cones.tail_square(x));
    std::fill_n(cones.sides(shift), cones.size, radius - 0.5 * (x[0] + x[cones.v]));
  });
}

void SecondOrderCones::reset(const Variables& variables) {
  for_each_batch([&]<class T>(const Cones<T>& cones) {
    const auto determinant = [&](const T* x) {
      return greater(2 * x[0] * x[cones.v] - cones.tail_square(x), 2 * kEpsilon * x[0] * x[cones.v]);
    };
    cones.state.slack_det = determinant(cones.sides(variables.slack));
    cones.state.multiplier_det = determinant(cones.sides(variables.multiplier));
  });
}

double SecondOrderCones::complementarity(const Variables& variables) const {
  const auto by_range = [&](Index begin, Index end) {
    Lanes sum = 0;
    for (Index b = begin; b < end; ++b) {
      with_batch(b, [&]<class T>(const Cones<T>& cones) {
        const T* s = cones.sides(variables.slack);
        const T* z = cones.sides(variables.multiplier);
        sum += widened(lorentz::Scaling<T>::inner_product(
            s[cones.v], cones.state.slack_det, z[0], cones.state.multiplier_det, cones.mixed_square(s, z)));
      });
    }
    return sum_of(sum);
  };
  return program_.team().reduce(length(batches_), Team::kPass * size(), by_range, std::plus());
}

void SecondOrderCones::scale(const Variables& variables, View /*residual*/, BarrierLevels /*barrier*/,
                             NewtonMatrix& matrix, StepRules& rules) {
  rules.fraction = std::min(rules.fraction, 0.95);
  for_each_batch([&]<class T>(const Cones<T>& cones) {
    const Index v = cones.v;
    const T* s = cones.sides(variables.slack);
    const T* z = cones.sides(variables.multiplier);
    State<T>& state = cones.state;
    const lorentz::Scaling<T> scaling(s[v], state.slack_det, z[0], state.multiplier_det,
                                      cones.mixed_square(s, z));
    const T eta = 1 / scaling.root;
    T half = 0;
    for (Index i = 1; i < v; ++i) {
      const T g = scaling.tau * (scaling.omega * s[i] - z[i]);
      const T norm = eta * square_root(1 + g * g);
      cones.tail[i] = {g, scaling.root * scaling.tau * (z[0] * s[i] + s[v] * z[i]), norm};
      cones.set_row(matrix.diagonal, i, norm * norm);
      half += 0.5 * g * g;
    }
    state.scaling = scaling;
    state.half_g_square = half;
    state.last_norm = (1 + half) / (scaling.omega * scaling.first_norm);
    cones.set_row(matrix.diagonal, 0, scaling.first_norm * scaling.first_norm);
    cones.set_row(matrix.diagonal, v, state.last_norm * state.last_norm);

    for (Index l = 0; l < kLanes<T>; ++l) {
      const auto arrow = [&](Index i) {
        const double own_half = lane(state.half_g_square, l);
        if (i == 0 || i == v) return i == 0 ? Arrow{} : Arrow{1 + own_half, 0, own_half};
        const double g = lane(cones.tail[i].g, l);
        const double diagonal = lane(cones.tail[i].norm, l) * lane(state.scaling.root, l);
        return Arrow{diagonal, -diagonal * g, -g};
      };
      rows_.write(cones_[cones.cone + l], arrow, matrix.conic_rows);
    }
  });
}

/// N (q - G residual).
void SecondOrderCones::add_right_side(const Variables& /*variables*/, View residual, const Target& target,
                                      Direction& direction) const {
  for_each_batch([&, target]<class T>(const Cones<T>& cones) {
    const Index v = cones.v;
    const State<T>& state = cones.state;
    const Coordinate<T>* tail = cones.tail;
    T* q = cones.sides(direction.target);
    if (target.kind == Target::Kind::affine) {
      for (Index i = 1; i < v; ++i) q[i] = -target.products * tail[i].lambda;
      q[0] = -target.products * state.scaling.u;
      q[v] = -target.products * state.scaling.v;
    } else {
      const lorentz::Element<T> wanted =
          lorentz::Algebra<T>(state.scaling, cones.step_in(target.base->own)).target(target);
      const T* before = cones.sides(target.base->target);
      for (Index i = 1; i < v; ++i) {
        const T ds = before[i] + tail[i].norm * cones.row(target.base->solution, i);
        q[i] = wanted.w.lambda * tail[i].lambda + wanted.w.ds * ds + wanted.w.q * before[i];
      }
      q[0] = wanted.u;
      q[v] = wanted.v;
    }

    const T* r = cones.sides(residual);
    const T root = target.residuals * state.scaling.root;
    for (Index i = 1; i < v; ++i)
      cones.set_row(direction.right, i, tail[i].norm * (q[i] - root * (r[i] - tail[i].g * r[v])));
    const T head =
        r[0] + state.half_g_square * r[v] - cones.sum_over_tail([&](Index i) { return tail[i].g * r[i]; });
    cones.set_row(direction.right, 0, state.scaling.first_norm * q[0] - target.residuals * head);
    cones.set_row(direction.right, v,
                  state.last_norm * q[v] - target.residuals * (1 + state.half_g_square) * r[v]);
  });
}

/// In the scaled space dz = -N solution and ds = q - dz. Then d_slack = G^-1 ds and d_multiplier = G' dz.
Reach SecondOrderCones::recover(const Variables& /*variables*/, View /*residual*/, StepLengths longest,
                                Direction& direction) {
  return reach_of_each(length(batches_), work(), longest, [&](Index b, ReachInLanes& reach) {
    with_batch(b, [&]<class T>(const Cones<T>& cones) {
      const Index v = cones.v;
      const State<T>& state = cones.state;
      const T root = state.scaling.root;
      const T eta = 1 / root;
      const T* q = cones.sides(direction.target);
      T* d_slack = cones.sides(direction.slack);
      T* d_multiplier = cones.sides(direction.multiplier);
      const T multiplier_u = -cones.row(direction.solution, 0);
      const T last = cones.row(direction.solution, v);
      lorentz::Step<T> step{
          q[0], q[v], q[0] - state.scaling.first_norm * multiplier_u, q[v] + state.last_norm * last, 0, 0, 0,
          0,    0};
      const T slack_v = step.ds_v / (state.scaling.omega * state.scaling.first_norm);
      T g_ds = 0;
      T g_dz = 0;
      for (Index i = 1; i < v; ++i) {
        const auto [g, lambda, norm] = cones.tail[i];
        const T own = q[i];
        const T dz = -norm * cones.row(direction.solution, i);
        const T ds = own - dz;
        d_slack[i] = eta * ds + g * slack_v;
        d_multiplier[i] = root * dz - g * multiplier_u;
        g_ds += g * ds;
        g_dz += g * dz;
        step.lambda_q += lambda * own;
        step.q_q += own * own;
        step.lambda_ds += lambda * ds;
        step.ds_q += ds * own;
        step.ds_ds += ds * ds;
      }
      d_slack[v] = slack_v;
      d_slack[0] = state.scaling.first_norm * step.ds_u + eta * g_ds + state.half_g_square * slack_v;
      d_multiplier[0] = multiplier_u;
      d_multiplier[v] = state.half_g_square * multiplier_u - (1 + state.half_g_square) * last - root * g_dz;
      cones.step_in(direction.own) = step;
      lorentz::Algebra<T>(state.scaling, step).add_to(reach, cones.side);
    });
  });
}

void SecondOrderCones::move(Variables& variables, const Direction& direction, StepLengths step) {
  ConeBlock::move(variables, direction, step);
  for_each_batch([&, step]<class T>(const Cones<T>& cones) {
    State<T>& state = cones.state;
    const lorentz::Algebra<T> algebra(state.scaling, cones.step_in(direction.own));
    state.slack_det = algebra.primal_det_after(step.primal) / state.scaling.omega;
    state.multiplier_det = algebra.dual_det_after(step.dual) * state.scaling.omega;
    T* s = cones.sides(variables.slack);
    T* z = cones.sides(variables.multiplier);
    s[0] = (state.slack_det + cones.tail_square(s)) / (2 * s[cones.v]);
    z[cones.v] = (state.multiplier_det + cones.tail_square(z)) / (2 * z[0]);
  });
}

}  // namespace innerpath::core
