#include "methods/primal/stepper.hpp"

#include "linalg/rounding.hpp"

namespace innerpath::core {
namespace {

// Each halves a step that rounding has put outside the feasible set.
constexpr int kMostHalvings = 30;
// An equality's residual is removed once it is this share of the size of x. It is removed sooner if it is
// worth this share of mu, unless it is only the rounding of the row's own terms.
constexpr double kToleratedResidual = 1e-10;
constexpr double kCostlyResidual = 1e-4;
// A correction may take this share of a slack.
constexpr double kFractionToBoundary = 0.8;

}  // namespace

Stepper::Stepper(FeasibleSet& set, InteriorPoint& point, NewtonModel& model)
    : set_(set),
      point_(point),
      model_(model),
      trial_(set),
      line_search_(set),
      change_(set.program().size() + 1),
      second_order_(set.program().rows() + 1, 0.0),
      correction_(set.program()),
      stacked_(set.program().size()),
      x_(set.program().variables()) {}

double Stepper::search(const PlaneDirection& direction, const Potential& potential, SearchRule rule) {
  const Program& program = set_.program();
  model_.expand(direction, change_);
  program.curvature_along(point_.iterate().at, View(change_).first(x_.size()), second_order_);
  Arc arc{point_, change_, {}, second_order_};
  if (rule.on_arc && program.has_curved_rows()) {
    // The second-order correction: the e that best cancels the rows' curvature on the arc t d + t^2 e.
    fill(stacked_, 0);
    add_scaled(MutableView(stacked_).subspan(x_.size()), -1, second_order_);
    model_.project(stacked_, correction_);
    arc.correction = correction_.change;
  }
  // The step that weighs neither f nor the barrier more than Newton's step does.
  const double guess =
      1 / std::max(std::abs(direction.newton), std::abs(direction.newton + direction.centring));
  return take(direction, arc, line_search_.minimise(arc, potential, rule, guess)) / guess;
}

double Stepper::move(const PlaneDirection& direction, double step) {
  model_.expand(direction, change_);
  return take(direction, {point_, change_, {}, {}}, step);
}

double Stepper::take(const PlaneDirection& direction, const Arc& arc, double step) {
  for (int halvings = 0; step > 0; ++halvings) {
    arc.locate(step, x_);
    if (trial_.move_to(x_)) break;
    step = halvings < kMostHalvings ? step / 2 : 0;
  }
  const bool must_tighten = set_.tau() > target_tau_;
  if (step > 0 || (must_tighten && trial_.move_to(point_.iterate().x))) {
    if (must_tighten || has_large_residual()) restore_feasibility();
    point_.swap_position(trial_);
  }
  model_.estimate_duals(direction, stacked_);
  point_.set_duals(stacked_);
  return step;
}

bool Stepper::has_large_residual() const {
  const Program& program = set_.program();
  const Iterate& trial = trial_.iterate();
  const double size = 1 + largest(trial.x);
  return std::any_of(set_.equalities().begin(), set_.equalities().end(), [&](Index k) {
    const double residual = std::abs(trial_.residual(k));
    const bool is_costly =
        residual * std::abs(model_.central_duals()[k]) > kCostlyResidual * model_.plane().mu;
    const Index row = k - program.variables();
    return residual > (is_costly || has_exact_equalities_ ? kRounding * trial.terms_of(program, row)
                                                          : kToleratedResidual * size);
  });
}

/// Removes the trial point's residuals in the equalities, and lowers tau. It is no part of the direction,
/// where a long step would magnify it.
void Stepper::restore_feasibility() {
  const double tau = set_.tau();
  const double tau_fall = std::max(0.0, tau - target_tau_);
  fill(stacked_, 0);
  add_scaled(stacked_, tau_fall, set_.offset());
  for (const Index k : set_.equalities()) stacked_[k] += trial_.residual(k);
  model_.project(stacked_, correction_);

  double loss = 0;
  for (Index i = 0; i < length(set_.sides()); ++i) {
    const Side side = set_.sides()[i];
    loss = std::max(loss,
                    side.sign * (stacked_[side.index] - correction_.change[side.index]) / trial_.slack()[i]);
  }
  is_blocked_ = loss > kFractionToBoundary;

  const MutableView from = MutableView(stacked_).first(x_.size());
  copy(trial_.iterate().x, from);
  double step = is_blocked_ ? kFractionToBoundary / loss : 1;
  for (int halvings = 0; halvings < kMostHalvings; ++halvings, step /= 2) {
    copy(from, x_);
    add_scaled(x_, step, correction_.change);
    if (tau_fall > 0) set_.set_tau(step == 1 ? target_tau_ : tau - step * tau_fall);
    if (trial_.move_to(x_)) return;
  }
  set_.set_tau(tau);
  trial_.move_to(from);
}

}  // namespace innerpath::core
