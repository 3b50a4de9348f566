#include "cones/orthant.hpp"

namespace innerpath::core {
namespace {

/// True for a stacked index that is a curved row with an upper limit. A row whose curved parts vanish may
/// have two limits, and is then linear.
bool has_curved_side(const Program& program, Index k) {
  const Limits& limits = program.limits();
  return k >= program.variables() && program.is_curved(k - program.variables()) &&
         limits.lower[k] == -kInfinity;
}

void shorten(const Variables& variables, const Direction& direction, Index k, StepLengths& step) {
  const Path path(variables, direction);
  if (path.slack(k, step.primal) < 0) {
    // The positive root of slack + t d - t^2 curvature, in the form that does not cancel.
    const double d = direction.slack[k];
    const double root = std::sqrt(d * d + 4 * direction.curvature[k] * variables.slack[k]);
    step.primal = d < 0 ? 2 * variables.slack[k] / (root - d) : (root + d) / (2 * direction.curvature[k]);
    step.primal_blocker = k;
  }
  if (path.multiplier(k, step.dual) < 0) {
    step.dual = -variables.multiplier[k] / direction.multiplier[k];
    step.dual_blocker = k;
  }
}

}  // namespace

Orthant::Orthant(const Program& program, ConeLayout& layout, bool is_curved)
    : ConeBlock(program, layout), is_curved_(is_curved) {
  const Index n = program.variables();
  for (Index j = 0; j < n && !is_curved; ++j) append_sides(program.limits(), j, layout.sides);
  first_row_side_ = layout.sides.size();
  if (!is_curved) layout.variable_sides = first_row_side_;
  for (Index k = n; k < n + program.first_conic_row(); ++k) {
    if (has_curved_side(program, k) == is_curved) append_sides(program.limits(), k, layout.sides);
  }
  last_ = layout.sides.size();
  layout.identity.resize(last_, 1);
  inverse_slack_.resize(size());
  theta_.resize(size());
  row_diagonal_.resize(size(), 1);
  cancelling_.resize(last_ - first_row_side_);
  shares_rows_ = !is_curved && std::any_of(program.cones().begin(), program.cones().end(),
                                           [](const ConeRows& cone) { return cone.is_variable; });
  if (shares_rows_) layout.own_values += last_ - first_row_side_;
}

/// Calls body(T{}, k). The two sides of one variable or row go to one thread.
template <class Body>
void Orthant::for_each_side(Index first, Index last, const Body& body) const {
  program_.team().share(last - first, 2 * Team::kPass * (last - first),
                        [=, index = sides_.index.data()](Index begin, Index end) {
                          const auto edge = [&](Index k) {
                            return k > first && k < last && index[k] == index[k - 1] ? k + 1 : k;
                          };
                          by_lanes(edge(first + begin), edge(first + end), body);
                        });
}

void Orthant::scale(const Variables& variables, View residual, BarrierLevels /*barrier*/,
                    NewtonMatrix& matrix, StepRules& /*rules*/) {
  const Index* index = sides_.index.data();
  const double* s = variables.slack.data();
  const double* z = variables.multiplier.data();
  double* diagonal = matrix.diagonal.data();
  for_each_side(
      first_, last_,
      [=, first = first_, inverse = inverse_slack_.data(), theta = theta_.data()]<class T>(T, Index k) {
        const T over_slack = 1 / load<T>(s + k);
        const T own = load<T>(z + k) * over_slack;
        store(inverse + k - first, over_slack);
        store(theta + k - first, own);
        scatter_add(diagonal, index + k, 1, own);
      });
  for_each_side(first_row_side_, last_, [=, first = first_, out = row_diagonal_.data()]<class T>(T, Index k) {
    store(out + k - first, 1 / gather<T>(diagonal, index + k));
  });
  Index count = 0;
  for (Index k = first_row_side_; k < last_; ++k) {
    diagonal[index[k]] = row_diagonal_[k - first_];
    cancelling_[count] = k;
    count += static_cast<Index>(std::abs(residual[k]) > s[k]) &
             static_cast<Index>(theta_[k - first_] * row_diagonal_[k - first_] > 0.5);
  }
  cancelling_count_ = count;
}

// d_slack = sign d_activity + residual, so the dual of [x; a(x)] changes by g - theta d_activity, where
// g = sign (target / slack - theta residual). A row's equation is divided by theta.
void Orthant::add_right_side(const Variables& variables, View residual, const Target& target,
                             Direction& direction) const {
  const double* s = variables.slack.data();
  const double* z = variables.multiplier.data();
  double* out = direction.target.data();
  const auto add = [&](const auto& target_of) {
    for_each_side(
        first_, last_,
        [=, first = first_, share = target.residuals, index = sides_.index.data(), sign = sides_.sign.data(),
         inverse = inverse_slack_.data(), theta = theta_.data(), row_diagonal = row_diagonal_.data(),
         right = direction.right.data()]<class T>(T, Index k) {
          const T own = target_of(T{}, k);
          store(out + k, own);
          const T g =
              own * load<T>(inverse + k - first) - share * load<T>(theta + k - first) * load<T>(&residual[k]);
          scatter_add(right, index + k, 1, load<T>(sign + k) * load<T>(row_diagonal + k - first) * g);
        });
    for (Index k = first_row_side_; shares_rows_ && k < last_; ++k)
      direction.own[own_ + k - first_row_side_] = direction.right[sides_.index[k]];
  };
  if (target.kind == Target::Kind::given) return add([=]<class T>(T, Index k) { return load<T>(out + k); });
  if (target.kind == Target::Kind::affine)
    return add([=, products = target.products]<class T>(T, Index k) {
      return -products * load<T>(s + k) * load<T>(z + k);
    });

  const double* ds = target.base->slack.data();
  const double* dz = target.base->multiplier.data();
  const auto curvature = [is_curved = is_curved_, values = target.base->curvature.data()]<class T>(
                             T, Index k) { return is_curved ? load<T>(values + k) : T(0); };
  if (target.kind == Target::Kind::corrected) {
    return add([=]<class T>(T, Index k) {
      const T second_order =
          load<T>(ds + k) * load<T>(dz + k) - shorter(target.step) * curvature(T{}, k) * load<T>(z + k);
      return target.barrier - target.products * load<T>(s + k) * load<T>(z + k) -
             target.weight * second_order;
    });
  }
  add([=, before = target.base->target.data()]<class T>(T, Index k) {
    const T slack =
        load<T>(s + k) + target.step.primal * (load<T>(ds + k) - target.step.primal * curvature(T{}, k));
    return load<T>(before + k) +
           target.change_of(slack * (load<T>(z + k) + target.step.dual * load<T>(dz + k)));
  });
}

Reach Orthant::recover(const Variables& variables, View residual, StepLengths longest, Direction& direction) {
  find_steps(residual, direction);
  return reach_of_half_lines(program_.team(), variables, direction, first_, last_, false, longest);
}

// A row's d_activity comes from its dual rather than from J dx. An error in the solve then shows as a primal
// residual, instead of being multiplied by theta.
void Orthant::find_steps(View residual, Direction& direction) const {
  const Index* index = sides_.index.data();
  const double* solution = direction.solution.data();
  const auto find = [&](Index first, Index last, const auto& change_of) {
    for_each_side(first, last,
                  [=, own = first_, share = direction.residuals, sign = sides_.sign.data(),
                   inverse = inverse_slack_.data(), theta = theta_.data(), wanted = direction.target.data(),
                   ds = direction.slack.data(), dz = direction.multiplier.data()]<class T>(T, Index k) {
                    const T step = load<T>(sign + k) * change_of(T{}, k) + share * load<T>(&residual[k]);
                    store(ds + k, step);
                    store(dz + k,
                          load<T>(wanted + k) * load<T>(inverse + k - own) - load<T>(theta + k - own) * step);
                  });
  };
  find(first_, first_row_side_, [=]<class T>(T, Index k) { return gather<T>(solution, index + k); });
  find(first_row_side_, last_,
       [=, own = first_, row_diagonal = row_diagonal_.data(), right = direction.right.data(),
        first = first_row_side_,
        kept = shares_rows_ ? direction.own.data() + own_ : nullptr]<class T>(T, Index k) {
         return load<T>(row_diagonal + k - own) * gather<T>(solution, index + k) +
                (kept != nullptr ? load<T>(kept + k - first) : gather<T>(right, index + k));
       });
  // That cancels on an active row whose residual exceeds its slack, so there the multiplier comes from the
  // dual too.
  for (const Index k : std::span(cancelling_).first(cancelling_count_)) {
    const Side side = sides_[k];
    const Index twin = side.sign > 0 ? k + 1 : k - 1;
    const bool has_twin = twin >= first_ && twin < last_ && index[twin] == side.index;
    direction.multiplier[k] = (has_twin ? direction.multiplier[twin] : 0) - side.sign * solution[side.index];
  }
}

/// Few sides shorten the step, so they are screened in lanes.
Reach reach_of_half_lines(Team& team, const Variables& variables, const Direction& direction, Index first,
                          Index last, bool is_curved, StepLengths longest) {
  const auto by_range = [&, first, is_curved, longest](Index begin, Index end) {
    StepLengths step = longest;
    std::array<Lanes, 5> sums{};
    by_lanes(first + begin, first + end, [&]<class T>(T, Index k) {
      const T s = load<T>(&variables.slack[k]);
      const T z = load<T>(&variables.multiplier[k]);
      const T dz = load<T>(&direction.multiplier[k]);
      T ds = load<T>(&direction.slack[k]);
      sums[0] += widened(ds * z);
      sums[1] += widened(s * dz);
      sums[2] += widened(ds * dz);
      if (is_curved) {
        const T curvature = load<T>(&direction.curvature[k]);
        sums[3] += widened(curvature * z);
        sums[4] += widened(curvature * dz);
        ds -= step.primal * curvature;
      }
      if (any(lesser(s + step.primal * ds, z + step.dual * dz) < 0)) [[unlikely]] {
        for (Index l = 0; l < kLanes<T>; ++l) shorten(variables, direction, k + l, step);
      }
    });
    return Reach{step, sum_of(sums[0]), sum_of(sums[1]), sum_of(sums[2]), sum_of(sums[3]), sum_of(sums[4])};
  };
  return team.reduce(last - first, Team::kPass * (last - first), by_range,
                     [](const Reach& a, const Reach& b) { return join(a, b); });
}

}  // namespace innerpath::core
