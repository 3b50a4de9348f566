#include "methods/primal/dual_bound.hpp"

#include "linalg/rounding.hpp"

namespace innerpath::core {

DualBound::DualBound(const Program& program) : second_order_(program.rows() + 1, 0.0) {}

/// Let side i gain the share r_i of its slack along d, and let b_i = d' H_i d / (2 slack_i). Its multiplier
/// is mu (1 - r_i) / slack_i. If none is negative, then weak duality and Hessians within a factor k give
///
///   f - optimum <= k d' H_f d / 2 + mu sum (1 - r_i + k b_i / (1 - r_i)).
DualBound::Result DualBound::at(const InteriorPoint& point, const NewtonModel& model,
                                std::optional<double> harmonic_constant) {
  const FeasibleSet& set = point.set();
  const Program& program = set.program();
  const Index variables = program.variables();
  const NewtonStep& newton = model.newton();
  const double k = harmonic_constant.value_or(1);
  program.curvature_along(model.derivatives(), View(newton.change).first(variables), second_order_);

  bool proved = harmonic_constant.has_value() && model.is_accurate();
  double gap = k * second_order_.back();
  double objective = point.iterate().objective();
  for (const Index row : set.equalities()) {
    objective += model.central_duals()[row] * point.residual(row);
    gap += std::abs(newton.dual_fall[row] * point.residual(row));
  }
  for (Index i = 0; i < length(set.sides()); ++i) {
    const double slack = point.slack()[i];
    double share = set.barrier_weight(i, slack) - model.relative_change(newton, i);
    if (!(share > 0)) {
      // A side that runs away has a multiplier of zero at best, so rounding decides its sign.
      proved = false;
      share = 1;
    }
    const Index row = set.sides()[i].index - variables;
    gap += model.plane().mu * (row < 0 ? share : share + k * second_order_[row] / (slack * share));
  }
  const double value = objective - (1 + NewtonModel::kBoundError) * gap - kRounding * std::abs(objective);
  if (!proved) return {value, -kInfinity};
  // The same multipliers price the way back from the perturbed limits to the program's own.
  const double shift =
      set.tau() > 0 ? dot(model.central_duals(), set.offset()) - dot(newton.dual_fall, set.offset()) : 0;
  return {value, value + set.tau() * shift};
}

}  // namespace innerpath::core
