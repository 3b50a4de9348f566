#pragma once

#include "model/tolerances.hpp"
#include "verify/errors.hpp"
#include "verify/implied_bounds.hpp"
#include "verify/scales.hpp"

namespace innerpath::core {

/// What the check of an optimum finds.
struct Optimality : Errors {
  double allowed_gap = 0;
  double least_objective = 0;  // as Tolerances::gap() takes it; 0 if the check had no need of it
  /// No feasible point is better than this, in the caller's sense. Infinite if the duals prove nothing.
  double bound = 0;
  // Where each error is worst, in the stacked vector [x; rows]; -1 for nowhere.
  Index worst_primal = -1;
  Index worst_dual = -1;
  Index worst_gap = -1;
  /// A variable with an open side, whose part of Q x could hide a slope as large as the costs near it; or -1.
  Index hidden_slope = -1;
};

/// Judges a primal-dual point by its componentwise backward error: each row, each reduced cost and the gap is
/// a sum, and may miss by the tolerance times its own size, plus the rounding of its terms. docs/verdicts.md
/// derives the sizes.
class OptimalityCheck {
 public:
  /// `point` must outlive it.
  OptimalityCheck(Linearisation& point, Tolerances tolerances);

  /// Moves x into its bounds and the cones' duals into their cones, drops the duals that belong to no limit,
  /// and chooses the bound duals anew. A row that is a cone gets its multiplier, if it has one.
  Optimality run(Point& answer);

 private:
  struct Gap;

  void clean(Point& answer) const;
  bool find_multipliers(Point& answer, bool of_all);
  Optimality evaluate(Point& answer);
  void find_reduced_costs(Point& answer);
  Optimality judge(Point& answer);

  double allowance(double size, double finest) const;
  double row_allowance(Index k) const;
  void check_rows(const Point& answer, Gap& gap, Optimality& found) const;
  void check_cones(const Point& answer, Gap& gap, Optimality& found);
  void check_reduced_costs(Point& answer, Gap& gap, Optimality& found) const;

  Linearisation& point_;
  const ProblemData& problem_;
  const ConeList& cones_;
  Tolerances tolerances_;
  double least_cost_ = 0;
  Scales scales_;
  ImpliedBounds implied_bounds_;
  Array<CompensatedSum> reduced_cost_;  // grad f - J'y, less the cones' duals
  Vector weight_;                       // of each function in the Lagrangian
  Array<char> is_cone_;                 // of each row, if any is
  Vector entries_;                      // of one cone
  Vector room_;
};

}  // namespace innerpath::core
