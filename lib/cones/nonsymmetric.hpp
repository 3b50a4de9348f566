#pragma once

#include "cones/arrow_rows.hpp"
#include "cones/cone_block.hpp"
#include "cones/triangle.hpp"

namespace innerpath::core {

/// A cone of three entries whose boundary is u = phi(w, v), or |u| = phi(w, v), for a concave phi of degree
/// one on w, v > 0. Its barrier, of degree three, is
///
///   F = -log(phi - u) [- log(phi + u)] - weights.w log w - weights.v log v.
struct Boundary {
  double phi;
  Triple gradient;  // of phi
  double kappa;     // the Hessian of phi is -kappa b b', with b = (0, 1 / w, -1 / v)
  Triple kappa_gradient;
  Triple weights;
};

/// All that sets one such kind of cone apart. The last argument of each is ConeRows::exponent.
struct NonsymmetricKind {
  ConeKind kind;
  bool is_two_sided;
  double (*identity)(const ConeRows&, Index);
  Boundary (*boundary)(const Triple& s, double);
  /// Each is concave along a line, positive exactly inside the cone or its dual, and -infinity where
  /// undefined.
  double (*primal_margin)(const Triple& s, double);
  double (*dual_margin)(const Triple& z, double);
  /// The s with -F'(s) = z.
  Triple (*shadow)(const Triple& z, double);
};

extern const NonsymmetricKind kExponentialCone;
extern const NonsymmetricKind kPowerCone;

/// Primal-dual scaling with a third-order correction, after Dahl and Andersen (2022).
class NonsymmetricCones final : public ConeBlock {
 public:
  NonsymmetricCones(const Program& program, ConeLayout& layout, const NewtonSystem& system,
                    const NonsymmetricKind& kind);

  void measure_violation(View point, Space space, MutableView shift) const override;
  void scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
             StepRules& rules) override;
  void write_unscaled(MutableView conic_rows) const override { rows_.write_unscaled(conic_rows); }
  void add_right_side(const Variables& variables, View residual, const Target& target,
                      Direction& direction) const override;
  Reach recover(const Variables& variables, View residual, StepLengths longest,
                Direction& direction) override;
  void move(Variables& variables, const Direction& direction, StepLengths step) override;

 private:
  struct State {
    Boundary boundary;
    Triangle3 hessian_root_inverse;  // R^-1, with F'' = R'R
    Triangle3 g;
    Triangle3 g_inverse;
    Triple norms;   // N
    Triple lambda;  // G^-T z
    Triple centre;  // -G^-T F'(s)
  };

  Index side_of(Index c) const { return first_ + 3 * c; }
  Index node_of(Index c) const { return program_.variables() + cones_[c].first; }
  Triple target_of(const Variables& variables, const Target& target, Index c) const;

  const NonsymmetricKind& kind_;
  std::span<const ConeRows> cones_;
  ArrowRows rows_;
  Array<State> states_;
};

}  // namespace innerpath::core
