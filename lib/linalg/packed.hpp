// A symmetric matrix as a vector: its lower triangle by columns, with the entries off the diagonal times
// sqrt(2). The inner product of two such vectors is the trace of the matrices' product.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "linalg/vector.hpp"

namespace innerpath::core {

inline constexpr double kOffDiagonal = std::numbers::sqrt2;

struct PackedEntry {
  /// The packed value over the matrix's.
  double factor() const { return row == column ? 1 : kOffDiagonal; }
  bool operator==(const PackedEntry&) const = default;

  Index place;
  Index row;
  Index column;
};

inline constexpr std::int64_t packed_size(std::int64_t order) {
  return order * (order + 1) / 2;
}

/// The largest order whose packed_size() is at most `size`.
inline Index order_of(Index size) {
  return static_cast<Index>((std::sqrt(8.0 * size + 1) - 1) / 2);
}

/// For row >= column.
inline Index packed_place(Index order, Index row, Index column) {
  return static_cast<Index>(std::int64_t{column} * order - packed_size(column) + row);
}

/// Calls visit(place, row, column) on each entry, in their order.
template <class Visit>
void for_each_packed(Index order, const Visit& visit) {
  for (Index column = 0, first = 0; column < order; first += order - ++column) {
    for (Index row = column; row < order; ++row) visit(first + row, row, column);
  }
}

}  // namespace innerpath::core
