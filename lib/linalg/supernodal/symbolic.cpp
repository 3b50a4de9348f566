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
        // The zeros among siblings grow as the square of the width, so there is a width of least cost a
        // column.
        const Group narrower{last.first, last.width, merged.below, merged.parent};
        if (merged.cycles() * last.width > narrower.cycles() * merged.width) break;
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
    bucket_by_row(pairs);
    find_heights();
    lay_out();
    if (out_.value_count > most_narrow) out_.places.emplace<Places<Offset>>();
    std::visit([this](auto& places) { this->list_places(places); }, out_.places);
    list_updates();
  }

 private:
  struct Lower {
    Index column;
    Index pair;
  };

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
    parent_.resize(size);
    height_.resize(size);
    out_.node.resize(size);
    for (Index k = 0; k < size; ++k) {
      out_.node[column[k]] = ordering.node[k];
      parent_[column[k]] = ordering.parent[k] < 0 ? -1 : column[ordering.parent[k]];
      height_[column[k]] = ordering.count[k];
    }
    cut_into_blocks(amalgamate(out_.thin, parent_, height_));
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
    is_diagonal_.assign(blocks() - out_.thin, 1);
    for (Index column = out_.thin; column < out_.size(); ++column) {
      if (parent_[column] >= 0 && block_of_[parent_[column]] == block_of_[column])
        is_diagonal_[block_of_[column] - out_.thin] = 0;
    }
  }

  /// The lower triangle of the permuted matrix, by rows.
  void bucket_by_row(const Pattern& pairs) {
    Indices column_of(out_.size());
    for (Index column = 0; column < out_.size(); ++column) column_of[out_.node[column]] = column;
    row_start_.assign(out_.size() + 2, 0);
    lower_.resize(pairs.size());
    for (Index i = 0; i < pairs.rows(); ++i) {
      for (const Index j : pairs.row(i)) ++row_start_[std::max(column_of[i], column_of[j]) + 2];
    }
    std::partial_sum(row_start_.begin(), row_start_.end(), row_start_.begin());
    for (Index i = 0; i < pairs.rows(); ++i) {
      for (Index k = pairs.start[i]; k < pairs.start[i + 1]; ++k) {
        const auto [column, row] = std::minmax(column_of[i], column_of[pairs.index[k]]);
        lower_[row_start_[row + 1]++] = {column, k};
      }
    }
  }

  std::span<const Lower> entries_of(Index row) const {
    return std::span(lower_).subspan(row_start_[row], row_start_[row + 1] - row_start_[row]);
  }

  /// A row of L lies in the blocks on the paths up the tree from its entries in the matrix. Calls
  /// visit(block) on each but its own. `first` gives the block that a path starts from.
  template <class First, class Visit>
  void climb(Index row, const First& first, const Visit& visit) {
    last_row_[block_of_[row]] = row;
    for (const Lower& entry : entries_of(row)) {
      for (Index block = first(entry.column); last_row_[block] != row; block = parent_[block]) {
        last_row_[block] = row;
        visit(block);
        if (parent_[block] < 0) parent_[block] = block_of_[row];
      }
    }
  }

  /// The column counts give those of the thin columns, and the paths through the others give the panels'.
  void find_heights() {
    Indices first_panel(block_of_);  // above each column
    for (Index column = out_.thin - 1; column >= 0; --column) {
      first_panel[column] = parent_[column] < 0 ? column : first_panel[parent_[column]];
      if (parent_[column] >= 0) parent_[column] = block_of_[parent_[column]];
    }
    parent_.resize(out_.thin);
    parent_.resize(blocks(), -1);
    height_.resize(blocks());
    for (Index block = out_.thin; block < blocks(); ++block) height_[block] = width_of(block);
    last_row_.assign(blocks(), -1);
    for (Index row = out_.thin; row < out_.size(); ++row)
      climb(
          row, [&](Index column) { return first_panel[column]; }, [&](Index block) { ++height_[block]; });
  }

  void lay_out() {
    Indices& start = out_.structure.start;
    start.resize(blocks() + 1);
    for (Index block = 0; block < blocks(); ++block) {
      if (start[block] > std::numeric_limits<Index>::max() - height_[block] - kOverread) {
        throw Error(ErrorKind::too_large,
                    "the factor has more row indices than 32 bits can count; "
                    "innerpath-mpi can take it (see docs/distributed.md)");
      }
      start[block + 1] = start[block] + height_[block];
    }
    out_.structure.index.resize(start.back() + kOverread);
    out_.value_count = start[out_.thin];
    for (Index block = out_.thin; block < blocks(); ++block) {
      out_.panels.push_back({block_start_[block], width_of(block), height_[block], start[block],
                             out_.value_count, is_diagonal_[block - out_.thin] != 0});
      out_.panel_parent.push_back(parent_[block] < 0 ? -1 : parent_[block] - out_.thin);
      out_.value_count += Offset{width_of(block)} * height_[block];
      out_.tallest = std::max(out_.tallest, height_[block]);
    }
    out_.value_count += kOverread;
  }

  /// Appends one row after another to the blocks that it lies in. Everything that points into that row then
  /// points at a block's last row.
  template <class Place>
  void list_places(Places<Place>& places) {
    Index* rows = out_.structure.index.data();
    const Index* start = out_.structure.start.data();
    Array<Offset> first_target(out_.thin + 1);
    Buffer<Place> top(out_.size());  // of each column
    for (Index column = 0; column < out_.thin; ++column) {
      first_target[column + 1] = first_target[column] + height_[column] * (height_[column] - 1) / 2;
      top[column] = start[column];
    }
    for (const Panel& panel : out_.panels) {
      for (Index j = 0; j < panel.width; ++j)
        top[panel.first + j] = static_cast<Place>(panel.values + Offset{j} * panel.height);
    }
    places.targets.resize(first_target.back());
    places.pairs.resize(lower_.size());
    places.diagonal.resize(out_.size());

    Indices last(blocks(), -1);  // the position of each block's last row
    Buffer<Index> reached(blocks());
    const auto place_in = [&](Index column) { return top[column] + last[block_of_[column]]; };
    last_row_.assign(blocks(), -1);
    for (Index row = 0; row < out_.size(); ++row) {
      const auto append = [&](Index block) { rows[start[block] + ++last[block]] = row; };
      Index count = 0;
      append(block_of_[row]);
      climb(
          row, [&](Index column) { return block_of_[column]; },
          [&](Index block) {
            append(block);
            reached[count] = block;
            count += static_cast<Index>(block < out_.thin);
          });
      places.diagonal[row] = place_in(row);
      for (const Lower& entry : entries_of(row)) places.pairs[entry.pair] = place_in(entry.column);
      for (const Index column : std::span(reached).first(count)) {
        // Entry q of the column with each entry p up to it. Those of one p lie together.
        Place* target = &places.targets[first_target[column] + last[column] - 1];
        for (Index p = 1; p <= last[column]; target += height_[column] - 1 - p++)
          *target = place_in(rows[start[column] + p]);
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
  Indices parent_;           // of each column at first, and then of each block
  Indices height_;           // the same
  Array<char> is_diagonal_;  // of each panel
  Indices row_start_;
  Buffer<Lower> lower_;
  Indices last_row_;  // that has reached each block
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
