#include "methods/active_set/active_set.hpp"

#include <utility>

#include "model/tolerances.hpp"

namespace innerpath::core {
namespace {

// The diagonal of a held row. A solve leaves this share of its residual, and about eps over it as noise.
constexpr double kHeldRow = 1e-9;
// Solves with one factor go on while each leaves this share of the residual, and until that is this share of
// the tolerance. On linear rows they are refinement, and on curved ones the chord method.
constexpr double kContraction = 0.25;
constexpr double kAccuracy = 1e-4;
constexpr int kMostSolves = 6;
// Steps in which the set may fail to change less than ever, and steps in all.
constexpr int kMostSetbacks = 2;
constexpr int kMostSteps = 14;
// x or the duals grow by this factor only where the held limits leave no optimum, or no point.
constexpr double kRunaway = 1e4;
// A violation or a wrong sign this small, in the Program's units, is rounding.
constexpr double kNoise = 1e-13;

}  // namespace

ActiveSet::ActiveSet(const Context& context)
    : context_(context),
      program_(context.program),
      point_(program_),
      held_(program_.size(), Held::neither),
      weight_(program_.rows() + 1, 1.0),
      diagonal_(program_.size()),
      right_(program_.size()),
      solution_(program_.size()) {}

Progress ActiveSet::start(const Point& guess) {
  copy(guess.x, point_.x);
  copy(guess.duals, point_.duals);
  if (!program_.evaluate(point_.x, point_.at)) return Progress::stalled;
  const Limits& limits = program_.limits();
  for (Index k = 0; k < program_.size(); ++k) {
    // A limit has been reached if its dual exceeds its slack.
    const double moved = point_.activity(k) - point_.duals[k];
    held_[k] = moved < limits.lower[k] || limits.is_fixed(k) ? Held::lower
               : moved > limits.upper[k]                     ? Held::upper
                                                             : Held::neither;
    if (held_[k] == Held::neither) point_.duals[k] = 0;
  }
  point_.update_residuals(program_);
  return Progress::moved;
}

Progress ActiveSet::step() {
  if (!is_settling()) return Progress::stalled;
  const Residuals& before = point_.residuals;
  const double size =
      std::max({before.largest_x, before.largest_multiplier, before.primal, before.largest_dual});
  for (Index j = 0; j < program_.variables(); ++j)
    point_.x[j] = held_[j] == Held::neither ? point_.x[j] : limit(j);
  double residual = find_residuals();
  if (!factorise()) return Progress::stalled;

  const double accuracy =
      kAccuracy * size * Tolerances{context_.settings.tol_abs, context_.settings.tol_rel}.unit_free();
  for (int solves = 1;; ++solves) {
    context_.system.solve_roughly(right_, solution_);
    if (!(largest(solution_) <= kRunaway * std::max(size, 1.0))) return Progress::stalled;
    move();
    const double previous = std::exchange(residual, find_residuals());
    changes_ = revise_set();
    if (changes_ > 0 || residual <= accuracy || residual > kContraction * previous || solves == kMostSolves)
      break;
  }
  point_.update_residuals(program_);
  report_.step_length = 1;
  ++report_.newton_steps;
  return Progress::moved;
}

bool ActiveSet::is_settling() {
  if (report_.newton_steps == 0) return true;
  // On curved rows Newton's method needs further steps with the same set.
  const bool is_setback = changes_ > 0 ? changes_ >= fewest_changes_ : !program_.has_curved_rows();
  if (changes_ > 0) fewest_changes_ = std::min(fewest_changes_, changes_);
  setbacks_ += static_cast<int>(is_setback);
  return setbacks_ <= kMostSetbacks && report_.newton_steps < kMostSteps;
}

bool ActiveSet::factorise() {
  const Index n = program_.variables();
  for (Index j = 0; j < n; ++j) diagonal_[j] = held_[j] == Held::neither ? 0 : kRigidDiagonal;
  for (Index k = n; k < program_.size(); ++k)
    diagonal_[k] = held_[k] == Held::neither ? kRigidDiagonal : kHeldRow;
  for (Index row = 0; row < program_.layout().curved_rows; ++row)
    weight_[row] = std::max(0.0, -point_.duals[n + row]);
  return context_.system.factorise_if_changed(point_.at, weight_, diagonal_);
}

/// Into right_, and returns the largest. A held bound's dual takes up its variable's slope.
double ActiveSet::find_residuals() {
  const Index n = program_.variables();
  fill(right_, 0);
  program_.evaluate(point_.x, point_.at, point_.row_duals(), MutableView(right_).first(n));
  const View gradient = program_.gradient(point_.at);
  for (Index j = 0; j < n; ++j) {
    const double slope = gradient[j] + right_[j];
    const bool is_held = held_[j] != Held::neither;
    point_.duals[j] = is_held ? slope : 0;
    right_[j] = is_held ? 0 : -slope;
  }
  for (Index k = n; k < program_.size(); ++k)
    right_[k] = held_[k] == Held::neither ? 0 : limit(k) - point_.at.value[k - n];
  return largest(right_);
}

void ActiveSet::move() {
  const Index n = program_.variables();
  for (Index j = 0; j < n; ++j) point_.x[j] += held_[j] == Held::neither ? solution_[j] : 0;
  for (Index k = n; k < program_.size(); ++k) point_.duals[k] -= held_[k] == Held::neither ? 0 : solution_[k];
}

/// Returns how many limits have joined or left.
Index ActiveSet::revise_set() {
  const Limits& limits = program_.limits();
  Index changes = 0;
  for (Index k = 0; k < program_.size(); ++k) {
    const Held was = held_[k];
    if (was == Held::neither) {
      const double activity = point_.activity(k);
      if (activity < limits.lower[k] - kNoise) held_[k] = Held::lower;
      if (activity > limits.upper[k] + kNoise) held_[k] = Held::upper;
    } else if (static_cast<int>(was) * point_.duals[k] < -kNoise && !limits.is_fixed(k)) {
      held_[k] = Held::neither;
      point_.duals[k] = 0;
    }
    changes += static_cast<Index>(held_[k] != was);
  }
  return changes;
}

}  // namespace innerpath::core
