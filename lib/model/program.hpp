#pragma once

#include "linalg/threads.hpp"
#include "model/coefficients.hpp"

namespace innerpath::core {

/// The functions and their derivatives at one point. Function i < m is row i; function m is the objective.
struct Evaluation {
  Vector value;      // m + 1
  Vector slope;      // of the curved rows, on the Jacobian's first slots; then the objective's gradient
  Vector curvature;  // second derivatives of the separable terms, then of the caller's functions
};

/// How a Program relates to its draft:
///   draft's x = offset + variable * x,    function i = function[i] * draft's function i.
/// A negative factor turns a concave function convex. A zero factor removes a variable or a row.
struct Scaling {
  Vector offset;    // n
  Vector variable;  // n
  Vector function;  // m + 1
  /// Only with smooth terms, and in the Program's units: a distance over which the functions change notably,
  /// and a typical x, strictly inside the bounds.
  Vector typical_distance{};
  Vector typical_x{};
};

/// The problem as the methods see it. It is built once, and never changed.
///
///   minimise f(x)  subject to  limits.lower <= [x; a(x)] <= limits.upper.
///
/// f is convex. A curved row is convex and has an upper limit only. A variable or a row that has been removed
/// may stay in the pattern, free and with zero coefficients: it needs no care, and every Newton step leaves
/// it at zero.
class Program {
 public:
  /// The draft's problem must outlive it, but not the draft.
  Program(const Draft& draft, Layout layout, Coefficients coefficients, Scaling scaling, int threads);

  /// What another Program of the same matrices can take over.
  std::pair<Layout, Scaling> dismantle() && { return {std::move(layout_), std::move(scaling_)}; }

  Index variables() const { return layout_.variables; }
  Index rows() const { return layout_.rows; }
  /// n + m: the length of every stacked vector [variables; rows].
  Index size() const { return layout_.size(); }
  int threads() const { return team_.size(); }
  Team& team() const { return team_; }

  /// The caller's, for its terms, functions and names.
  const ProblemData& problem() const { return problem_; }
  const Layout& layout() const { return layout_; }
  const Scaling& scaling() const { return scaling_; }
  const Limits& limits() const { return limits_; }
  const Pattern& jacobian() const { return layout_.jacobian; }
  /// The linear coefficients, on jacobian().
  const Vector& linear() const { return linear_; }
  View cost() const { return View(linear_).last(variables()); }
  /// The magnitudes of the terms that the offset has taken out of a function. The caller's own sum has them.
  double offset_terms(Index function) const {
    return offset_terms_.empty() ? 0 : std::abs(scaling_.function[function]) * offset_terms_[function];
  }

  bool is_removed(Index k) const {
    return (k < variables() ? scaling_.variable[k] : scaling_.function[k - variables()]) == 0;
  }
  bool is_equality(Index row) const { return limits_.is_fixed(variables() + row); }
  bool is_curved(Index function) const {
    return function < layout_.curved_rows || (function == rows() && layout_.is_objective_curved);
  }
  bool has_curved_rows() const { return layout_.curved_rows > 0; }
  /// A cone's rows have its apex as their lower limits, which are no limits on each row alone.
  const Array<ConeRows>& cones() const { return layout_.cones; }
  Index first_conic_row() const { return layout_.first_conic_row; }
  bool is_conic(Index row) const { return row >= first_conic_row(); }
  /// True without separable terms and callbacks: every function is then exactly its second-order model.
  bool is_quadratic() const { return layout_.terms.empty() && layout_.callbacks.empty(); }

  /// Calls visit(form) on block b of layout().forms, as a Form<Lanes> or a Form<double>.
  template <class Visit>
  void with_form(Index b, const Visit& visit) const {
    const FormBlock& block = layout_.forms[b];
    // With constants that are known to the compiler, the loops over a long row take vectors, and over a short
    // one unroll.
    if (block.lanes == 1) {
      Form<double> form = form_of<double>(block);
      if (form.size <= kLongestInLanes || form.variable[form.size - 1] - form.variable[0] >= form.size)
        return visit(form);
      form.is_range = true;
      return visit(form);
    }

    Form<Lanes> form = form_of<Lanes>(block);
    unrolled<2, 3, 4>(block.size, [&](auto size) {
      form.size = size;
      visit(form);
    });
  }
  /// Of a product with every Q, in multiplications.
  double form_work() const { return 2.0 * length(upper_) + 4.0 * length(diagonal_); }

