#include "linalg/sparse.hpp"

#include <numeric>

namespace innerpath::core {
namespace {

bool precedes(const Entry& a, const Entry& b) {
  return a.row != b.row ? a.row < b.row : a.column < b.column;
}

void sort_entries(std::span<Entry> entries) {
  constexpr std::size_t kShort = 64;  // std::stable_sort would spend longer on its buffer
  auto next = std::is_sorted_until(entries.begin(), entries.end(), precedes);
  if (next != entries.end() && entries.size() > kShort)
    return std::stable_sort(entries.begin(), entries.end(), precedes);
  for (; next != entries.end(); ++next) {
    const Entry entry = *next;
    auto place = next;
    for (; place != entries.begin() && precedes(entry, place[-1]); --place) *place = place[-1];
    *place = entry;
  }
}

}  // namespace

std::size_t sort_and_merge_in_place(std::span<Entry> entries) {
  sort_entries(entries);
  std::size_t kept = 0;
  for (const Entry& entry : entries) {
    if (kept > 0 && !precedes(entries[kept - 1], entry)) {
      entries[kept - 1].value += entry.value;
    } else {
      entries[kept++] = entry;
    }
  }
  return kept;
}

SparseMatrix compress(Index rows, std::span<const Entry> entries) {
  Indices next(rows + 1, 0);
  for (const Entry& entry : entries) ++next[entry.row + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Array<Entry> by_row(entries.size());
  for (const Entry& entry : entries) by_row[next[entry.row]++] = entry;

  SparseMatrix matrix;
  matrix.pattern.start.reserve(rows + 1);
  matrix.pattern.index.reserve(entries.size());
  matrix.value.reserve(entries.size());
  for (Index row = 0, begin = 0; row < rows; begin = next[row++]) {
    sort_entries(std::span(by_row).subspan(begin, next[row] - begin));
    for (Index k = begin; k < next[row]; ++k) {
      if (k > begin && by_row[k].column == by_row[k - 1].column) {
        matrix.value.back() += by_row[k].value;
      } else {
        matrix.pattern.index.push_back(by_row[k].column);
        matrix.value.push_back(by_row[k].value);
      }
    }
    matrix.pattern.close_row();
  }
  return matrix;
}

Pattern transpose(const Pattern& pattern, Index rows, Index columns, Indices* source) {
  const Index size = pattern.start[rows];
  Pattern result{Indices(columns + 1, 0), Indices(size)};
  for (Index k = 0; k < size; ++k) ++result.start[pattern.index[k] + 1];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  if (source != nullptr) source->resize(size);
  Indices next(result.start.begin(), result.start.end() - 1);
  for (Index row = 0; row < rows; ++row) {
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      const Index place = next[pattern.index[k]]++;
      result.index[place] = row;
      if (source != nullptr) (*source)[place] = k;
    }
  }
  return result;
}

}  // namespace innerpath::core
