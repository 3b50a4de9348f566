// Evaluates a Program and its derivatives. Nothing here allocates but make_evaluation().
#include "model/program.hpp"

namespace innerpath::core {

Evaluation Program::make_evaluation() const {
  Evaluation at{Vector(rows() + 1), Vector(layout_.curved_slots() + variables()), Vector(layout_.curvatures)};
  copy(cost(), MutableView(at.slope).last(variables()));
  return at;
}

bool Program::evaluate(View x, Evaluation& at) const {
  evaluate_quadratics<false>(x, at, {}, {});
  return (is_quadratic() || add_smooth_terms(x, at)) && team_.largest(at.value) < kInfinity;
}

bool Program::evaluate(View x, Evaluation& at, View y, MutableView out) const {
  if (is_quadratic()) {
    evaluate_quadratics<true>(x, at, y, out);
    return team_.largest(at.value) < kInfinity;
  }
  if (!evaluate(x, at)) return false;
  add_transposed(at, -1, y, out);
  return true;
}

/// The linear and quadratic parts.
template <bool kTransposes>
void Program::evaluate_quadratics(View x, Evaluation& at, View y, MutableView out) const {
  const auto pass = [&](Index count, double work, const auto& body) {
    if constexpr (kTransposes) {
      team_.scatter(count, work, out.first(variables()), body);
    } else {
      team_.for_each(0, count, work / std::max(1, count), [body](Index k) { body(k, MutableView()); });
    }
  };
  const Index* start = jacobian().start.data();
  const Index* variable = jacobian().index.data();
  const double* linear = linear_.data();
  double* value = at.value.data();
  double* slope = at.slope.data();

  // Without smooth terms, every curved row has a form.
  const Index first = is_quadratic() ? layout_.curved_rows : 0;
  if (!is_quadratic()) {
    std::copy_n(linear, layout_.curved_slots(), slope);
    copy(cost(), MutableView(at.slope).last(variables()));
  }
  pass(rows() - first, 2.0 * (start[rows()] - start[first]), [=](Index k, MutableView sums) {
    const Index row = first + k;
    value[row] = sum_and_scatter(start[row], start[row + 1], variable, linear, x.data(),
                                 kTransposes ? -y[row] : 0, kTransposes ? sums.data() : nullptr);
  });
  if (layout_.forms.empty() || layout_.forms.back().function < rows()) value[rows()] = dot(cost(), x);

  pass(length(layout_.forms), form_work(), [=, this](Index b, MutableView sums) {
    with_form(b, [&]<class T>(const Form<T>& form) {
      Product<T> room(*this, form);
      T* product = room.values;
      const auto near = form.near(x.data());
      const T square = form.multiply(near, product);
      const bool transposes = kTransposes && form.function < rows();
      const T dual = transposes ? load<T>(&y[form.function]) : T(0);
      const auto coefficient = [&](Index i) { return load<T>(linear + form.slot + i, form.size); };
      const T sum = sum_in_lanes<T>(0, form.size, [&](Index i) { return coefficient(i) * near[i]; });
      for (Index i = 0; i < form.size; ++i) {
        product[i] += coefficient(i);
        store(slope + form.place + i, form.size, product[i]);
      }
      store(value + form.function, sum + 0.5 * square);
      for (Index i = 0; transposes && i < form.size; ++i)
        form.scatter_add(sums.data(), i, -dual * product[i]);
    });
  });
  value[rows()] += constant_;
}

bool Program::add_smooth_terms(View x, Evaluation& at) const {
  // With smooth terms no variable is left out, so the caller's come first.
  for (Index j = 0; j < variables(); ++j) caller_x_[j] = scaling_.offset[j] + scaling_.variable[j] * x[j];
  const View caller_x = View(caller_x_).first(problem_.variables());
  const auto unit = [&](Index place) { return scaling_.variable[layout_.variable_at(place)]; };
  for (Index k = 0; k < length(layout_.terms); ++k) {
    const SeparableTerm& term = problem_.separable[k];
    const auto [function, place] = layout_.terms[k];
    const double factor = scaling_.function[function];
    if (factor == 0) continue;
    const Derivatives d = differentiate(term, caller_x[term.variable]);
    if (d.value == kInfinity) return false;
    at.value[function] += factor * d.value;
    at.slope[place] += factor * unit(place) * d.first;
    at.curvature[k] = factor * unit(place) * unit(place) * d.second;
  }
  for (Index k = 0; k < length(layout_.callbacks); ++k) {
    const Layout::CallbackPlaces& own = layout_.callbacks[k];
    const double factor = scaling_.function[own.function];
    if (factor == 0) continue;
    double value = 0;
    const MutableView gradient = MutableView(callback_gradient_).first(own.gradient.size());
    const MutableView hessian = MutableView(at.curvature).subspan(own.first_curvature, own.pair_row.size());
    if (!call(problem_.functions[k], caller_x, value, gradient, hessian)) return false;
    at.value[own.function] += factor * value;
    for (Index p = 0; p < length(gradient); ++p)
      at.slope[own.gradient[p]] += factor * unit(own.gradient[p]) * gradient[p];
    for (Index p = 0; p < length(hessian); ++p)
      hessian[p] *= factor * unit(own.pair_row[p]) * unit(own.pair_column[p]);
  }
  return true;
}

void Program::multiply(const Evaluation& at, View d, MutableView out) const {
  team_.share(length(out), jacobian().size(), [&](Index begin, Index end) {
    for (Index function = begin; function < end; ++function)
      out[function] = sum_along(at, function, [&](Index j, double slope) { return slope * d[j]; });
  });
}

void Program::add_transposed(const Evaluation& at, double factor, View y, MutableView out) const {
  team_.scatter(rows(), 2.0 * jacobian().size(), out.first(variables()),
                [&, factor, y](Index row, MutableView sums) {
                  const double weight = factor * y[row];
                  const View own = slopes(at, row);
                  const Index* variable = jacobian().row(row).data();
                  for (Index i = 0; i < length(own); ++i) sums[variable[i]] += weight * own[i];
                });
}

void Program::curvature_along(const Evaluation& at, View d, MutableView curvature, View e,
                              MutableView cross) const {
  for (const MutableView sums : {curvature, cross}) {
    if (is_quadratic() || sums.empty()) continue;
    fill(sums.first(layout_.curved_rows), 0);
    sums[rows()] = 0;
  }
  team_.share(length(layout_.forms), form_work(), [&](Index begin, Index end) {
    for (Index b = begin; b < end; ++b) {
      with_form(b, [&]<class T>(const Form<T>& form) {
        Product<T> room(*this, form);
        T* product = room.values;
        store(&curvature[form.function], 0.5 * form.multiply(form.near(d.data()), product));
        if (e.empty()) return;
        store(&cross[form.function],
              sum_in_lanes<T>(0, form.size, [&](Index i) { return product[i] * form.gather(e.data(), i); }));
      });
    }
  });
  for_each_smooth_entry(at, [&](Index function, Index i, Index j, double value) {
    const double half = (i == j ? 0.5 : 1) * value;
    curvature[function] += half * d[i] * d[j];
    if (!e.empty()) cross[function] += half * (d[i] * e[j] + d[j] * e[i]);
  });
}

void Program::add_hessian_product(const Evaluation& at, View weight, View d, MutableView out,
                                  bool with_diagonal) const {
  const Index forms = with_diagonal || !upper_.empty() ? length(layout_.forms) : 0;
  team_.scatter(forms, form_work(), out.first(variables()), [=, this](Index b, MutableView sums) {
    with_form(b, [&]<class T>(const Form<T>& form) {
      if (!with_diagonal && form.entries() == 0) return;
      Product<T> room(*this, form);
      T* product = room.values;
      form.multiply(form.near(d.data()), product, with_diagonal);
      const T own = load<T>(&weight[form.function]);
      for (Index i = 0; i < form.size; ++i) form.scatter_add(sums.data(), i, own * product[i]);
    });
  });
  for_each_smooth_entry(at, [&](Index function, Index i, Index j, double value) {
    if (i != j || with_diagonal) out[i] += weight[function] * value * d[j];
    if (i != j) out[j] += weight[function] * value * d[i];
  });
}

}  // namespace innerpath::core
