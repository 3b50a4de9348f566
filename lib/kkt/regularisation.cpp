#include "kkt/regularisation.hpp"

namespace innerpath::core {
namespace {

// In equilibrated units. A term starts where it seldom needs refinement, and stays between rounding and the
// size that refinement can still remove.
constexpr double kFirst = 1e-10;
constexpr double kLeast = 1e-16;
constexpr double kMost = 1e-5;
// One observation is a rough guide, so it changes a term by no more than this factor.
constexpr double kLargestChange = 100;
// A smaller change does not repay a new factorisation.
constexpr double kNotableChange = 3;
// Refinement removes an error this small in one step, so it is left alone.
constexpr double kHarmless = 1e-4;

}  // namespace

void Regularisation::reset() {
  primal_ = dual_ = kFirst;
  of_primal_ = of_dual_ = {};
}

void Regularisation::minimise() {
  primal_ = dual_ = kLeast;
  of_primal_ = of_dual_ = {};
}

void Regularisation::observe(View right, View solution, View image, View weight) {
  double size = 0;
  const auto measure = [&](Index begin, Index end, double term) {
    Errors errors;
    for (Index k = begin; k < end; ++k) {
      const double bias = term * solution[k];
      errors.bias = std::max(errors.bias, weight[k] * std::abs(bias));
      errors.noise = std::max(errors.noise, weight[k] * std::abs(right[k] - image[k] - bias));
      size = std::max(size, weight[k] * std::abs(right[k]));
    }
    return errors;
  };
  const Errors first = measure(0, variables_, primal_);
  const Errors second = measure(variables_, length(weight), -dual_);
  of_primal_ = {first.bias / size, second.noise / size};
  of_dual_ = {second.bias / size, first.noise / size};
  if (length(weight) == variables_) of_dual_ = {};
  // A factor that has broken down is all noise.
  if (largest(image) == kInfinity) of_primal_ = of_dual_ = {0, kInfinity};
}

bool Regularisation::adapt() {
  const auto balance = [](double& term, Errors& errors) {
    const double before = term;
    if (std::max(errors.bias, errors.noise) > kHarmless) {
      const double change = std::sqrt(errors.noise / errors.bias);
      if (!std::isnan(change))
        term = std::clamp(term * std::clamp(change, 1 / kLargestChange, kLargestChange), kLeast, kMost);
    }
    errors = {};
    return term > kNotableChange * before || before > kNotableChange * term;
  };
  const bool primal_changed = balance(primal_, of_primal_);
  return balance(dual_, of_dual_) || primal_changed;
}

}  // namespace innerpath::core
