#pragma once

#include "linalg/vector.hpp"

namespace innerpath::core {

/// The proximal terms that keep the Newton matrix quasi-definite, tuned by what they are seen to do.
///
/// A term of size r biases its own block's equations in proportion to r. A pivot as small as r puts rounding
/// noise in proportion to 1/r into the other block's. No fixed size suits every problem, or even every
/// iteration, but both errors can be measured, so each term moves to where they balance.
class Regularisation {
 public:
  explicit Regularisation(Index variables) : variables_(variables) { reset(); }

  double primal() const { return primal_; }
  double dual() const { return dual_; }

  void reset();
  /// For a factorisation whose noise is negligible.
  void minimise();

  /// Splits the residual of one rough solve, right - image, into bias and noise. Only the equations that
  /// have a weight count.
  void observe(View right, View solution, View image, View weight);
  /// Acts on the last observation, if there is one. True if a term changed much.
  bool adapt();

 private:
  /// In the weighted norm, relative to the right side.
  struct Errors {
    double bias = 0;
    double noise = 0;
  };

  Index variables_;
  double primal_ = 0;
  double dual_ = 0;
  Errors of_primal_;
  Errors of_dual_;
};

}  // namespace innerpath::core
