#include "methods/primal/value_estimation.hpp"

#include "methods/paper_parameters.hpp"

namespace innerpath::core {
namespace {

// f - theta is smoothed over this share of the bracket. A fixed width would end by hiding the whole bracket.
constexpr double kSmoothedShare = 0.1;
// Section 4's fixed constant, which the printed rule keeps.
constexpr double kPublishedSmoothing = 1e-10;
// A point counts as the minimiser within this Newton decrement. Below 1, every multiplier is positive.
constexpr double kMinimised = 0.5;
// Within this one, further steps would change no decision.
constexpr double kConverged = 1e-3;
// An estimate takes two or three steps. After more, the point is creeping along a curved row, and only a
// search on an arc frees it.
constexpr int kMostStraightSteps = 3;

}  // namespace

ValueEstimation::ValueEstimation(const Context& context)
    : PrimalMethod(context),
      smoothing_(context.settings.smoothing || context.settings.smoothing_constant),
      follows_printed_rule_(context.settings.printed_rule && is_textbook()) {
  if (const std::optional<double> h = context.settings.h) {
    require_range(context, "h", *h, *h > 1, "h > 1, which makes the barrier convex (Lemma 2.1)");
  }
  if (const std::optional<double> given = context.settings.smoothing_constant) {
    require_range(context, "smoothing_constant", *given, *given > 0, "a positive one (Lemma 3.1)");
    const double unit = context.program.scaling().function.back();
    smoothing_constant_ = *given * unit * unit;
  }
}

/// The paper makes m + h odd so that the barrier has the sign of f - theta, which is tested directly here.
double ValueEstimation::exponent() const {
  return count() + context_.settings.h.value_or(count() + 3);
}

/// Step 0 minimises for the first level. The bracket has a lower end once that is done.
void ValueEstimation::begin() {
  if (is_textbook()) potential_.level = lower_bound().value_or(potential_.level);
  if (!follows_printed_rule_) upper_ = objective();
  if (follows_printed_rule_ && smoothing_)
    potential_.smoothing = smoothing_constant_.value_or(kPublishedSmoothing);
}

void ValueEstimation::advance() {
  report_.proximity = plane().decrement();
  if (follows_printed_rule_ && (upper_ - lower_ < tolerance() || is_finishing())) {
    // Step 2: the paper stops. A fixed smoothing may have closed its bracket above the optimum.
    follows_printed_rule_ = false;
    lower_ = -kInfinity;
    width_ = kInfinity;
  }
  if (follows_printed_rule_) {
    advance_by_printed_rule();
  } else {
    advance_by_dual_bound();
  }
}

/// A minimiser with f above theta shows that theta is a lower bound, but the point is only roughly centred:
/// so the lower end moves to the dual bound, which allows for that, and is the stronger too.
void ValueEstimation::advance_by_dual_bound() {
  if (may_lower_mu()) {
    lower_ = std::max(lower_, best_bound());
    if (upper_ - lower_ <= width_ / 2 || plane().decrement() < kConverged) bisect();
  }
  const bool is_creeping = lower_ > -kInfinity && ++steps_at_estimate_ > kMostStraightSteps;
  search(plane().multiplicative_newton(potential_), is_creeping ? kLongSearch : kGuardedSearch);
  // The least value on a perturbed set moves with tau, so an earlier point bounds nothing.
  upper_ = set_.tau() > 0 ? objective() : std::min(upper_, objective());
  if (objective() <= potential_.level && lower_ > -kInfinity) bisect();
}

/// Steps 1 and 3 of Algorithms VE and VEA. VE leaves Step 1 as soon as f is below theta; VEA minimises on.
void ValueEstimation::advance_by_printed_rule() {
  if (has_minimised()) {
    if (objective() > potential_.level) lower_ = potential_.level;
    upper_ = std::min(upper_, objective());
    const double factorised_level = potential_.level;
    set_level((lower_ + upper_) / 2);
    if (potential_.level != factorised_level) return;  // Step 1 needs the matrix of the new theta
  }
  search(plane().multiplicative_newton(potential_), kExactSearch);
  if (!smoothing_ && objective() < potential_.level && lower_ > -kInfinity) {
    upper_ = objective();
    set_level((lower_ + upper_) / 2);
  }
}

/// Whether the point is so near the minimiser that Step 3 decides as it would there: f is below theta, or the
/// dual bound confirms theta. With smoothing it may do neither, and then the minimiser itself decides.
bool ValueEstimation::has_minimised() {
  if (plane().decrement() > kMinimised) return false;
  const double bound = best_bound();
  return bound >= potential_.level || objective() <= potential_.level || plane().decrement() < kConverged;
}

void ValueEstimation::bisect() {
  if (upper_ <= lower_) {
    // The lower end was only an estimate, and a wrong one: back to Step 0.
    lower_ = -kInfinity;
    width_ = kInfinity;
    keep_mu_above(plane().mu);
    return;
  }
  steps_at_estimate_ = 0;
  width_ = upper_ - lower_;
  set_level(lower_ + width_ / 2);
  const double smoothed = kSmoothedShare * width_;
  potential_.smoothing =
      smoothing_ ? std::min(smoothed * smoothed, smoothing_constant_.value_or(kInfinity)) : 0;
  // Without that much smoothing, an estimate just above the optimum draws f towards it while mu vanishes.
  keep_mu_above(smoothed / potential_.exponent);
}

}  // namespace innerpath::core
