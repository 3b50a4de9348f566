#include "methods/primal_dual/smooth_line_search.hpp"

#include <utility>

namespace innerpath::core {
namespace {

// Armijo's rule. A full Newton step gains half of what its slope predicts, so the model's error may take a
// little less than half of that, and of a row's slack.
constexpr double kErrorShare = 0.4;
// The first cut is small, since a step that ends next to a limit leaves no room for any error. Each later one
// squares the share, or halves it if that leaves more.
constexpr double kFirstCut = 0.9;
// The relative error of a function's value, which sums many terms and may come from the caller.
constexpr double kValueNoise = 1e3 * kEpsilon;
// Marquardt's factor. Damping starts when a step is cut by more than this, and falls by it with each whole
// one.
constexpr double kMarquardtFactor = 10;
// Where there is no curvature at all, a step is about this many times as long as x.
constexpr double kLongestStep = 1e4;

}  // namespace

double least_damping(const Iterate& iterate) {
  return iterate.residuals.largest_dual / (kLongestStep * (1 + iterate.residuals.largest_x));
}

SmoothLineSearch::SmoothLineSearch(const Program& program, const ConeLayout& layout, double objective_weight)
    : program_(program),
      layout_(layout),
      objective_weight_(objective_weight),
      x_(program.variables()),
      value_(program.rows() + 1),
      slope_(value_),
      curvature_(value_),
      noise_(value_) {
  for (Index k = 0; k < layout.sides.size(); ++k) {
    if (row_of(k) >= 0 && program.is_curved(row_of(k))) curved_sides_.push_back(k);
  }
}

double SmoothLineSearch::move_x(Variables& variables, const Direction& direction, double step) {
  build_model(variables, direction);
  double share = 1;
  while (!is_acceptable(variables, direction, share * step)) {
    share *= share == 1 ? kFirstCut : std::max(share, 0.5);
    if (share > 0) continue;
    copy(x_, variables.iterate.x);
    program_.evaluate(variables.iterate.x, variables.iterate.at);
    return 0;
  }

  double error = objective_weight_ * std::abs(model_error(variables.iterate, program_.rows(), share * step));
  for (const Index k : curved_sides_) {
    error += variables.multiplier[k] * std::abs(model_error(variables.iterate, row_of(k), share * step));
  }
  least_barrier_ = error / std::max(1, length(layout_.sides));

  const View dx = View(direction.solution).first(x_.size());
  if (share < 1 / kMarquardtFactor) {
    // descent / |dx|^2 is the curvature that the model saw along dx; the truth is about 1 / share times it.
    damping_ = descent_ / (kMarquardtFactor * share * dot(dx, dx));
  } else if (share >= kFirstCut) {
    damping_ /= kMarquardtFactor;
  }
  return share;
}

void SmoothLineSearch::correct_slacks(Variables& variables, double step) {
  for (const Index k : curved_sides_) {
    variables.slack[k] -= model_error(variables.iterate, row_of(k), step);
  }
}

void SmoothLineSearch::correct_multipliers(Variables& variables) const {
  Vector& residual = variables.iterate.residuals.dual;
  for (Index k = 0; k < layout_.half_lines(); ++k) {
    const Side side = layout_.sides[k];
    if (row_of(k) >= 0 || std::abs(residual[side.index]) > kErrorShare * variables.multiplier[k]) continue;
    variables.multiplier[k] += side.sign * std::exchange(residual[side.index], 0);
  }
}

void SmoothLineSearch::build_model(const Variables& variables, const Direction& direction) {
  const Pattern& jacobian = program_.jacobian();
  const Iterate& iterate = variables.iterate;
  copy(iterate.x, x_);
  copy(iterate.at.value, value_);
  program_.multiply(iterate.at, direction.solution, slope_);
  program_.curvature_along(iterate.at, direction.solution, curvature_);
  for (Index function = 0; function <= program_.rows(); ++function) {
    if (!program_.is_curved(function)) continue;
    const View linear = View(program_.linear()).subspan(jacobian.start[function]);
    const std::span<const Index> support = jacobian.row(function);
    const double terms = iterate.terms_of(program_, function) + sum_over(0, length(support), [&](Index i) {
                           return std::abs(linear[i] * x_[support[i]]);
                         });
    noise_[function] = kValueNoise * (std::abs(value_[function]) + terms);
  }

  // dx' W dx, for the matrix W of the Newton system, less the cones' part. Where W is singular, only the
  // slope tells.
  double curvature = 2 * objective_weight_ * curvature_.back();
  for (const Index k : curved_sides_) curvature += 2 * variables.multiplier[k] * curvature_[row_of(k)];
  double barrier = 0;
  for (Index k = 0; k < layout_.half_lines(); ++k) {
    barrier += variables.multiplier[k] * direction.slack[k] * direction.slack[k] / variables.slack[k];
  }
  // The barrier's curvature grows without bound along a long direction, but no step gains more than the gap.
  curvature += std::min(barrier, dot(variables.slack, variables.multiplier));
  descent_ = std::max(curvature, -dot(iterate.residuals.dual, direction.solution));
}

/// The function's value less the model's, beyond rounding.
double SmoothLineSearch::model_error(const Iterate& iterate, Index function, double step) const {
  if (!program_.is_curved(function)) return 0;
  const double change = iterate.at.value[function] - value_[function];
  const double error = change - step * (slope_[function] + step * curvature_[function]);
  return std::abs(error) > noise_[function] + kValueNoise * std::abs(change) ? error : 0;
}

/// Leaves x and its evaluation at the trial point.
bool SmoothLineSearch::is_acceptable(Variables& variables, const Direction& direction, double step) {
  Iterate& iterate = variables.iterate;
  for (Index j = 0; j < length(x_); ++j) iterate.x[j] = x_[j] + step * direction.solution[j];
  if (!program_.evaluate(iterate.x, iterate.at)) return false;
  double error = objective_weight_ * model_error(iterate, program_.rows(), step);
  for (const Index k : curved_sides_) {
    const double own = model_error(iterate, row_of(k), step);
    if (own > kErrorShare * Path(variables, direction).slack(k, step)) return false;
    error += variables.multiplier[k] * own;
  }
  // A step too short to matter shows only the functions' own noise, which may exceed the estimate of it.
  const double negligible = kValueNoise * (1 + std::abs(value_.back()));
  return error <= kErrorShare * step * descent_ + negligible;
}

}  // namespace innerpath::core
