#pragma once

#include "cones/cone_block.hpp"

namespace innerpath::core {

/// The addition to the Hessian's diagonal that keeps a Newton step finite where the functions are flat.
double least_damping(const Iterate& iterate);

/// Keeps a primal-dual method's steps where its second-order model of non-quadratic functions holds.
///
/// Along a Newton direction the model promises to lower the Lagrangian with its barrier terms. What the
/// true functions add to the model must leave a share of that promise, which is Armijo's rule on a merit
/// function that needs no penalty parameter. What they add to a row comes out of the row's slack, so that
/// residuals fall as they do on quadratic rows.
class SmoothLineSearch {
 public:
  /// `program` and `layout` must outlive it.
  SmoothLineSearch(const Program& program, const ConeLayout& layout, double objective_weight);

  /// Moves x by the longest acceptable share of `step`, and returns that share. With a share of 0 the point
  /// is unchanged.
  double move_x(Variables& variables, const Direction& direction, double step);
  /// Takes the model's errors out of the slacks, once those have moved by the `step` that x did.
  void correct_slacks(Variables& variables, double step);
  /// Moves each variable's dual residual into a bound's multiplier that is large beside it, as in (3.2.c) of
  /// Monteiro and Adler. The slope of x log x changes as much at every step while x falls towards zero, so
  /// Newton's method alone would never remove that residual.
  void correct_multipliers(Variables& variables) const;

  /// Levenberg's addition to the Hessian's diagonal: it grows when steps are cut short, and vanishes with
  /// the dual residual.
  double damping(const Iterate& iterate) const { return std::max(damping_, least_damping(iterate)); }
  /// The model's last error for each side. A barrier below this would pin a point that is still far from
  /// optimal to its limits.
  double least_barrier() const { return least_barrier_; }

 private:
  void build_model(const Variables& variables, const Direction& direction);
  double model_error(const Iterate& iterate, Index function, double step) const;
  bool is_acceptable(Variables& variables, const Direction& direction, double step);
  Index row_of(Index side) const { return layout_.sides[side].index - program_.variables(); }

  const Program& program_;
  const ConeLayout& layout_;
  double objective_weight_;
  Indices curved_sides_;
  Vector x_;
  // For each function: value + t slope + t^2 curvature, and the rounding error of its value.
  Vector value_;
  Vector slope_;
  Vector curvature_;
  Vector noise_;
  double descent_ = 0;  // the merit function's rate of descent
  double damping_ = 0;
  double least_barrier_ = 0;
};

}  // namespace innerpath::core
