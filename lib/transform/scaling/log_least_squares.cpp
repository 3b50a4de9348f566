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
    const double inverse = 1 / weights_;
    for (const auto& [variable, value] : std::span(couplings_).subspan(first_)) {
      eliminated_[variable] += inverse * value * value;
      right_[variable] += inverse * logarithms_ * value;
    }
    first_ = length(couplings_);
    functions_.push_back({first_, inverse});
  }
  weights_ = logarithms_ = 0;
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
    weights += std::min(diagonal_[j], 1.0);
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
