/// @file
/// The smooth parts of an objective or a row: separable terms, sums of squares and the caller's own
/// functions.
#pragma once

#include <functional>

#include "innerpath/arrays.hpp"

namespace innerpath {

/// The owner of a quadratic, separable or callback part is a row's index, or this.
inline constexpr Index kObjective = INNERPATH_OBJECTIVE;

/// The catalogue of functions of one variable; p is the term's parameter.
enum class TermKind {
  entropy = INNERPATH_ENTROPY,            ///< x log x, on x > 0.
  negative_log = INNERPATH_NEGATIVE_LOG,  ///< -log x, on x > 0.
  power = INNERPATH_POWER,                ///< x^p, on x > 0; on the whole line if p is 2, 4, 6, ...
  exponential = INNERPATH_EXPONENTIAL,    ///< exp(p x).
  softplus = INNERPATH_SOFTPLUS,          ///< log(1 + exp(p x)).
};

/// A separable term, weight * kind(x[variable]).
struct Term {
  Index owner = kObjective;           ///< The row that it is added to, or kObjective.
  Index variable = 0;                 ///< Its argument.
  TermKind kind = TermKind::entropy;  ///< Its shape.
  double weight = 1;                  ///< Its factor.
  double parameter = 1;               ///< p, for the kinds that have one.
};

/// A sum of squares, weight * |F x - targets|^2.
struct Squares {
  Matrix matrix;                ///< F, as CSR. It has no rows if there is no sum.
  std::vector<double> targets;  ///< One for each row of F.
  double weight = 1;            ///< Its factor.
};

/// The caller's own smooth function, with a sparse gradient and Hessian.
struct Function {
  /// The distinct variables that it depends on.
  std::vector<Index> variables;
  /// The Hessian's pattern, as pairs of those variables. An off-diagonal pair stands for both mirror images,
  /// so listing it in both orders is an error. Repeated pairs add up.
  std::vector<Index> hessian_rows;
  /// The second of each pair.
  std::vector<Index> hessian_columns;
  /// Reads x (all variables). Writes the value, a gradient entry for each of `variables` and a Hessian entry
  /// for each pair; both arrive zeroed. Returns false outside its domain. NaN is an error. May throw.
  std::function<bool(Span<const double> x, double& value, Span<double> gradient, Span<double> hessian)>
      evaluate;
};

namespace detail {

inline innerpath_term to_c(const Term& term) {
  return {term.owner, term.variable, static_cast<innerpath_term_kind>(term.kind), term.weight,
          term.parameter};
}

inline innerpath_reply call_function(innerpath_index count, const double* x, double* value, double* gradient,
                                     double* hessian, void* data) {
  const Function& function = *static_cast<const Function*>(data);
  return reply_of([&] {
    const bool inside =
        function.evaluate({x, static_cast<std::size_t>(count)}, *value, {gradient, function.variables.size()},
                          {hessian, function.hessian_rows.size()});
    return inside ? INNERPATH_CONTINUE : INNERPATH_OUTSIDE_DOMAIN;
  });
}

}  // namespace detail
}  // namespace innerpath
