#pragma once

#include <utility>

#include "linalg/threads.hpp"
#include "model/point.hpp"
#include "verify/errors.hpp"

namespace innerpath::core {

/// True if a point that is not optimal is good enough to be called `inaccurate`, rather than a failure.
inline bool is_near_miss(const Errors& errors) {
  constexpr double kNearMiss = 1e4;
  return errors.excess() <= kNearMiss;
}

/// How good a point is; the less, the better. A near miss is ranked by its errors, and next comes a feasible
/// point that their estimates call one: a later step may ruin its multipliers and still gain in the last
/// digits of the objective. Any other has rough multipliers, so it is ranked by its objective if it is
/// feasible, and else by its violation.
struct Merit {
  enum class Class { near_miss, estimated_near_miss, feasible, infeasible, none };

  /// `objective` is that of a minimisation.
  static Merit of(const Errors& errors, double objective, bool is_checked) {
    if (!std::isfinite(objective)) return {};
    if (is_checked && is_near_miss(errors)) return {Class::near_miss, errors.excess()};
    if (!(errors.primal_excess <= 1)) return {Class::infeasible, errors.primal};
    return is_near_miss(errors) ? Merit{Class::estimated_near_miss, errors.excess()}
                                : Merit{Class::feasible, objective};
  }
  bool operator<(const Merit& other) const {
    return std::pair(kind, value) < std::pair(other.kind, other.value);
  }

  Class kind = Class::none;
  double value = kInfinity;
};

/// Keeps the best of the points that it is offered.
class BestPoint {
 public:
  BestPoint(Index variables, Index duals) : point_{Vector(variables), Vector(duals)} {}

  void offer(const Point& point, Merit merit, Team& team) {
    if (merit_ < merit || std::isnan(merit.value)) return;
    merit_ = merit;
    team.copy(point.x, point_.x);
    team.copy(point.duals, point_.duals);
  }
  const Point& point() const { return point_; }

 private:
  Point point_;
  Merit merit_;
};

}  // namespace innerpath::core
