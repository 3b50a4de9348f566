#include "linalg/implicit_ql.hpp"

#include <memory>

#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

// Whole cache lines, and an odd number of them, so that a row's entries do not share a few sets of the cache.
Index padded_stride(Index order) {
  return ((order + kOverread - 1) / kOverread | 1) * kOverread;
}

constexpr Index kSweepsPerPass = 64;
constexpr int kMostSweepsPerValue = 50;

/// Turns x into the v for which I - v v' takes it to a multiple of its first axis, and returns that multiple.
double make_reflector(double* x, Index count) {
  const double head = x[0];
  const double tail = sum_over(1, count, [&](Index i) { return x[i] * x[i]; });
  const double norm = std::copysign(std::sqrt(head * head + tail), head);
  const bool is_done = tail < kEpsilon * kEpsilon * kEpsilon * kEpsilon;
  x[0] += norm;
  const double factor = is_done ? 0 : 1 / std::sqrt(norm * x[0]);
  for (Index i = 0; i < count; ++i) x[i] *= factor;
  return is_done ? head : -norm;
}

}  // namespace

ImplicitQl::ImplicitQl(Index largest_order, const Kernels& kernels)
    : kernels_(&kernels),
      matrices_(std::size_t{2} * padded_stride(largest_order) * largest_order + kOverread),
      vectors_(std::size_t{3} * padded_stride(largest_order)),
      diagonal_(largest_order),
      beside_(largest_order),
      rotations_(std::size_t{2} * kSweepsPerPass * largest_order),
      ranks_(largest_order) {
  sweeps_.reserve(kSweepsPerPass);
}

/// Each reflector replaces its column. With p = A v and w = p - (v'p / 2) v, it makes A - v w' - w v'.
void ImplicitQl::reduce(const Padded& a) {
  const Index n = a.order;
  std::fill_n(vectors_.begin(), 3 * a.stride, 0.0);
  const double* v = vectors_.data();
  double* w = &vectors_[a.stride];
  double* image = w + a.stride;
  for (Index k = 0; k < n; ++k) {
    double* next = a.column(k);
    dispatched([&, v, w] {
      for (Index i = k; i < n; ++i) next[i] -= v[i] * w[k] + w[i] * v[k];
      diagonal_[k] = next[k];
      beside_[k] = k + 1 < n ? make_reflector(next + k + 1, n - k - 1) : 0;
    });
    kernels_->reflect_both_sides(a, k + 1, v, w, next, image);
    dispatched([=] {
      const double half = sum_over(k + 1, n, [&](Index i) { return next[i] * image[i]; }) / 2;
      for (Index i = k + 1; i < n; ++i) image[i] -= half * next[i];
    });
    // The kernels go by whole vectors, and must find no entry before the reflector's first.
    for (Index i = std::max(0, k + 1 - kOverread); i <= k; ++i) next[i] = image[i] = 0;
    v = next;
    std::swap(w, image);
  }
}

/// One step with Wilkinson's shift, which chases a bulge from the last row up to the first.
void ImplicitQl::sweep(Index first, Index last) {
  double* d = diagonal_.data();
  double* e = beside_.data();
  double* rotation = &rotations_[rotation_values_];
  const double slope = (d[first + 1] - d[first]) / (2 * e[first]);
  double g = d[last] - d[first] + e[first] / (slope + std::copysign(std::sqrt(slope * slope + 1), slope));
  double sine = 1;
  double cosine = 1;
  double moved = 0;
  for (Index i = last - 1; i >= first; --i) {
    const double f = sine * e[i];
    const double b = cosine * e[i];
    double square = f * f + g * g;
    double norm = e[i + 1] = std::sqrt(square);
    // After an underflow the matrix has split here, and needs no rotation.
    if (square < std::numeric_limits<double>::min()) [[unlikely]]
      g = square = norm = 1;
    // Each rotation waits for the one before, so as little as possible waits for the root.
    const double inverse = 1 / square;
    const double below = d[i + 1] - moved;
    const double r = (d[i] - below) * f + 2 * b * g;
    sine = f * inverse * norm;
    cosine = g * inverse * norm;
    moved = f * r * inverse;
    d[i + 1] = below + moved;
    g = g * r * inverse - b;
    *rotation++ = cosine;
    *rotation++ = sine;
  }
  d[first] -= moved;
  e[first] = g;
  e[last] = 0;
  rotation_values_ += std::size_t{2} * (last - first);
  sweeps_.push_back({first, last});
}

bool ImplicitQl::iterate(const Padded* vectors, Index order) {
  const auto apply = [&] {
    if (vectors != nullptr) kernels_->rotate_columns(*vectors, sweeps_, rotations_.data());
    sweeps_.clear();
    rotation_values_ = 0;
  };
  int sweeps = 0;
  for (Index first = 0; first < order && sweeps < kMostSweepsPerValue;) {
    Index last = first;
    while (std::abs(beside_[last]) > kEpsilon) ++last;
    if (last == first) {
      ++first;
      sweeps = 0;
      continue;
    }
    ++sweeps;
    dispatched([&] { sweep(first, last); });
    if (length(sweeps_) == kSweepsPerPass) apply();
  }
  apply();
  return sweeps < kMostSweepsPerValue;
}

bool ImplicitQl::solve(MutableSquare matrix, double size, bool with_vectors, MutableView values) {
  const Index n = matrix.order;
  void* room = matrices_.data();
  std::size_t bytes = matrices_.size() * sizeof(double);
  const Padded a{static_cast<double*>(std::align(Arena::kCacheLine, 0, room, bytes)), n, padded_stride(n)};
  const Padded z{a.column(n), n, a.stride};
  const double unit = std::isnormal(size) ? size : 1;
  symmetrise(matrix);
  std::fill(a.values, z.column(with_vectors ? n : 0), 0.0);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) a.column(j)[i] = matrix(i, j) * (1 / unit);
    if (with_vectors) z.column(j)[j] = 1;
  }
  reduce(a);
  if (with_vectors) {
    kernels_->reflect_columns(z, a);
    for_each_packed(n, [&](Index, Index i, Index j) { std::swap(z.column(j)[i], z.column(i)[j]); });
  }
  if (!iterate(with_vectors ? &z : nullptr, n)) return false;

  std::iota(ranks_.begin(), ranks_.begin() + n, 0);
  std::sort(ranks_.begin(), ranks_.begin() + n,
            [&](Index i, Index j) { return diagonal_[i] < diagonal_[j]; });
  for (Index j = 0; j < n; ++j) {
    values[j] = unit * diagonal_[ranks_[j]];
    if (with_vectors) std::copy_n(z.column(ranks_[j]), n, matrix.column(j));
  }
  return true;
}

}  // namespace innerpath::core
