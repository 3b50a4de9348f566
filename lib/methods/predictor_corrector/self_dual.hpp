#pragma once

#include "methods/primal_dual/primal_dual.hpp"

namespace innerpath::core {

/// A step this near to 0 is short. One this near to its end is long enough: Mehrotra's 1 - gamma_f.
inline constexpr double kShortStep = 0.1;

/// Predictor-corrector steps on the homogeneous self-dual embedding of Ye, Todd and Mizuno (1994), in
/// Andersen and Ye's form for convex functions (1999).
///
/// The embedding scales x, the slacks and the duals by a variable tau, and adds kappa = dual objective -
/// primal objective, with tau kappa = mu. It always has an interior and a bounded solution: an optimum if tau
/// stays positive, and a certificate if kappa does. Here tau is divided out after each step, so the point is
/// an ordinary PrimalDual one, and a certificate shows as duals or an x that grow without bound.
///
/// With tau = 1, a step d_tau of tau adds d_tau times the direction that removes all residuals and twice the
/// complementarity. A step t along the sum is a step t / (1 + t d_tau) of the point.
class SelfDual {
 public:
  /// `point` must outlive it.
  explicit SelfDual(PrimalDual& point) : point_(point), per_tau_(point.program().size()) {}

  /// Any interior point can start the embedding.
  void start() { kappa_ = point_.size() > 0 ? point_.barrier() : 1; }
  /// After a factorisation. Returns the step's length, or 0 if there is none. Both directions are scratch.
  double step(double least_barrier, Direction& affine, Direction& corrected);

 private:
  struct Scalars {
    double d_tau;
    double d_kappa;
  };

  void solve_for_tau(Direction& scratch);
  Scalars solve(Direction& direction, Target target, double kappa_target);
  double step_to_boundary(const Direction& direction, Scalars scalars) const;

  PrimalDual& point_;
  double kappa_ = 1;
  Buffer<double> per_tau_;  // the solution for d_tau = 1
  double gap_per_tau_ = 0;
};

}  // namespace innerpath::core
