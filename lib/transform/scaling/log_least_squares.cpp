#include "transform/scaling/log_least_squares.hpp"

#include <utility>

#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

// Each costs one pass over the terms. Only a long chain of functions needs more.
constexpr int kMostSteps = 100;

}  // namespace

LogLeastSquares::LogLeastSquares(Index variables, std::size_t terms)
    : diagonal_(variables), eliminated_(variables), right_(variables) {
  couplings_.reserve(terms);
}

void LogLeastSquares::close_function() {
  if (length(couplings_) > first_) {
    const double inverse = 1 / totals_.weights;
    for (const auto& [variable, value] : std::span(couplings_).subspan(first_)) {
      eliminated_[variable] += inverse * value * value;
      right_[variable] += inverse * totals_.logarithms * value;
    }
    first_ = length(couplings_);
    functions_.push_back({first_, inverse});
  } else {
    totals_ = {};
  }
  last_totals_ = {last_totals_[1], last_totals_[2], std::exchange(totals_, {})};
}

/// Left to itself, r[i] is minus the mean of its terms, and a miss d costs weights[i] d^2. So the equation
/// costs the square of sum shares[i] mean[i], over sum shares[i]^2 / weights[i]: a term of rank one.
void LogLeastSquares::relate(const std::array<double, 3>& shares) {
  double softness = 0;
  double logarithm = 0;
  for (int i = 0; i < 3; ++i) {
    if (last_totals_[i].weights == 0) return;
    softness += shares[i] * shares[i] / last_totals_[i].weights;
    logarithm += shares[i] * last_totals_[i].logarithms / last_totals_[i].weights;
  }
  merged_.resize(diagonal_.size());
  const Index first = length(functions_) - 3;
  const Index begin = first > 0 ? functions_[first - 1].end : 0;
  for (Index i = 0, k = begin; i < 3; ++i) {
    for (; k < functions_[first + i].end; ++k)
      merged_[couplings_[k].variable] +=
          shares[i] * functions_[first + i].inverse_weight * couplings_[k].value;
  }
  for (Index k = begin; k < first_; ++k) {
    const Index variable = couplings_[k].variable;
    const auto value = static_cast<float>(std::exchange(merged_[variable], 0));
    if (value == 0) continue;
    couplings_.push_back({variable, value});
    eliminated_[variable] -= static_cast<double>(value) * value / softness;
    right_[variable] -= logarithm * value / softness;
  }
  first_ = length(couplings_);
  functions_.push_back({first_, -1 / softness});
}

void LogLeastSquares::add_equation(std::initializer_list<Index> variables, double logarithm, double weight) {
  for (const Index variable : variables) {
    if (length(couplings_) == first_ || couplings_.back().variable != variable)
      couplings_.push_back({variable, 0});
    couplings_.back().value += 1;
  }
  for (const auto& [variable, value] : std::span(couplings_).subspan(first_)) {
    eliminated_[variable] -= weight * value * value;
    right_[variable] -= weight * logarithm * value;
  }
  first_ = length(couplings_);
  functions_.push_back({first_, -weight});
}

void LogLeastSquares::add_hint(Index variable, double value, double weight) {
  diagonal_[variable] += weight;
  right_[variable] += weight * value;
}

void LogLeastSquares::multiply(View in, MutableView out) const {
  dispatched([&, in, out] {
    for (Index j = 0; j < length(out); ++j) out[j] = diagonal_[j] * in[j];
    const Coupling* term = couplings_.data();
    Index begin = 0;
    for (const auto& [end, inverse_weight] : functions_) {
      const double mean = inverse_weight *
                          sum_over(begin, end, [&](Index k) { return term[k].value * in[term[k].variable]; });
      for (; begin < end; ++begin) out[term[begin].variable] -= term[begin].value * mean;
    }
  });
}

void LogLeastSquares::solve(MutableView exponents, double accuracy) const {
  const Index size = length(exponents);
  Vector inverse(size);
  Vector residual(size);
  Vector direction(size);
  Vector image(size);
  if (largest(exponents) > 0) multiply(exponents, image);
  double weights = 0;
  for (Index j = 0; j < size; ++j) {
    // A variable that is alone in its functions has no equation, but for rounding.
    const double pivot = diagonal_[j] - eliminated_[j];
    inverse[j] = pivot > std::sqrt(kEpsilon) * diagonal_[j] ? 1 / pivot : 0;
    residual[j] = right_[j] - image[j];
    weights += std::min(diagonal_[j] > 0 ? diagonal_[j] : pivot, 1.0);
  }
  dispatched([&] {
    double previous = kInfinity;
    for (int step = 0; step < kMostSteps; ++step) {
      const double square =
          sum_over(0, size, [&](Index j) { return inverse[j] * residual[j] * residual[j]; });
      if (square <= accuracy * accuracy * weights) break;
      const double kept = square / std::exchange(previous, square);
      for (Index j = 0; j < size; ++j) direction[j] = inverse[j] * residual[j] + kept * direction[j];
      multiply(direction, image);
      const double amount = square / dot(direction, image);
      if (!(amount > 0 && amount < kInfinity)) break;
      add_scaled(exponents, amount, direction);
      add_scaled(residual, -amount, image);
    }
  });
}

}  // namespace innerpath::core
