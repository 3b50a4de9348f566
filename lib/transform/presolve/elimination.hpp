#pragma once

#include <queue>

#include "linalg/sparse.hpp"
#include "transform/presolve/accumulator.hpp"

namespace innerpath::core::presolve {

/// Sparse Gaussian elimination, a row at a time, that tells when a row depends on those before it.
class Elimination {
 public:
  /// `rows` are those of `matrix` that will be added; their columns need not be sorted.
  Elimination(const SparseMatrix& matrix, Index columns, const Indices& rows);

  /// If `row` is a combination of the rows added so far, returns weights on rows that sum them to zero,
  /// with {row, 1} first. Otherwise keeps the row and returns nothing.
  Terms add(Index row);

  /// The number of entries handled so far.
  std::int64_t work() const { return work_; }

 private:
  /// A kept row is its reduced row plus multiples of earlier reduced rows.
  struct Pivot {
    Index row;
    Term entry;
    std::size_t reduced_end;      // in reduced_, which omits `entry`
    std::size_t multipliers_end;  // in multipliers_
  };

  std::span<const Term> reduced_row(Index pivot) const;
  std::span<const Term> multipliers_of(Index pivot) const;
  void reduce(Index row);
  void keep(Index row, std::size_t reduced_begin);
  Terms combination(Index row, std::size_t multipliers_begin);

  const SparseMatrix& matrix_;
  Indices rows_to_come_;  // for each column
  Indices pivot_of_;      // for each column, or -1
  Array<Pivot> pivots_;
  Terms reduced_;
  Terms multipliers_;
  Accumulator row_;
  Accumulator weights_;
  std::priority_queue<Index, Indices, std::greater<>> earliest_;
  std::priority_queue<Index> latest_;
  std::int64_t work_ = 0;
};

}  // namespace innerpath::core::presolve
