#include "linalg/ordering.hpp"

#include <doctest/doctest.h>

#include <functional>
#include <numeric>
#include <set>

#include "problems/random.hpp"

namespace innerpath::core {
namespace {

template <class Neighbour>
Pattern graph_with(Index size, int edges_each, Neighbour neighbour) {
  std::vector<Entry> entries;
  for (Index k = 0; k < size; ++k) {
    for (int edge = 0; edge < edges_each; ++edge) {
      const Index other = neighbour(k, edge);
      if (other != k && other < size) entries.push_back({std::min(k, other), std::max(k, other), 1});
    }
  }
  return graph_of(compress(size, entries).pattern);
}

TEST_CASE("the tree and the column counts are those of an elimination by hand") {
  problems::Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    CAPTURE(trial);
    const Index size = random.integer(1, 40);
    const Pattern graph =
        graph_with(size, trial % 4, [&](Index, int) { return random.integer(0, 2 * size); });
    const Ordering ordering = order(graph, {}, Heuristic::amd);
    Indices step(size, -1);
    for (Index k = 0; k < size; ++k) step[ordering.node[k]] = k;
    REQUIRE(std::count(step.begin(), step.end(), -1) == 0);
    std::vector<std::set<Index>> below(size);
    Indices first_descendant(size);
    std::iota(first_descendant.begin(), first_descendant.end(), 0);
    Indices descendants(size);
    for (Index k = 0; k < size; ++k) {
      for (const Index other : graph.row(ordering.node[k])) below[k].insert(step[other]);
      below[k].erase(below[k].begin(), below[k].upper_bound(k));
      const Index parent = below[k].empty() ? -1 : *below[k].begin();
      CHECK(ordering.parent[k] == parent);
      CHECK(ordering.count[k] == 1 + length(below[k]));
      CHECK(first_descendant[k] == k - descendants[k]);  // a postorder
      if (parent < 0) continue;
      CHECK(ordering.count[parent - 1] >= ordering.count[k]);
      below[parent].insert(below[k].begin(), below[k].end());
      descendants[parent] += descendants[k] + 1;
      first_descendant[parent] = std::min(first_descendant[parent], first_descendant[k]);
    }
  }
}

/// How many waiting nodes go before a neighbour, and yet cannot have an earlier one to themselves. It finds a
/// largest matching, by augmenting paths.
Index count_premature(const Pattern& graph, const Roles& roles, const Ordering& ordering) {
  Indices step(graph.rows());
  for (Index k = 0; k < graph.rows(); ++k) step[ordering.node[k]] = k;
  Indices claimant(graph.rows(), -1);
  std::set<Index> tried;
  const std::function<bool(Index)> claims = [&](Index node) {
    for (const Index other : graph.row(node)) {
      if (step[other] > step[node] || !tried.insert(other).second) continue;
      if (claimant[other] >= 0 && !claims(claimant[other])) continue;
      claimant[other] = node;
      return true;
    }
    return false;
  };
  Index count = 0;
  for (Index node = 0; node < graph.rows(); ++node) {
    const auto is_later = [&](Index other) { return step[other] > step[node]; };
    const auto neighbours = graph.row(node);
    if (roles[node] != Role::waiting || std::none_of(neighbours.begin(), neighbours.end(), is_later))
      continue;
    tried.clear();
    count += static_cast<Index>(!claims(node));
  }
  return count;
}

TEST_CASE("an equality waits for a neighbour that no other has claimed") {
  // Variables in a band, and equalities on two near ones each. Minimum degree would take those first.
  constexpr Index kBand = 40;
  constexpr Index kSize = kBand + 25;
  Roles roles(kSize, Role::waiting);
  std::fill_n(roles.begin(), kBand, Role::any);
  for (problems::Seed seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    problems::Random random(seed);
    Index first = 0;
    const Pattern graph = graph_with(kSize, 2, [&](Index k, int edge) {
      if (k < kBand) return std::min(k + 1 + edge, kBand - 1);
      return edge == 0 ? first = random.integer(0, kBand - 4) : first + random.integer(1, 3);
    });
    REQUIRE(count_premature(graph, roles, order(graph, {}, Heuristic::amd)) > 0);
    const Ordering ordering = order(graph, roles, Heuristic::amd);
    REQUIRE(std::set(ordering.node.begin(), ordering.node.end()).size() == kSize);
    CHECK(count_premature(graph, roles, ordering) == 0);
  }
}

TEST_CASE("two equalities do not share the one neighbour that has gone before them") {
  // Minimum degree takes variable 0, then the equalities 1 and 2 on it, and last the clique that they meet.
  std::vector<Entry> entries{{0, 1, 1}, {0, 2, 1}, {1, 3, 1}, {1, 4, 1}, {2, 5, 1}, {2, 6, 1}};
  constexpr Index kSize = 12;
  for (Index j = 3; j < kSize; ++j) {
    for (Index i = 3; i < j; ++i) entries.push_back({i, j, 1});
  }
  const Pattern graph = graph_of(compress(kSize, entries).pattern);
  Roles roles(kSize, Role::any);
  roles[1] = roles[2] = Role::waiting;
  REQUIRE(count_premature(graph, roles, order(graph, {}, Heuristic::amd)) == 1);
  CHECK(count_premature(graph, roles, order(graph, roles, Heuristic::amd)) == 0);
}

TEST_CASE("equalities do not wait for a neighbour whose elimination would cost too much") {
  // A star of equalities round one variable fills in completely if they wait for it.
  const auto entries_of_star = [](Index size) {
    Roles roles(size, Role::waiting);
    roles[0] = Role::any;
    return order(graph_with(size, 1, [](Index, int) { return 0; }), roles, Heuristic::amd).nonzeros;
  };
  CHECK(entries_of_star(5) == 15);
  CHECK(entries_of_star(200) == 2 * 200 - 1);
}

TEST_CASE("under a short limit, a graph without small separators is ordered in steps that can be stopped") {
  constexpr Index kSize = 16000;
  const auto now = std::chrono::steady_clock::now();
  const Deadline passed{now, 0};
  const Deadline never_reached{now + std::chrono::hours(1), 0};
  problems::Random random(1);
  const Pattern tangle = graph_with(kSize, 8, [&](Index, int) { return random.integer(0, kSize - 1); });
  CHECK(!order(tangle, {}, Heuristic::amd, passed).has_value());
  Ordering ordering = order(tangle, {}, Heuristic::amd, never_reached).value();
  CHECK(ordering.heuristic == Heuristic::metis);
  CHECK(ordering.nonzeros < 0.7 * kSize * kSize / 2);
  std::sort(ordering.node.begin(), ordering.node.end());
  CHECK(std::unique(ordering.node.begin(), ordering.node.end()) - ordering.node.begin() == kSize);

  // A band has narrow levels, and a tree has wide ones but small separators.
  const Pattern band = graph_with(kSize, 2, [](Index k, int edge) { return k + 1 + edge; });
  const Pattern tree = graph_with(kSize, 4, [](Index k, int edge) { return 4 * k + 1 + edge; });
  CHECK(order(band, {}, Heuristic::amd, passed).value().heuristic == Heuristic::amd);
  CHECK(order(tree, {}, Heuristic::amd, never_reached).value().heuristic == Heuristic::amd);
  CHECK(!order(band, {}, Heuristic::metis, passed).has_value());
}

}  // namespace
}  // namespace innerpath::core
