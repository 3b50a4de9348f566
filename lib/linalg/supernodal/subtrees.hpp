#pragma once

#include <utility>

#include "linalg/dispatch.hpp"
#include "linalg/supernodal/symbolic.hpp"

namespace innerpath::core {

/// Adjacent thin columns of one length.
struct ThinRun {
  Index begin;
  Index end;
  Index below;     // entries under each diagonal
  Index own;       // how many of them lie in the same part of the tree
  bool cancels;    // some of its rows have pivots of its own sign
  Offset targets;  // of the first column
};

/// Calls body(count), with a constant for the length of most thin columns.
template <class Body>
void unrolled_column(Index count, const Body& body) {
  unrolled<0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13>(count, body);
}

/// The entries of a subtree's thin column from `entry` on, whose rows lie in the top.
struct Crossing {
  Index column;
  Index entry;
  Offset targets;
};

/// A part of the elimination tree, in the order of elimination.
struct TreePart {
  std::vector<ThinRun> thin;
  std::vector<Crossing> crossings;
  Indices panels;
  std::vector<std::pair<Index, Index>> columns;  // all of them, as ranges
};

/// Divides the whole tree, thin columns too, by its entries: for triangular solves and for the thin columns'
/// elimination. A column reaches only its ancestors, so threads on different subtrees meet only in the top.
struct Subtrees {
  Subtrees() = default;
  Subtrees(const Symbolic& symbolic, const Signs& sign, int threads);

  /// One for each thread. None if that would not pay, as on a chain; all is then in the top.
  std::vector<TreePart> shares;
  TreePart top;
};

}  // namespace innerpath::core
