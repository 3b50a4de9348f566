#pragma once

#include "model/point.hpp"
#include "model/program.hpp"

namespace innerpath::core {

/// How far an iterate is from an optimum, in the Program's units. They are found once for each iterate, and
/// serve both the next step and the stopping rule.
struct Residuals {
  Vector dual;                 // grad f - J' row duals - bound duals
  double primal = 0;           // the largest residual of a limit or a cone, beyond its rounding
  double complementarity = 0;  // the sum of each dual times the distance from its limit

  // Iterate::sum_up() finds the rest.
  double largest_dual = 0;
  double dual_beyond_rounding = 0;
  double dual_times_x = 0;
  double cost_terms = 0;  // sum |c_j x_j|
  double largest_x = 0;
  double largest_slope = 0;  // of the objective
  double largest_multiplier = 0;
  double largest_row_dual = 0;
  double x_norm = 0;
  double row_dual_norm = 0;

  /// The two parts of the duality gap can cancel by chance, so the first must be small on its own too.
  double gap() const { return std::max(std::abs(complementarity + dual_times_x), std::abs(complementarity)); }
};

/// A point of a Program, with its functions and its residuals. The duals of the cones are those of their
/// rows.
struct Iterate : Point {
  explicit Iterate(const Program& program)
      : Point{Vector(program.variables()), Vector(program.size()), {}},
        at(program.make_evaluation()),
        residuals{Vector(program.variables())} {}

  /// Entry k of the stacked vector [x; a(x)].
  double activity(Index k) const { return k < length(x) ? x[k] : at.value[k - length(x)]; }
  double objective() const { return at.value.back(); }
  View row_duals() const { return View(duals).subspan(x.size()); }
  /// sum_j |x_j d function / d x_j|: the size of the terms that make up a function's value.
  double terms_of(const Program& program, Index function) const {
    return program.sum_along(at, function, [&](Index j, double slope) { return std::abs(slope * x[j]); });
  }

  /// Brings the residuals up to date with `at` and `duals`, for a method that keeps no slacks.
  void update_residuals(const Program& program);
  /// Completes residuals.dual, which holds -J' row duals, and finds the norms.
  void sum_up(const Program& program, double objective_weight);

  Evaluation at;  // at x
  Residuals residuals;
};

}  // namespace innerpath::core
