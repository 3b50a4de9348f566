/// @file
/// The vectors and matrices that the C++ interface takes.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <type_traits>
#include <vector>

#include "innerpath/error.hpp"

namespace innerpath {

/// An index, from 0, or a count of variables, rows or entries.
using Index = innerpath_index;

namespace detail {

/// eigen.hpp specialises it, with static functions values(T) and matrix(T).
template <class T, class = void>
struct Adapter {};

/// Eigen's types have data() and size() even where their entries are not adjacent.
template <class T, class = void>
inline constexpr bool kHasStride = false;
template <class T>
inline constexpr bool kHasStride<T, std::void_t<decltype(std::declval<T>().innerStride())>> = true;

template <class T>
using IfContiguous =
    std::enable_if_t<std::is_convertible_v<decltype(std::data(std::declval<const T&>())), const double*> &&
                     !kHasStride<T>>;

inline Index count_of(const char* name, std::size_t size) {
  if (size > static_cast<std::size_t>(std::numeric_limits<Index>::max())) {
    throw Error(ErrorCode::too_large, std::string(name) + " has more entries than an Index can count");
  }
  return static_cast<Index>(size);
}

}  // namespace detail

/// A view of adjacent numbers, as callbacks receive them.
template <class T>
class Span {
 public:
  /// Views `size` numbers from `data` on.
  Span(T* data, std::size_t size) noexcept : data_(data), size_(size) {}
  /// The first entry's address.
  T* data() const noexcept { return data_; }
  /// The number of entries.
  std::size_t size() const noexcept { return size_; }
  /// Entry k, unchecked.
  T& operator[](std::size_t k) const noexcept { return data_[k]; }
  /// The start of the range.
  T* begin() const noexcept { return data_; }
  /// The end of the range.
  T* end() const noexcept { return data_ + size_; }

 private:
  T* data_;
  std::size_t size_;
};

/// A vector argument. Do not name it: pass a braced list, a std::vector, an array, a span or, with
/// eigen.hpp, any Eigen vector or vector expression.
class Values {
 public:
  /// No entries.
  Values() = default;
  /// From a braced list.
  Values(std::initializer_list<double> list) : copy_(list) {}
  /// From a contiguous container of doubles, without a copy.
  template <class T, class = detail::IfContiguous<T>>
  Values(const T& container) : view_(std::data(container), std::size(container)) {}
  /// From an Eigen vector; without a copy if it is stored as adjacent doubles.
  template <class T, class = void, class = decltype(detail::Adapter<T>::values(std::declval<const T&>()))>
  Values(const T& vector) {
    if constexpr (detail::Adapter<T>::kIsContiguous) {
      view_ = {vector.data(), static_cast<std::size_t>(vector.size())};
    } else {
      copy_ = detail::Adapter<T>::values(vector);
    }
  }

  /// The first entry's address.
  const double* data() const noexcept { return copy_.empty() ? view_.data() : copy_.data(); }
  /// The number of entries.
  std::size_t size() const noexcept { return copy_.empty() ? view_.size() : copy_.size(); }

 private:
  Span<const double> view_{nullptr, 0};
  std::vector<double> copy_;
};

/// How a Matrix is stored.
enum class Layout {
  triplets = INNERPATH_TRIPLETS,  ///< `rows` and `columns` hold an index for each entry.
  csr = INNERPATH_CSR,            ///< `rows` holds row_count + 1 starts.
  csc = INNERPATH_CSC,            ///< `columns` holds column_count + 1 starts.
};

/// Which entries of a symmetric matrix are given. A matrix that contradicts it is refused.
enum class Triangle {
  upper = INNERPATH_UPPER,  ///< Those with row <= column.
  lower = INNERPATH_LOWER,  ///< Those with row >= column.
  full = INNERPATH_FULL,    ///< All; mirror images must agree to within rounding.
};

/// One entry of a matrix.
struct Triplet {
  Index row;     ///< Its row.
  Index column;  ///< Its column.
  double value;  ///< Its value.
};

/// A sparse matrix that owns its arrays. Entries come in any order, and repeated ones add up. Explicit
/// zeros stay in the sparsity pattern, so they keep a place for values that a later solve needs.
struct Matrix {
  /// A matrix of triplets with no entries yet.
  Matrix(Index height, Index width) : row_count(height), column_count(width) {}
  /// From a sparse or dense Eigen matrix, with eigen.hpp.
  template <class T, class = decltype(detail::Adapter<T>::matrix(std::declval<const T&>()))>
  Matrix(const T& matrix) : Matrix(detail::Adapter<T>::matrix(matrix)) {}

  /// From a list of entries.
  static Matrix triplets(Index height, Index width, const std::vector<Triplet>& entries) {
    Matrix matrix(height, width);
    for (const Triplet& entry : entries) {
      matrix.rows.push_back(entry.row);
      matrix.columns.push_back(entry.column);
      matrix.values.push_back(entry.value);
    }
    return matrix;
  }
  /// From compressed rows: row i holds the entries from starts[i] up to starts[i + 1].
  static Matrix csr(Index height, Index width, std::vector<Index> starts, std::vector<Index> indices,
                    std::vector<double> entries) {
    return {Layout::csr, height, width, std::move(starts), std::move(indices), std::move(entries)};
  }
  /// From compressed columns: column j holds the entries from starts[j] up to starts[j + 1].
  static Matrix csc(Index height, Index width, std::vector<Index> starts, std::vector<Index> indices,
                    std::vector<double> entries) {
    return {Layout::csc, height, width, std::move(indices), std::move(starts), std::move(entries)};
  }

  Layout layout = Layout::triplets;  ///< What `rows` and `columns` hold.
  Index row_count;                   ///< The height of the matrix.
  Index column_count;                ///< Its width.
  std::vector<Index> rows;           ///< Row indices, or row starts for CSR.
  std::vector<Index> columns;        ///< Column indices, or column starts for CSC.
  std::vector<double> values;        ///< Finite numbers.

 private:
  Matrix(Layout stored, Index height, Index width, std::vector<Index> row_array,
         std::vector<Index> column_array, std::vector<double> entries)
      : layout(stored),
        row_count(height),
        column_count(width),
        rows(std::move(row_array)),
        columns(std::move(column_array)),
        values(std::move(entries)) {}
};

namespace detail {

inline const double* whole(const char* name, const Values& values, Index count) {
  require_length(name, values.size(), static_cast<std::size_t>(count));
  return values.data();
}

inline const double* whole_or_null(const char* name, const Values& values, Index count) {
  return values.size() == 0 ? nullptr : whole(name, values, count);
}

inline std::vector<double> to_vector(const double* values, Index count) {
  return values == nullptr ? std::vector<double>() : std::vector<double>(values, values + count);
}

inline innerpath_matrix view_of(const Matrix& matrix) {
  const auto length = [&](Layout compressed, Index lines) {
    return matrix.layout == compressed ? static_cast<std::size_t>(lines) + 1 : matrix.values.size();
  };
  require_length("matrix.rows", matrix.rows.size(), length(Layout::csr, matrix.row_count));
  require_length("matrix.columns", matrix.columns.size(), length(Layout::csc, matrix.column_count));
  return {static_cast<innerpath_layout>(matrix.layout),
          matrix.row_count,
          matrix.column_count,
          count_of("matrix.values", matrix.values.size()),
          matrix.rows.data(),
          matrix.columns.data(),
          matrix.values.data()};
}

}  // namespace detail
}  // namespace innerpath
