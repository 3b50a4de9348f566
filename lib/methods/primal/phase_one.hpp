#pragma once

#include "methods/primal_dual/primal_dual.hpp"

namespace innerpath::core {

/// The mu whose central point has a gap about as large as the objective is at this point.
double mu_at_scale(const Program& program, const Iterate& point, double sides);

/// Looks for a strictly feasible point, by primal-dual Newton steps from outside towards a central point.
/// It aims at no point whose gap is smaller than the objective, so the optimisation is left to the method.
class PhaseOne {
 public:
  explicit PhaseOne(const Context& context);

  /// `x`, which may be empty, serves only to find the functions' domain.
  Progress start(const Vector& x);
  Progress step();

  /// Whether the iterate is worth trying as a start: well inside every side, and near the central point.
  bool has_arrived() const;
  /// Whether full steps, each of which should leave no residual, have failed to end phase one.
  bool is_stuck() const;
  /// The least slack, as a share of its limit. Where there is no interior it falls with the residuals.
  double thinnest_slack() const;
  /// The stacked offset that puts [x; a(x)] on the equalities, and as far inside each side as its slack.
  void find_offset(MutableView offset) const;
  const Iterate& iterate() const { return point_.iterate(); }
  double mu() const { return mu_; }
  double step_length() const { return step_length_; }

 private:
  /// The side's true slack, which is negative outside it.
  double distance(Index side) const {
    return point_.sides()[side].slack(point_.iterate().activity(point_.sides()[side].index));
  }
  bool take_newton_step();
  void moderate_mu();

  PrimalDual point_;
  Direction direction_;
  double mu_ = 0;
  double step_length_ = 0;
  int steps_ = 0;
  int steps_inside_ = 0;
  int full_steps_ = 0;  // in a row
};

}  // namespace innerpath::core
