#pragma once

#include "cones/arrow_rows.hpp"
#include "cones/lorentz.hpp"

namespace innerpath::core {

/// Second-order cones in their rotated form, rows (u, w, v) with 2 u v >= |w|^2, under Nesterov-Todd scaling.
///
/// The determinants are carried from step to step, and the slack's u and the multiplier's v follow from them.
/// Computed afresh, they would cancel to nothing near the boundary.
class SecondOrderCones final : public ConeBlock {
 public:
  SecondOrderCones(const Program& program, ConeLayout& layout, const NewtonSystem& system);

  Index degree() const override { return 2 * length(cones_); }
  void measure_violation(View point, Space space, MutableView shift) const override;
  void write_unscaled(MutableView conic_rows) const override { rows_.write_unscaled(conic_rows); }
  void reset(const Variables& variables) override;
  double complementarity(const Variables& variables) const override;
  void scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
             StepRules& rules) override;
  void add_right_side(const Variables& variables, View residual, const Target& target,
                      Direction& direction) const override;
  Reach recover(const Variables& variables, View residual, StepLengths longest,
                Direction& direction) override;
  void move(Variables& variables, const Direction& direction, StepLengths step) override;

 private:
  /// One cone, or four short ones of one size. The sides of four alternate.
  struct Batch {
    Index cone;  // the first
    Index lanes;
    Index side;
    Index node;  // the first row, stacked
    Index size;
  };
  template <class T>
  struct Cones;
  template <class T>
  struct State {
    T slack_det;
    T multiplier_det;
    T half_g_square;
    T last_norm;  // of N
    lorentz::Scaling<T> scaling;
  };
  /// For each entry of a tail.
  template <class T>
  struct Coordinate {
    T g;
    T lambda;
    T norm;
  };

  template <class Body>
  void with_batch(Index b, const Body& body) const;
  template <class Body>
  void for_each_batch(const Body& body) const;
  double work() const { return kMultiplicationsPerCone * length(cones_) + Team::kPass * rows_.entries(); }

  std::span<const ConeRows> cones_;
  ArrowRows rows_;
  Array<Batch> batches_;
  mutable Buffer<double> states_;
  mutable Buffer<double> coordinates_;
};

}  // namespace innerpath::core
