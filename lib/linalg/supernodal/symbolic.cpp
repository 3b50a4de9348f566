#include "linalg/supernodal/symbolic.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "linalg/error.hpp"
#include "linalg/supernodal/kernels.hpp"

namespace innerpath::core {
namespace {

// A column of c entries costs c^2/2 targets. Leaves have no neighbour to share a panel with, so for them
// the list pays for longer.
constexpr Index kThinCount = 14;
constexpr Index kThinLeafCount = Symbolic::kLongestThin;
// What a panel costs in a factorisation and a few solves: for itself, each stored entry, its dense products,
// and each entry of the update that it scatters.
constexpr double kCyclesOfPanel = 500;
constexpr double kCyclesOfEntry = 3;
constexpr double kProductsInCycle = 12;
constexpr double kCyclesOfScatter = 2;

/// A column is thin if it is short and so are all its descendants.
std::vector<char> find_thin(const Ordering& ordering) {
  const Index size = length(ordering.node);
  std::vector<char> thin(size, 1);
  for (Index k = 0; k < size; ++k) {
    const bool leaf = k == 0 || ordering.parent[k - 1] != k;
    if (ordering.count[k] > (leaf ? kThinLeafCount : kThinCount)) thin[k] = 0;
    if (thin[k] == 0 && ordering.parent[k] >= 0) thin[ordering.parent[k]] = 0;
  }
  return thin;
}

/// The thin steps in the order of their columns. Within a window that stays in cache, the lowest levels of
/// the tree go first, each sorted by length. Neighbours then seldom wait for each other, and share one
/// kernel.
Indices sort_thin(const Ordering& ordering, const std::vector<char>& thin) {
  constexpr Index kSortedLevels = 32;
  constexpr Index kLastKey = kSortedLevels * Symbolic::kLongestThin;
  Indices steps;
  steps.reserve(thin.size());
  std::vector<std::uint8_t> level(thin.size());
  for (Index k = 0; k < length(thin); ++k) {
    if (thin[k] == 0) continue;
    steps.push_back(k);
    if (const Index parent = ordering.parent[k]; parent >= 0)
      level[parent] = std::clamp<Index>(level[k] + 1, level[parent], kSortedLevels);
  }
  return sort_in_windows<kLastKey + 1>(steps, [&](Index k) {
    return std::min(level[k] * Symbolic::kLongestThin + ordering.count[k] - 1, kLastKey);
  });
}

/// Adjacent columns that may become one supernode.
struct Group {
  Index first;
  Index width;
  Index below;   // rows under the diagonal block, at most
  Index parent;  // the first of those rows

  /// What it adds to an iteration.
  double cycles() const {
    const double rows = below;
    const double products = width * (rows * (rows + width) + width * (width / 3.0)) / 2;
    return kCyclesOfPanel + kCyclesOfEntry * width * (rows + 0.5 * width) + products / kProductsInCycle +
           kCyclesOfScatter * rows * rows / 2;
  }
};

/// Merges each group into its parent, or else into a sibling, where that saves time for all the zeros it
/// stores. Siblings are how dense rows come to be applied as one rank-k update.
std::vector<Group> amalgamate(Index thin, const Indices& parent, const Indices& count) {
  std::vector<Group> groups;
  for (Index column = thin; column < length(parent); ++column) {
    Group group{column, 1, count[column] - 1, parent[column]};
    while (!groups.empty() && groups.back().parent >= 0) {
      const Group& last = groups.back();
      Group merged{last.first, last.width + group.width, group.below, group.parent};
      if (last.parent > column) {
        if (last.parent != group.parent || merged.width > Symbolic::kPanelWidth) break;
        merged.below = count[group.parent];
      } else if (last.width + group.width > Symbolic::kPanelWidth && last.below < group.width + group.below &&
                 last.width >= Symbolic::kPanelWidth / 2) {
        break;  // wide enough already, so zeros would buy nothing
      }
      if (merged.cycles() > last.cycles() + group.cycles()) break;
      group = merged;
      groups.pop_back();
    }
    groups.push_back(group);
  }
  return groups;
}

class Builder {
 public:
  Builder(Symbolic& symbolic, const Pattern& pairs, const Ordering& ordering, Offset most_narrow)
      : out_(symbolic) {
    renumber(ordering);
    bucket_by_column(pairs);
    find_structure();
    lay_out();
    if (out_.value_count > most_narrow) out_.places.emplace<Places<Offset>>();
    std::visit([this](auto& places) { this->list_places(places); }, out_.places);
    list_updates();
  }

