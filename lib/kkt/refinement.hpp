#pragma once

#include "kkt/regularisation.hpp"
#include "linalg/threads.hpp"

namespace innerpath::core {

/// The residual that a solve may leave in each equation of the first block, and of the second.
struct Accuracy {
  double dual;
  double primal;
};

/// Iterative refinement that minimises a weighted residual over the last few corrections (generalised
/// conjugate residuals). Plain refinement crawls wherever regularisation or a repaired pivot has changed a
/// few eigenvalues a great deal; this takes about one step for each.
class Refinement {
 public:
  Refinement() = default;
  /// It keeps `memory` corrections, and goes on while each run of `patience` steps halves the residual.
  struct Effort {
    int memory = 12;
    int patience = 2;
  };
  Refinement(Index size, Index first_block) : Refinement(size, first_block, size, Effort()) {}
  /// Past the first `equations`, every right side and every product is zero.
  Refinement(Index size, Index first_block, Index equations, Effort effort);

  /// `system` offers multiply(in, out) and
  /// solve_roughly(in, out). Returns the largest residual as a multiple of what is allowed.
  template <class System>
  double refine(System& system, Team& team, Regularisation& regularisation, View right, Accuracy accuracy,
                MutableView solution) {
    system.multiply(solution, residual_);
    double error = begin(team, right, accuracy);
    for (steps_ = 0; error > 1 && is_promising(steps_); ++steps_) {
      system.solve_roughly(residual_, correction(steps_));
      system.multiply(correction(steps_), image(steps_));
      regularisation.observe(residual_, correction(steps_), image(steps_), weight_);
      error = absorb(team, steps_, solution);
    }
    return error;
  }

  int steps() const { return steps_; }

 private:
  MutableView correction(int step) { return {store_.data() + 2 * step * residual_.size(), residual_.size()}; }
  MutableView image(int step) { return {correction(step).data() + residual_.size(), residual_.size()}; }
  double begin(Team& team, View right, Accuracy accuracy);
  bool is_promising(int step) const;
  double absorb(Team& team, int step, MutableView solution);

  Effort effort_;
  int steps_ = 0;
  Index first_block_ = 0;
  Buffer<double> residual_;
  Buffer<double> weight_;  // one over the error allowed in each equation
  Buffer<double> weighted_;
  Buffer<double> store_;
  Vector norm_;  // of the weighted residual after each step
};

}  // namespace innerpath::core
