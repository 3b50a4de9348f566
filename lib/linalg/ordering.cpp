#include "linalg/ordering.hpp"

#include <numeric>
#include <utility>

#include "linalg/cholmod/common.hpp"
#include "linalg/cholmod/dissection.hpp"
#include "linalg/elimination_tree.hpp"

namespace innerpath::core {
namespace {

// No order is better than another on a graph with this share of all possible edges.
constexpr double kAllButComplete = 0.99;
// AMD cannot be stopped. Its time is bounded by nodes times edges, and a random graph takes about half this
// many seconds for each. It comes near the bound only on a graph whose separators are this large.
constexpr double kAmdSeconds = 1e-10;
constexpr Index kLargeSeparator = 5000;
// Two threads repay the halving of a graph with this many nodes, and so narrow a separator adds no work.
constexpr Index kLongChain = 10000;
constexpr Index kNarrowChain = 64;
// Holding nodes back may multiply the flops by this. Refinement, which is the other cure, costs about as
// much.
constexpr double kHeldFlops = 1.3;
// The rest of an iteration takes as long as this many flops for each entry of the graph.
constexpr double kFlopsOfEntry = 30;

constexpr double kLargestIndex = std::numeric_limits<Index>::max();

/// One triangle of the graph that is left on the `kept` nodes once the others are eliminated.
Pattern condense(const Pattern& graph, const Indices& kept) {
  const Index size = length(kept);
  Indices label(graph.rows(), size);  // an eliminated node is labelled past every kept one
  for (Index k = 0; k < size; ++k) label[kept[k]] = k;
  Indices seen_by(size, -1);
  Pattern condensed;
  condensed.start.reserve(size + 1);
  condensed.index.reserve(graph.size() / 2);
  for (Index k = 0; k < size; ++k) {
    const auto join = [&](Index other) {
      if (other >= k || seen_by[other] == k) return;
      seen_by[other] = k;
      condensed.index.push_back(other);
    };
    for (const Index neighbour : graph.row(kept[k])) {
      if (condensed.size() - condensed.start.back() == k) break;  // full already
      if (label[neighbour] < size) {
        join(label[neighbour]);
      } else {
        for (const Index beyond : graph.row(neighbour)) join(label[beyond]);
      }
    }
    // AMD works on both triangles, with a fifth to spare.
    if (2.5 * static_cast<double>(condensed.index.size()) > kLargestIndex) refuse_matrix_size();
    condensed.close_row();
  }
  return condensed;
}

/// Minimum degree, within the stages of a dissection if there are any.
Indices permute(const Pattern& triangle, [[maybe_unused]] std::optional<Indices>& stages, double& flops) {
  Cholmod cholmod;
  Indices permutation(triangle.rows());
  cholmod_sparse matrix = cholmod_view(triangle);
#ifndef NPARTITION
  if (stages) {
    cholmod.require(cholmod_camd(&matrix, nullptr, 0, stages->data(), permutation.data(), cholmod.common()) !=
                    0);
    flops = cholmod.common()->fl;
    return permutation;
  }
#endif
  cholmod.require(cholmod_amd(&matrix, nullptr, 0, permutation.data(), cholmod.common()) != 0);
  flops = cholmod.common()->fl;
  return permutation;
}

bool is_worth_ordering(const Pattern& triangle) {
  return triangle.size() > 0 &&
         triangle.size() < kAllButComplete * 0.5 * triangle.rows() * (triangle.rows() - 1.0);
}

/// The levels of a breadth-first search, of one component after another. Each level is a separator.
Pattern levels_of(const Pattern& graph, Index first_root) {
  std::vector<char> seen(graph.rows(), 0);
  Pattern levels;
  levels.index.reserve(graph.rows());
  const auto reach = [&](Index node) {
    if (std::exchange(seen[node], 1) == 0) levels.index.push_back(node);
  };
  for (Index root = -1; root < graph.rows(); ++root) {
    for (reach(root < 0 ? first_root : root); levels.size() > levels.start.back();) {
      levels.close_row();
      for (const Index node : levels.row(levels.rows() - 1)) {
        for (const Index neighbour : graph.row(node)) reach(neighbour);
      }
    }
  }
  return levels;
}

/// If all levels are narrow, there are small separators.
Index widest_level(const Pattern& graph) {
  const Pattern levels = levels_of(graph, 0);
  Index widest = 0;
  for (Index level = 0; level < levels.rows(); ++level) widest = std::max(widest, levels.count(level));
  return widest;
}

/// Minimum degree runs along a long and narrow graph from one end, and its tree is then a chain. With the
/// middle level last, it has two halves. Nothing for any other graph.
std::optional<Indices> halve_chain([[maybe_unused]] const Pattern& triangle) {
#ifndef NPARTITION
  if (triangle.rows() < kLongChain) return std::nullopt;
  const Pattern graph = graph_of(triangle);
  const Pattern from_any = levels_of(graph, 0);
  if (from_any.rows() < triangle.rows() / (2 * kNarrowChain)) return std::nullopt;
  const Pattern levels = levels_of(graph, from_any.index.back());
  const auto middle = std::upper_bound(levels.start.begin(), levels.start.end(), levels.size() / 2) - 1;
  if (middle[1] - middle[0] <= kNarrowChain) {
    Indices stages(triangle.rows(), 0);
    for (Index k = middle[0]; k < middle[1]; ++k) stages[levels.index[k]] = 1;
    return stages;
  }
#endif
  return std::nullopt;
}

/// It goes by the whole limit and not by the clock, so that the same options give the same ordering.
bool may_outlast(const Pattern& triangle, const Deadline& deadline) {
  return kAmdSeconds * triangle.rows() * triangle.size() > deadline.seconds &&
         widest_level(graph_of(triangle)) >= kLargeSeparator;
}

Pattern without_separators(const Pattern& triangle, const Indices& stages) {
  Pattern parts;
  for (Index k = 0; k < triangle.rows(); ++k) {
    for (const Index other : triangle.row(k)) {
      if (stages[k] == 0 && stages[other] == 0) parts.index.push_back(other);
    }
    parts.close_row();
  }
  parts.index.reserve(1);  // CHOLMOD refuses a null array
  return parts;
}

/// Nothing if the deadline passes during a dissection. Where minimum degree might outlast the deadline,
/// dissection takes its place, and leaves it only the small parts; beside such separators they cost nothing.
std::optional<Indices> find_order(Pattern triangle, const Deadline& deadline, Heuristic& heuristic,
                                  double& flops) {
  const bool is_risky = may_outlast(triangle, deadline);
  std::optional<Indices> stages;
  if (is_risky) stages = dissect(triangle, deadline, kLargeSeparator);
  if (stages) triangle = without_separators(triangle, *stages);
  if (!stages && heuristic == Heuristic::metis) stages = dissect(triangle, deadline);
  if ((is_risky || heuristic == Heuristic::metis) && deadline.has_passed()) return std::nullopt;
  const bool wants_halves = heuristic == Heuristic::amd_in_halves;
  heuristic = stages ? Heuristic::metis : Heuristic::amd;
  if (!stages && wants_halves) stages = halve_chain(triangle);
  return permute(triangle, stages, flops);
}

/// Holds each waiting node back until it has an eliminated neighbour that no other has claimed: two nodes
/// with one partner have a Schur complement of rank one. A node whose last neighbour has gone waits no
/// longer. False if none had to wait.
bool hold_back(const Pattern& graph, const Roles& roles, Indices& nodes) {
  if (std::find(roles.begin(), roles.end(), Role::waiting) == roles.end()) return false;
  bool has_held = false;
  enum class State : char { ahead, unclaimed, claimed, held };
  Array<State> state(graph.rows(), State::ahead);
  Indices neighbours_ahead(graph.rows());  // of a held node
  Index placed = 0;
  for (const Index node : nodes) {
    if (roles[node] == Role::waiting) {
      Index partner = -1;
      for (const Index other : graph.row(node)) {
        // Leading nodes condense the matrix to its normal equations, where all go before any that waits.
        if (state[other] == State::unclaimed || roles[other] == Role::leading) partner = other;
        neighbours_ahead[node] += static_cast<Index>(state[other] == State::ahead);
      }
      if (partner >= 0) state[partner] = State::claimed;
      state[node] = partner < 0 && neighbours_ahead[node] > 0 ? State::held : State::claimed;
      if (state[node] != State::held) nodes[placed++] = node;
      has_held = has_held || state[node] == State::held;
      continue;
    }
    nodes[placed++] = node;
    state[node] = State::unclaimed;
    for (const Index other : graph.row(node)) {
      if (state[other] != State::held || (--neighbours_ahead[other] > 0 && state[node] == State::claimed))
        continue;
      state[node] = state[other] = State::claimed;
      nodes[placed++] = other;
    }
  }
  return has_held;
}

}  // namespace

Pattern graph_of(const Pattern& pairs) {
  if (2.5 * pairs.size() > kLargestIndex) refuse_matrix_size();
  const Index size = pairs.rows();
  Pattern graph{Indices(size + 1, 0), Indices(2 * pairs.index.size())};
  for (Index i = 0; i < size; ++i) graph.start[i + 1] = pairs.count(i);
  for (const Index j : pairs.index) ++graph.start[j + 1];
  std::partial_sum(graph.start.begin(), graph.start.end(), graph.start.begin());
  Indices next(graph.start.begin(), graph.start.end() - 1);
  for (Index i = 0; i < size; ++i) {
    for (const Index j : pairs.row(i)) {
      graph.index[next[i]++] = j;
      graph.index[next[j]++] = i;
    }
  }
  return graph;
}

KeptOrder::KeptOrder(const Ordering& ordering, const Roles& roles) {
  Indices rank_of(roles.size());
  for (Index k = 0, next = 0; k < length(roles); ++k) rank_of[k] = roles[k] == Role::leading ? -1 : next++;
  for (Index step = 0; step < length(ordering.count); ++step) {
    if (rank_of[ordering.node[step]] < 0) continue;
    rank.push_back(rank_of[ordering.node[step]]);
    flops += std::pow(ordering.count[step], 2);
  }
}

std::optional<Ordering> order_as_before(const Pattern& graph, const Roles& roles, const KeptOrder& before) {
  constexpr double kMostGrowth = 1.1;  // of the flops: about what ordering again would cost
  Ordering ordering;
  Indices kept;
  for (Index k = 0; k < graph.rows(); ++k) (roles[k] == Role::leading ? ordering.node : kept).push_back(k);
  if (kept.size() != before.rank.size()) return std::nullopt;
  for (const Index rank : before.rank) ordering.node.push_back(kept[rank]);
  find_tree(graph, ordering);
  if (KeptOrder(ordering, roles).flops > kMostGrowth * before.flops) return std::nullopt;
  ordering.heuristic = Heuristic::kept;
  return ordering;
}

Ordering order_by_roles(const Roles& roles) {
  Ordering ordering;
  ordering.heuristic = Heuristic::none;
  ordering.node.reserve(roles.size());
  for (const Role role : {Role::leading, Role::any, Role::waiting}) {
    for (Index k = 0; k < length(roles); ++k) {
      if (roles[k] == role) ordering.node.push_back(k);
    }
  }
  return ordering;
}

Ordering order(const Pattern& graph, const Roles& roles, Heuristic heuristic) {
  return *order(graph, roles, heuristic, Deadline{});
}

std::optional<Ordering> order(const Pattern& graph, const Roles& roles, Heuristic heuristic,
                              const Deadline& deadline) {
  Ordering ordering;
  ordering.node.reserve(graph.rows());
  Indices kept;
  for (Index k = 0; k < graph.rows(); ++k) {
    (!roles.empty() && roles[k] == Role::leading ? ordering.node : kept).push_back(k);
  }
  double flops = std::pow(length(kept), 3) / 3;  // of the kept nodes, roughly
  if (Pattern triangle = condense(graph, kept); is_worth_ordering(triangle)) {
    const std::optional<Indices> found = find_order(std::move(triangle), deadline, heuristic, flops);
    if (!found) return std::nullopt;
    ordering.heuristic = heuristic;
    for (const Index k : *found) ordering.node.push_back(kept[k]);
  } else {
    ordering.node.insert(ordering.node.end(), kept.begin(), kept.end());
  }
  if (Ordering held = ordering; hold_back(graph, roles, held.node)) {
    find_tree(graph, held);
    for (Index k = 0; k < graph.rows() - length(kept); ++k)
      flops += std::pow(graph.count(ordering.node[k]) + 1, 2);
    if (held.flops <= kHeldFlops * flops + kFlopsOfEntry * graph.size()) return held;
  }
  find_tree(graph, ordering);
  return ordering;
}

}  // namespace innerpath::core
