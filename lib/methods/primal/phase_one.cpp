#include "methods/primal/phase_one.hpp"

#include "methods/primal_dual/starting_point.hpp"

namespace innerpath::core {
namespace {

// The share of the way to the boundary that a step may go.
constexpr double kFraction = 0.9;
// The central point's gap is brought within this factor of the objective. A full step cuts mu by this share.
constexpr double kAmpleGap = 10;
constexpr double kMuFall = 0.9;
// A point is inside a side once its true slack is this share of the slack variable.
constexpr double kWellInside = 0.5;
// It is near the centre once every slack times its multiplier is this share of mu.
constexpr double kNearCentre = 0.1;
// An unbounded problem has no centre, so this many steps inside are enough in any case.
constexpr int kMostStepsInside = 5;
// There is no interior to be found if the centre is within rounding of a limit, or takes this many steps.
constexpr double kThinnest = 1e-11;
constexpr int kMostSteps = 100;

}  // namespace

double mu_at_scale(const Program& program, const Iterate& point, double sides) {
  // The objective itself may pass through zero anywhere.
  const double terms = point.terms_of(program, program.rows());
  return (1 + std::max(std::abs(point.objective()), terms)) / std::max(1.0, sides);
}

PhaseOne::PhaseOne(const Context& context) : point_(context), direction_(point_.make_direction()) {}

Progress PhaseOne::start(const Vector& x) {
  // Only a smooth problem has use for a guess that is not strictly feasible: it may show where the domains
  // are.
  const bool started = choose_start(point_, {point_.program().is_quadratic() ? Vector{} : x, {}});
  mu_ = point_.size() > 0 ? point_.barrier() : 1;
  return started ? Progress::moved : Progress::stalled;
}

Progress PhaseOne::step() {
  if (++steps_ > kMostSteps) return Progress::no_interior;
  if (!take_newton_step()) return Progress::stalled;
  ++steps_inside_;
  full_steps_ = step_length_ == 1 ? full_steps_ + 1 : 0;
  point_.assign([&](Variables& variables) {
    for (Index i = 0; i < point_.size(); ++i) variables.slack[i] = std::max(variables.slack[i], distance(i));
  });
  for (Index i = 0; i < point_.size(); ++i) {
    if (distance(i) < kWellInside * point_.slack()[i]) steps_inside_ = 0;
  }
  if (thinnest_slack() < kThinnest) return Progress::no_interior;
  moderate_mu();
  return Progress::moved;
}

/// The rows' curvature is dropped: it then goes into the residual, and cannot shorten the step.
bool PhaseOne::take_newton_step() {
  if (!point_.factorise()) return false;
  for (Index i = 0; i < point_.size(); ++i)
    direction_.target[i] = mu_ - point_.slack()[i] * point_.multiplier()[i];
  point_.solve(direction_);
  point_.refine(direction_);
  fill(direction_.curvature, 0);
  if (!(largest(direction_.solution) < kInfinity)) return false;
  StepLengths step = point_.step_to_boundary(direction_);
  step.primal = std::min(1.0, kFraction * step.primal);
  step.dual = std::min(1.0, kFraction * step.dual);
  step_length_ = step.primal * point_.move(direction_, step);
  return step_length_ > 0;
}

/// The mu of a start far outside would leave a thin interior with multipliers too large to solve for. That
/// of a start far smaller than the solution would make the steps crawl along the boundary.
void PhaseOne::moderate_mu() {
  const Program& program = point_.program();
  const double ample = kAmpleGap * mu_at_scale(program, iterate(), point_.size());
  const double size = std::min(std::abs(iterate().objective()), iterate().terms_of(program, program.rows()));
  const double least = size / (kAmpleGap * std::max(1, point_.size()));
  mu_ = std::max(least, std::clamp(ample, (1 - kMuFall * step_length_) * mu_, mu_));
}

double PhaseOne::thinnest_slack() const {
  double least = kInfinity;
  for (Index i = 0; i < point_.size(); ++i) {
    least = std::min(least, point_.slack()[i] / (1 + std::abs(point_.sides()[i].limit)));
  }
  return least;
}

void PhaseOne::find_offset(MutableView offset) const {
  const Limits& limits = point_.program().limits();
  for (Index k = 0; k < length(offset); ++k)
    offset[k] = limits.is_fixed(k) ? limits.lower[k] - iterate().activity(k) : 0;
  for (Index i = 0; i < point_.size(); ++i) {
    const Side side = point_.sides()[i];
    if (distance(i) >= kWellInside * point_.slack()[i]) continue;
    const double slack =
        std::min(point_.slack()[i], (limits.upper[side.index] - limits.lower[side.index]) / 2);
    if (distance(i) < slack) offset[side.index] = side.sign * (slack - distance(i));
  }
}

bool PhaseOne::is_stuck() const {
  return full_steps_ > kMostStepsInside && !point_.program().has_curved_rows();
}

bool PhaseOne::has_arrived() const {
  if (steps_inside_ >= kMostStepsInside) return true;
  if (steps_inside_ == 0 || step_length_ < 1) return false;
  for (Index i = 0; i < point_.size(); ++i) {
    if (distance(i) * point_.multiplier()[i] < kNearCentre * mu_) return false;
  }
  return true;
}

}  // namespace innerpath::core
