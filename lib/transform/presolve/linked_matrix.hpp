#pragma once

#include "linalg/vector.hpp"
#include "transform/presolve/postsolve.hpp"

namespace innerpath::core::presolve {

/// A sparse matrix whose entries can come and go. Each is in the lists of its row and of its column. A zero
/// is no entry, and leaves a list when that is next walked.
class LinkedMatrix {
 public:
  LinkedMatrix(Index rows, Index columns, std::size_t entries);

  Index in_row(Index row) const { return rows_[row].count; }
  Index in_column(Index column) const { return columns_[column].count; }
  Index entries() const { return live_; }

  /// There must be no such entry yet.
  void insert(Index row, Index column, double value) {
    if (value == 0) return;
    elements_.push_back({value, row, column, rows_[row].first, columns_[column].first});
    rows_[row].first = columns_[column].first = length(elements_) - 1;
    ++rows_[row].count;
    ++columns_[column].count;
    ++live_;
  }
  /// The place of an entry, or -1.
  Index find(Index row, Index column);
  double value(Index place) const { return elements_[place].value; }
  void set(Index place, double value);
  void clear_row(Index row);
  void clear_column(Index column);

  /// Calls visit(column, value) along a row, and visit(row, value) along a column. It may insert nothing.
  template <class Visit>
  void along_row(Index row, const Visit& visit) {
    walk(rows_[row].first, &Element::next_in_row, [&](Index, Element& e) { visit(e.column, e.value); });
  }
  template <class Visit>
  void along_column(Index column, const Visit& visit) {
    walk(columns_[column].first, &Element::next_in_column, [&](Index, Element& e) { visit(e.row, e.value); });
  }

 private:
  struct Element {
    double value;
    Index row;
    Index column;
    Index next_in_row;
    Index next_in_column;
  };
  struct List {
    Index first = -1;
    Index count = 0;
  };

  template <class Visit>
  void walk(Index& first, Index Element::*next, const Visit& visit) {
    for (Index* link = &first; *link >= 0;) {
      Element& element = elements_[*link];
      if (element.value == 0) {
        *link = element.*next;
        continue;
      }
      visit(*link, element);
      link = &(element.*next);
    }
  }

  Array<Element> elements_;
  Array<List> rows_;
  Array<List> columns_;
  Index live_ = 0;
};

}  // namespace innerpath::core::presolve
