#include "cones/smooth_rows.hpp"

namespace innerpath::core {

SmoothRows::SmoothRows(const Program& program, ConeLayout& layout) : Orthant(program, layout, true) {
  if (size() > 0) curvature_.resize(program.rows() + 1);
}

void SmoothRows::scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
                       StepRules& rules) {
  Orthant::scale(variables, residual, barrier, matrix, rules);
  for (Index k = first_; k < last_; ++k)
    matrix.weight[sides_[k].index - program_.variables()] = variables.multiplier[k];
}

Reach SmoothRows::recover(const Variables& variables, View residual, StepLengths longest,
                          Direction& direction) {
  find_steps(residual, direction);
  program_.curvature_along(variables.iterate.at, direction.solution, curvature_);
  for (Index k = first_; k < last_; ++k)
    direction.curvature[k] = std::max(0.0, curvature_[sides_.index[k] - program_.variables()]);
  return reach_of_half_lines(program_.team(), variables, direction, first_, last_, true, longest);
}

void SmoothRows::move(Variables& variables, const Direction& direction, StepLengths step) {
  const Path path(variables, direction);
  for (Index k = first_; k < last_; ++k) {
    variables.slack[k] = path.slack(k, step.primal);
    variables.multiplier[k] = path.multiplier(k, step.dual);
  }
}

}  // namespace innerpath::core
