#pragma once

#include <functional>

#include "linalg/vector.hpp"

namespace innerpath::core {

/// The owner of a term is a row's index, or this.
inline constexpr Index kObjective = -1;

enum class TermKind {
  entropy,       // x log x, on x > 0
  negative_log,  // -log x, on x > 0
  power,         // x^parameter, on x > 0; on the whole line if the parameter is 2, 4, 6, ...
  exponential,   // exp(parameter x)
  softplus,      // log(1 + exp(parameter x))
};

/// weight * kind(x[variable]), added to its owner.
struct SeparableTerm {
  Index owner;
  Index variable;
  TermKind kind;
  double weight;
  double parameter;
};

struct Derivatives {
  double value;
  double first;
  double second;
};

/// True if the parameter multiplies x, so that the term changes over a distance of one over it.
inline bool has_rate(const SeparableTerm& term) {
  return term.kind == TermKind::exponential || term.kind == TermKind::softplus;
}
/// True if the term is defined on x > 0 only.
bool needs_positive_argument(const SeparableTerm& term);

/// +1 if the term is convex, -1 if concave, 0 if affine.
int curvature_sign(const SeparableTerm& term);

/// True if the term's slope tends to zero as x goes far in this direction. A convex term then never rises on
/// the way, and a concave one never falls.
bool levels_off(const SeparableTerm& term, double direction);

/// The weighted term at x. The value is infinite outside the domain.
Derivatives differentiate(const SeparableTerm& term, double x);

/// The caller's own smooth function, added to its owner.
struct SmoothFunction {
  /// Reads all n variables. Writes the value, one gradient entry for each of `variables` and one Hessian
  /// entry for each declared pair; both arrays arrive zeroed. Returns false outside the domain. May throw.
  using Callback = std::function<bool(View x, double& value, MutableView gradient, MutableView hessian)>;

  /// For a problem that has gained variables: the callback is shown only the first `count`.
  void see_only(Index count);

  Index owner = kObjective;
  Indices variables;  // distinct, in any order
  // Pairs of indices from `variables`, in any order. An off-diagonal pair stands for both of its mirror
  // images, and repeated pairs add up.
  Indices hessian_rows;
  Indices hessian_columns;
  Callback callback;
};

/// Zeroes the arrays and calls the function. False outside its domain, which an infinite result also means.
/// Throws Error(callback) on NaN.
bool call(const SmoothFunction& function, View x, double& value, MutableView gradient, MutableView hessian);

}  // namespace innerpath::core
