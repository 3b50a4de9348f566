#include "solver/dual_matrices.hpp"

#include <utility>

namespace innerpath::core {
namespace {

// A dual matrix that the rows alone determine cannot be held rigid. This share of the largest dual stands for
// a diagonal entry of zero: the root of rounding, so that the Schur complement keeps half of its digits.
constexpr double kLeastDiagonal = 1.5e-8;

}  // namespace

void DualMatrices::drop_noise(double noise) {
  for (const ConstraintMatrices& own : eliminated_.cones()) keep_within_diagonal(own, noise);
}

void DualMatrices::write_scalings(MutableView scalings, bool may_move) {
  fill(scalings, 0);
  for (Index c = 0; c < length(eliminated_.cones()); ++c) {
    const ConstraintMatrices& own = eliminated_.cones()[c];
    const MutableMatrixScaling out{&scalings[eliminated_.first_scaling(c)], own.order, own.cone.is_curved};
    for (Index i = 0; i < own.order; ++i) {
      const double diagonal = may_move ? dual_of(own)[packed_place(own.order, i, i)] : 0;
      const double r = own.cone.is_variable
                           ? std::pow(std::max(diagonal, kLeastDiagonal * largest_dual_), -0.25)
                           : std::pow(diagonal, 0.25);
      out.r()(i, i) = out.r_transposed()(i, i) = r;
      if (!own.cone.is_curved) continue;
      out.rotated()(i, i) = out.rotated_transposed()(i, i) = r;
      out.p()(i, i) = out.p_transposed()(i, i) = 1;
    }
    if (own.cone.is_curved) fill(out.weights(), 1);
  }
}

void DualMatrices::take_up_residuals(MutableView right) {
  for (Index c = 0; c < length(eliminated_.cones()); ++c) {
    const ConstraintMatrices& own = eliminated_.cones()[c];
    if (!own.cone.is_variable) continue;
    const Square r = eliminated_.scaling(c).r();
    packed_.resize(own.cone.size);
    for_each_packed(own.order, [&](Index place, Index i, Index j) {
      const double residual = std::exchange(right[own.variables[place]], 0) / own.coefficients[place];
      dual_of(own)[place] -= residual;
      packed_[place] = std::pow(r(i, i) * r(j, j), 2) * residual;
    });
    eliminated_.add_products(c, packed_, -1, right);
  }
}

bool DualMatrices::move(View solution) {
  bool has_dropped = false;
  for (Index c = 0; c < length(eliminated_.cones()); ++c) {
    const ConstraintMatrices& own = eliminated_.cones()[c];
    const Square r = eliminated_.scaling(c).r();
    if (own.cone.is_variable) {
      own.add_combination(solution, 1, dual_of(own));
    } else {
      for_each_packed(own.order, [&](Index place, Index i, Index j) {
        dual_of(own)[place] -= r(i, i) * r(j, j) * solution[own.first_node + place];
      });
    }
    has_dropped = keep_within_diagonal(own, 0) || has_dropped;
  }
  return has_dropped;
}

bool DualMatrices::keep_within_diagonal(const ConstraintMatrices& own, double noise) {
  const MutableView z = dual_of(own);
  const auto root = [&](Index i) {
    const double diagonal = z[packed_place(own.order, i, i)];
    return diagonal < noise ? 0 : std::sqrt(diagonal);
  };
  bool has_changed = false;
  for_each_packed(own.order, [&](Index place, Index i, Index j) {
    const double most = kOffDiagonal * root(i) * root(j);
    if (std::abs(z[place]) <= most) return;
    z[place] = std::copysign(most, z[place]);
    has_changed = true;
  });
  return has_changed;
}

}  // namespace innerpath::core
