#include "model/program.hpp"

namespace innerpath::core {

Program::Program(const Draft& draft, Layout layout, Coefficients coefficients, Scaling scaling, int threads)
    : problem_(draft.problem),
      layout_(std::move(layout)),
      scaling_(std::move(scaling)),
      limits_(std::move(coefficients.limits)),
      constant_(scaling_.function.back() * coefficients.constant),
      linear_(std::move(coefficients.slope)),
      offset_terms_(std::move(coefficients.offset_terms)),
      diagonal_(layout_.forms.empty() ? 0 : coefficients.diagonal.size()),
      upper_(layout_.form_values),
      team_(threads),
      product_(diagonal_.size()),
      caller_x_(is_quadratic() ? 0 : variables()) {
  team_.make_room(variables());
  scale_slopes_and_limits();
  load_forms(draft, coefficients.diagonal);
  for (const Layout::CallbackPlaces& own : layout_.callbacks)
    callback_gradient_.resize(std::max(callback_gradient_.size(), own.gradient.size()));
}

void Program::scale_slopes_and_limits() {
  const Pattern& pattern = jacobian();
  for (Index function = 0; function <= rows(); ++function) {
    const double factor = scaling_.function[function];
    for (Index slot = pattern.start[function]; slot < pattern.start[function + 1]; ++slot)
      linear_[slot] *= factor * scaling_.variable[pattern.index[slot]];
  }
  for (Index k = 0; k < size(); ++k) {
    const double factor = k < variables() ? 1 / scaling_.variable[k] : scaling_.function[k - variables()];
    const double lower = factor * limits_.lower[k];
    const double upper = factor * limits_.upper[k];
    limits_.lower[k] = is_removed(k) ? -kInfinity : std::min(lower, upper);
    limits_.upper[k] = is_removed(k) ? kInfinity : std::max(lower, upper);
  }
}

void Program::load_forms(const Draft& draft, View diagonal) {
  const Vector& unit = scaling_.variable;
  for (const FormBlock& form : layout_.forms) {
    for (Index l = 0; l < form.lanes; ++l) {
      const double factor = scaling_.function[form.function + l];
      for (Index i = 0; i < form.size; ++i) {
        const double own = unit[jacobian().index[form.slot + l * form.size + i]];
        diagonal_[form.place + i * form.lanes + l] =
            factor * own * own * diagonal[form.place + l * form.size + i];
      }
      Index next = form.first_value + l;
      for (const Entry& entry : draft.quadratic(layout_.owner_of(form.function + l))) {
        if (entry.row == entry.column) continue;
        upper_[next] =
            factor * unit[layout_.target[entry.row]] * unit[layout_.target[entry.column]] * entry.value;
        next += form.lanes;
      }
    }
  }
}

}  // namespace innerpath::core
