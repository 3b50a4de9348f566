#pragma once

#include "linalg/symmetric.hpp"

namespace innerpath::core {

/// The scaling of one semidefinite cone, in memory that it does not own: a matrix R, with W = R'R.
///
/// If a matrix variable X adds gamma |X|^2 / 2 to the objective, its scaled step is damped by the inverse of
/// I + gamma (R R') x (R R'). For R R' = P diag(omega) P' that is diagonal in the basis P, as in Toh, Tutuncu
/// and Todd (2007):
///
///   D(V) = P (weights . P'V P) P',   weights_ij = 1 / (1 + gamma omega_i omega_j).
template <class Value>
struct MatrixScalingOf {
  static std::size_t size(Index order, bool is_curved) { return (is_curved ? 7 : 2) * square_size(order); }

  SquareOf<Value> r() const { return square(0); }
  SquareOf<Value> r_transposed() const { return square(1); }
  // The rest is there only if it is curved.
  SquareOf<Value> p() const { return square(2); }
  SquareOf<Value> p_transposed() const { return square(3); }
  /// P'R.
  SquareOf<Value> rotated() const { return square(4); }
  SquareOf<Value> rotated_transposed() const { return square(5); }
  std::span<Value> weights() const {
    return {square(6).values, static_cast<std::size_t>(packed_size(order))};
  }

  SquareOf<Value> square(Index k) const { return {values + k * square_size(order), order}; }

  Value* values;
  Index order;
  bool is_curved;
};
using MatrixScaling = MatrixScalingOf<const double>;
using MutableMatrixScaling = MatrixScalingOf<double>;

/// out = weights . matrix, packed.
inline void weigh(const MatrixScaling& scaling, Square matrix, MutableView out) {
  pack(matrix, out);
  const View weights = scaling.weights();
  for (Index k = 0; k < length(weights); ++k) out[k] *= weights[k];
}

}  // namespace innerpath::core
