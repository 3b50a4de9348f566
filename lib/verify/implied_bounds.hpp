#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core {

/// The bounds on single variables that the stated cones imply. A model's log x or sqrt x has no value a last
/// digit outside them, so an answer meets them exactly, as it does the stated bounds.
class ImpliedBounds {
 public:
  explicit ImpliedBounds(const ProblemData& problem);

  void enforce(MutableView x) const;

 private:
  /// coefficient * x[variable] + offset is never negative.
  struct Bound {
    Index variable = -1;
    double coefficient = 0;
    double offset = 0;

    double slack(View x) const { return coefficient * x[variable] + offset; }
    /// Puts the variable on the bound.
    void meet(MutableView x) const;
  };

  static Bound of_entry(const ProblemData& problem, const Cone& cone, Index i);

  Array<Bound> bounds_;
  Array<std::array<Bound, 2>> ratios_;  // of exponential cones: where the first entry is 0, so is the second
};

}  // namespace innerpath::core
