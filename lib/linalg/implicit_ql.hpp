#pragma once

#include "linalg/supernodal/kernels.hpp"
#include "linalg/symmetric.hpp"

namespace innerpath::core {

/// The eigenvalues and vectors of a small symmetric matrix, by Householder's reduction and the implicit QL
/// method. It applies many rotations in one pass, and on a small matrix takes a fraction of LAPACK's time.
class ImplicitQl {
 public:
  explicit ImplicitQl(Index largest_order, const Kernels& kernels = available_kernels().front());

  Index largest_order() const { return length(diagonal_); }

  /// As Eigenvalues::find(), for a matrix whose largest entry is `size`. False if it does not converge.
  bool solve(MutableSquare matrix, double size, bool with_vectors, MutableView values);

 private:
  void reduce(const Padded& a);
  bool iterate(const Padded* vectors, Index order);
  void sweep(Index first, Index last);

  const Kernels* kernels_;
  Buffer<double> matrices_;
  Vector vectors_;  // three, for the reduction
  Vector diagonal_;
  Vector beside_;
  Array<Range> sweeps_;  // whose rotations are still to be applied
  Buffer<double> rotations_;
  std::size_t rotation_values_ = 0;
  Indices ranks_;
};

}  // namespace innerpath::core
