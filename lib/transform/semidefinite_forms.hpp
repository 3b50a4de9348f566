#pragma once

#include "model/draft.hpp"

namespace innerpath::core {

/// A diagonal block of a semidefinite cone.
struct MatrixBlock {
  Indices entries;  // packed, as places among the draft's cone entries
  /// Empty for a linear matrix inequality. For a matrix variable, whether each entry has a variable of its
  /// own already; any other needs a new one, and a row that defines it.
  Array<char> is_own{};
  bool is_curved = false;  // as in ConeRows
};

/// Splits a draft's semidefinite cones into their diagonal blocks, and chooses a form for each.
///
/// An inequality joins its variables in one dense block of the Newton matrix. A matrix variable joins the
/// rows that hold it instead. If it has no entry of its own, those are one for each entry: the cone's whole
/// block. The smaller dense block decides.
class SemidefiniteForms {
 public:
  /// `draft` must outlive it. Throws Error(too_large) if the blocks cannot fit in memory.
  SemidefiniteForms(const Draft& draft, bool may_split);

  /// Of the cone that begins at this entry.
  std::span<const MatrixBlock> blocks_of(Index first_entry) const;
  /// True if a cone's entry holds a part of a matrix variable. No other row of a cone may.
  bool holds_matrix_variable(Index entry) const;

 private:
  std::span<const Index> variables_of(Index entry) const;
  void split(const ConeList::Item& cone, bool may_split);
  void list_uses();
  double coefficient_of(Index entry) const;
  bool has_uniform_squares(const MatrixBlock& block) const;
  bool take_as_variable(MatrixBlock& block, bool is_curved);

  const Draft& draft_;
  Array<MatrixBlock> blocks_;
  Indices cone_of_;  // each block's first entry of its cone
  Array<char> is_taken_;
  Array<char> may_be_taken_;
  Vector squares_;  // the objective's, of each variable
  Pattern uses_;    // of each variable: its linear rows, and past those the cones' entries
  Indices seen_;    // by each variable, then by each use: the last count that met it
  Index counts_ = 0;
};

}  // namespace innerpath::core
