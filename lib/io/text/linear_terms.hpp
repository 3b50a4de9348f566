#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core {

/// Calls visit(variable, coefficient) on each linear term of entry `source` of [x; rows].
template <class Visit>
void for_each_term(const ProblemData& problem, Index source, const Visit& visit) {
  const Index row = source - problem.variables();
  if (row < 0) return visit(source, 1.0);
  const SparseMatrix& linear = problem.linear;
  for (Index k = linear.pattern.start[row]; k < linear.pattern.start[row + 1]; ++k)
    visit(linear.pattern.index[k], linear.value[k]);
}

}  // namespace innerpath::core
