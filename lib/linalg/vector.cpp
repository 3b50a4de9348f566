#include "linalg/vector.hpp"

#include <array>

#include "linalg/dispatch.hpp"

namespace innerpath::core {

void add_scaled(MutableView y, double factor, View x) {
  dispatched([=] {
    for (Index i = 0; i < length(y); ++i) y[i] += factor * x[i];
  });
}

double dot(View a, View b) {
  return dispatched([a, b] { return sum_over(0, length(a), [&](Index k) { return a[k] * b[k]; }); });
}

// Many lanes at a time, since a single running maximum would wait for itself. The sum of magnitudes times
// zero is NaN exactly if an entry is not finite.
double largest(View a) {
  return dispatched([=] {
    constexpr Index kParts = 8;
    std::array<double, kParts> most{};
    std::array<double, kParts> poison{};
    Index i = 0;
    for (; i + kParts <= length(a); i += kParts) {
#pragma omp simd
      for (Index lane = 0; lane < kParts; ++lane) {
        const double size = std::abs(a[i + lane]);
        most[lane] = most[lane] > size ? most[lane] : size;
        poison[lane] += 0 * size;
      }
    }
    double result = 0;
    double sum = 0;
    for (; i < length(a); ++i) {
      result = std::max(result, std::abs(a[i]));
      sum += 0 * a[i];
    }
    for (Index lane = 0; lane < kParts && length(a) >= kParts; ++lane) {
      result = std::max(result, most[lane]);
      sum += poison[lane];
    }
    return sum == 0 ? result : kInfinity;
  });
}

}  // namespace innerpath::core
