#include "linalg/eigenvalues.hpp"

#include <random>

#include "linalg/blas.hpp"
#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

constexpr double kLanczosAccuracy = 1e-3;
// Fewer steps can miss an eigenvalue that the start has little of.
constexpr Index kLeastSteps = 10;
constexpr Index kStepsPerTest = 3;

}  // namespace

// dsyevd needs 2 n^2 + 6 n + 1 values, and goes by blocks only if it has more.
Eigenvalues::Eigenvalues(Index largest_order)
    : values_(largest_order),
      small_(std::min(largest_order, available_kernels().front().largest_eigen_order)),
      work_(largest_order == small_.largest_order()
                ? 0
                : 2 * square_size(largest_order) + std::size_t{80} * largest_order + 5000),
      integers_(5 * largest_order + 3),
      start_(largest_order),
      basis_(static_cast<std::size_t>(std::min(largest_order, kMostSteps) + 1) * largest_order) {
  // Any start serves that no structure of a matrix is likely to share. NOLINTNEXTLINE(cert-msc*)
  std::minstd_rand random;
  for (double& entry : start_) {
    const auto bits = random();
    entry = (bits % 2 == 0 ? 1 : -1) * (0.5 + static_cast<double>(bits) / std::minstd_rand::max());
  }
}

View Eigenvalues::find(MutableSquare matrix, bool with_vectors) {
  const MutableView values = MutableView(values_).first(matrix.order);
  double most = 0;
  for (Index j = 0; j < matrix.order; ++j)
    most = std::max(most, largest({&matrix(j, j), static_cast<std::size_t>(matrix.order - j)}));
  const bool is_found =
      most < kInfinity && (matrix.order <= small_.largest_order()
                               ? small_.solve(matrix, most, with_vectors, values)
                               : blas_eigenvalues(matrix.values, with_vectors, values, work_, integers_));
  if (!is_found) fill(values, std::numeric_limits<double>::quiet_NaN());
  return values;
}

/// Laguerre's method rises to the least root of the determinant, which is the product of the pivots d. These
/// are taken from the bottom up, which is the stable way for a vector whose last entry is small.
std::pair<double, double> Eigenvalues::ritz_pair(Index steps) const {
  constexpr int kMostIterations = 30;
  constexpr double kAccuracy = 1e-8;
  double value = kInfinity;
  double size = 0;
  for (Index i = 0; i < steps; ++i) {
    const double radius = (i > 0 ? beside_[i - 1] : 0) + (i + 1 < steps ? beside_[i] : 0);
    value = std::min(value, diagonal_[i] - radius);
    size = std::max(size, std::abs(diagonal_[i]) + radius);
  }
  if (size == 0) return {0, 1};
  value -= kAccuracy * size;
  double last = 1;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    double inverse = 0;  // 1 / d
    double first = 0;    // d' / d
    double second = 0;   // d'' / d
    double g = 0;
    double h = 0;
    double last_square = 1;  // over the square of entry i
    double norm_square = 0;
    for (Index i = steps - 1; i >= 0; --i) {
      const double term = beside_[i] * beside_[i] * inverse;
      if (i + 1 < steps) last_square *= term * inverse;
      norm_square = 1 + norm_square * term * inverse;
      inverse = 1 / (diagonal_[i] - value - term);
      if (!(inverse > 0 && inverse < kInfinity)) return {value, last};
      second = term * (second - 2 * first * first) * inverse;
      first = (term * first - 1) * inverse;
      g -= first;
      h += first * first - second;
    }
    last = std::sqrt(last_square / norm_square);
    const double rise = steps / (g + std::sqrt(std::max(0.0, (steps - 1) * (steps * h - g * g))));
    // It stops just short, where the pivots are still positive.
    value += (1 - kAccuracy) * rise;
    if (rise <= kAccuracy * std::abs(value) + kEpsilon * size) break;
  }
  return {value, last};
}

double Eigenvalues::least(Square matrix, double floor) {
  const Index n = matrix.order;
  const MutableSquare basis{basis_.data(), n};
  const auto product = [n](const double* a, const double* b) {
    return sum_over(0, n, [&](Index i) { return a[i] * b[i]; });
  };
  std::copy_n(start_.begin(), n, basis.values);
  double norm = std::sqrt(product(basis.values, basis.values));
  double size = -floor;
  for (Index k = 0;; ++k) {
    norm = dispatched([&, norm] {
      double* __restrict own = basis.column(k);
      double* __restrict next = basis.column(k + 1);
      for (Index i = 0; i < n; ++i) own[i] *= 1 / norm;
      times_vector(matrix, own, next);
      diagonal_[k] = product(own, next);
      for (Index j = k; j >= 0; --j) {
        const double* earlier = basis.column(j);
        const double overlap = product(earlier, next);
        for (Index i = 0; i < n; ++i) next[i] -= overlap * earlier[i];
      }
      return std::sqrt(product(next, next));
    });
    if (!std::isfinite(norm)) return -kInfinity;
    beside_[k] = norm;
    size = std::max(size, std::abs(diagonal_[k]));
    const Index steps = k + 1;
    const bool is_last = steps == std::min(n, kMostSteps) || norm <= std::sqrt(kEpsilon) * size;
    if (!is_last && (steps < kLeastSteps || (steps - kLeastSteps) % kStepsPerTest != 0)) continue;
    const auto [value, last] = ritz_pair(steps);
    const double error = norm * last;
    if (is_last || error <= kLanczosAccuracy * std::max(-value, -floor) || value - steps * error > floor)
      return value - error;
  }
}

}  // namespace innerpath::core
