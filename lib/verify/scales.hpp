#pragma once

#include "verify/linearisation.hpp"

namespace innerpath::core {

/// What the sums of the optimality conditions are measured against. None of it depends on the units. Each
/// array is stacked: the primal ones serve x and the rows, and the dual ones the reduced costs and the row
/// duals.
struct Scales {
  explicit Scales(const Linearisation& point);

  /// Takes each sum's own terms as its size. `dual.terms` has been filled.
  void take_own_sizes(const Linearisation& point, View x);
  /// Lets a sum whose terms have vanished borrow a size. That can only raise it.
  void borrow_sizes(const Linearisation& point, View x, std::span<const CompensatedSum> reduced_cost);

  /// The slope that would gain the whole objective, against a variable's curvature.
  double curved_size(const Linearisation& point, Index j) const {
    return std::sqrt((point.of_objective.diagonal[j] + point.of_rows.diagonal[j]) *
                     std::max(objective, least_objective));
  }

  /// The size whose rounding a reduced cost may keep. Among duals that have all vanished, that is the slope
  /// which would gain the whole objective over the variable's size; but the sum must still cancel to four
  /// digits.
  double rounding_size(Index j) const {
    constexpr double kMostRise = 1e9;
    if (least_objective == 0) return dual.size[j];
    return std::clamp(objective / primal.size[j], dual.size[j], kMostRise * dual.size[j]);
  }

  struct Side {
    Vector terms;   // the sum of their magnitudes
    Vector size;    // at least that
    Vector finest;  // the smallest limit or cost that is not zero, of its own or a neighbour's; or infinity
  };
  Side primal;
  Side dual;
  double objective = 0;
  double least_objective = 0;  // as Tolerances::gap() takes it

 private:
  void find_finest(const Linearisation& point);
  void borrow_primal(const Linearisation& point, View x);

  bool is_finest_known_ = false;
};

/// The magnitude of a limit or a cost, but infinity for zero, which has no unit.
inline double nonzero_size(double datum) {
  return datum == 0 ? kInfinity : std::abs(datum);
}
inline double finest_limit(const Limits& limits, Index k) {
  return std::min(nonzero_size(limits.lower[k]), nonzero_size(limits.upper[k]));
}

}  // namespace innerpath::core
