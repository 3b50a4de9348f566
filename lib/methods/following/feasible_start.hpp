#pragma once

#include "methods/following/long_step.hpp"

namespace innerpath::core {

/// Brings a point to what both papers assume: strictly feasible, in the primal and in the dual.
class FeasibleStart {
 public:
  /// `point` must outlive this.
  FeasibleStart(PrimalDual& point, CentringEquation equation) : point_(point), centring_(point, equation) {}

  /// Moves to the caller's primal-dual point. False, leaving the point unusable, unless it is strictly
  /// feasible.
  bool take_as_given(const Point& guess);
  /// A damped step towards one fixed point of the central path. Returns its length, or 0 once it is plain
  /// that there is no such point.
  double centre();
  /// Only a full step removes the residuals.
  bool is_feasible() const;

 private:
  PrimalDual& point_;
  LongStep centring_;
  int steps_ = 0;
};

}  // namespace innerpath::core
