#include "methods/primal_dual/compensated_residuals.hpp"

namespace innerpath::core {

CompensatedResiduals::CompensatedResiduals(const Program& program) : program_(program) {
  slopes_.reserve(program.variables());
}

void CompensatedResiduals::add_objective_curvature(View x) {
  if (!program_.is_curved(program_.rows())) return;
  program_.with_form(length(program_.layout().forms) - 1, [&]<class T>(const Form<T>& form) {
    for (Index i = 0; i < length(x); ++i) {
      slopes_[i].add_product(lane(form.diagonal[i], 0), x[i]);
      for (Index k = form.start[i]; k < form.start[i + 1]; ++k) {
        const double value = lane(form.upper[k - form.start[0]], 0);
        slopes_[i].add_product(value, x[form.column[k]]);
        slopes_[form.column[k]].add_product(value, x[i]);
      }
    }
  });
}

void CompensatedResiduals::update(Iterate& iterate, double objective_weight) {
  dispatched([&] { add_up(iterate, objective_weight); });
}

void CompensatedResiduals::add_up(Iterate& iterate, double objective_weight) {
  const Index n = program_.variables();
  slopes_.assign(n, {});
  if (objective_weight != 0) {
    for (Index j = 0; j < n; ++j) slopes_[j].add(program_.cost()[j]);
    add_objective_curvature(iterate.x);
  }
  for (Index row = 0; row < program_.rows(); ++row) {
    const View slopes = program_.slopes(iterate.at, row);
    const std::span<const Index> variables = program_.jacobian().row(row);
    CompensatedSum value;
    for (Index i = 0; i < length(slopes); ++i) {
      value.add_product(slopes[i], iterate.x[variables[i]]);
      slopes_[variables[i]].add_product(slopes[i], -iterate.duals[n + row]);
    }
    if (!program_.is_curved(row)) iterate.at.value[row] = value.value();
  }
  for (Index j = 0; j < n; ++j) iterate.residuals.dual[j] = slopes_[j].minus(iterate.duals[j]);
}

}  // namespace innerpath::core
