#pragma once

#include <bit>

#include "linalg/vector.hpp"

namespace innerpath::core {

/// Curtis and Reid's scaling (1972). Each function i has an exponent r[i], each variable an exponent e[j],
/// and together they minimise
///
///   sum weight * (r[i] + power * e[j] + logarithm)^2
///
/// over the functions' terms. A change of units only adds a constant to each exponent, so the scaled terms
/// are the same in any units.
class LogLeastSquares {
 public:
  LogLeastSquares(Index variables, std::size_t terms);

  /// To the function in hand.
  void add_term(Index variable, double power, double logarithm, double weight);
  void close_function();
  /// Holds sum shares[i] r[i] = 0 over the last three functions, unless one of them has no variable.
  void relate(const std::array<double, 3>& shares);
  /// Between functions: asks that these exponents and the logarithm add up to zero. The first two may be one.
  void add_equation(std::initializer_list<Index> variables, double logarithm, double weight);
  /// Asks for e[variable] = value.
  void add_hint(Index variable, double value, double weight);

  /// Improves e by conjugate gradients, until the mean correction is below `accuracy`. What the terms leave
  /// open stays as it is given.
  void solve(MutableView exponents, double accuracy) const;

 private:
  struct Coupling {
    Index variable;
    float value;  // weight * power
  };
  struct Function {
    Index end;  // of its couplings
    double inverse_weight;
  };

  struct Totals {
    double weights = 0;
    double logarithms = 0;  // each times its weight
  };

  void multiply(View in, MutableView out) const;

  // Each r[i] is a weighted mean of the rest, so it is eliminated. These are the normal equations in e.
  Array<Coupling> couplings_;
  Array<Function> functions_;
  Vector diagonal_;
  Vector eliminated_;  // what the elimination takes from the diagonal
  Vector right_;
  // Of the function in hand.
  Index first_ = 0;
  Totals totals_;
  std::array<Totals, 3> last_totals_;
  Vector merged_;  // zero between uses
};

inline void LogLeastSquares::add_term(Index variable, double power, double logarithm, double weight) {
  const auto value = static_cast<float>(weight * power);
  totals_.weights += weight;
  totals_.logarithms += weight * logarithm;
  if (value == 0) return;
  diagonal_[variable] += static_cast<double>(value) * value / weight;
  right_[variable] -= value * logarithm;
  if (length(couplings_) > first_ && couplings_.back().variable == variable) {
    couplings_.back().value += value;
  } else {
    couplings_.push_back({variable, value});
  }
}

/// log2 |value|, to within 0.01: the exponent, and a parabola through the mantissa.
inline double rough_log2(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const double mantissa = static_cast<double>(static_cast<std::int64_t>(bits << 12 >> 12)) * 0x1p-52;
  return static_cast<int>(bits << 1 >> 53) - 1023 + mantissa * (4 - mantissa) * (1.0 / 3);
}

}  // namespace innerpath::core
