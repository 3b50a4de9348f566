#pragma once

#include "innerpath/innerpath.h"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// The caller's matrices in the model's forms. Each throws Error(invalid_argument), naming the entry at
/// fault.
SparseMatrix checked_linear(const innerpath_matrix* matrix, Index rows, Index columns);
Quadratic checked_quadratic(const innerpath_matrix* matrix, innerpath_triangle triangle, Index size);
innerpath_matrix view_of_csr(const SparseMatrix& matrix, Index columns);
/// One row, sorted and merged.
std::vector<Entry> checked_row(Index row, Index count, const Index* variables, const double* values,
                               Index columns);

}  // namespace innerpath::core
