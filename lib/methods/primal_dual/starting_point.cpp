#include "methods/primal_dual/starting_point.hpp"

#include <utility>

#include "methods/primal_dual/smooth_start.hpp"
#include "transform/scaling/size_tally.hpp"

namespace innerpath::core {
namespace {

// How strongly the estimate draws a free variable to the origin; a bounded one has 1.
constexpr double kFreeWeight = 1e-6;
// Slacks and multipliers start this far from zero, in the program's units, unless all of them are that small.
constexpr double kLeastShift = 1e-2;
// Mehrotra's shift, as a multiple of the worst violation.
constexpr double kShift = 1.5;
// His second, as a share of the mean. His own half takes 1% more iterations.
constexpr double kBalance = 0.2;
// A limit counts as far at this multiple of the size of x, and so does a multiplier from its first estimate.
constexpr double kFarRatio = 10;
// A warm start keeps a barrier of this share of how far its guess is from optimal.
constexpr double kWarmShare = 0.01;

double nearest_to_origin(const Limits& limits, Index k) {
  return std::clamp(0.0, limits.lower[k], limits.upper[k]);
}

/// True if a cost of another order than the rest holds the variable on its bound nearest the origin.
bool is_penalised(const PrimalDual& point, const Iterate& iterate, Index j) {
  const Limits& limits = point.program().limits();
  const double cost = point.objective_weight() * point.program().gradient(iterate.at)[j];
  return std::abs(cost) > kOtherOrder && iterate.x[j] == (cost > 0 ? limits.lower[j] : limits.upper[j]);
}

/// A row with a diagonal Q, which curves every variable that it has, is an ellipsoid about a known centre. It
/// draws x there, however far that is from the origin, rather than to its tangent plane.
void draw_to_centres(const Program& program, const Iterate& iterate, MutableView diagonal,
                     MutableView right) {
  for (Index b = 0; b < length(program.layout().forms); ++b) {
    program.with_form(b, [&]<class T>(const Form<T>& form) {
      for (Index l = 0; l < kLanes<T> && form.entries() == 0 && form.function < program.rows(); ++l) {
        const Index row = form.function + l;
        const View slopes = program.slopes(iterate.at, row);
        const auto is_flat = [&](Index i) {
          return slopes[i] != 0 && lane(form.diagonal[i], l) == 0 ? 1.0 : 0.0;
        };
        if (sum_over(0, form.size, is_flat) > 0) continue;
        for (Index i = 0; i < form.size; ++i) right[form.variable[l * form.size + i]] -= slopes[i];
        diagonal[program.variables() + row] = 1 / (kFreeWeight * kFreeWeight);
      }
    });
  }
}

/// The share t of the move `pulled` that the curved rows have room for, taken together: a row's activity
/// grows by t^2 times its curvature, and its room is its slack, as far as it needs that.
double share_within_curved_rows(const Program& program, const Iterate& iterate, View pulled) {
  Vector curvature(program.rows() + 1);
  program.curvature_along(iterate.at, pulled, curvature);
  double room = 0;
  double used = 0;
  for (Index row = 0; row < program.layout().curved_rows; ++row) {
    if (program.is_removed(program.variables() + row)) continue;
    const double slack = std::abs(program.limits().upper[program.variables() + row] - iterate.at.value[row]);
    room += std::min(slack, curvature[row]);
    used += curvature[row];
  }
  return used > room ? std::max(std::sqrt(room / used), std::sqrt(kEpsilon)) : 1;
}

/// Minimises the objective plus the squared distance of [x; a(x)] from its ranges' points nearest the origin,
/// subject to the equalities, with a multiplier of 1 on each curved row. Leaves the force on each in its
/// dual.
bool estimate(const PrimalDual& point, Iterate& iterate) {
  const Program& program = point.program();
  const Limits& limits = program.limits();
  const Index n = program.variables();
  for (Index j = 0; j < n; ++j) iterate.x[j] = nearest_to_origin(limits, j);
  if (!program.evaluate(iterate.x, iterate.at)) return false;

  Vector weight(program.rows() + 1, 1.0);
  weight.back() = point.objective_weight();
  Vector diagonal(program.size());
  Vector right(program.size());
  Vector pull(program.size());
  for (Index j = 0; j < n; ++j) {
    diagonal[j] = limits.is_free(j) ? kFreeWeight : 1;
    pull[j] = -point.objective_weight() * program.gradient(iterate.at)[j];
    // A penalty would swamp the other costs. Its variable stays, and gets its dual after the shifts.
    if (is_penalised(point, iterate, j)) diagonal[j] = std::abs(std::exchange(pull[j], 0));
  }
  for (Index k = n; k < program.size(); ++k) {
    diagonal[k] = limits.is_fixed(k) ? kFreeWeight * kFreeWeight : 1;
    right[k] =
        (program.is_conic(k - n) ? limits.lower[k] : nearest_to_origin(limits, k)) - iterate.activity(k);
  }

  draw_to_centres(program, iterate, diagonal, right);
  add_scaled(right, 1, pull);
  Vector solution(program.size());
  NewtonSystem& system = point.context().system;
  const Buffer<double> conic_rows = point.cones().unscaled_rows();
  if (!system.factorise(iterate.at, weight, diagonal, {{}, conic_rows})) return false;
  system.solve_roughly(right, solution);
  add_scaled(iterate.x, 1, solution);
  double share = 1;
  if (program.has_curved_rows()) {
    // The costs' part of the move shrinks as the curved rows' multipliers grow.
    Vector pulled(program.size());
    system.solve_roughly(pull, pulled);
    add_scaled(iterate.x, -1, pulled);
    if (!program.evaluate(iterate.x, iterate.at)) return false;
    share = std::min(1.0, share_within_curved_rows(program, iterate, pulled));
    add_scaled(iterate.x, share, pulled);
  }
  for (Index k = 0; k < program.size(); ++k) {
    iterate.duals[k] = limits.is_free(k) ? 0 : -solution[k];
    if (k >= n && program.is_curved(k - n) && !limits.is_free(k))
      iterate.duals[k] = std::min(0.0, iterate.duals[k]) - 1 / share;
  }
  return program.evaluate(iterate.x, iterate.at);
}

void read_sides(const ConeLayout& layout, Variables& variables) {
  for (Index k = 0; k < layout.sides.size(); ++k) {
    const Side side = layout.sides[k];
    variables.slack[k] = side.slack(variables.iterate.activity(side.index));
    variables.multiplier[k] = side.sign * variables.iterate.duals[side.index];
  }
}

/// Mehrotra's shifts along the identity e: first past the worst violation, then enough to balance the
/// products.
void shift_inside(const CompositeCone& cones, Variables& variables) {
  if (cones.size() == 0) return;
  const Vector& e = cones.layout().identity;
  const Index half_lines = cones.layout().half_lines();
  Vector& s = variables.slack;
  Vector& z = variables.multiplier;
  Vector violation(cones.size());
  const auto first_shift = [&](View point, Space space) {
    cones.measure_violation(point, space, violation);
    const double mean =
        sum_over(0, length(point), [&](Index k) { return std::abs(point[k]); }) / length(point);
    return std::max(mean > 0 ? std::clamp(mean / kFarRatio, std::sqrt(kEpsilon), kLeastShift) : kLeastShift,
                    kShift * *std::max_element(violation.begin(), violation.end()));
  };
  const double primal = first_shift(s, Space::primal);
  add_scaled(z, first_shift(z, Space::dual), e);
  add_scaled(s, primal, e);
  // A limit that is far away would swamp the means; it gets a small multiplier instead.
  const double far = kFarRatio * std::max({1.0, primal, largest(variables.iterate.x)});
  const auto near = [&](Index k) { return k < half_lines ? std::min(s[k], far) : s[k]; };
  const double products = sum_over(0, cones.size(), [&](Index k) { return near(k) * z[k]; });
  const double slacks = sum_over(0, cones.size(), [&](Index k) { return near(k) * e[k]; });
  const double multipliers = dot(z, e);
  add_scaled(z, kBalance * products / slacks, e);
  for (Index k = 0; k < half_lines; ++k) z[k] *= near(k) / s[k];
  add_scaled(s, kBalance * products / multipliers, e);
}

/// Moves slacks and multipliers that are outside their cones to the boundary, along the identity.
void clip_to_cones(const CompositeCone& cones, Variables& variables) {
  Vector violation(cones.size());
  const auto clip = [&](Vector& point, Space space) {
    cones.measure_violation(point, space, violation);
    for (Index k = 0; k < cones.size(); ++k)
      point[k] += std::max(0.0, violation[k]) * cones.layout().identity[k];
  };
  clip(variables.slack, Space::primal);
  clip(variables.multiplier, Space::dual);
}

/// Gives each cone a product of about `barrier` or more. A half-line raises the smaller of its slack and
/// multiplier.
void centre(const ConeLayout& layout, double barrier, Variables& variables) {
  const double root = std::sqrt(barrier);
  for (Index k = 0; k < layout.half_lines(); ++k) {
    const bool is_slack = variables.slack[k] >= variables.multiplier[k];
    double& larger = is_slack ? variables.slack[k] : variables.multiplier[k];
    double& smaller = is_slack ? variables.multiplier[k] : variables.slack[k];
    larger = std::max(larger, root);
    smaller = std::max(smaller, barrier / larger);
  }
  for (const ConeLayout::Extent& cone : layout.cones) {
    const auto shift_for = [&](const Vector& other) {
      double most = root;
      for (Index i = 0; i < cone.size; ++i) most = std::max(most, std::abs(other[cone.side(i)]));
      return barrier / most;
    };
    const double primal = shift_for(variables.multiplier);
    const double dual = shift_for(variables.slack);
    for (Index i = 0; i < cone.size; ++i) {
      variables.slack[cone.side(i)] += primal * layout.identity[cone.side(i)];
      variables.multiplier[cone.side(i)] += dual * layout.identity[cone.side(i)];
    }
  }
}

bool start_warm(PrimalDual& point, const Point& guess) {
  const Program& program = point.program();
  const CompositeCone& cones = point.cones();
  const bool is_defined = point.assign([&](Variables& variables) {
    Iterate& iterate = variables.iterate;
    copy(guess.x, iterate.x);
    for (Index k = 0; k < length(guess.duals); ++k)
      iterate.duals[k] = program.limits().is_free(k) ? 0 : guess.duals[k];
    if (!program.is_quadratic()) move_inside(program, iterate.x);
    if (!program.evaluate(iterate.x, iterate.at)) return;
    read_sides(cones.layout(), variables);
    clip_to_cones(cones, variables);
  });
  if (!is_defined) return false;
  const double distance = std::max({point.primal_residual(), largest(point.iterate().residuals.dual),
                                    dot(point.slack(), point.multiplier()) / std::max(1, point.size())});
  // The estimate of a cold start is about as near as that, and is well centred.
  if (distance > 1 && !guess.duals.empty() && program.is_quadratic()) return false;
  // With curvature, a slack and its multiplier each move by about that distance. Without, the multiplier
  // jumps.
  const bool is_linear = program.is_quadratic() && !program.has_curved_rows() &&
                         !program.is_curved(program.rows()) && program.cones().empty();
  const double barrier =
      std::max(point.final_barrier(), kWarmShare * distance * (is_linear ? 1 : std::min(1.0, distance)));
  return point.assign([&](Variables& variables) { centre(cones.layout(), barrier, variables); });
}

/// Gives each penalty to its bound's multiplier, and keeps their product with the slack.
void assign_penalties(const PrimalDual& point, Variables& variables) {
  const Program& program = point.program();
  for (Index k = 0; k < point.cones().layout().half_lines(); ++k) {
    const Side side = point.sides()[k];
    if (side.index >= program.variables()) continue;
    const double cost =
        point.objective_weight() * side.sign * program.gradient(variables.iterate.at)[side.index];
    if (cost <= std::max(kOtherOrder, variables.multiplier[k]) || side.slack(0) > 0) continue;
    variables.slack[k] *= variables.multiplier[k] / cost;
    variables.multiplier[k] = cost;
  }
}

bool estimate_start(const PrimalDual& point, Variables& variables) {
  if (!estimate(point, variables.iterate)) return false;
  read_sides(point.cones().layout(), variables);
  shift_inside(point.cones(), variables);
  assign_penalties(point, variables);
  return true;
}

}  // namespace

bool choose_start(PrimalDual& point, const Point& guess) {
  const bool is_smooth = !point.program().is_quadratic();
  if (!guess.x.empty() && !(is_smooth && guess.duals.empty()) && start_warm(point, guess)) return true;
  if (is_smooth) return start_smooth(point, guess.x);
  // Without an inequality, one Newton step ends the solve from any point.
  if (point.size() == 0) return point.assign([](Variables&) {});
  bool is_estimated = false;
  return point.assign([&](Variables& variables) { is_estimated = estimate_start(point, variables); }) &&
         is_estimated;
}

}  // namespace innerpath::core
