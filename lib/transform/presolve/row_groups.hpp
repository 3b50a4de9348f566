#pragma once

#include "transform/presolve/workspace.hpp"

namespace innerpath::core::presolve {

// Each column is an equation on the weights y of a dependence y'A = 0. These two solve the equations with
// one and with two unknowns, in linear time. Both ignore the columns that `work` has removed.

/// Drops from `rows` each one that is alone in a column, since its weight is zero, until none is.
void peel(const SparseMatrix& matrix, const Workspace& work, Indices& rows);

/// A column with two entries sets the ratio of their rows' weights. Returns the groups of `rows` that are
/// tied so, one to a row of the result, with their weights. A connected network is a single group.
SparseMatrix tie_rows(const SparseMatrix& matrix, const Workspace& work, const Indices& rows);

}  // namespace innerpath::core::presolve
