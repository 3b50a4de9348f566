#pragma once

#include "cones/orthant.hpp"

namespace innerpath::core {

/// Curved rows by Newton's method: each is a half-line, its Hessian is weighted by its multiplier, and its
/// slack follows the row's second-order model.
class SmoothRows final : public Orthant {
 public:
  SmoothRows(const Program& program, ConeLayout& layout);

  void scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
             StepRules& rules) override;
  Reach recover(const Variables& variables, View residual, StepLengths longest,
                Direction& direction) override;
  void move(Variables& variables, const Direction& direction, StepLengths step) override;

 private:
  Vector curvature_;  // of each function
};

}  // namespace innerpath::core
