#include "linalg/symmetric.hpp"

#include "linalg/blas.hpp"
#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

// Up to this order, a call of the BLAS costs more than it saves.
constexpr Index kSmallOrder = 32;

/// Calls visit(i, j) for i in [first(j), order), in tiles that stay in cache.
template <class First, class Visit>
void by_tiles(Index order, const First& first, const Visit& visit) {
  constexpr Index kTile = 8;
  for (Index left = 0; left < order; left += kTile) {
    const Index right = std::min(order, left + kTile);
    for (Index i = first(left); i < order; ++i) {
      for (Index j = left; j < right && first(j) <= i; ++j) visit(i, j);
    }
  }
}

void add_multiple(double* __restrict out, double factor, const double* in, Index count) {
  for (Index i = 0; i < count; ++i) out[i] += factor * in[i];
}

}  // namespace

void unpack_lower(View packed, MutableSquare out) {
  dispatched([=] {
    for_each_packed(out.order,
                    [&](Index k, Index i, Index j) { out(i, j) = packed[k] * (1 / kOffDiagonal); });
    for (Index j = 0; j < out.order; ++j) out(j, j) = packed[packed_place(out.order, j, j)];
  });
}

void unpack(View packed, MutableSquare out) {
  unpack_lower(packed, out);
  symmetrise(out);
}

void pack(Square matrix, MutableView out) {
  dispatched([=] {
    for_each_packed(matrix.order, [&](Index k, Index i, Index j) { out[k] = kOffDiagonal * matrix(i, j); });
    for (Index j = 0; j < matrix.order; ++j) out[packed_place(matrix.order, j, j)] = matrix(j, j);
  });
}

void transpose(Square matrix, MutableSquare out) {
  by_tiles(
      matrix.order, [](Index) { return 0; }, [=](Index i, Index j) { out(j, i) = matrix(i, j); });
}

void symmetrise(MutableSquare matrix) {
  by_tiles(
      matrix.order, [](Index j) { return j + 1; }, [=](Index i, Index j) { matrix(j, i) = matrix(i, j); });
}

void times_vector(Square lower, const double* in, double* out) {
  const Index n = lower.order;
  if (n > kSmallOrder / 2) return blas_symmetric_times(n, lower.values, in, out);
  std::fill_n(out, n, 0.0);
  for (Index j = 0; j < n; ++j) {
    double sum = lower(j, j) * in[j];
    for (Index i = j + 1; i < n; ++i) {
      sum += lower(i, j) * in[i];
      out[i] += lower(i, j) * in[j];
    }
    out[j] += sum;
  }
}

bool factorise_cholesky(MutableSquare matrix) {
  const Index n = matrix.order;
  if (n > kSmallOrder) return blas_cholesky(n, matrix.values) && std::isfinite(matrix(n - 1, n - 1));
  return dispatched([=] {
    for (Index j = 0; j < n; ++j) {
      if (!(matrix(j, j) > 0 && matrix(j, j) < kInfinity)) return false;
      const double inverse = 1 / std::sqrt(matrix(j, j));
      for (Index i = j; i < n; ++i) matrix(i, j) *= inverse;
      for (Index k = j + 1; k < n; ++k) add_multiple(&matrix(k, k), -matrix(k, j), &matrix(k, j), n - k);
    }
    return true;
  });
}

}  // namespace innerpath::core
