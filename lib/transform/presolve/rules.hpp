#pragma once

#include "transform/presolve/workspace.hpp"

namespace innerpath::core::presolve {

/// Compares a live row's limits with the range that the bounds leave its activity. Finds a contradiction,
/// drops the row if it is empty, turns a singleton into bounds, and fixes what it forces.
void reduce_row(Workspace& work, Index row);

/// Drops the limits of a live row that cannot bind, and the row if none is left.
void drop_idle_limits(Workspace& work, Index row);

/// Of rows that are multiples of each other, keeps one, with the limits of all. Before any substitution.
void merge_parallel_rows(Workspace& work);

/// Drops equalities that are combinations of others, as far as a linear amount of work can find them.
/// Before any substitution, so that `given` is the matrix but for what has been removed.
void free_dependent_rows(Workspace& work, const SparseMatrix& given);

/// Of a variable without curvature: fixes it if it is dominated, or substitutes it out through an equality.
void reduce_column(Workspace& work, Index column);

}  // namespace innerpath::core::presolve
