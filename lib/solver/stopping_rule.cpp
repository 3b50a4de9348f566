#include "solver/stopping_rule.hpp"

#include <utility>

#include "linalg/rounding.hpp"
#include "solver/certificate.hpp"
#include "solver/ray_projection.hpp"

namespace innerpath::core {
namespace {

// An error has made progress once it is down to this share of its last mark.
constexpr double kProgress = 0.7;
// A barrier this far below the allowed gap, or this near to rounding, no longer keeps a run from its end.
constexpr double kClosed = 1e-2;
// Off the central path, a gap above this share of the tolerance is worth one more step, for the digits of x.
constexpr double kOffCentreGap = 0.3;
// A ray is worth checking once a step is this long, in the Program's units, where a typical x is 1.
constexpr double kLongStep = 1e4;
// A certificate is worth polishing once the objective's slopes are this share of the duals.
constexpr double kPromising = 3e-3;
// And once it rules out all points this many times as large as the present one.
constexpr double kClearContradiction = 10;
// The duals that only balance the objective are up to this multiple of its slopes.
constexpr double kNoise = 4;
// Where progress has ended at the rounding level, the estimated errors can be this multiple of the true ones.
constexpr double kEstimateSlack = 1e4;

/// A point that has run far along a ray looks feasible by its size alone. So it does not count unless its
/// residuals and their rounding are small beside a typical limit too.
bool is_within_reach(const Iterate& iterate) {
  return iterate.residuals.primal + kRounding * iterate.residuals.largest_x <= 1 / kLongStep;
}

}  // namespace

StoppingRule::StoppingRule(const Stages& stages, NewtonSystem& system, const MethodSettings& settings,
                           Verifier& verifier, Findings& findings, Goal goal, int patience)
    : stages_(stages),
      program_(stages.program()),
      verifier_(verifier),
      findings_(findings),
      goal_(goal),
      tolerances_{settings.tol_abs, settings.tol_rel},
      context_{program_, system, settings, &least_objective_},
      largest_cost_(largest(program_.cost())),
      previous_x_(program_.variables()),
      promising_share_(kPromising),
      patience_(patience) {}

std::optional<End> StoppingRule::judge(const Iterate& iterate, const MethodReport& report) {
  const Errors estimated = estimate(iterate);
  const double excess = goal_ == Goal::objective ? estimated.excess() : estimated.primal_excess;
  const bool falls = excess < kProgress * std::exchange(previous_excess_, excess);
  const bool waits = excess <= 1 && report.is_off_centre && estimated.gap_excess > kOffCentreGap &&
                     !std::exchange(has_waited_, true);
  is_checked_ = !waits && excess <= (idle_iterations_ > 0 && !falls ? kEstimateSlack : 1);
  findings_.claimed_bound =
      std::max(findings_.claimed_bound, report.lower_bound / std::abs(program_.scaling().function.back()));
  if (is_checked_ || findings_.claimed_bound > findings_.proved_bound) check(iterate);
  Errors errors = estimated;
  if (is_checked_) {
    errors.primal_excess = findings_.errors.primal_excess;
    errors.dual_excess = findings_.errors.dual_excess;
    errors.gap_excess = findings_.errors.gap_excess;
  }
  merit_ =
      Merit::of(errors, iterate.objective() + iterate.residuals.primal * iterate.residuals.largest_row_dual,
                is_checked_);

  if (goal_ == Goal::feasibility && is_checked_ && proves_feasible(iterate)) return End::feasible;
  if (goal_ == Goal::objective && is_checked_ && errors.excess() <= 1) return accept_optimum();
  if (proves_infeasible(iterate, report)) return End::infeasible;
  if (goal_ == Goal::objective && proves_ray(iterate)) return End::ray;
  if (has_stalled(iterate, report, errors)) return End::stalled;
  return std::nullopt;
}

/// In the Program's units. The excesses err on the hopeful side, since they only say when to ask the
/// verifier.
Errors StoppingRule::estimate(const Iterate& iterate) {
  const Residuals& own = iterate.residuals;
  const double factor = program_.scaling().function.back();
  const double size = std::abs(factor) *
                      Tolerances::objective_size(iterate.objective() / factor, program_.problem().constant);
  Errors errors{own.primal, own.largest_dual,
                std::isfinite(own.gap() + iterate.objective()) ? own.gap() : kInfinity};
  errors.primal_excess = excess_of(errors.primal, tolerances_.unit_free() * std::max(1.0, own.largest_x));
  errors.dual_excess =
      excess_of(errors.dual, tolerances_.unit_free() *
                                 std::max({1.0, own.largest_slope, own.largest_multiplier, largest_cost_}));
  if (std::max(errors.primal_excess, errors.dual_excess) <= 1)
    least_objective_ = tolerances_.least_beside(size, errors.gap, least_objective_);
  errors.gap_excess = excess_of(std::max(errors.gap - 4 * kEpsilon * own.cost_terms, 0.0),
                                gap_tolerance_at(context_, iterate.objective()));
  return errors;
}

/// A method's bound is only a claim: it is reported as far as some checked point bears it out.
const Optimality& StoppingRule::check(const Point& point) {
  stages_.back(point, Claim::optimum, findings_.answer);
  const Optimality& errors = findings_.errors = verifier_.check_optimality(findings_.answer);
  const double factor = program_.scaling().function.back();
  if (errors.least_objective > 0) least_objective_ = std::min(1.0, errors.least_objective * std::abs(factor));
  findings_.proved_bound = std::max(findings_.proved_bound, std::copysign(1.0, factor) * errors.bound);
  return errors;
}

bool StoppingRule::proves_feasible(const Iterate& iterate) {
  if (findings_.errors.primal_excess > 1 || !is_within_reach(iterate)) return false;
  findings_.feasible_x = findings_.answer.x;
  return true;
}

/// Asks the verifier once the duals dwarf the objective's slopes, while they weigh the limits at a loss.
bool StoppingRule::proves_infeasible(const Iterate& iterate, const MethodReport& report) {
  const Residuals& own = iterate.residuals;
  const double share =
      ((report.is_embedded ? 0 : own.largest_dual) + std::max(own.largest_slope, 1.0)) / own.largest_row_dual;
  if (!(share <= promising_share_)) return false;
  // A contradiction c with a residual r rules out only the points with |r|'|x| < c.
  const View gradient = program_.gradient(iterate.at);
  const double weight = goal_ == Goal::objective ? 1 : 0;
  const auto residual = [&](Index j) { return (weight * gradient[j] - own.dual[j]) * iterate.x[j]; };
  const double contradiction =
      program_.team().sum(0, length(gradient), Team::kPass, residual) - own.complementarity;
  if (!report.is_embedded &&
      contradiction <=
          kClearContradiction * program_.team().sum(0, length(gradient), Team::kPass,
                                                    [&](Index j) { return std::abs(residual(j)); }))
    return false;

  // Large duals are no sign by themselves: after a refusal, they must grow before it is worth asking again.
  promising_share_ = share / kNoise;
  // The duals that only balance the objective or the barrier are noise, but a true one may be as small.
  const double of_barrier = std::min(report.barrier.value_or(0) / own.largest_row_dual, kPromising);
  for (const double noise : {kNoise * std::max(share, of_barrier), 0.0}) {
    Point certificate;
    stages_.back(polish_certificate(program_, context_.system, iterate, noise), Claim::certificate,
                 certificate);
    if (verifier_.proves_infeasible(certificate, report.is_embedded ? Margin::rounding : Margin::data)) {
      findings_.answer = std::move(certificate);
      return true;
    }
  }
  return false;
}

bool StoppingRule::has_quadratics_alone() const {
  return program_.is_quadratic() && program_.cones().empty() && !program_.layout().forms.empty();
}

bool StoppingRule::is_ray(const Point& direction) {
  Point ray;
  stages_.back(direction, Claim::ray, ray);
  if (!verifier_.is_ray(ray.x)) return false;
  findings_.ray = std::move(ray.x);
  return true;
}

/// The rounding of Q x can hide a slope from any test of an optimum, although it leads along a ray in the
/// null space of Q. The test of a ray does not need Q x.
bool StoppingRule::hides_ray() {
  const Index variable = findings_.errors.hidden_slope;
  const Index j = variable < 0 || !has_quadratics_alone() || program_.has_curved_rows()
                      ? -1
                      : program_.layout().target[variable];
  if (j < 0) return false;
  for (const double side : {program_.limits().lower[j], program_.limits().upper[j]}) {
    if (std::isfinite(side)) continue;
    scratch_ = {Vector(program_.variables())};
    scratch_.x[j] = std::copysign(1.0, side);
    project_on_recession_cone(program_, context_.system, scratch_.x);
    if (!is_ray(scratch_)) continue;
    findings_.feasible_x = findings_.answer.x;
    return true;
  }
  return false;
}

/// Asks the verifier if the last step lowered the objective, and was long.
bool StoppingRule::proves_ray(const Iterate& iterate) {
  const bool falls = iterate.objective() < std::exchange(previous_objective_, iterate.objective());
  if (merit_.kind <= Merit::Class::feasible && first_feasible_.x.empty() && is_within_reach(iterate))
    first_feasible_ = iterate;
  const bool is_far = falls && iterate.residuals.largest_x > kLongStep;
  if (is_far) {
    scratch_ = {iterate.x};
    add_scaled(scratch_.x, -1, previous_x_);
  }
  program_.team().copy(iterate.x, previous_x_);
  if (!is_far || !(largest(scratch_.x) > kLongStep)) return false;
  if (has_quadratics_alone()) {
    if (!is_near_recession_cone(program_, scratch_.x)) return false;
    project_on_recession_cone(program_, context_.system, scratch_.x);
  }
  if (!is_ray(scratch_)) return false;
  if (!first_feasible_.x.empty() && check(first_feasible_).primal_excess <= 1)
    findings_.feasible_x = findings_.answer.x;
  return true;
}

bool StoppingRule::has_stalled(const Iterate& iterate, const MethodReport& report, const Errors& errors) {
  const double least = std::max(kClosed * gap_tolerance_at(context_, iterate.objective()),
                                kEpsilon * std::abs(iterate.objective()) / kClosed);
  // With smooth terms, damped steps can go on for long after the barrier has fallen.
  const bool is_closed =
      program_.is_quadratic() && report.barrier && *report.barrier * program_.size() <= least;
  const auto improves = [](double error, double excess, double& mark) {
    if (!(error < kProgress * mark)) return false;
    mark = error;
    return excess > 1;
  };
  const bool primal = improves(errors.primal, errors.primal_excess, marks_.primal);
  const bool dual = improves(errors.dual, errors.dual_excess, marks_.dual);
  const bool gap = improves(is_closed ? errors.gap : report.barrier.value_or(errors.gap), errors.gap_excess,
                            is_closed ? closed_gap_mark_ : marks_.gap);
  const bool checked = is_checked_ && improves(errors.excess(), errors.excess(), excess_mark_);
  const bool diverges = kProgress * iterate.residuals.largest_multiplier > dual_mark_;
  if (diverges) dual_mark_ = iterate.residuals.largest_multiplier;
  idle_iterations_ =
      primal || dual || gap || checked || diverges || report.in_phase_one ? 0 : idle_iterations_ + 1;
  // With the gap closed, only rounding is left, and waiting does not cure that.
  return idle_iterations_ >= (is_closed ? patience_ / 4 : patience_);
}

}  // namespace innerpath::core
