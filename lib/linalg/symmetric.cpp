#include "linalg/symmetric.hpp"

#include "linalg/blas.hpp"
#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

// Up to these orders, a call of the BLAS costs more than it saves.
constexpr Index kSmallProduct = 6;
constexpr Index kSmallCholesky = 32;
// A product of matrices is this many times as fast, for each multiplication, as one of vectors.
constexpr double kOverVectors = 5;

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

void multiply_small(Square a, Square b, MutableSquare out) {
  unrolled<3, 4, 5, 6>(a.order, [=](auto order) {
    for (Index j = 0; j < order; ++j) {
      std::array<double, kSmallProduct> sum{};
      for (Index k = 0; k < order; ++k) {
        for (Index i = 0; i < order; ++i) sum[i] += a.values[k * order + i] * b.values[k * order + j];
      }
      std::copy_n(sum.begin(), static_cast<Index>(order), out.values + j * order);
    }
  });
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

void multiply(Square a, Square b, MutableSquare out) {
  const Index n = a.order;
  n <= kSmallProduct ? multiply_small(a, b, out) : blas_multiply(n, n, n, a.values, b.values, out.values);
}

void multiply_lower(Square a, Square b, MutableSquare out) {
  const Index n = a.order;
  if (n <= kSmallProduct) return multiply_small(a, b, out);
  // Narrower panels waste less above the diagonal, but the BLAS copies `a` again for each.
  const Index width = n < 200 ? 32 : n < 600 ? 64 : 96;
  for (Index j = 0; j < n; j += width)
    blas_multiply(n - j, std::min(width, n - j), n, &a(j, 0), &b(j, 0), &out(j, j));
}

void multiply_by_triangle(Square lower, MutableSquare matrix) {
  const Index n = lower.order;
  if (n > kSmallProduct) return blas_multiply_by_triangle(n, lower.values, matrix.values);
  for (Index j = 0; j < n; ++j) {
    for (Index i = n - 1; i >= 0; --i)
      matrix(i, j) = sum_over(0, i + 1, [&](Index k) { return lower(i, k) * matrix(k, j); });
  }
}

void times_vector(Square lower, const double* in, double* out) {
  const Index n = lower.order;
  if (n > kSmallCholesky) return blas_symmetric_times(n, lower.values, in, out);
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
  if (n > kSmallCholesky) return blas_cholesky(n, matrix.values) && std::isfinite(matrix(n - 1, n - 1));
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

/// A X.
MutableSquare Congruence::times(Square a, View packed) {
  const Index n = a.order;
  const MutableSquare product{product_.data(), n};
  const auto is_sparse = [=] {
    return sum_over(0, length(packed), [&](Index k) { return packed[k] != 0 ? kOverVectors : 0; }) <
           length(packed);
  };
  if (n <= 2 * kSmallProduct || !dispatched(is_sparse)) {
    unpack(packed, {result_.data(), n});
    multiply(a, {result_.data(), n}, product);
    return product;
  }
  std::fill_n(product.values, square_size(n), 0.0);
  dispatched([=] {
    for_each_packed(n, [&](Index k, Index i, Index j) {
      if (packed[k] == 0) return;
      const double value = i == j ? packed[k] : packed[k] * (1 / kOffDiagonal);
      add_multiple(product.column(j), value, a.column(i), n);
      if (i != j) add_multiple(product.column(i), value, a.column(j), n);
    });
  });
  return product;
}

MutableSquare Congruence::of(Square a, View packed) {
  const MutableSquare result{result_.data(), a.order};
  multiply_lower(times(a, packed), a, result);
  return result;
}

void Congruence::entries_of(Square a, Square a_transposed, View packed, std::span<const PackedEntry> entries,
                            MutableView out) {
  const Index n = a.order;
  if (kOverVectors * length(entries) > length(packed)) {
    const Square whole = of(a, packed);
    for (Index k = 0; k < length(entries); ++k)
      out[k] = entries[k].factor() * whole(entries[k].row, entries[k].column);
    return;
  }
  const MutableSquare rows{result_.data(), n};
  transpose(times(a, packed), rows);
  dispatched([=] {
    for (Index k = 0; k < length(entries); ++k) {
      const double* left = rows.column(entries[k].row);
      const double* right = a_transposed.column(entries[k].column);
      out[k] = entries[k].factor() * sum_over(0, n, [&](Index i) { return left[i] * right[i]; });
    }
  });
}

}  // namespace innerpath::core
