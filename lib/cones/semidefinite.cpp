#include "cones/semidefinite.hpp"

#include <utility>

namespace innerpath::core {
namespace {

// Of the way to the boundary.
constexpr double kSemidefiniteFraction = 0.9;
// A point is far outside if its least eigenvalue is this share of its largest. It then says little of the
// solution's size, and is sent this many times as far inside. The first steps undo a start that is too large.
// One that is too small grows by only a half in each, and without an interior the solution is very large.
constexpr double kFarOutside = 0.1;
constexpr double kFarInside = 5e4;
// Up to this order, a Cholesky factorisation is the quicker way to see that a step stays inside.
constexpr Index kLargestScreened = 48;

Index largest_order(const EliminatedCones& eliminated) {
  Index order = 0;
  for (const ConstraintMatrices& own : eliminated.cones()) order = std::max(order, own.order);
  return order;
}

/// A constant entry's variable has none, and never moves.
double curvature_of(const Program& program, const ConstraintMatrices& matrices) {
  double most = 0;
  program.with_form(length(program.layout().forms) - 1, [&]<class T>(const Form<T>& objective) {
    for (Index k = 0; k < length(matrices.variables); ++k) {
      const double coefficient = matrices.coefficients[k];
      most = std::max(most, lane(objective.diagonal[matrices.variables[k]], 0) / (coefficient * coefficient));
    }
  });
  return most;
}

template <class Visit>
void for_each_diagonal(Index order, const Visit& visit) {
  for (Index j = 0, place = 0; j < order; place += order - j++) visit(place, j);
}

}  // namespace

SemidefiniteCones::SemidefiniteCones(const Program& program, ConeLayout& layout, const NewtonSystem& system)
    : ConeBlock(program, layout),
      eliminated_(system.eliminated()),
      first_scaling_(system.block_start(program.rows())),
      eigenvalues_(largest_order(eliminated_)) {
  for (const ConstraintMatrices& own : eliminated_.cones()) {
    cones_.push_back({length(cones_), own.order, own.cone.size, last_, length(lambda_), own.cone.is_variable,
                      own.cone.is_curved});
    layout.cones.push_back({last_, own.cone.size, 1, own.order});
    lambda_.resize(lambda_.size() + own.order);
    for_each_packed(own.order, [&](Index place, Index row, Index column) {
      const Index k = own.first_node + place;
      add_side(layout, {k, 1, program.limits().lower[k]}, row == column ? 1 : 0);
    });
  }
  layout.own_values += cones_.size() * sizeof(Step) / sizeof(double);
  residual_.resize(size());
  scaled_residual_.resize(size());
  const Index order = largest_order(eliminated_);
  for (Buffer<double>& square : squares_) square.resize(square_size(order));
  for (Buffer<double>& packed : packed_) packed.resize(packed_size(order));
}

void SemidefiniteCones::measure_violation(View point, Space /*space*/, MutableView shift) const {
  for (const Cone& cone : cones_) {
    const MutableSquare matrix{squares_[0].data(), cone.order};
    unpack_lower(cone.sides(point), matrix);
    const View values = eigenvalues_.find(matrix, false);
    const bool is_far = -values[0] > kFarOutside * values.back();
    fill(shift.subspan(cone.side, cone.size), -values[0] * (is_far ? kFarInside : 1));
  }
}

/// With X = L L' and L'Y L = U Lambda^2 U', R' is L U Lambda^(-1/2).
void SemidefiniteCones::find_scaling(const Cone& cone, View x, View y, const MutableMatrixScaling& out) {
  const MutableSquare r = out.r();
  const Index n = cone.order;
  const MutableSquare factor{squares_[0].data(), n};
  // Rounding may have left X just outside the cone. If it is far outside, the scaling is not finite.
  unpack_lower(x, factor);
  for (double shift = kEpsilon; !factorise_cholesky(factor) && shift < 1; shift *= 8) {
    unpack_lower(x, factor);
    for (Index j = 0; j < n; ++j) factor(j, j) *= 1 + 8 * shift;
  }
  for (Index j = 0; j < n; ++j) std::fill_n(factor.column(j), j, 0.0);
  transpose(factor, r);
  const MutableSquare vectors = eliminated_.products().congruence(r, y, Shape::upper);
  const View squares = eigenvalues_.find(vectors, true);
  for (Index j = 0; j < n; ++j) {
    const double lambda = std::sqrt(std::max(std::abs(squares[j]), kEpsilon * squares.back()));
    lambda_[cone.first_lambda + j] = lambda;
    const double inverse_root = 1 / std::sqrt(lambda);
    for (Index i = 0; i < n; ++i) vectors(i, j) *= inverse_root;
  }
  transpose(vectors, r);
  eliminated_.products().multiply(factor, r, out.r_transposed(), Shape::lower);
  transpose(out.r_transposed(), r);
}

void SemidefiniteCones::find_damping(const Cone& cone, const MutableMatrixScaling& out) {
  eliminated_.products().multiply_lower(out.r(), out.r(), out.p());
  const View omega = eigenvalues_.find(out.p(), true);
  for_each_packed(cone.order, [&](Index place, Index i, Index j) {
    out.weights()[place] = 1 / (1 + cone.curvature * std::abs(omega[i] * omega[j]));
  });
  transpose(out.p(), out.p_transposed());
  eliminated_.products().multiply(out.p_transposed(), out.r_transposed(), out.rotated());
  transpose(out.rotated(), out.rotated_transposed());
}

/// A residual that is only the rounding of Y is left alone, which spares its products.
void SemidefiniteCones::scale_residual(Cone& cone, const Variables& variables, Square r) {
  const ConstraintMatrices& matrices = matrices_of(cone);
  const MutableView residual = own_part(cone, residual_);
  if (!cone.is_variable) copy(cone.sides(slack_residual_), residual);
  for (Index k = 0; k < length(matrices.variables); ++k)
    residual[k] = variables.iterate.residuals.dual[matrices.variables[k]] / matrices.coefficients[k];
  if (cone.is_curved) add_scaled(residual, -cone.curvature, cone.sides(slack_residual_));
  const View y = cone.sides(cone.is_variable ? variables.multiplier : variables.slack);
  double least = kInfinity;
  for_each_diagonal(cone.order, [&](Index place, Index) { least = std::min(least, y[place]); });
  const auto beyond_rounding = [&](Index k) {
    return std::abs(residual[k]) > 16 * kEpsilon * std::max(std::abs(y[k]), least) ? 1.0 : 0.0;
  };
  cone.has_residual = dispatched([&] { return sum_over(0, cone.size, beyond_rounding); }) > 0;
  if (cone.has_residual)
    pack(eliminated_.products().congruence(r, residual), own_part(cone, scaled_residual_));
}

void SemidefiniteCones::scale(const Variables& variables, View residual, BarrierLevels /*barrier*/,
                              NewtonMatrix& matrix, StepRules& rules) {
  rules.fraction = std::min(rules.fraction, kSemidefiniteFraction);
  slack_residual_ = residual;
  for (Cone& cone : cones_) {
    const MutableMatrixScaling out{&matrix.conic_rows[first_scaling_ + eliminated_.first_scaling(cone.index)],
                                   cone.order, cone.is_curved};
    const View s = cone.sides(variables.slack);
    const View z = cone.sides(variables.multiplier);
    find_scaling(cone, cone.is_variable ? s : z, cone.is_variable ? z : s, out);
    if (cone.is_curved) {
      cone.curvature = matrix.weight.back() * curvature_of(program_, matrices_of(cone));
      find_damping(cone, out);
    }
    scale_residual(cone, variables, out.r());
  }
}

/// Those of Y and of X, which add up to the target.
std::array<MutableView, 2> SemidefiniteCones::scaled_steps(const Cone& cone,
                                                           const Direction& direction) const {
  const MutableView dy = MutableView(packed_[0]).first(cone.size);
  const MutableView dx = MutableView(packed_[1]).first(cone.size);
  copy(View(direction.solution).subspan(matrices_of(cone).first_node, cone.size), dy);
  if (cone.has_residual)
    add_scaled(dy, step_in(cone, direction.own).residual_share, own_part(cone, scaled_residual_));
  copy(cone.sides(direction.target), dx);
  add_scaled(dx, -1, dy);
  if (cone.is_curved) {
    eliminated_.damp(cone.index, dx);
    copy(cone.sides(direction.target), dy);
    add_scaled(dy, -1, dx);
  }
  return {dy, dx};
}

/// The lower triangle of (A B + B A) / 2.
MutableSquare SemidefiniteCones::product_of(const Cone& cone, View a, View b) const {
  const MutableSquare left{squares_[0].data(), cone.order};
  const MutableSquare right{squares_[1].data(), cone.order};
  const MutableSquare product{squares_[2].data(), cone.order};
  unpack(a, left);
  unpack(b, right);
  eliminated_.products().multiply(left, right, product);
  transpose(product, left);
  for_each_packed(cone.order,
                  [=](Index, Index i, Index j) { product(i, j) = (product(i, j) + left(i, j)) / 2; });
  return product;
}

/// An affine target Q is diagonal, so that dY o (Q - dY) takes only half of a product.
MutableSquare SemidefiniteCones::second_order_terms(const Cone& cone, const Direction& base) const {
  const auto [dy, dx] = scaled_steps(cone, base);
  if (step_in(cone, base.own).is_affine == 0) return product_of(cone, dy, dx);
  const MutableSquare step{squares_[0].data(), cone.order};
  const MutableSquare product{squares_[2].data(), cone.order};
  double* q = squares_[1].data();
  for_each_diagonal(cone.order, [&](Index place, Index j) { q[j] = base.target[cone.side + place]; });
  unpack(dy, step);
  eliminated_.products().multiply_lower(step, step, product);
  for_each_packed(cone.order, [=](Index, Index i, Index j) {
    product(i, j) = step(i, j) * (q[i] + q[j]) / 2 - product(i, j);
  });
  return product;
}

/// What moves the eigenvalues of the product after the target's step into its range.
MutableSquare SemidefiniteCones::change_of_products(const Cone& cone, const Target& target) const {
  const std::array<MutableView, 2> after = scaled_steps(cone, *target.base);
  for (const Index which : {0, 1}) {
    const double step = (which == 0) == cone.is_variable ? target.step.dual : target.step.primal;
    for (double& entry : after[which]) entry *= step;
    for_each_diagonal(cone.order, [&](Index place, Index j) { after[which][place] += lambda_of(cone)[j]; });
  }
  const MutableSquare vectors = product_of(cone, after[0], after[1]);
  const View products = eigenvalues_.find(vectors, true);
  const MutableSquare weighted{squares_[0].data(), cone.order};
  for (Index j = 0; j < cone.order; ++j) {
    const double change = target.change_of(products[j]);
    for (Index i = 0; i < cone.order; ++i) weighted(i, j) = change * vectors(i, j);
  }
  const MutableSquare change{squares_[1].data(), cone.order};
  eliminated_.products().multiply_lower(weighted, vectors, change);
  return change;
}

/// Lambda o Q = B has the solution Q_ij = 2 B_ij / (lambda_i + lambda_j).
void SemidefiniteCones::set_target(const Cone& cone, const Target& target, MutableView q) const {
  const double* lambda = lambda_of(cone);
  const auto add_solution = [&](MutableSquare b, double factor) {
    dispatched([=] {
      for_each_packed(cone.order, [&](Index, Index i, Index j) { b(i, j) /= lambda[i] + lambda[j]; });
    });
    pack(b, packed_[0]);
    add_scaled(q, 2 * factor, packed_[0]);
  };
  if (target.kind == Target::Kind::centred) {
    const MutableSquare change = change_of_products(cone, target);
    std::copy_n(&target.base->target[cone.side], cone.size, q.begin());
    return add_solution(change, 1);
  }
  const bool is_corrected = target.kind == Target::Kind::corrected && target.weight != 0;
  const MutableSquare terms = is_corrected ? second_order_terms(cone, *target.base) : MutableSquare{};
  fill(q, 0);
  for_each_diagonal(cone.order, [&](Index place, Index j) {
    q[place] = target.barrier / lambda[j] - target.products * lambda[j];
  });
  if (is_corrected) add_solution(terms, -target.weight);
}

/// With dY = sum F_i solution_i + its residual, dX is R'(Q - R dY R')R. The part of that which the solution
/// does not give goes to the nodes' equations.
void SemidefiniteCones::add_right_side(const Variables& variables, View residual, const Target& target,
                                       Direction& direction) const {
  for (const Cone& cone : cones_) {
    const ConstraintMatrices& matrices = matrices_of(cone);
    const MutableView q = cone.sides(direction.target);
    set_target(cone, target, q);
    Step& step = step_in(cone, direction.own);
    step.is_affine = target.kind == Target::Kind::affine ? 1 : 0;
    step.residual_share = target.residuals;
    if (cone.is_variable) {
      // The variables' right side is a multiple of their dual residual, which need not be the target's.
      double product = 0;
      double square = 0;
      for (const Index j : matrices.variables) {
        const double own = variables.iterate.residuals.dual[j];
        product -= own * std::exchange(direction.right[j], 0);
        square += own * own;
      }
      step.residual_share = square > 0 ? product / square : 0;
      eliminated_.add_products(cone.index, cone.sides(residual), target.residuals, direction.right);
    }
    if (target.kind == Target::Kind::affine && !cone.has_residual && !cone.is_curved) {
      const View x = cone.sides(cone.is_variable ? variables.slack : variables.multiplier);
      eliminated_.add_products(cone.index, x, -matrices.sign() * target.products, direction.right);
      continue;
    }
    const MutableView known = MutableView(packed_[0]).first(cone.size);
    copy(q, known);
    if (cone.has_residual) add_scaled(known, -step.residual_share, own_part(cone, scaled_residual_));
    eliminated_.add_unscaled_products(cone.index, known, matrices.sign(), direction.right);
  }
}

/// Minus one over the least eigenvalue of Lambda^(-1/2) step Lambda^(-1/2).
double SemidefiniteCones::step_to_boundary(const Cone& cone, View scaled_step, double longest) const {
  if (longest == 0) return 0;
  const Index n = cone.order;
  const MutableSquare matrix{squares_[0].data(), n};
  if (n <= kLargestScreened) {
    unpack_lower(scaled_step, matrix);
    for (Index j = 0; j < n; ++j) matrix(j, j) += lambda_of(cone)[j] / longest;
    if (factorise_cholesky(matrix)) return longest;
  }
  double* factor = squares_[1].data();
  for (Index j = 0; j < n; ++j) factor[j] = 1 / std::sqrt(lambda_of(cone)[j]);
  unpack_lower(scaled_step, matrix);
  dispatched(
      [=] { for_each_packed(n, [&](Index, Index i, Index j) { matrix(i, j) *= factor[i] * factor[j]; }); });
  const double least = eigenvalues_.least(matrix, -1 / longest);
  return least * longest < -1 ? -1 / least : longest;
}

/// Leaves the step of X in packed_[0], and calls visit_variable(j, dx_j) on each entry of a matrix variable.
template <class Visit>
void SemidefiniteCones::unscale(const Cone& cone, View scaled_step, double residuals,
                                const Visit& visit_variable) const {
  const ConstraintMatrices& matrices = matrices_of(cone);
  pack(eliminated_.products().congruence(eliminated_.scaling(cone.index).r_transposed(), scaled_step),
       packed_[0]);
  for (Index k = 0; k < length(matrices.variables); ++k) {
    visit_variable(matrices.variables[k],
                   (packed_[0][k] - residuals * slack_residual_[cone.side + k]) / matrices.coefficients[k]);
  }
}

Reach SemidefiniteCones::recover(const Variables& /*variables*/, View residual, StepLengths longest,
                                 Direction& direction) {
  Reach reach{longest};
  for (const Cone& cone : cones_) {
    Step& step = step_in(cone, direction.own);
    const MutableView linear = cone.sides(cone.is_variable ? direction.multiplier : direction.slack);
    fill(linear, 0);
    if (cone.has_residual) add_scaled(linear, step.residual_share, own_part(cone, residual_));
    matrices_of(cone).add_combination(direction.solution, 1, linear);

    const std::array<MutableView, 2> scaled = scaled_steps(cone, direction);
    const View ds = scaled[cone.is_variable ? 1 : 0];
    const View dz = scaled[cone.is_variable ? 0 : 1];
    step.ds_z = step.s_dz = 0;
    for_each_diagonal(cone.order, [&](Index place, Index j) {
      step.ds_z += ds[place] * lambda_of(cone)[j];
      step.s_dz += dz[place] * lambda_of(cone)[j];
    });
    step.ds_dz = dot(ds, dz);
    Reach own{{step_to_boundary(cone, ds, reach.boundary.primal),
               step_to_boundary(cone, dz, reach.boundary.dual), cone.side, cone.side},
              step.ds_z,
              step.s_dz,
              step.ds_dz};

    if (is_unscaled_early(cone)) {
      unscale(cone, scaled[1], direction.residuals, [&](Index j, double dx) { direction.solution[j] = dx; });
      copy(View(packed_[0]).first(cone.size),
           cone.sides(cone.is_variable ? direction.slack : direction.multiplier));
      if (cone.is_curved) add_scaled(linear, cone.curvature, packed_[0]);
    } else if (cone.has_residual) {
      own.hidden_dual_step = dot(scaled[1], own_part(cone, scaled_residual_));
      if (cone.is_variable)
        own.hidden_dual_step -= direction.residuals * dot(own_part(cone, residual_), cone.sides(residual));
    }
    reach = join(reach, own);
  }
  return reach;
}

double SemidefiniteCones::product_after(const Variables& /*variables*/, const Direction& direction,
                                        const ConeLayout::Extent& cone, StepLengths step) const {
  const Cone& own = *std::partition_point(cones_.begin(), cones_.end(),
                                          [&](const Cone& other) { return other.side < cone.first; });
  const Step& sums = step_in(own, direction.own);
  const View lambda = View(lambda_).subspan(own.first_lambda, own.order);
  return (dot(lambda, lambda) + Reach{{}, sums.ds_z, sums.s_dz, sums.ds_dz}.change_after(step)) / own.order;
}

void SemidefiniteCones::move(Variables& variables, const Direction& direction, StepLengths step) {
  ConeBlock::move(variables, direction, step);
  for (const Cone& cone : cones_) {
    if (is_unscaled_early(cone)) continue;
    unscale(cone, scaled_steps(cone, direction)[1], direction.residuals,
            [&](Index j, double dx) { variables.iterate.x[j] += step.primal * dx; });
    add_scaled(cone.sides(cone.is_variable ? variables.slack : variables.multiplier),
               cone.is_variable ? step.primal : step.dual, packed_[0]);
  }
}

}  // namespace innerpath::core
