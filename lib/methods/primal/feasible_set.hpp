#pragma once

#include "model/iterate.hpp"
#include "model/sides.hpp"

namespace innerpath::core {

/// The set that a primal method stays strictly inside, and the logarithmic barrier of its sides.
///
/// It is the program's own, unless that has no interior. It is then the perturbed set
///
///   lower <= [x; a(x)] + tau offset <= upper,
///
/// where the offset makes one point strictly feasible at tau = 1. By convexity there is an interior for every
/// tau in (0, 1]. As mu and tau fall together, the centres form an infeasible central path.
class FeasibleSet {
 public:
  /// `program` must outlive it.
  explicit FeasibleSet(const Program& program);

  const Program& program() const { return program_; }
  const Array<Side>& sides() const { return sides_; }
  /// Stacked indices.
  const Indices& equalities() const { return equalities_; }
  /// m, the number of inequalities.
  double count() const { return static_cast<double>(sides_.size()); }

  /// Evaluates the point, and says whether it is strictly inside every side and every function's domain.
  /// No function is asked for a value outside the bounds.
  bool evaluate_inside(Iterate& point) const;
  /// An equality's right side, less its value.
  double residual(const Iterate& point, Index equality) const {
    return program_.limits().lower[equality] - tau_ * offset_[equality] - point.activity(equality);
  }

  /// Makes each side's barrier constant beyond a cutoff far beyond these sizes, so that unbounded level sets
  /// have a centre too: -log s becomes s / cutoff - log s.
  void truncate_barrier(double size, View slack);
  /// The slope of a side's barrier, over that of -log s. It is 1 without truncation.
  double barrier_weight(Index side, double slack) const { return std::max(0.0, 1 - slack / cutoff_[side]); }

  /// Takes a stacked offset, and sets tau to 1.
  void perturb(View offset);
  void set_tau(double tau);
  /// Zero for the program's own set.
  double tau() const { return tau_; }
  View offset() const { return offset_; }

 private:
  const Program& program_;
  Array<Side> sides_;
  Indices equalities_;
  Vector cutoff_;  // by side
  Vector offset_;
  double tau_ = 0;
};

}  // namespace innerpath::core
