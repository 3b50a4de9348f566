#pragma once

#include "methods/primal/line_search.hpp"
#include "methods/primal/newton_model.hpp"

namespace innerpath::core {

/// Moves an interior point along a direction of its Newton model, and keeps it on the equalities.
class Stepper {
 public:
  /// All three must outlive it.
  Stepper(FeasibleSet& set, InteriorPoint& point, NewtonModel& model);

  /// Moves to the least potential along the direction. Returns the step as a multiple of the one that
  /// Newton's model expects, or 0 if none descends.
  double search(const PlaneDirection& direction, const Potential& potential, SearchRule rule);
  /// Moves by the given step, or as much of it as is feasible. Returns the step taken.
  double move(const PlaneDirection& direction, double step);

  /// Later steps also bring a perturbed set's tau down to this and, if asked, the equalities' residuals down
  /// to their rounding.
  void aim_at(double tau, bool exact_equalities) {
    target_tau_ = tau;
    has_exact_equalities_ = exact_equalities;
  }
  /// Whether the last correction was as wide as the interior, which may then be only the equalities' error.
  bool is_blocked() const { return is_blocked_; }

 private:
  double take(const PlaneDirection& direction, const Arc& arc, double step);
  bool has_large_residual() const;
  void restore_feasibility();

  FeasibleSet& set_;
  InteriorPoint& point_;
  NewtonModel& model_;
  InteriorPoint trial_;
  LineSearch line_search_;
  double target_tau_ = 0;
  bool has_exact_equalities_ = false;
  bool is_blocked_ = false;

  Vector change_;  // along the direction in hand
  Vector second_order_;
  NewtonStep correction_;
  Vector stacked_;  // scratch
  Vector x_;        // scratch
};

}  // namespace innerpath::core
