#pragma once

#include <variant>

#include "linalg/factorisation.hpp"

namespace innerpath::core {

/// Adjacent columns of L that share their rows, stored as one column-major block. The first `width` rows
/// are the columns themselves.
struct Panel {
  Index first;  // column
  Index width;
  Index height;
  Index rows;        // offset into Symbolic::structure.index
  Offset values;     // offset into the factor's values
  bool is_diagonal;  // its first rows, as no column of it updates another
};

/// Rows [begin, end) of an earlier panel are columns of the panel that it updates.
struct Update {
  Index source;
  Index begin;
  Index end;
};

/// Where things lie among the factor's values.
template <class Place>
struct Places {
  Buffer<Place> targets;  // for each short column and each pair of its rows, the value that it updates
  Array<Place> pairs;     // of each off-diagonal entry of the matrix
  Array<Place> diagonal;  // of each column
};

/// The layout of L, and every index that a numeric factorisation needs.
///
/// The short columns near the leaves of the tree come first, and are eliminated one at a time through a
/// list of targets: for the rows or variables that a condensed form eliminates, that is the assembly of the
/// Schur complement. The other columns are grouped into panels for dense kernels.
struct Symbolic {
  /// `pairs` holds each off-diagonal entry once, in either triangle.
  /// Places take 64 bits if there are more values than `most_narrow`, and otherwise 32, which is faster.
  Symbolic(const Pattern& pairs, const Ordering& ordering,
           Offset most_narrow = std::numeric_limits<Index>::max());

  /// At least what the layout will take, from the column counts alone.
  static double least_bytes(const Pattern& pairs, const Ordering& ordering);

  /// Wide enough for dense kernels to near their peak, and narrow enough for a block to stay in cache.
  static constexpr Index kPanelWidth = 96;
  /// Entries of a short column at most, with its diagonal.
  static constexpr Index kLongestThin = 24;

  Index size() const { return length(node); }
  const Index* rows_of(const Panel& panel) const { return structure.index.data() + panel.rows; }
  std::span<const Update> updates_of(Index panel) const {
    return {updates.data() + update_start[panel], updates.data() + update_start[panel + 1]};
  }

  /// How many pairs have places of 64 bits: all or none.
  Index wide_pairs() const {
    return places.index() == 0 ? 0 : length(std::get<Places<Offset>>(places).pairs);
  }
  /// The signs of the nodes, by column.
  Signs permuted(const Signs& signs) const;

  Indices node;       // of each column
  Index thin = 0;     // the number of short columns
  Pattern structure;  // the rows of each short column, which also lay out its values; then of each panel
  std::vector<Panel> panels;
  Indices panel_parent;
  Indices update_start;
  std::vector<Update> updates;
  std::variant<Places<Index>, Places<Offset>> places;
  Offset value_count = 0;
  Cost cost;
  Index tallest = 0;  // of the panels
};

}  // namespace innerpath::core
