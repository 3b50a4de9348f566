#pragma once

#include "methods/primal/newton_model.hpp"

namespace innerpath::core {

/// The Lagrangian dual value of the multipliers of a model's Newton step.
class DualBound {
 public:
  struct Result {
    double estimate;  // of the least value on the point's set, good for steering
    double proved;    // a bound on the program's optimum, or minus infinity
  };

  explicit DualBound(const Program& program);

  /// It takes the harmonic constant to make the value a proof.
  Result at(const InteriorPoint& point, const NewtonModel& model, std::optional<double> harmonic_constant);

 private:
  Vector second_order_;  // d' H d / 2, by function
};

}  // namespace innerpath::core
