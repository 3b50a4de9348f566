#include "api/matrices.hpp"

#include "api/checks.hpp"

namespace innerpath::core {
namespace {

/// Mirror images may differ by this share of their scale: the rounding of a long sum, such as in A'A.
constexpr double kSymmetryTolerance = 1e-11;

std::string place_of(Index row, Index column) {
  return "(" + std::to_string(row) + ", " + std::to_string(column) + ")";
}

void require_starts(const Index* starts, Index lines, Index entries, const char* name) {
  require_pointer(starts, name);
  require(starts[0] == 0, {name, 0}, starts[0], "0, as the first start");
  for (Index line = 1; line <= lines; ++line) {
    require(starts[line] >= starts[line - 1], {name, line}, starts[line], "at least the start before it");
  }
  if (starts[lines] == entries) return;
  require(false, {name, lines}, starts[lines], ("the number of entries, " + std::to_string(entries)).c_str());
}

/// Fills one coordinate of the entries, from an index for each or from the starts of `size` lines.
void read_coordinate(std::span<Entry> entries, Index Entry::*coordinate, const Index* given,
                     bool is_compressed, Index size, const char* name) {
  if (is_compressed) {
    require_starts(given, size, length(entries), name);
    for (Index line = 0; line < size; ++line) {
      for (Index k = given[line]; k < given[line + 1]; ++k) entries[k].*coordinate = line;
    }
    return;
  }
  require_array(given, name, length(entries));
  for (Index k = 0; k < length(entries); ++k) {
    require_index(given[k], size, {name, k});
    entries[k].*coordinate = given[k];
  }
}

void require_shape(const innerpath_matrix* matrix, Index rows, Index columns) {
  require_pointer(matrix, "matrix");
  require_choice(matrix->layout, INNERPATH_CSC, "matrix.layout");
  if (matrix->row_count != rows || matrix->column_count != columns) {
    refuse("matrix is " + std::to_string(matrix->row_count) + " by " + std::to_string(matrix->column_count) +
           "; it must be " + std::to_string(rows) + " by " + std::to_string(columns));
  }
  require_count(matrix->entry_count, "matrix.entry_count");
  require_room(columns, rows, matrix->entry_count);
  require_array(matrix->values, "matrix.values", matrix->entry_count);
}

/// True if it is sound, and can be copied as it is.
bool is_sorted_csr(const innerpath_matrix& matrix) {
  if (matrix.layout != INNERPATH_CSR || matrix.columns == nullptr) return false;
  require_starts(matrix.rows, matrix.row_count, matrix.entry_count, "matrix.rows");
  for (Index row = 0; row < matrix.row_count; ++row) {
    const std::span own(matrix.columns + matrix.rows[row], matrix.columns + matrix.rows[row + 1]);
    if (own.empty()) continue;
    if (own.front() < 0 || own.back() >= matrix.column_count ||
        std::adjacent_find(own.begin(), own.end(), std::greater_equal()) != own.end())
      return false;
  }
  return largest({matrix.values, static_cast<std::size_t>(matrix.entry_count)}) < kInfinity;
}

/// In the caller's order.
std::vector<Entry> entries_of(const innerpath_matrix* matrix, Index rows, Index columns) {
  require_shape(matrix, rows, columns);

  std::vector<Entry> entries(matrix->entry_count);
  read_coordinate(entries, &Entry::row, matrix->rows, matrix->layout == INNERPATH_CSR, rows, "matrix.rows");
  read_coordinate(entries, &Entry::column, matrix->columns, matrix->layout == INNERPATH_CSC, columns,
                  "matrix.columns");
  for (Index k = 0; k < length(entries); ++k) {
    require_finite(matrix->values[k], {"matrix.values", k});
    entries[k].value = matrix->values[k];
  }
  return entries;
}

void require_finite_sum(const Entry& sum) {
  if (std::isfinite(sum.value)) return;
  refuse("the repeated entries at " + place_of(sum.row, sum.column) + " overflow when added");
}

void merge_repeats(std::vector<Entry>& entries) {
  sort_and_merge(entries);
  for (const Entry& entry : entries) require_finite_sum(entry);
}

double value_at(const std::vector<Entry>& sorted, Index row, Index column) {
  const auto place = [](const Entry& entry) { return std::pair(entry.row, entry.column); };
  const std::pair wanted(row, column);
  const auto found = std::partition_point(sorted.begin(), sorted.end(),
                                          [&](const Entry& entry) { return place(entry) < wanted; });
  return found != sorted.end() && place(*found) == wanted ? found->value : 0;
}

void require_symmetry(const std::vector<Entry>& sorted) {
  const auto root_of_diagonal = [&](Index j) { return std::sqrt(std::abs(value_at(sorted, j, j))); };
  for (const auto& [i, j, value] : sorted) {
    const double mirror = value_at(sorted, j, i);
    if (value == mirror) continue;
    const double scale =
        std::max({std::abs(value), std::abs(mirror), root_of_diagonal(i) * root_of_diagonal(j)});
    if (std::abs(value - mirror) <= kSymmetryTolerance * scale) continue;
    refuse("matrix is stated to be full, but is not symmetric: it holds " + to_text(value) + " at " +
           place_of(i, j) + " and " + to_text(mirror) + " at " + place_of(j, i));
  }
}

void require_one_triangle(const std::vector<Entry>& entries, bool upper) {
  for (Index k = 0; k < length(entries); ++k) {
    const Entry& entry = entries[k];
    if (upper ? entry.row <= entry.column : entry.row >= entry.column) continue;
    refuse(std::string("matrix is stated to be ") + (upper ? "upper" : "lower") + ", but its entry " +
           std::to_string(k) + " is at " + place_of(entry.row, entry.column) + ", " +
           (upper ? "below" : "above") + " the diagonal");
  }
}

}  // namespace

innerpath_matrix view_of_csr(const SparseMatrix& matrix, Index columns) {
  const Pattern& pattern = matrix.pattern;
  return {INNERPATH_CSR,        pattern.rows(),     columns, pattern.size(), pattern.start.data(),
          pattern.index.data(), matrix.value.data()};
}

SparseMatrix checked_linear(const innerpath_matrix* matrix, Index rows, Index columns) {
  require_shape(matrix, rows, columns);
  if (is_sorted_csr(*matrix)) {
    const Index size = matrix->entry_count;
    return {{{matrix->rows, matrix->rows + rows + 1}, {matrix->columns, matrix->columns + size}},
            {matrix->values, matrix->values + size}};
  }
  SparseMatrix linear = compress(rows, entries_of(matrix, rows, columns));
  for (Index row = 0; row < rows; ++row) {
    for (Index k = linear.pattern.start[row]; k < linear.pattern.start[row + 1]; ++k) {
      require_finite_sum({row, linear.pattern.index[k], linear.value[k]});
    }
  }
  return linear;
}

Quadratic checked_quadratic(const innerpath_matrix* matrix, innerpath_triangle triangle, Index size) {
  require_choice(triangle, INNERPATH_FULL, "triangle");
  std::vector<Entry> entries = entries_of(matrix, size, size);
  if (triangle == INNERPATH_FULL) {
    merge_repeats(entries);
    require_symmetry(entries);
  } else {
    require_one_triangle(entries, triangle == INNERPATH_UPPER);
  }
  for (Entry& entry : entries) {
    if (triangle == INNERPATH_FULL && entry.row != entry.column) entry.value /= 2;  // the mean of the two
    if (entry.row > entry.column) std::swap(entry.row, entry.column);
  }
  merge_repeats(entries);
  entries.shrink_to_fit();
  return entries;
}

std::vector<Entry> checked_row(Index row, Index count, const Index* variables, const double* values,
                               Index columns) {
  require_array(variables, "variables", count);
  require_array(values, "values", count);
  std::vector<Entry> entries(count);
  for (Index k = 0; k < count; ++k) {
    require_index(variables[k], columns, {"variables", k});
    require_finite(values[k], {"values", k});
    entries[k] = {row, variables[k], values[k]};
  }
  merge_repeats(entries);
  return entries;
}

}  // namespace innerpath::core
