#pragma once

#include "cones/composite_cone.hpp"
#include "methods/primal_dual/compensated_residuals.hpp"
#include "methods/primal_dual/smooth_line_search.hpp"
#include "methods/strategy.hpp"

namespace innerpath::core {

/// What a primal-dual method is asked to minimise.
enum class Goal {
  objective,
  feasibility,  // |x|^2 / 2: any feasible point will do, and this keeps x from drifting along a ray
};

/// The point of an infeasible-start primal-dual method, with its residuals and its Newton equations. A step
/// of length t leaves 1 - t of each residual, on quadratic rows too. Only assign() and move() change the
/// point.
class PrimalDual {
 public:
  explicit PrimalDual(const Context& context, Goal goal = Goal::objective,
                      RowScaling scaling = RowScaling::newton);

  const Context& context() const { return context_; }
  const Program& program() const { return context_.program; }
  Goal goal() const { return goal_; }
  double objective_weight() const { return goal_ == Goal::objective ? 1 : 0; }
  const CompositeCone& cones() const { return cones_; }
  const Sides& sides() const { return cones_.layout().sides; }
  Index size() const { return cones_.size(); }

  const Variables& variables() const { return variables_; }
  const Iterate& iterate() const { return variables_.iterate; }
  const Vector& slack() const { return variables_.slack; }
  const Vector& multiplier() const { return variables_.multiplier; }

  /// Lets set(Variables&) write x, the equalities' duals, slacks and multipliers, and derives the rest. False
  /// if x is outside a domain.
  template <class Set>
  bool assign(const Set& set) {
    set(variables_);
    return refresh();
  }

  /// mu: the mean of slack * multiplier.
  double barrier() const { return barrier_; }
  double barrier_after(const Direction& direction, StepLengths step) const {
    return barrier_ + direction.reach.change_after(step) / std::max(1, cones_.degree());
  }
  /// The least barrier that is safe to aim for: 0 on a quadratic problem.
  double least_barrier() const {
    return line_search_ ? std::min(line_search_->least_barrier(), barrier_) : 0;
  }
  /// The barrier at which the goal's gap meets its tolerance.
  double final_barrier() const { return gap_tolerance() / std::max(1, cones_.degree()); }
  /// The largest residual of a slack or an equality.
  double primal_residual() const { return iterate().residuals.primal; }

  /// Scales each cone at this point, and factorises the Newton matrix. Once the gap has closed, a cone may
  /// reset its own variables first.
  bool factorise(bool may_reset = true);
  /// What the cones asked of the step at the last factorisation.
  const StepRules& rules() const { return rules_; }
  /// True if they stand in for an interior, and have become too small to matter, or to be told from rounding.
  bool keeps_primal_residuals() const { return kept_steps_ > 0; }

  Direction make_direction() const { return cones_.make_direction(); }
  /// Finds the direction for a target. `dual_excess`, if given, is removed along with the dual residual. Not
  /// refined.
  void solve(Direction& direction, const Target& target = {Target::Kind::given}, View dual_excess = {});
  /// The same without a solve, where the direction's solution has been made to fit the target.
  void complete(Direction& direction, const Target& target);
  /// The residuals of the dual and the primal equations, times the direction's steps of x and of the duals.
  double times_residuals(const Direction& direction) const;
  /// Refines it until it leaves no more than `forcing` of the residuals, as in an inexact Newton method. True
  /// if that changed it.
  bool refine(Direction& direction, double forcing = kForcingTerm);
  /// Makes it as accurate as refinement can.
  void refine_fully(Direction& direction);

  /// The longest steps, up to 2, that keep slacks and multipliers positive, along a direction that the method
  /// has changed.
  StepLengths step_to_boundary(const Direction& direction) const {
    return cones_.step_to_boundary(variables_, direction);
  }
  /// Takes the step, shortened as far as non-quadratic functions require. Returns the share of it that was
  /// taken.
  double move(const Direction& direction, StepLengths step);

  static constexpr double kForcingTerm = 1e-3;

 private:
  template <class Body>
  void for_each_equality(const Body& body);
  bool refresh();
  void gather_duals();
  bool update_residuals(bool are_functions_known);
  void update_primal_residuals();
  void form_right_side(Direction& direction, const Target& target, View dual_excess) const;
  void compensate_residuals();
  double weighted_residuals() const;
  double weighted_terms() const;
  bool lacks_interior() const;
  bool are_residuals_negligible();
  bool is_overdue() const;
  double gap_tolerance() const;
  Accuracy needed_accuracy(double forcing) const;

  const Context context_;
  const Goal goal_;
  const RowScaling scaling_;
  CompositeCone cones_;
  Variables variables_;
  Indices equalities_;  // rows

  Vector residual_;           // of each side: the distance to its limit, less its slack
  Vector equality_residual_;  // of each row; 0 unless it is an equality

  double barrier_ = 0;
  int closed_steps_ = 0;
  int kept_steps_ = 0;  // in a row, that have left the primal residuals alone
  double negligible_residuals_ = kInfinity;

  CompensatedResiduals compensated_;
  NewtonMatrix matrix_;
  StepRules rules_;
  std::optional<SmoothLineSearch> line_search_;  // only if a function is not quadratic
  Accuracy finest_;                              // the caller's absolute tolerance, in the program's units
};

}  // namespace innerpath::core
