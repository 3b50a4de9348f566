#include "linalg/products.hpp"

namespace innerpath::core {
namespace {

// A product of matrices is this many times as fast, for each multiplication, as one of vectors.
constexpr double kOverVectors = 8;

bool is_sparse(View packed) {
  return dispatched([=] {
    return sum_over(0, length(packed), [&](Index k) { return packed[k] != 0 ? kOverVectors : 0; }) <
           length(packed);
  });
}

/// out = A X.
void multiply_sparse(Square a, View packed, MutableSquare out) {
  const Index n = a.order;
  std::fill_n(out.values, square_size(n), 0.0);
  const auto add = [=](Index to, double factor, Index from) {
    double* __restrict column = out.column(to);
    for (Index i = 0; i < n; ++i) column[i] += factor * a(i, from);
  };
  dispatched([=] {
    for_each_packed(n, [&](Index k, Index i, Index j) {
      if (packed[k] == 0) return;
      const double value = i == j ? packed[k] : packed[k] * (1 / kOffDiagonal);
      add(j, value, i);
      if (i != j) add(i, value, j);
    });
  });
}

}  // namespace

Products::Products(Index largest_order)
    : packed_(square_size(largest_order) + static_cast<std::size_t>(kOverread) * largest_order),
      product_(square_size(largest_order)),
      result_(product_.size()) {}

void Products::run(const SquareProduct& product) {
  const double n = product.order;
  if (team_ == nullptr || !team_->is_worth_sharing(product.order, n * n * n / kOverVectors)) {
    kernels_->pack_factor(product, 0, 1);
    return kernels_->multiply_squares(product, 0, 1);
  }
  team_->run([&](int part) { kernels_->pack_factor(product, part, team_->size()); });
  team_->run([&](int part) { kernels_->multiply_squares(product, part, team_->size()); });
}

void Products::multiply(Square a, Square b, MutableSquare out, Shape of_a) {
  run({a.order, a.values, of_a, b.values, packed_.data(), out.values, false});
}

void Products::multiply_lower(Square a, Square b, MutableSquare out, Shape of_a) {
  run({a.order, a.values, of_a, b.values, packed_.data(), out.values, true});
}

MutableSquare Products::congruence(Square a, View packed, Shape of_a) {
  const MutableSquare product{product_.data(), a.order};
  const MutableSquare result{result_.data(), a.order};
  if (a.order > 2 * kOverVectors && is_sparse(packed)) {
    multiply_sparse(a, packed, product);
  } else {
    unpack(packed, result);
    multiply(a, result, product, of_a);
  }
  multiply_lower(a, product, result, of_a);
  return result;
}

/// With X = L + L' for a triangle L, and P = L A', an entry is A(i, :) P(:, j) + A(j, :) P(:, i).
void Products::congruence_at(Square a, Square a_transposed, View packed, std::span<const PackedEntry> entries,
                             MutableView out) {
  const Index n = a.order;
  if (kOverVectors * length(entries) > length(packed)) {
    const Square whole = congruence(a, packed);
    for (Index k = 0; k < length(entries); ++k)
      out[k] = entries[k].factor() * whole(entries[k].row, entries[k].column);
    return;
  }
  const MutableSquare triangle{result_.data(), n};
  const MutableSquare product{product_.data(), n};
  unpack_lower(packed, triangle);
  for (Index j = 0; j < n; ++j) {
    std::fill_n(triangle.column(j), j, 0.0);
    triangle(j, j) /= 2;
  }
  multiply(triangle, a, product, Shape::lower);
  dispatched([=] {
    const auto half = [&](Index i, Index j) {
      const double* left = a_transposed.column(i);
      const double* right = product.column(j);
      return sum_over(0, n, [&](Index k) { return left[k] * right[k]; });
    };
    for (Index k = 0; k < length(entries); ++k) {
      const auto [place, i, j] = entries[k];
      out[k] = i == j ? 2 * half(i, i) : kOffDiagonal * (half(i, j) + half(j, i));
    }
  });
}

}  // namespace innerpath::core
