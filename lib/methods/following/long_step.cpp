#include "methods/following/long_step.hpp"

#include <array>

namespace innerpath::core {
namespace {

// The cuts on offer. Neighbours differ enough to be worth a solve.
constexpr std::array kCuts{1e-4, 1e-3, 0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.8};
// The first step starts from a fivefold cut, and each later one from the last cut taken.
constexpr Index kFirstCutIndex = 5;
// A barrier far below what the tolerance needs would freeze the residuals of weakly active curved rows.
// Once a full step there no longer lowers them, and the solve goes on, the share falls by this factor again.
constexpr double kFinalShare = 0.1;
// Where mu is too small for any step longer than the first of these, it grows by the second.
constexpr double kJammed = 0.1;
constexpr double kGrowth = 10;

// The neighbourhood. No product falls below this share of its point on the path,
constexpr double kLeastCentrality = 0.01;
// or loses more than this factor on the others in one step.
constexpr double kCentralityDrop = 0.1;
// The gap keeps this share of the pace of the residuals, lest an infeasible point reach the boundary.
constexpr double kPace = 0.9;
// A slack keeps this share of its linear change; the violation beyond it, priced, is at most this many times
// mu.
constexpr double kKeptSlack = 0.9;
constexpr double kMostViolation = 100;
// The dual error is at most this many times the new mu. Beyond that, multipliers fall faster than x can
// follow.
constexpr double kMostDualError = 10;

// Steps are tried from next to the boundary backwards: the margin grows until the step shrinks faster.
constexpr double kFirstMargin = 1e-3;
constexpr double kMarginGrowth = 4;
constexpr double kShrinkage = 0.75;
constexpr int kMostTrials = 60;

}  // namespace

LongStep::LongStep(PrimalDual& point, CentringEquation equation)
    : weights(point.size(), 1.0),
      point_(point),
      equation_(equation),
      best_{point.make_direction()},
      trial_(best_),
      no_curvature_(point.size(), 0.0),
      final_share_(kFinalShare),
      cut_index_(kFirstCutIndex) {}

double LongStep::advance() {
  if (!prepare()) return 0;
  if (fixed_cut) {
    aim(*fixed_cut, best_);
  } else {
    choose_cut();
  }
  if (is_jammed()) aim(kGrowth, best_);
  return take_best();
}

void LongStep::choose_cut() {
  const Index first = cut_index_;
  aim(kCuts[first], best_);
  while (cut_index_ > 0 && improves(kCuts[cut_index_ - 1])) --cut_index_;
  if (cut_index_ == first) {
    while (cut_index_ + 1 < length(kCuts) && improves(kCuts[cut_index_ + 1])) ++cut_index_;
  }
}

double LongStep::centre() {
  if (!prepare()) return 0;
  aim(1, best_);
  return take_best();
}

bool LongStep::prepare() {
  now_ = products_after(best_.direction, {0, 0});
  const double residual = std::max(point_.primal_residual(), largest(point_.iterate().residuals.dual));
  const bool has_settled = shorter(best_.step) == 1 && residual >= last_residual_;
  last_residual_ = residual;
  if (has_settled && now_.barrier <= 2 * final_share_ * point_.final_barrier()) final_share_ *= kFinalShare;
  const double final_barrier = final_share_ * point_.final_barrier();
  const double floor = std::max({point_.least_barrier(), best_.after.violation, final_barrier});
  least_barrier_ = std::min(floor, now_.barrier);
  return point_.factorise();
}

void LongStep::aim(double cut, Candidate& candidate) {
  if (cut * now_.barrier < least_barrier_) cut = least_barrier_ / now_.barrier;
  const double mu = cut * now_.barrier;
  for (Index k = 0; k < point_.size(); ++k) {
    candidate.direction.target[k] =
        equation_(point_.slack()[k] * point_.multiplier()[k], mu * weights[k], cut);
  }
  point_.solve(candidate.direction);
  choose_step(candidate);
}

/// True if this cut does better than the best so far, which it then replaces.
bool LongStep::improves(double cut) {
  aim(cut, trial_);
  if (!(share_left(trial_) < share_left(best_))) return false;
  std::swap(best_, trial_);
  return true;
}

/// On a feasible point d_slack' d_multiplier is never negative. If it outweighs the gap, the start was too
/// small for the solution, and the steps would crawl along the boundary.
bool LongStep::is_jammed() const {
  return shorter(best_.step) < kJammed &&
         dot(best_.direction.slack, best_.direction.multiplier) < -point_.size() * now_.barrier;
}

/// Of the gap or of the residuals, whichever is more.
double LongStep::share_left(const Candidate& candidate) const {
  return std::max(1 - shorter(candidate.step), now_.barrier > 0 ? candidate.after.barrier / now_.barrier : 0);
}

/// To the linear model's boundary, or as far past 1 as the first margin takes back. Primal and dual steps may
/// differ only where no Hessian couples them.
StepLengths LongStep::full_steps(Direction& direction) {
  const Program& program = point_.program();
  direction.curvature.swap(no_curvature_);
  const StepLengths boundary = point_.step_to_boundary(direction);
  direction.curvature.swap(no_curvature_);
  const double most = 1 + 2 * kFirstMargin;
  const StepLengths step{std::min(boundary.primal, most), std::min(boundary.dual, most)};
  const bool is_linear = !program.has_curved_rows() && !program.is_curved(program.rows());
  return is_linear ? step : StepLengths{shorter(step), shorter(step)};
}

LongStep::Products LongStep::products_after(const Direction& direction, StepLengths step) const {
  if (point_.size() == 0) return {};
  double sum = 0;
  double violation = 0;
  double dual_error = 0;
  double least = kInfinity;
#pragma omp simd reduction(+ : sum, violation, dual_error) reduction(min : least)
  for (Index k = 0; k < point_.size(); ++k) {
    const double exact = Path(point_.variables(), direction).slack(k, step.primal);
    const double slack = std::max(exact, kKeptSlack * (point_.slack()[k] + step.primal * direction.slack[k]));
    const double multiplier = point_.multiplier()[k] + step.dual * direction.multiplier[k];
    sum += slack * multiplier;
    violation += (slack - exact) * multiplier;
    const double cross = step.primal * step.dual * direction.multiplier[k];
    dual_error += cross * cross * direction.curvature[k] / multiplier;
    least = std::min(least, slack * multiplier / weights[k]);
  }
  return {sum / point_.size(), least * point_.size() / sum, violation / point_.size(),
          dual_error / point_.size()};
}

bool LongStep::is_near_path(const Candidate& candidate) const {
  // A point that is already outside the neighbourhood must still be able to move.
  const double least =
      std::max(std::min(kLeastCentrality, now_.centrality / 2), kCentralityDrop * now_.centrality);
  const Products& after = candidate.after;
  return after.centrality >= least && after.violation <= kMostViolation * now_.barrier &&
         after.dual_error <= kMostDualError * after.barrier &&
         after.barrier >= kPace * (1 - shorter(candidate.step)) * now_.barrier;
}

void LongStep::choose_step(Candidate& candidate) {
  const StepLengths full = full_steps(candidate.direction);
  double share = 1 - kFirstMargin;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    candidate.step = {std::min(1.0, share * full.primal), std::min(1.0, share * full.dual)};
    candidate.after = products_after(candidate.direction, candidate.step);
    if (is_near_path(candidate)) return;
    share = std::max(1 - kMarginGrowth * (1 - share), kShrinkage * share);
  }
}

double LongStep::take_best() {
  Direction& direction = best_.direction;
  point_.refine(direction);
  if (!(largest(direction.solution) < kInfinity)) return 0;
  choose_step(best_);
  const double t = best_.step.primal;
  for (Index k = 0; k < point_.size(); ++k) {
    const double room = (1 - kKeptSlack) * (point_.slack()[k] + t * direction.slack[k]);
    direction.curvature[k] = std::min(direction.curvature[k], room / (t * t));
  }
  return shorter(best_.step) * point_.move(direction, best_.step);
}

}  // namespace innerpath::core
