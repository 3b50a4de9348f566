#pragma once

#include <optional>

#include "linalg/deadline.hpp"
#include "linalg/sparse.hpp"

namespace innerpath::core {

enum class Heuristic {
  amd,
  amd_in_halves,  // where its tree would be one chain, which threads cannot share; reported as amd
  metis,
  kept,  // from an earlier problem
  none,  // for a dense factor; the Ordering then has no tree
};

/// An order of elimination, as a postorder of its elimination tree.
struct Ordering {
  Indices node;    // the node that is eliminated at each step
  Indices parent;  // of each step in the tree, or -1
  Indices count;   // nonzeros in each step's column of L, the diagonal included
  double nonzeros = 0;
  double flops = 0;
  Heuristic heuristic = Heuristic::amd;
};

/// The adjacency lists of a symmetric matrix, given each off-diagonal pair once, in either triangle.
Pattern graph_of(const Pattern& pairs);

/// What an ordering must know of a node.
enum class Role : char {
  any,
  leading,  // goes before its neighbours; no two such are adjacent
  /// Its diagonal is next to zero. As a pivot that would swamp its neighbours with rounding, so it waits
  /// until the elimination of a neighbour has given it one.
  waiting,
};
using Roles = Array<Role>;

/// Eliminates the leading nodes first, and lets CHOLMOD order the Schur complement that they leave. `roles`
/// may be empty.
Ordering order(const Pattern& graph, const Roles& roles, Heuristic heuristic);
/// The order of the nodes that do not lead, each by its rank among those. It can serve another graph that has
/// as many, such as this one with more leading nodes.
struct KeptOrder {
  KeptOrder() = default;
  KeptOrder(const Ordering& ordering, const Roles& roles);

  Indices rank;
  double flops = 0;  // of those nodes
};
/// Nothing if that order does not fit, or makes more than a little new fill.
std::optional<Ordering> order_as_before(const Pattern& graph, const Roles& roles, const KeptOrder& before);
/// By the roles alone, with Heuristic::none.
Ordering order_by_roles(const Roles& roles);
/// As order() above, but nothing if the deadline cuts a long ordering short. A quick one always ends.
std::optional<Ordering> order(const Pattern& graph, const Roles& roles, Heuristic heuristic,
                              const Deadline& deadline);

}  // namespace innerpath::core
