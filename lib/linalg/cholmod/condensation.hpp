#pragma once

#include "linalg/factorisation.hpp"

namespace innerpath::core {

/// The Schur complement S = C - B' D^-1 B of a matrix [D B; B' C] with diagonal D.
///
/// Where the ordering eliminates all nodes of one sign before their neighbours, those are D, and S is
/// definite: it is the matrix of the normal equations. Otherwise D is empty, and S is the permuted matrix.
class Condensation {
 public:
  explicit Condensation(const Structure& structure);

  /// Row j holds the entries (i, j) with i <= j, so the diagonal comes last. In the order of elimination.
  const Pattern& pattern() const { return pattern_; }
  bool is_definite() const { return is_definite_; }
  /// Of a pivot of the assembled matrix.
  double sign(Index k) const { return sign_[k]; }

  /// Writes S, or -S if S is negative definite. Returns how many pivots of D have the wrong sign.
  Index assemble(View diagonal, View pairs, MutableView values);
  /// The right side for the assembled matrix.
  void reduce(View right, MutableView reduced) const;
  /// The whole solution, from the assembled matrix's.
  void expand(View right, View reduced, MutableView solution) const;

 private:
  void split_nodes(const Structure& structure);
  void find_pattern(const Pattern& pairs);

  Indices eliminated_;  // nodes
  Indices kept_;
  bool is_definite_ = false;
  double orientation_ = 1;  // -1 if S is negated
  Signs sign_;
  Pattern coupling_;     // B
  Pattern reaching_;     // B'
  Indices in_coupling_;  // for each entry of B', its place in B
  Pattern pattern_;
  std::vector<Offset> place_;  // of each pair: in B, or that many further in S
  Vector coupling_value_;
  Vector inverse_;  // of D
  Indices position_;
};

}  // namespace innerpath::core
