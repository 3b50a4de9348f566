/// @file
/// Optional. With this header, every Values argument takes an Eigen vector or vector expression, and every
/// Matrix argument a sparse or dense Eigen matrix or expression. A sparse matrix keeps its explicit zeros.
/// A dense one loses its zeros, so give a sparse one if the pattern must outlast changes of value.
#pragma once

#include <Eigen/SparseCore>

#include "innerpath/innerpath.hpp"

namespace innerpath {

/// Views a vector of a Result as an Eigen vector, without a copy.
inline Eigen::Map<const Eigen::VectorXd> as_eigen(const std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}
/// A view of a temporary would dangle.
void as_eigen(std::vector<double>&&) = delete;

namespace detail {

template <class Derived>
Matrix shaped_like(const Eigen::EigenBase<Derived>& source) {
  return {count_of("a column", static_cast<std::size_t>(source.rows())),
          count_of("a row", static_cast<std::size_t>(source.cols()))};
}

inline void append(Matrix& matrix, Eigen::Index row, Eigen::Index column, double value) {
  matrix.rows.push_back(static_cast<Index>(row));
  matrix.columns.push_back(static_cast<Index>(column));
  matrix.values.push_back(value);
}

template <class Derived>
std::true_type is_dense(const Eigen::DenseBase<Derived>*);
std::false_type is_dense(const void*);
template <class Derived>
std::true_type is_sparse(const Eigen::SparseMatrixBase<Derived>*);
std::false_type is_sparse(const void*);

template <class T>
struct Adapter<T, std::enable_if_t<decltype(is_dense(std::declval<const T*>()))::value>> {
  static constexpr bool kIsContiguous =
      T::IsVectorAtCompileTime && (T::Flags & Eigen::DirectAccessBit) != 0 &&
      T::InnerStrideAtCompileTime == 1 && std::is_same_v<typename T::Scalar, double>;
  static std::vector<double> values(const T& source) {
    static_assert(T::IsVectorAtCompileTime, "a vector is needed here, not a matrix");
    const auto& vector = source.eval();
    std::vector<double> entries(static_cast<std::size_t>(vector.size()));
    for (Eigen::Index k = 0; k < vector.size(); ++k) entries[static_cast<std::size_t>(k)] = vector(k);
    return entries;
  }
  static Matrix matrix(const T& source) {
    const auto& dense = source.eval();
    Matrix entries = shaped_like(dense);
    for (Eigen::Index i = 0; i < dense.rows(); ++i) {
      for (Eigen::Index j = 0; j < dense.cols(); ++j) {
        if (dense(i, j) != 0) append(entries, i, j, dense(i, j));
      }
    }
    return entries;
  }
};

template <class T>
struct Adapter<T, std::enable_if_t<decltype(is_sparse(std::declval<const T*>()))::value>> {
  static Matrix matrix(const T& source) {
    const auto& sparse = source.eval();
    Matrix entries = shaped_like(sparse);
    for (Eigen::Index line = 0; line < sparse.outerSize(); ++line) {
      for (Eigen::InnerIterator<std::decay_t<decltype(sparse)>> entry(sparse, line); entry; ++entry) {
        append(entries, entry.row(), entry.col(), entry.value());
      }
    }
    return entries;
  }
};

}  // namespace detail
}  // namespace innerpath
