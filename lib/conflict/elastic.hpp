#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core {

/// One thing that can be dropped from a problem: a limit of stacked entry `index`, or a cone.
struct Constraint {
  enum class Kind { lower, upper, cone };

  auto operator<=>(const Constraint&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm

  Kind kind;
  Index index;
};
using Constraints = std::vector<Constraint>;

/// Where a problem stores a limit.
double& limit_in(ProblemData& problem, Constraint limit);
void drop_limit(ProblemData& problem, Constraint limit);

/// With a zero objective. The domains of its terms stay, as bounds.
ProblemData without_objective(ProblemData problem);

/// The limits without which quadratic rows that are cones would not be convex, for each such row: its own,
/// then those that keep its t, or its y and z, to one sign.
std::vector<Constraints> limits_of_recognised_cones(const ProblemData& problem);

/// Builds a problem whose constraints give way as further variables grow.
class Elastic {
 public:
  /// `problem` must outlive it.
  explicit Elastic(const ProblemData& problem);

  /// A nonnegative one.
  Index add_variable(double cost);
  /// The constraint gives way by `rate` times the variable. Returns the row that then holds a limit, or -1
  /// for a cone.
  Index soften(Constraint constraint, Index variable, double rate);
  ProblemData finish() &&;

 private:
  Index copy_as_row(Index stacked);

  const ProblemData& given_;
  ProblemData out_;
  Array<char> is_curved_;
  Array<Entry> entries_;
  Vector costs_;  // of the further variables
};

}  // namespace innerpath::core