  /// Sized for this program, so that nothing below allocates.
  Evaluation make_evaluation() const;
  /// False if x is outside a function's domain; `at` is then unspecified.
  bool evaluate(View x, Evaluation& at) const;
  /// The same, and out -= J' y in the same pass.
  bool evaluate(View x, Evaluation& at, View y, MutableView out) const;
  View gradient(const Evaluation& at) const { return View(at.slope).last(variables()); }
  /// Of one function, on its row of jacobian().
  View slopes(const Evaluation& at, Index function) const {
    if (function == rows()) return gradient(at);
    return View(is_curved(function) ? at.slope : linear_)
        .subspan(jacobian().start[function], jacobian().count(function));
  }
  /// The sum of term(variable, slope) along a function.
  template <class Term>
  double sum_along(const Evaluation& at, Index function, const Term& term) const {
    const View own = slopes(at, function);
    const Index* variable = jacobian().row(function).data();
    return sum_over(0, length(own), [&](Index i) { return term(variable[i], own[i]); });
  }

  /// out = J d, for as many functions as `out` is long: m, or m + 1 with the objective.
  void multiply(const Evaluation& at, View d, MutableView out) const;
  /// out += factor J' y, over the m rows.
  void add_transposed(const Evaluation& at, double factor, View y, MutableView out) const;
  /// curvature[i] = d' H_i d / 2, for the Hessian H_i of each curved function. Other entries are left alone.
  /// If `e` is given, cross[i] = e' H_i d likewise.
  void curvature_along(const Evaluation& at, View d, MutableView curvature, View e = {},
                       MutableView cross = {}) const;
  /// out += sum_i weight[i] H_i d, or that less its diagonal's part.
  void add_hessian_product(const Evaluation& at, View weight, View d, MutableView out,
                           bool with_diagonal = true) const;
  /// Calls visit(function, i, j, value) on each second derivative of a term or a callback, with i <= j.
  template <class Visit>
  void for_each_smooth_entry(const Evaluation& at, const Visit& visit) const;

 private:
  template <class T>
  Form<T> form_of(const FormBlock& block) const {
    return {block,
            &jacobian().index[block.slot],
            &layout_.shapes.start[block.shape],
            layout_.shapes.index.data(),
            &in_place<T>(&diagonal_[block.place]),
            reinterpret_cast<const T*>(upper_.data() + block.first_value)};  // there may be none
  }
  /// Room for a form's Q x. That of short rows is on the stack.
  template <class T>
  struct Product {
    Product(const Program& program, const Form<T>& form)
        : values(Form<T>::kIsInLanes || form.size <= kLongestInLanes ? held.data()
                                                                     : form.own(program.product_.data())) {}

    std::array<T, kLongestInLanes> held;
    T* values;
  };

  void scale_slopes_and_limits();
  void load_forms(const Draft& draft, View diagonal);
  template <bool kTransposes>
  void evaluate_quadratics(View x, Evaluation& at, View y, MutableView out) const;
  bool add_smooth_terms(View x, Evaluation& at) const;

  const ProblemData& problem_;
  Layout layout_;
  Scaling scaling_;
  Limits limits_;
  double constant_;
  Vector linear_;
  Vector offset_terms_;
  Vector diagonal_;  // these two are the values of the forms
  Buffer<double> upper_;
  mutable Team team_;
  mutable Buffer<double> product_;  // Q x of each long form, like diagonal_; the rest is never touched
  mutable Vector caller_x_;
  mutable Vector callback_gradient_;
};

template <class Visit>
void Program::for_each_smooth_entry(const Evaluation& at, const Visit& visit) const {
  for (Index k = 0; k < length(layout_.terms); ++k) {
    const Index j = layout_.variable_at(layout_.terms[k].place);
    visit(layout_.terms[k].function, j, j, at.curvature[k]);
  }
  for (const Layout::CallbackPlaces& own : layout_.callbacks) {
    for (Index p = 0; p < length(own.pair_row); ++p) {
      const auto [i, j] =
          std::minmax({layout_.variable_at(own.pair_row[p]), layout_.variable_at(own.pair_column[p])});
      visit(own.function, i, j, at.curvature[own.first_curvature + p]);
    }
  }
}

}  // namespace innerpath::core
