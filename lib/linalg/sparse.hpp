#pragma once

#include <numeric>

#include "linalg/vector.hpp"

namespace innerpath::core {

struct Entry {
  Index row;
  Index column;
  double value;
  bool operator==(const Entry&) const = default;
};

/// Compressed rows: row r holds index[start[r]] .. index[start[r + 1] - 1].
struct Pattern {
  Indices start{0};
  Indices index;

  Index rows() const { return length(start) - 1; }
  Index size() const { return length(index); }
  Index count(Index row) const { return start[row + 1] - start[row]; }
  std::span<const Index> row(Index r) const { return {index.data() + start[r], index.data() + start[r + 1]}; }
  void close_row() { start.push_back(length(index)); }
  bool operator==(const Pattern&) const = default;
};

/// Sorts by keys below kKeys, stably, and only within windows that stay in cache.
template <Index kKeys, class KeyOf>
Indices sort_in_windows(const Indices& items, const KeyOf& key_of) {
  constexpr Index kWindow = 2048;
  Indices sorted(items.size());
  for (Index first = 0; first < length(items); first += kWindow) {
    const auto window = std::span(items).subspan(first, std::min(kWindow, length(items) - first));
    std::array<Index, kKeys + 1> next{first};
    Index most = 0;
    for (const Index item : window) {
      const Index key = key_of(item);
      ++next[key + 1];
      most = std::max(most, key);
    }
    std::partial_sum(next.begin(), next.begin() + most + 1, next.begin());
    for (const Index item : window) sorted[next[key_of(item)]++] = item;
  }
  return sorted;
}

/// Along entries [begin, end) of a row: adds `factor` times each to `out`, if given, and returns their
/// product with x.
inline double sum_and_scatter(Index begin, Index end, const Index* column, const double* value,
                              const double* x, double factor, double* out) {
  constexpr Index kLong = 32;
  double sum = 0;
  if (end - begin >= kLong) {
    for (Index k = begin; out != nullptr && k < end; ++k) out[column[k]] += factor * value[k];
    return sum_over(begin, end, [&](Index k) { return value[k] * x[column[k]]; });
  }
  for (Index k = begin; k < end; ++k) {
    sum += value[k] * x[column[k]];
    if (out != nullptr) out[column[k]] += factor * value[k];
  }
  return sum;
}

/// CSR with sorted, distinct columns in each row. Explicit zeros stay: they are part of the pattern.
struct SparseMatrix {
  Pattern pattern;
  Vector value;
  bool operator==(const SparseMatrix&) const = default;
};

/// Sorts by row, then column, and sums repeated entries.
std::size_t sort_and_merge_in_place(std::span<Entry> entries);  // returns how many are left
template <class Entries>
void sort_and_merge(Entries& entries) {
  entries.resize(sort_and_merge_in_place(entries));
}

/// CSR from entries in any order; repeated ones are summed.
SparseMatrix compress(Index rows, std::span<const Entry> entries);

/// The transpose of the first `rows` rows. If given, `source` receives each entry's place in `pattern`.
Pattern transpose(const Pattern& pattern, Index rows, Index columns, Indices* source = nullptr);

}  // namespace innerpath::core
