#pragma once

#include "kkt/eliminated_cones.hpp"

namespace innerpath::core {

/// The duals of the semidefinite cones, while a certificate is polished. Entry (i, j) of such a matrix Z
/// counts as a dual of the size sqrt(Z_ii Z_jj), which bounds it. So a row of Z drops out with its diagonal
/// entry.
class DualMatrices {
 public:
  /// The `duals` are stacked, and scaled so that the largest is `largest_dual`.
  DualMatrices(const EliminatedCones& eliminated, MutableView duals, double largest_dual)
      : eliminated_(eliminated), duals_(duals), largest_dual_(largest_dual) {}

  void drop_noise(double noise);
  void write_scalings(MutableView scalings, bool may_move);
  /// The dual of a matrix variable takes up the residual of its entries at once. The rows that hold the
  /// variable then get the right side that undoes as much of that as they can.
  void take_up_residuals(MutableView right);
  /// True if an entry has met its bound.
  bool move(View solution);

 private:
  MutableView dual_of(const ConstraintMatrices& own) const {
    return duals_.subspan(own.first_node, own.cone.size);
  }
  /// True if that changes it.
  bool keep_within_diagonal(const ConstraintMatrices& own, double noise);

  const EliminatedCones& eliminated_;
  MutableView duals_;
  double largest_dual_;
  Vector packed_;
};

}  // namespace innerpath::core
