#pragma once

#include "cones/cone_block.hpp"
#include "kkt/newton_system.hpp"
#include "linalg/eigenvalues.hpp"

namespace innerpath::core {

/// Cones of positive semidefinite matrices, under Nesterov-Todd scaling.
///
/// Of the slack and the multiplier, one is linear in the solution of the Newton system: the slack of a linear
/// matrix inequality, or the multiplier of a matrix variable. Call it Y and the other X. The scaling R has
///
///   R Y R' = Lambda,   X = R' Lambda R,   for a diagonal Lambda.
///
/// Targets and step lengths need only the scaled steps. That of X takes two dense products to unscale, so it
/// is left out of a Direction and found for the step that is taken. But a line search needs it
/// early, and so does the multiplier of a curved cone, which changes by gamma times it too.
class SemidefiniteCones final : public ConeBlock {
 public:
  SemidefiniteCones(const Program& program, ConeLayout& layout, const NewtonSystem& system);

  Index degree() const override { return length(lambda_); }
  void measure_violation(View point, Space space, MutableView shift) const override;
  void scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
             StepRules& rules) override;
  void add_right_side(const Variables& variables, View residual, const Target& target,
                      Direction& direction) const override;
  Reach recover(const Variables& variables, View residual, StepLengths longest,
                Direction& direction) override;
  double product_after(const Variables& variables, const Direction& direction, const ConeLayout::Extent& cone,
                       StepLengths step) const override;
  void move(Variables& variables, const Direction& direction, StepLengths step) override;

 private:
  struct Cone {
    /// Its part of an array that has an entry for each side.
    View sides(View values) const { return values.subspan(side, size); }
    MutableView sides(Vector& values) const { return MutableView(values).subspan(side, size); }

    Index index;  // among the eliminated cones
    Index order;
    Index size;
    Index side;
    Index first_lambda;
    bool is_variable;
    bool is_curved;
    double curvature = 0;       // gamma, times the objective's weight
    bool has_residual = false;  // in the equations of Y
  };
  /// What a Direction keeps of each cone.
  struct Step {
    double residual_share;
    double is_affine;
    double ds_z;
    double s_dz;
    double ds_dz;
  };

  const ConstraintMatrices& matrices_of(const Cone& cone) const { return eliminated_.cones()[cone.index]; }
  const double* lambda_of(const Cone& cone) const { return &lambda_[cone.first_lambda]; }
  template <class Own>
  auto& step_in(const Cone& cone, Own& own) const {
    return in_place<Step>(&own[own_ + cone.index * sizeof(Step) / sizeof(double)]);
  }
  MutableView own_part(const Cone& cone, Buffer<double>& values) const {
    return MutableView(values).subspan(cone.side - first_, cone.size);
  }

  void find_scaling(const Cone& cone, View x, View y, const MutableMatrixScaling& out);
  void find_damping(const Cone& cone, const MutableMatrixScaling& out);
  bool is_unscaled_early(const Cone& cone) const { return !program_.is_quadratic() || cone.is_curved; }
  void scale_residual(Cone& cone, const Variables& variables, Square r);
  std::array<MutableView, 2> scaled_steps(const Cone& cone, const Direction& direction) const;
  MutableSquare product_of(const Cone& cone, View a, View b) const;
  MutableSquare second_order_terms(const Cone& cone, const Direction& base) const;
  MutableSquare change_of_products(const Cone& cone, const Target& target) const;
  void set_target(const Cone& cone, const Target& target, MutableView q) const;
  double step_to_boundary(const Cone& cone, View scaled_step, double longest) const;
  template <class Visit>
  void unscale(const Cone& cone, View scaled_step, double residuals, const Visit& visit_variable) const;

  const EliminatedCones& eliminated_;
  Index first_scaling_;  // in NewtonMatrix::conic_rows
  Array<Cone> cones_;
  Vector lambda_;
  View slack_residual_;
  // For each side: the residual of Y's equations, and that scaled.
  mutable Buffer<double> residual_;
  mutable Buffer<double> scaled_residual_;
  mutable Eigenvalues eigenvalues_;
  mutable std::array<Buffer<double>, 3> squares_;
  mutable std::array<Buffer<double>, 2> packed_;
};

}  // namespace innerpath::core
