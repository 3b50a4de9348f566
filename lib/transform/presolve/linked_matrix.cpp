#include "transform/presolve/linked_matrix.hpp"

namespace innerpath::core::presolve {

LinkedMatrix::LinkedMatrix(Index rows, Index columns, std::size_t entries) : rows_(rows), columns_(columns) {
  elements_.reserve(entries + entries / 4);
}

Index LinkedMatrix::find(Index row, Index column) {
  Index found = -1;
  const auto match = [&](Index place, const Element& element) {
    if (element.row == row && element.column == column) found = place;
  };
  if (in_row(row) < in_column(column)) {
    walk(rows_[row].first, &Element::next_in_row, match);
  } else {
    walk(columns_[column].first, &Element::next_in_column, match);
  }
  return found;
}

void LinkedMatrix::set(Index place, double value) {
  Element& element = elements_[place];
  element.value = value;
  if (value != 0) return;
  --rows_[element.row].count;
  --columns_[element.column].count;
  --live_;
}

void LinkedMatrix::clear_row(Index row) {
  walk(rows_[row].first, &Element::next_in_row, [&](Index place, Element&) { set(place, 0); });
}

void LinkedMatrix::clear_column(Index column) {
  walk(columns_[column].first, &Element::next_in_column, [&](Index place, Element&) { set(place, 0); });
}

}  // namespace innerpath::core::presolve
