#pragma once

#include "derivatives/preconditioner.hpp"
#include "kkt/refinement.hpp"

namespace innerpath::core {

/// A program's optimality conditions as one equation in [x; row duals], linearised at a solution:
///
///   activities - projection(activities - duals) = 0,   activities = [x; a(x)],   duals = [grad f - J' row
///   duals; row duals].
///
/// With D the derivative of the projection, its own derivative is (I - D) d activities + D d duals.
class OptimalityConditions {
 public:
  /// Factorises at `solution`, which is [x; row duals]. `program` and `system` must outlive it.
  /// Throws Error if it is outside a function's domain.
  OptimalityConditions(const Program& program, NewtonSystem& system, Vector solution);

  /// An interior point is only near the solution, and on a cone's boundary only as near as the root of the
  /// gap. This takes it the rest of the way by Newton's method, with the same factor. Returns the residual.
  double polish();
  /// See Projection::soften_kinks.
  std::optional<Index> soften_kinks(double error) {
    return projection_.soften_kinks(error, preconditioner_.stiffness());
  }

  View x() const { return View(solution_).first(program_.variables()); }
  /// Stacked, and exactly zero on inactive limits.
  View duals() const { return projection_.duals(); }

  /// The change of x and of the stacked duals, if `tilt` is added to the objective's gradient and the stacked
  /// `shift` to the limits. False if there is none to that `accuracy`: the conditions are then singular, and
  /// the changes point along a null vector.
  bool respond(View tilt, View shift, double accuracy, MutableView x_change, MutableView dual_change);

  // For Refinement.
  void multiply(View change, MutableView out);
  void solve_roughly(View right, MutableView change) { preconditioner_.solve(right, change); }

 private:
  double linearise();
  double solve(double allowed);
  void find_changes(View change);

  const Program& program_;
  Vector solution_;
  Projection projection_;
  Preconditioner preconditioner_;
  Refinement refinement_;
  Evaluation at_;
  Vector hessian_weight_;

  Vector activities_;  // these two hold values in linearise(), and changes in find_changes()
  Vector duals_;
  Vector right_;
  Vector step_;
};

}  // namespace innerpath::core