 private:
  // A block is a thin column or a panel; blocks are numbered as the rows of Symbolic::structure.
  Index blocks() const { return length(block_start_) - 1; }
  Index width_of(Index block) const { return block_start_[block + 1] - block_start_[block]; }

  void renumber(const Ordering& ordering) {
    const Index size = length(ordering.node);
    const std::vector<char> thin = find_thin(ordering);
    Indices column(size);
    for (const Index k : sort_thin(ordering, thin)) column[k] = out_.thin++;
    for (Index k = 0, next = out_.thin; k < size; ++k) {
      if (thin[k] == 0) column[k] = next++;
    }
    Indices parent(size);
    Indices count(size);
    out_.node.resize(size);
    for (Index k = 0; k < size; ++k) {
      out_.node[column[k]] = ordering.node[k];
      parent[column[k]] = ordering.parent[k] < 0 ? -1 : column[ordering.parent[k]];
      count[column[k]] = ordering.count[k];
    }
    out_.structure.index.reserve(std::accumulate(count.begin(), count.begin() + out_.thin, std::size_t{0}) +
                                 size);
    cut_into_blocks(amalgamate(out_.thin, parent, count));
  }

  void cut_into_blocks(const std::vector<Group>& groups) {
    block_start_.resize(out_.thin);
    std::iota(block_start_.begin(), block_start_.end(), 0);
    for (const Group& group : groups) {
      const Index pieces = (group.width + Symbolic::kPanelWidth - 1) / Symbolic::kPanelWidth;
      const Index width = ((group.width + pieces - 1) / pieces + 7) / 8 * 8;  // whole tiles
      for (Index offset = 0; offset < group.width; offset += width)
        block_start_.push_back(group.first + offset);
    }
    block_start_.push_back(out_.size());
    block_of_.resize(out_.size());
    for (Index block = 0; block < blocks(); ++block) {
      std::fill_n(block_of_.begin() + block_start_[block], width_of(block), block);
    }
  }

  /// The lower triangle of the permuted matrix, by columns.
  void bucket_by_column(const Pattern& pairs) {
    Indices column_of(out_.size());
    for (Index column = 0; column < out_.size(); ++column) column_of[out_.node[column]] = column;
    lower_ = {Indices(out_.size() + 1, 0), Indices(pairs.size())};
    pair_of_.resize(pairs.size());
    for (Index i = 0; i < pairs.rows(); ++i) {
      for (const Index j : pairs.row(i)) ++lower_.start[std::min(column_of[i], column_of[j]) + 1];
    }
    std::partial_sum(lower_.start.begin(), lower_.start.end(), lower_.start.begin());
    Indices next = lower_.start;
    for (Index i = 0; i < pairs.rows(); ++i) {
      for (Index k = pairs.start[i]; k < pairs.start[i + 1]; ++k) {
        const auto [column, row] = std::minmax(column_of[i], column_of[pairs.index[k]]);
        lower_.index[next[column]] = row;
        pair_of_[next[column]++] = k;
      }
    }
  }

  /// A block's rows are those of its columns of the matrix, and those that its children hand up.
  void find_structure() {
    Pattern& structure = out_.structure;
    structure.start.reserve(blocks() + 1);
    Indices seen_by(out_.size(), -1);
    Indices first_child(blocks(), -1);
    Indices next_sibling(blocks(), -1);
    for (Index block = 0; block < blocks(); ++block) {
      const Index end = block_start_[block + 1];
      if (structure.size() > std::numeric_limits<Index>::max() - out_.size()) {
        throw Error(ErrorKind::too_large,
                    "the factor has more row indices than 32 bits can count; "
                    "innerpath-mpi can take it (see docs/distributed.md)");
      }
      for (Index column = block_start_[block]; column < end; ++column) structure.index.push_back(column);
      const Index below = structure.size();
      const auto add = [&](Index row) {
        if (row < end || seen_by[row] == block) return;
        seen_by[row] = block;
        structure.index.push_back(row);
      };
      for (Index child = first_child[block]; child >= 0; child = next_sibling[child]) {
        for (Index k = structure.start[child] + width_of(child); k < structure.start[child + 1]; ++k) {
          add(structure.index[k]);
        }
      }
      for (Index k = lower_.start[block_start_[block]]; k < lower_.start[end]; ++k) add(lower_.index[k]);
      std::sort(structure.index.begin() + below, structure.index.end());
      structure.close_row();
      const Index parent = below < structure.size() ? block_of_[structure.index[below]] : -1;
      if (parent >= 0) next_sibling[block] = std::exchange(first_child[parent], block);
      if (block >= out_.thin) out_.panel_parent.push_back(parent < 0 ? -1 : parent - out_.thin);
    }
  }

