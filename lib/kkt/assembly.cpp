#include "kkt/assembly.hpp"

#include <utility>

namespace innerpath::core {

/// Each thread takes a stretch of the rows' forms. The Layout has sorted those by their variables, so on a
/// banded problem or a mesh few of them meet another stretch.
void HessianAssembly::divide(const Layout& layout, int threads) {
  if (std::exchange(threads_, threads) == threads) return;
  shares_.reset();
  if (!Team(threads).is_worth_sharing(forms_, layout.form_values)) return;
  const auto variables_of = [&](Index b) {
    const FormBlock& form = layout.forms[b];
    return std::span(layout.jacobian.index)
        .subspan(form.slot, form.function < layout.rows ? form.lanes * form.size : 0);
  };
  const auto part_of = [&](Index b) { return static_cast<Index>(std::int64_t{b} * threads / forms_); };
  Indices owner(layout.variables);  // the last part that has each
  for (Index b = 0; b < forms_; ++b) {
    for (const Index j : variables_of(b)) owner[j] = part_of(b);
  }
  Pattern parts;
  for (Index b = 0; b < forms_; parts.close_row(), ++b) {
    const auto own = variables_of(b);
    const bool is_apart =
        !own.empty() && std::all_of(own.begin(), own.end(), [&](Index j) { return owner[j] == part_of(b); });
    parts.index.push_back(is_apart ? part_of(b) : threads);
  }
  shares_ = transpose(parts, forms_, threads + 1);
}

void HessianAssembly::add(const Program& program, const Evaluation& at, View weight,
                          MutableView values) const {
  const Layout& layout = program.layout();
  const auto add_form = [&, weight, values](Index b) {
    program.with_form(b, [&]<class T>(const Form<T>& form) {
      const T own = load<T>(&weight[form.function]);
      const Index* place = places_.data() + form.first_value;
      for (Index k = 0, end = form.entries(); k < end; ++k)
        scatter_add(values.data(), place + k * kLanes<T>, 1, own * form.upper[k]);
    });
  };
  const auto add_share = [&](int part) {
    const bool is_all = !shares_;
    dispatched([&, is_all] {
      for (Index k = 0, end = is_all ? forms_ : shares_->count(part); k < end; ++k)
        add_form(is_all ? k : shares_->row(part)[k]);
    });
  };
  if (shares_) program.team().run(add_share);
  if (layout.form_values > 0) add_share(threads_);

  Index next = layout.form_values - length(layout.terms);
  program.for_each_smooth_entry(at, [&](Index function, Index i, Index j, double value) {
    if (i != j) values[places_[next]] += weight[function] * value;
    ++next;
  });
}

}  // namespace innerpath::core
