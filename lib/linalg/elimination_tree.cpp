#include "linalg/elimination_tree.hpp"

#include <utility>

#include "linalg/cholmod/common.hpp"

namespace innerpath::core {
namespace {

/// For each step, the earlier steps that are its neighbours.
Pattern earlier_neighbours(const Pattern& graph, const Indices& node) {
  Indices step(node.size());
  for (Index k = 0; k < length(node); ++k) step[node[k]] = k;
  Pattern earlier{Indices(node.size() + 1), Indices(graph.size() / 2 + 1)};
  Index end = 0;
  for (Index k = 0; k < length(node); ++k) {
    for (const Index neighbour : graph.row(node[k])) {
      const Index other = earlier.index[end] = step[neighbour];
      end += static_cast<Index>(other < k);
    }
    earlier.start[k + 1] = end;
  }
  earlier.index.resize(end);
  return earlier;
}

/// Each step's place in a postorder. Siblings keep their order, but for the `last` child of each.
Indices postorder(const Indices& parent, const Indices& last) {
  Indices size(parent.size(), 1);  // of each subtree
  for (Index k = 0; k < length(parent); ++k) {
    if (parent[k] >= 0) size[parent[k]] += size[k];
  }
  Indices place(parent.size());
  Indices free_end(parent.size());  // of the places that are left for a step's other children
  Index roots_end = length(parent);
  for (Index k = length(parent) - 1; k >= 0; --k) {
    if (parent[k] >= 0 && last[parent[k]] == k) {
      place[k] = place[parent[k]] - 1;
    } else {
      Index& end = parent[k] < 0 ? roots_end : free_end[parent[k]];
      place[k] = std::exchange(end, end - size[k]) - 1;
    }
    free_end[k] = place[k] - (last[k] < 0 ? 0 : size[last[k]]);
  }
  return place;
}

/// Row k of L is the union of the paths from its earlier neighbours up to k. Walking them is the quickest way
/// to the counts while there is little fill; false if there is more.
bool count_by_paths(const Pattern& earlier, Indices& parent, Indices& count) {
  constexpr std::int64_t kMostFill = 10;  // steps of a walk that cost as much as CHOLMOD spends on one entry
  std::int64_t allowed = kMostFill * (earlier.size() + std::int64_t{earlier.rows()});
  Buffer<Index> last_row(parent.size());
  for (Index k = 0; k < length(parent) && allowed >= 0; ++k) {
    last_row[k] = k;
    for (Index j : earlier.row(k)) {
      for (; last_row[j] != k; j = parent[j], --allowed) {
        if (parent[j] < 0) parent[j] = k;
        last_row[j] = k;
        ++count[j];
      }
    }
  }
  return allowed >= 0;
}

/// In a time that does not grow with the fill.
void count_by_cholmod(const Pattern& earlier, Indices& parent, Indices& count) {
  const Index steps = length(parent);
  Cholmod cholmod;
  cholmod_sparse upper = cholmod_view(earlier);
  cholmod.require(cholmod_etree(&upper, parent.data(), cholmod.common()) != 0);
  Indices visit(steps);
  Indices first(steps);
  Indices depth(steps);
  cholmod.require(cholmod_postorder(parent.data(), steps, nullptr, visit.data(), cholmod.common()) == steps);
  const Pattern later = transpose(earlier, steps, steps);
  cholmod_sparse lower = cholmod_view(later);
  lower.stype = -1;
  cholmod.require(cholmod_rowcolcounts(&lower, nullptr, 0, parent.data(), visit.data(), nullptr, count.data(),
                                       first.data(), depth.data(), cholmod.common()) != 0);
}

}  // namespace

void find_tree(const Pattern& graph, Ordering& ordering) {
  const Index steps = graph.rows();
  const Pattern earlier = earlier_neighbours(graph, ordering.node);
  Indices parent(steps, -1);
  Indices count(steps, 1);
  if (!count_by_paths(earlier, parent, count)) count_by_cholmod(earlier, parent, count);

  Indices largest_child(steps, -1);
  for (Index k = 0; k < steps; ++k) {
    if (parent[k] < 0) continue;
    Index& child = largest_child[parent[k]];
    child = child < 0 || count[k] >= count[child] ? k : child;
  }
  const Indices place = postorder(parent, largest_child);
  const Indices node = ordering.node;
  ordering.parent.resize(steps);
  ordering.count.resize(steps);
  for (Index k = 0; k < steps; ++k) {
    ordering.node[place[k]] = node[k];
    ordering.parent[place[k]] = parent[k] < 0 ? -1 : place[parent[k]];
    ordering.count[place[k]] = count[k];
    ordering.nonzeros += count[k];
    ordering.flops += static_cast<double>(count[k]) * count[k];
  }
}

}  // namespace innerpath::core
