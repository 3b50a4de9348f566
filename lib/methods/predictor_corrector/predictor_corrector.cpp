#include "methods/predictor_corrector/predictor_corrector.hpp"

#include <utility>

#include "methods/primal_dual/starting_point.hpp"

namespace innerpath::core {
namespace {

// Gondzio's: his correctors aim this much further, and move products to within this factor of the target.
constexpr double kAspiration = 0.3;
constexpr double kProductRange = 10;
// Mehrotra's: the cone that blocks a step keeps this share of mu.
constexpr double kBlockerShare = 0.01;
// The least sigma once the gap is nearly closed, when a lower mu loses conditioning for nothing.
constexpr double kLeastCentring = 0.1;
// The share of mu by which the affine second-order terms must be negative. With 0, public LPs take 6% longer.
constexpr double kOutgrown = 0.02;
// The margin of mu over the weighted violation. With 1, problems without an interior fail.
constexpr double kOverViolation = 2;
// Newton's method may need a step to come near the central path before it converges.
constexpr int kLeastRests = 2;
constexpr int kFewShortSteps = 5;
// The share of the primal residual at which the embedding has done its work.
constexpr double kSettled = 0.01;

}  // namespace

PredictorCorrector::PredictorCorrector(const Context& context, Embedding embedding, Goal goal)
    : point_(context, goal, RowScaling::nesterov_todd),
      best_(point_.make_direction()),
      trial_(point_.make_direction()),
      self_dual_(point_),
      is_embedded_(embedding == Embedding::always),
      most_correctors_(1 + std::ilogb(context.system.solves_per_factorisation())) {}

Progress PredictorCorrector::start(const Point& guess) {
  if (!choose_start(point_, guess)) return Progress::stalled;
  self_dual_.start();
  report_.barrier = point_.barrier();
  return Progress::moved;
}

Progress PredictorCorrector::step() {
  if (!point_.factorise(!is_embedded_ || rests_ > 0)) return Progress::stalled;
  find_least_barrier();
  choose_steps();
  // The embedding removes residuals only as mu falls.
  report_.step_length = is_embedded_ && rests_ == 0 && !point_.keeps_primal_residuals()
                            ? self_dual_.step(least_barrier_, trial_, best_)
                            : take_plain_step();
  report_.is_embedded = is_embedded_;
  report_.is_off_centre = point_.rules().is_nonsymmetric && report_.step_length < 1;
  report_.barrier = point_.barrier();
  ++report_.newton_steps;
  return report_.step_length > 0 ? Progress::moved : Progress::stalled;
}

/// Once the gap is nearly closed, a lower mu loses conditioning for nothing. Off the central path x is out by
/// sqrt(mu) along a curved boundary, so there mu rests for as long as the dual residual falls. On a
/// polyhedron without an interior, residuals fall only as mu does, so there it never rests.
void PredictorCorrector::find_least_barrier() {
  const double mu = point_.barrier();
  const bool is_polyhedral = point_.program().is_quadratic() && !point_.rules().has_curved_boundary();
  const double residual = point_.iterate().residuals.dual_beyond_rounding;
  const bool converges = residual < std::exchange(dual_residual_, residual) / 2;
  const bool rests = !is_polyhedral && mu <= point_.final_barrier() && (rests_ < kLeastRests || converges);
  rests_ = rests ? rests_ + 1 : 0;
  // A rest leaves half of the tolerance to the residuals' part of the gap.
  const double least = rests ? std::min(mu, point_.final_barrier() / 2)
                             : kLeastCentring * std::min(mu, point_.final_barrier());
  least_barrier_ = std::max(least, point_.least_barrier());
}

/// Enters the embedding when plain steps are short, and leaves it once it has brought the primal residual
/// well down.
void PredictorCorrector::choose_steps() {
  if (is_embedded_) {
    is_embedded_ = !(point_.primal_residual() < kSettled * residual_at_entry_);
    if (!is_embedded_) short_steps_ = 0;
    return;
  }
  short_steps_ = report_.newton_steps > 0 && report_.step_length < kShortStep ? short_steps_ + 1 : 0;
  if (short_steps_ < kFewShortSteps) return;
  is_embedded_ = true;
  residual_at_entry_ = point_.primal_residual();
  self_dual_.start();
}

double PredictorCorrector::take_plain_step() {
  predict();
  const double barrier = centre();
  correct(barrier);
  correct_centrality(barrier);
  refine(best_);
  if (point_.program().team().largest(best_.solution) == kInfinity) return 0;
  const StepLengths step = step_lengths();
  return shorter(step) * point_.move(best_, step);
}

/// The affine direction, which aims at mu = 0.
void PredictorCorrector::predict() {
  solve(trial_, {});
  affine_step_ = step_of(trial_);
}

/// sigma mu, where sigma is the fourth power of the share of mu that the affine step leaves. Mehrotra's cube
/// takes 2% more iterations.
double PredictorCorrector::centre() const {
  const double mu = point_.barrier();
  if (mu == 0) return 0;
  if (is_start_too_small()) return mu / std::max(shorter(affine_step_), kShortStep);
  const double left = std::clamp(point_.barrier_after(trial_, affine_step_) / mu, 0.0, 1.0);
  const double sigma = left * left * left * left;
  // Where curved rows leave no interior their multipliers must grow, which they cannot once mu has collapsed.
  const double violation =
      kOverViolation * (1 - shorter(affine_step_)) * point_.rules().weighted_violation / point_.size();
  return std::max({sigma * mu, least_barrier_, violation});
}

/// On a feasible point d_slack' d_multiplier is never negative. Where it is, and the step is short, the
/// residuals outweigh mu, and the method would crawl along the boundary. Smooth terms renew the residuals at
/// every step, so with them the sign says nothing.
bool PredictorCorrector::is_start_too_small() const {
  return shorter(affine_step_) < kAspiration && point_.program().is_quadratic() &&
         !point_.rules().needs_equal_steps &&
         point_.barrier_after(trial_, {1, 1}) < -kOutgrown * point_.barrier();
}

void PredictorCorrector::correct(double barrier) {
  const auto correct_by = [&](const Direction& base, double weight, Direction& out) {
    solve(out, {Target::Kind::corrected, &base, barrier, weight, affine_step_});
  };
  // A step that is held at the floor is 1 - sigma of the affine one, and its second-order terms the square of
  // that.
  const bool is_last = barrier <= point_.final_barrier() && barrier <= point_.barrier();
  const double share = is_last && barrier > 0 ? 1 - barrier / point_.barrier() : 1;
  correct_by(trial_, share * share, best_);

  // The second-order terms of a full step mislead when only a short one is possible. Next to the boundary of
  // a cone, any share of them can.
  if (shorter(step_of(best_)) < kShortStep) {
    correct_by(trial_, point_.program().cones().empty() ? shorter(affine_step_) : 0, trial_);
    if (shorter(step_of(trial_)) > shorter(step_of(best_))) std::swap(best_, trial_);
  }
  // Off the central path, x is out by sqrt(mu) along a cone's boundary. So the last step is corrected again
  // with its own second-order terms, as by Carpenter, Lustig, Mulvey and Shanno (1993).
  for (int count = 0; is_last && count <= most_correctors_ && !point_.program().cones().empty(); ++count) {
    correct_by(best_, 1, trial_);
    if (shorter(step_of(trial_)) < shorter(step_of(best_))) break;
    std::swap(best_, trial_);
  }
}

void PredictorCorrector::correct_centrality(double barrier) {
  for (int count = 0; count < most_correctors_ && shorter(step_of(best_)) < 1 - kShortStep; ++count) {
    const StepLengths step = step_of(best_);
    const StepLengths aspired{std::min(1.0, step.primal + kAspiration),
                              std::min(1.0, step.dual + kAspiration)};
    solve(trial_, {Target::Kind::centred, &best_, barrier, 0, aspired, barrier / kProductRange,
                   barrier * kProductRange});
    if (step_of(trial_).primal * step_of(trial_).dual <= step.primal * step.dual) return;
    std::swap(best_, trial_);
  }
}

/// Mehrotra's rule: stop where the blocking cone's product is a share of the mu at the boundary.
StepLengths PredictorCorrector::step_lengths() const {
  const StepLengths full = step_of(best_);
  const double mu = point_.barrier_after(best_, full);
  const double kept = kBlockerShare * mu;
  // The longer the affine step and the further mu falls, the nearer the end, and the less need to leave a
  // curved boundary again.
  const double left = 1 - shorter(affine_step_);
  const double most =
      std::min(std::max({point_.rules().fraction, 1 - left * left, 1 - mu / point_.barrier()}),
               1 - std::sqrt(kEpsilon));
  // Beside a smooth term the next step has new residuals to remove, for which the blocker needs room.
  const double least = std::min(1 - kShortStep * (point_.program().is_quadratic() ? left : 1), most);
  const auto fraction = [&](Index blocker, StepLengths other) {
    if (blocker < 0) return 1.0;
    const double product = point_.cones().product_after(point_.variables(), best_, blocker, other);
    return std::clamp(product > 0 ? 1 - kept / product : 0, least, most);
  };
  StepLengths step = best_.reach.boundary;
  step.primal *= fraction(step.primal_blocker, {0, full.dual});
  step.dual *= fraction(step.dual_blocker, {full.primal, 0});
  return usable(step);
}

void PredictorCorrector::solve(Direction& direction, Target target) {
  // Without an interior, the primal residuals stand in for one, and a step that would remove them is short.
  const bool keeps_residuals =
      point_.keeps_primal_residuals() || (rests_ > 0 && (is_embedded_ || short_steps_ > 0));
  if (keeps_residuals) target.residuals = 0;
  point_.solve(direction, target, keeps_residuals ? iterate().residuals.dual : View());
  if (is_factor_poor_) point_.refine(direction);
}

/// Only the chosen direction needs refinement, until that takes more solves than the other directions do.
void PredictorCorrector::refine(Direction& direction) {
  // Without an inequality the step is the last, if it is exact.
  const double forcing = point_.size() == 0 ? 0 : PrimalDual::kForcingTerm;
  if (is_factor_poor_ || unchecked_steps_-- > 0) return;
  const NewtonSystem& system = point_.context().system;
  const bool is_changed = point_.refine(direction, forcing);
  is_factor_poor_ = system.refinement_steps() > 1 + most_correctors_;
  // The error seldom grows by more than a decade in a step, so a wide margin spares the next checks.
  const double margin =
      is_changed || point_.barrier() <= point_.final_barrier() ? 0 : -std::log10(system.refinement_error());
  unchecked_steps_ = static_cast<int>(std::min(margin, 2.0));
}

StepLengths PredictorCorrector::usable(StepLengths step) const {
  if (!point_.program().is_quadratic() || point_.rules().needs_equal_steps)
    step.primal = step.dual = shorter(step);
  return {std::min(step.primal, 1.0), std::min(step.dual, 1.0)};
}

}  // namespace innerpath::core
