#pragma once

#include "cones/lorentz.hpp"

namespace innerpath::core {

/// Nesterov-Todd scaling of quadratic rows, without a factor of Q. docs/cones.md derives it.
///
/// With Q = L'L, and coordinates centred on the present x, a row is the point (slack, 0, 1) of a rotated
/// cone, and its dual is (y, -L h, z_v). The row adds y (a + Q x) + Q h to the gradient of the Lagrangian.
/// That is linear in the dual, where Newton's method on y (a + Q x) jams if y falls faster than x settles.
/// Only Q h and inner products in Q are ever needed, so the Newton matrix keeps its pattern.
class QuadraticRows final : public ConeBlock {
 public:
  QuadraticRows(const Program& program, ConeLayout& layout);

  Index degree() const override { return 2 * size(); }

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
  /// The rows of one form, in a direction.
  template <class T, class Value>
  struct Part {
    std::conditional_t<std::is_const_v<Value>, const lorentz::Step<T>, lorentz::Step<T>>& step;
    Value* lq;   // L' times the target's tail, on the slots
    Value* qdx;  // Q dx
  };

  template <class T, class Own>
  auto part_of(const Form<T>& form, Own& own) const;
  template <class T>
  const lorentz::Scaling<T>& scaling_of(const Form<T>& form) const {
    return in_place<lorentz::Scaling<T>>(&scalings_[form.function * lorentz::kValuesOf<lorentz::Scaling>]);
  }
  template <class Body>
  void for_each_form(const Body& body);
  double work() const { return kMultiplicationsPerCone * size() + program_.form_work(); }

  Index forms_;              // of the rows
  Buffer<double> scalings_;  // of each row, in its form's lanes
  Buffer<double> dual_det_;  // 2 y z_v - h'Qh
  Buffer<double> hqh_;
  Buffer<double> qh_;  // on the slots, in each form's lanes
};

}  // namespace innerpath::core