  void lay_out() {
    const Pattern& structure = out_.structure;
    out_.value_count = structure.start[out_.thin];
    for (Index block = out_.thin; block < blocks(); ++block) {
      const Index height = structure.count(block);
      out_.panels.push_back(
          {block_start_[block], width_of(block), height, structure.start[block], out_.value_count});
      out_.value_count += Offset{width_of(block)} * height;
      out_.tallest = std::max(out_.tallest, height);
    }
    out_.value_count += kOverread;
    out_.structure.index.resize(structure.size() + kOverread);
  }

  /// Visits each column once, and fills in everything that points into it.
  template <class Place>
  void list_places(Places<Place>& places) {
    const Pattern& structure = out_.structure;
    Array<Offset> next_target(out_.thin);
    Offset total = 0;
    for (Index column = 0; column < out_.thin; ++column) {
      next_target[column] = total;
      total += structure.count(column) * (structure.count(column) - 1) / 2;
    }
    places.targets.resize(total);
    places.pairs.resize(pair_of_.size());
    places.diagonal.resize(out_.size());
    Indices entry;
    const Pattern thin_rows = transpose(structure, out_.thin, out_.size(), &entry);
    Indices position(out_.size());
    for (Index block = 0; block < blocks(); ++block) {
      const auto rows = structure.row(block);
      for (Index k = 0; k < length(rows); ++k) position[rows[k]] = k;
      auto base = static_cast<Place>(block < out_.thin ? structure.start[block]
                                                       : out_.panels[block - out_.thin].values);
      for (Index column = block_start_[block]; column < block_start_[block + 1];
           ++column, base += length(rows)) {
        places.diagonal[column] = base + position[column];
        for (Index k = lower_.start[column]; k < lower_.start[column + 1]; ++k) {
          places.pairs[pair_of_[k]] = base + position[lower_.index[k]];
        }
        for (Index k = thin_rows.start[column]; k < thin_rows.start[column + 1]; ++k) {
          const Index source = thin_rows.index[k];
          if (source == column) continue;
          Offset target = next_target[source];
          for (Index p = entry[k]; p < structure.start[source + 1]; ++p) {
            places.targets[target++] = base + position[structure.index[p]];
          }
          next_target[source] = target;
        }
      }
    }
  }

  void list_updates() {
    const Index panels = length(out_.panels);
    const auto each_update = [&](const auto& visit) {
      for (Index source = 0; source < panels; ++source) {
        const Panel& panel = out_.panels[source];
        const Index* rows = out_.rows_of(panel);
        for (Index begin = panel.width, end = begin; begin < panel.height; begin = end) {
          const Index block = block_of_[rows[begin]];
          while (end < panel.height && rows[end] < block_start_[block + 1]) ++end;
          visit(block - out_.thin, Update{source, begin, end});
        }
      }
    };
    out_.update_start.assign(panels + 1, 0);
    each_update([&](Index target, const Update&) { ++out_.update_start[target + 1]; });
    std::partial_sum(out_.update_start.begin(), out_.update_start.end(), out_.update_start.begin());
    out_.updates.resize(out_.update_start.back());
    Indices next = out_.update_start;
    each_update([&](Index target, const Update& update) { out_.updates[next[target]++] = update; });
  }

  Symbolic& out_;
  Indices block_start_;
  Indices block_of_;
  Pattern lower_;
  Indices pair_of_;
};

}  // namespace

Symbolic::Symbolic(const Pattern& pairs, const Ordering& ordering, Offset most_narrow)
    : cost{ordering.nonzeros, ordering.flops} {
  const Builder builder(*this, pairs, ordering, most_narrow);
}

double Symbolic::least_bytes(const Pattern& pairs, const Ordering& ordering) {
  const std::vector<char> is_thin = find_thin(ordering);
  double rows = 0;
  double places = static_cast<double>(pairs.size()) + pairs.rows();
  for (Index k = 0; k < pairs.rows(); ++k) {
    const double count = ordering.count[k];
    rows += is_thin[k] != 0 ? count : count / kPanelWidth;
    if (is_thin[k] != 0) places += count * (count - 1) / 2;
  }
  const bool is_wide = ordering.nonzeros > std::numeric_limits<Index>::max();
  return rows * sizeof(Index) + places * (is_wide ? sizeof(Offset) : sizeof(Index));
}

Signs Symbolic::permuted(const Signs& signs) const {
  Signs by_column(node.size());
  for (Index column = 0; column < size(); ++column) by_column[column] = signs[node[column]];
  return by_column;
}

}  // namespace innerpath::core
