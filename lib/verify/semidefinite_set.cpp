#include "verify/semidefinite_set.hpp"

#include "linalg/symmetric.hpp"

namespace innerpath::core {

/// Scaled to a unit diagonal, the matrix is the same in any units, and its Cholesky factorisation is exact
/// for entries that differ by a few roundings each.
bool is_semidefinite(View v, View room, double multiple) {
  const Index order = order_of(length(v));
  Vector unit(order);
  for (Index j = 0; j < order; ++j) {
    const Index place = packed_place(order, j, j);
    const double diagonal = v[place] + multiple * room[place];
    if (!(diagonal >= 0)) return false;
    unit[j] = 1 / std::sqrt(diagonal);
  }
  Buffer<double> values(square_size(order));
  const MutableSquare matrix{values.data(), order};
  for_each_packed(order, [&](Index place, Index i, Index j) {
    matrix(i, j) = v[place] == 0 ? 0 : v[place] * unit[i] * unit[j] / kOffDiagonal;
  });
  for (Index j = 0; j < order; ++j) matrix(j, j) = 1 + 2 * (order + 2) * kEpsilon;
  return factorise_cholesky(matrix);
}

void make_semidefinite(MutableView v) {
  constexpr double kGrowth = 4;
  const Index order = order_of(length(v));
  const auto diagonal = [&](Index j) -> double& { return v[packed_place(order, j, j)]; };
  for (Index j = 0; j < order; ++j) diagonal(j) = std::max(diagonal(j), 0.0);
  // A row that is all noise may be far outside, and must not raise the others.
  for_each_packed(order, [&](Index place, Index i, Index j) {
    const double most = kOffDiagonal * std::sqrt(diagonal(i)) * std::sqrt(diagonal(j));
    if (i != j) v[place] = std::clamp(v[place], -most, most);
  });
  double share = 0;
  // With a share of the order, the diagonal dominates.
  while (share < order && !is_semidefinite(v, v, share)) share = kGrowth * std::max(share, order * kEpsilon);
  for (Index j = 0; j < order; ++j) diagonal(j) *= 1 + share;
}

}  // namespace innerpath::core
