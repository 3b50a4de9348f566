#pragma once

#include "linalg/implicit_ql.hpp"

namespace innerpath::core {

/// Of dense symmetric matrices. No call but the constructor allocates.
class Eigenvalues {
 public:
  explicit Eigenvalues(Index largest_order);

  /// All of them, in rising order, from the lower triangle. The eigenvectors replace the matrix if they are
  /// asked for; otherwise it is destroyed. They are NaN if the matrix is not finite.
  View find(MutableSquare matrix, bool with_vectors);

  /// The least one, from below and to about three digits, by Lanczos's method on the lower triangle. One that
  /// is above `floor` < 0 may be reported as that.
  double least(Square matrix, double floor);

 private:
  static constexpr Index kMostSteps = 100;

  /// The least eigenvalue of the tridiagonal matrix so far, and the last entry of its unit eigenvector.
  std::pair<double, double> ritz_pair(Index steps) const;

  Vector values_;
  ImplicitQl small_;
  Buffer<double> work_;  // this and the next are LAPACK's
  Buffer<int> integers_;
  Vector start_;
  Buffer<double> basis_;
  std::array<double, kMostSteps> diagonal_{};
  std::array<double, kMostSteps> beside_{};
};

}  // namespace innerpath::core
