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

/// out = a b'.
void multiply(Square a, Square b, MutableSquare out);
/// The same for a product that is symmetric. Only the lower triangle of `out` is valid.
void multiply_lower(Square a, Square b, MutableSquare out);
/// matrix = lower matrix, where `lower` has zeros above its diagonal.
void multiply_by_triangle(Square lower, MutableSquare matrix);
/// out = matrix in, for the symmetric matrix of a lower triangle.
void times_vector(Square lower, const double* in, double* out);
/// Replaces the lower triangle by its Cholesky factor. False if the matrix is not positive definite.
bool factorise_cholesky(MutableSquare matrix);

/// Finds A X A' for a packed X, at less cost if X is sparse. No call but the constructor allocates.
class Congruence {
 public:
  explicit Congruence(Index largest_order = 0)
      : product_(square_size(largest_order)), result_(product_.size()) {}

  /// Its lower triangle, which lasts until the next call.
  MutableSquare of(Square a, View packed);
  /// Only some of its packed entries.
  void entries_of(Square a, Square a_transposed, View packed, std::span<const PackedEntry> entries,
                  MutableView out);

 private:
  MutableSquare times(Square a, View packed);

  Buffer<double> product_;
  Buffer<double> result_;
};

}  // namespace innerpath::core
