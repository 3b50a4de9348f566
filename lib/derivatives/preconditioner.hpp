#pragma once

#include "cones/arrow_rows.hpp"
#include "derivatives/projection.hpp"

namespace innerpath::core {

/// A rough inverse of the linearised optimality conditions, from one factorisation of the Newton matrix.
///
/// Exact complementarity says that each dual or each activity stays as it is. Here every limit and cone is a
/// spring instead, d dual = -W d activity, which is very stiff or very soft. On a cone W = G'G, for a
/// triangular G that keeps the pattern of the cone's rows.
class Preconditioner {
 public:
  /// `system` is bound to `program`; both must outlive it.
  Preconditioner(const Program& program, NewtonSystem& system);

  /// At the solver's point: its stacked `activities` and `duals`, which `projection` has projected.
  /// `weight` is that of each function's Hessian. Throws Error if the factor is not finite.
  void factorise(const Evaluation& at, View weight, View activities, View duals,
                 const Projection& projection);

  /// Finds the `change` of [x; row duals] with d activity + W^-1 d dual = (I + W^-1) right.
  void solve(View right, MutableView change);

  /// W, for each entry before the cones'.
  View stiffness() const { return stiffness_; }

 private:
  void find_stiffness(View activities, View duals, const Limits& limits);
  void factorise_face(const ConeRows& cone, const ConeFace& face, View ray, View normal);

  Arrow* arrows_of(const ConeRows& cone) { return &arrows_[cone.first - program_.first_conic_row()]; }

  const Program& program_;
  NewtonSystem& system_;
  Vector stiffness_;
  Array<Arrow> arrows_;  // the rows of each G, scaled to length 1
  Evaluation at_;
  Vector conic_rows_;  // G J
  Vector diagonal_;
  Vector right_;
};

}  // namespace innerpath::core
