#include "linalg/supernodal/subtrees.hpp"

namespace innerpath::core {
namespace {

// A solve with fewer entries than this is over before a second thread has woken.
constexpr double kLeastEntries = 1e5;
// A division must promise to leave no more than this share of the time.
constexpr double kMostTimeLeft = 0.8;
// Visiting a column costs about as much as this many of its entries.
constexpr double kEntriesPerVisit = 6;

constexpr Index kInTop = -1;

/// The tree of blocks: thin columns, then panels. A parent comes after its children.
struct BlockTree {
  explicit BlockTree(const Symbolic& symbolic) : parent(symbolic.structure.rows(), -1), below(parent.size()) {
    const Index thin = symbolic.thin;
    Indices panel_of(symbolic.size() - thin);
    for (Index k = 0; k < length(symbolic.panels); ++k) {
      const Panel& panel = symbolic.panels[k];
      std::fill_n(panel_of.begin() + (panel.first - thin), panel.width, k);
      below[thin + k] = panel.width * (panel.height + kEntriesPerVisit);
      if (symbolic.panel_parent[k] >= 0) parent[thin + k] = thin + symbolic.panel_parent[k];
    }
    for (Index column = 0; column < thin; ++column) {
      const auto rows = symbolic.structure.row(column);
      below[column] = length(rows) + kEntriesPerVisit;
      if (rows.size() > 1) parent[column] = rows[1] < thin ? rows[1] : thin + panel_of[rows[1] - thin];
    }
    for (Index k = 0; k < length(parent); ++k) (parent[k] < 0 ? total : below[parent[k]]) += below[k];
  }

  Indices parent;
  Vector below;  // the work in each block's subtree
  double total = 0;
};

/// Gives the root of each subtree of at most `most` work to a thread, and returns the time that a solve would
/// take. Large subtrees are dealt largest first. Small ones then fill each thread in turn, which keeps
/// neighbours together.
double deal_roots(const BlockTree& tree, double most, int threads, Indices& owner) {
  Indices large;
  Indices small;
  double shared = 0;
  for (Index k = 0; k < length(owner); ++k) {
    owner[k] = kInTop;
    if (tree.below[k] > most || (tree.parent[k] >= 0 && tree.below[tree.parent[k]] <= most)) continue;
    (tree.below[k] > most / 32 ? large : small).push_back(k);
    shared += tree.below[k];
  }
  std::sort(large.begin(), large.end(),
            [&](Index a, Index b) { return std::pair(tree.below[a], a) > std::pair(tree.below[b], b); });
  Vector load(threads, 0.0);
  for (const Index root : large) {
    owner[root] = static_cast<Index>(std::min_element(load.begin(), load.end()) - load.begin());
    load[owner[root]] += tree.below[root];
  }
  Index thread = 0;
  for (const Index root : small) {
    while (thread + 1 < threads && load[thread] >= shared / threads) ++thread;
    owner[root] = thread;
    load[thread] += tree.below[root];
  }
  return tree.total - shared + largest(load);
}

/// The thread of each block, or nothing. Smaller subtrees balance better, but leave more in the top.
Indices find_owners(const Symbolic& symbolic, int threads) {
  if (threads == 1 || static_cast<double>(symbolic.value_count) < kLeastEntries) return {};
  const BlockTree tree(symbolic);
  Indices best;
  Indices owner(tree.parent.size());
  double least_time = kMostTimeLeft * tree.total;
  for (const double share : {1.1, 0.5, 0.2}) {
    const double time = deal_roots(tree, share * tree.total / threads, threads, owner);
    if (time >= least_time) continue;
    least_time = time;
    best = owner;
  }
  for (Index k = length(best) - 1; k >= 0; --k) {
    if (best[k] == kInTop && tree.parent[k] >= 0) best[k] = best[tree.parent[k]];
  }
  return best;
}

void list_columns(const Symbolic& symbolic, TreePart& part) {
  const auto add = [&](Index begin, Index end) {
    if (part.columns.empty() || part.columns.back().second != begin) part.columns.emplace_back(begin, end);
    part.columns.back().second = end;
  };
  for (const ThinRun& run : part.thin) add(run.begin, run.end);
  for (const Index k : part.panels)
    add(symbolic.panels[k].first, symbolic.panels[k].first + symbolic.panels[k].width);
}

}  // namespace

Subtrees::Subtrees(const Symbolic& symbolic, const Signs& sign, int threads) {
  const Indices owner = find_owners(symbolic, threads);
  const Index thin = symbolic.thin;
  if (!owner.empty()) shares.resize(threads);
  const auto is_in_top = [&](Index block) { return owner.empty() || owner[block] == kInTop; };
  const auto part_of = [&](Index block) -> TreePart& {
    return is_in_top(block) ? top : shares[owner[block]];
  };
  std::vector<char> is_top(symbolic.size());
  for (Index column = 0; column < thin; ++column) is_top[column] = static_cast<char>(is_in_top(column));
  for (Index k = 0; k < length(symbolic.panels); ++k) {
    part_of(thin + k).panels.push_back(k);
    std::fill_n(is_top.begin() + symbolic.panels[k].first, symbolic.panels[k].width,
                static_cast<char>(is_in_top(thin + k)));
  }

  const Pattern& structure = symbolic.structure;
  const auto targets_of = [](Offset entries) { return entries * (entries + 1) / 2; };
  Offset targets = 0;
  for (Index column = 0; column < thin; ++column) {
    TreePart& part = part_of(column);
    const Index end = structure.start[column + 1];
    Index entry = end;
    while (is_top[column] == 0 && is_top[structure.index[entry - 1]] != 0) --entry;
    const Index below = structure.count(column) - 1;
    const Index own = below - (end - entry);
    if (part.thin.empty() || part.thin.back().end != column || part.thin.back().below != below ||
        part.thin.back().own != own) {
      part.thin.push_back({column, column, below, own, false, targets});
    }
    ++part.thin.back().end;
    bool& cancels = part.thin.back().cancels;
    for (Index k = end - below; !cancels && k < end; ++k) cancels = sign[structure.index[k]] == sign[column];
    targets += targets_of(below);
    if (entry < end) part.crossings.push_back({column, entry, targets - targets_of(end - entry)});
  }
  list_columns(symbolic, top);
  for (TreePart& part : shares) list_columns(symbolic, part);
}

}  // namespace innerpath::core
