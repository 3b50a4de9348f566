#pragma once

#include <optional>

#include "model/point.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// A problem whose second-order cones are restated as the rotated cones that they are.
///
/// Modelling tools write 2 u v >= |w|^2 as (u/2 + v, u/2 - v, w). Where u and v differ by many orders, the
/// smaller is lost in the rounding of both rows, and so is the smaller dual: a miss that matters then looks
/// like a small backward error. Here the two rows are replaced by their sum and half their difference.
class RotatedForm {
 public:
  /// Nothing unless a cone has such rows: two with the same variables, of which one cancels. They have no
  /// limits, and are in no other cone.
  static std::optional<RotatedForm> of(const ProblemData& given);

  const ProblemData& problem() const { return problem_; }
  /// Only the duals change, and those of the given problem are rounded.
  void from_given(Point& point) const;
  void to_given(Point& point) const;

 private:
  struct Pair {
    Index cone;
    Index first;    // of its entries, among those of all cones
    Index partner;  // the entry of the tail that goes with the head
  };

  RotatedForm(ProblemData given, Array<Pair> pairs);

  ProblemData problem_;
  Array<Pair> pairs_;
};

}  // namespace innerpath::core
