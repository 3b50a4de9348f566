// Dense symmetric matrices, for semidefinite cones. A square matrix is stored whole, by columns. The caller
// holds a SerialBlas.
#pragma once

#include "linalg/packed.hpp"

namespace innerpath::core {

inline std::size_t square_size(Index order) {
  return static_cast<std::size_t>(order) * order;
}

/// A square matrix in memory that it does not own.
template <class Value>
struct SquareOf {
  Value* column(Index j) const { return values + static_cast<std::size_t>(j) * order; }
  Value& operator()(Index i, Index j) const { return column(j)[i]; }
  operator SquareOf<const double>() const { return {values, order}; }

  Value* values;
  Index order;
};
using Square = SquareOf<const double>;
using MutableSquare = SquareOf<double>;

/// Writes the lower triangle alone.
void unpack_lower(View packed, MutableSquare out);
void unpack(View packed, MutableSquare out);
/// Reads the lower triangle.
void pack(Square matrix, MutableView out);
void transpose(Square matrix, MutableSquare out);
/// Copies the lower triangle to the upper one.
void symmetrise(MutableSquare matrix);

/// out = matrix in, for the symmetric matrix of a lower triangle.
void times_vector(Square lower, const double* in, double* out);
/// Replaces the lower triangle by its Cholesky factor. False if the matrix is not positive definite.
bool factorise_cholesky(MutableSquare matrix);

}  // namespace innerpath::core
