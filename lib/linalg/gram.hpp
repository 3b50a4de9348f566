#pragma once

#include "linalg/sparse.hpp"

namespace innerpath::core {

/// Some rows of a matrix, each with a weight, on some of its columns.
struct WeightedRows {
  const SparseMatrix& matrix;
  Indices rows;
  Vector weights;
  Indices place;  // of each column among those that count, in their order; or -1
  Index columns = 0;
};

/// The upper triangle of F' diag(weights) F, sorted. Its pattern does not depend on the values.
Array<Entry> gram_matrix(const WeightedRows& f);

}  // namespace innerpath::core
