#include "methods/primal_dual/compensated_residuals.hpp"

namespace innerpath::core {

CompensatedResiduals::CompensatedResiduals(const Program& program) : program_(program) {
  slopes_.reserve(program.variables());
  product_.reserve(program.variables());
  activities_.reserve(program.rows() + 1);
}

void CompensatedResiduals::update(Iterate& iterate) {
  const Index n = program_.variables();
  const auto weight_of = [&](Index function) {
    return function < program_.rows() ? -iterate.duals[n + function] : 1;
  };
  slopes_.assign(n, {});
  activities_.assign(program_.rows() + 1, {});
  dispatched([&] {
    const Pattern& jacobian = program_.jacobian();
    for (Index function = 0; function <= program_.rows(); ++function) {
      for (Index slot = jacobian.start[function]; slot < jacobian.start[function + 1]; ++slot) {
        activities_[function].add_product(program_.linear()[slot], iterate.x[jacobian.index[slot]]);
        slopes_[jacobian.index[slot]].add_product(program_.linear()[slot], weight_of(function));
      }
    }
  });
  for (Index b = 0; b < length(program_.layout().forms); ++b) {
    program_.with_form(b, [&]<class T>(const Form<T>& form) {
      for (Index l = 0; l < kLanes<T>; ++l) add_form(form, l, iterate.x, weight_of(form.function + l));
    });
  }
  for (Index row = 0; row < program_.rows(); ++row) iterate.at.value[row] = activities_[row].value();
  for (Index j = 0; j < n; ++j) iterate.residuals.dual[j] = slopes_[j].minus(iterate.duals[j]);
}

template <class T>
__attribute__((noinline)) void CompensatedResiduals::add_form(const Form<T>& form, Index l, View x,
                                                              double weight) {
  const Index* variable = form.variable + l * form.size;
  product_.assign(form.size, {});
  dispatched([&] {
    for (Index i = 0; i < form.size; ++i) {
      product_[i].add_product(lane(form.diagonal[i], l), x[variable[i]]);
      for (Index k = form.start[i]; k < form.start[i + 1]; ++k) {
        const double value = lane(form.upper[k - form.start[0]], l);
        product_[i].add_product(value, x[variable[form.column[k]]]);
        product_[form.column[k]].add_product(value, x[variable[i]]);
      }
      for (const double part : {product_[i].high, product_[i].low}) {
        activities_[form.function + l].add_product(part, 0.5 * x[variable[i]]);
        slopes_[variable[i]].add_product(part, weight);
      }
    }
  });
}

}  // namespace innerpath::core
