#include "model/terms.hpp"

#include <string>

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

int sign_of(double value) {
  return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

Derivatives unweighted(TermKind kind, double p, double x) {
  switch (kind) {
    case TermKind::entropy: {
      const double logarithm = std::log(x);
      return {x * logarithm, logarithm + 1, 1 / x};
    }
    case TermKind::negative_log:
      return {-std::log(x), -1 / x, 1 / (x * x)};
    case TermKind::power: {
      const double base = std::pow(x, p - 2);
      return {base * x * x, p * base * x, p * (p - 1) * base};
    }
    case TermKind::softplus: {
      const double small = std::exp(-std::abs(p * x));  // which cannot overflow
      const double logistic = (p * x > 0 ? 1 : small) / (1 + small);
      return {std::max(p * x, 0.0) + std::log1p(small), p * logistic,
              p * p * small / ((1 + small) * (1 + small))};
    }
    case TermKind::exponential:
      break;
  }
  const double value = std::exp(p * x);
  return {value, p * value, p * p * value};
}

bool has_nan(View values) {
  return std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); });
}

}  // namespace

bool needs_positive_argument(const SeparableTerm& term) {
  if (term.kind == TermKind::power) return term.parameter < 2 || std::fmod(term.parameter, 2) != 0;
  return !has_rate(term);
}

int curvature_sign(const SeparableTerm& term) {
  return sign_of(term.weight) * sign_of(unweighted(term.kind, term.parameter, has_rate(term) ? 0 : 1).second);
}

bool levels_off(const SeparableTerm& term, double direction) {
  if (has_rate(term)) return term.parameter * direction <= 0;
  return direction > 0 &&
         (term.kind == TermKind::negative_log || (term.kind == TermKind::power && term.parameter < 1));
}

Derivatives differentiate(const SeparableTerm& term, double x) {
  if (x <= 0 && needs_positive_argument(term)) {
    // x log x and positive powers extend to 0, where a variable may be fixed. Their slopes need not, so
    // those are taken just inside.
    constexpr double kJustInside = 1e-100;
    const bool extends =
        term.kind == TermKind::entropy || (term.kind == TermKind::power && term.parameter > 0);
    if (x < 0 || !extends) return {kInfinity, 0, 0};
    const Derivatives inside = unweighted(term.kind, term.parameter, kJustInside);
    return {0, term.weight * inside.first, term.weight * inside.second};
  }
  const Derivatives d = unweighted(term.kind, term.parameter, x);
  if (!std::isfinite(d.value + d.first + d.second)) return {kInfinity, 0, 0};
  return {term.weight * d.value, term.weight * d.first, term.weight * d.second};
}

void SmoothFunction::see_only(Index count) {
  callback = [count, own = std::move(callback)](View x, double& value, MutableView gradient,
                                                MutableView hessian) {
    return own(x.first(count), value, gradient, hessian);
  };
}

bool call(const SmoothFunction& function, View x, double& value, MutableView gradient, MutableView hessian) {
  const Arena::Scope outside(nullptr);  // what the function makes may outlive the solver
  value = 0;
  fill(gradient, 0);
  fill(hessian, 0);
  if (!function.callback(x, value, gradient, hessian) || std::isinf(value)) return false;
  if (!std::isnan(value) && largest(gradient) < kInfinity && largest(hessian) < kInfinity) return true;
  const char* part = std::isnan(value) ? "value" : has_nan(gradient) ? "gradient" : "Hessian";
  if (!std::isnan(value) && !has_nan(gradient) && !has_nan(hessian)) return false;
  const std::string owner =
      function.owner == kObjective ? "the objective" : "row " + std::to_string(function.owner);
  throw Error(ErrorKind::callback, "a function of " + owner + " returned NaN in its " + part +
                                       "; it must report a point outside its domain instead");
}

}  // namespace innerpath::core
