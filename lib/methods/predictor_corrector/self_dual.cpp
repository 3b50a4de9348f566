#include "methods/predictor_corrector/self_dual.hpp"

namespace innerpath::core {
namespace {

// Of the way to the boundary.
constexpr double kFraction = 0.99;

}  // namespace

double SelfDual::step(double least_barrier, Direction& affine, Direction& corrected) {
  const double mu = (point_.barrier() * point_.cones().degree() + kappa_) / (point_.cones().degree() + 1);
  solve_for_tau(affine);
  const Scalars predicted = solve(affine, {}, -kappa_);
  const double affine_step = std::min(1.0, step_to_boundary(affine, predicted));

  const double least = point_.size() > 0 ? std::min(least_barrier / point_.barrier(), 1.0) : 0;
  const double sigma = std::max(std::pow(1 - affine_step, 3), least);
  Scalars scalars{};
  double length = 0;
  // The second-order terms of a full step mislead when only a short one is possible.
  for (const double weight : {(1 - least) * (1 - least), 0.0}) {
    // Before tau is divided out, the affine steps have the product ds o dz - d_tau (1 + d_tau) lambda o
    // lambda.
    Target target{Target::Kind::corrected, &affine, sigma * mu, weight, {affine_step, affine_step}};
    target.products = 1 - weight * predicted.d_tau * (1 + predicted.d_tau);
    target.residuals = 1 - sigma;

    scalars = solve(corrected, target, sigma * mu - kappa_ - weight * predicted.d_tau * predicted.d_kappa);
    length = std::min(1.0, kFraction * step_to_boundary(corrected, scalars));
    if (length > kShortStep) break;
  }
  if (!(length > 0) || largest(corrected.solution) == kInfinity) return 0;

  const double of_point = length / (1 + length * scalars.d_tau);
  const double share = point_.move(corrected, {of_point, of_point});
  kappa_ += share * of_point * (scalars.d_kappa - kappa_ * scalars.d_tau);
  return share * length;
}

void SelfDual::solve_for_tau(Direction& scratch) {
  Target target;
  target.products = 2;
  target.longest = 0;
  point_.solve(scratch, target);
  point_.refine(scratch);
  copy(scratch.solution, per_tau_);
  gap_per_tau_ = point_.times_residuals(scratch) - kappa_ - point_.barrier() * point_.cones().degree();
}

/// The gap G = s'z + x' dual residual + duals' primal residuals must keep kappa + G falling with the
/// residuals, and d_kappa + kappa d_tau = `kappa_target`. G itself cancels from these two equations.
SelfDual::Scalars SelfDual::solve(Direction& direction, Target target, double kappa_target) {
  target.longest = 0;
  point_.solve(direction, target);
  point_.refine(direction);
  const double products = kappa_ + point_.barrier() * point_.cones().degree();
  const double change = direction.reach.ds_z + direction.reach.s_dz + point_.times_residuals(direction);
  const double d_tau = -(target.residuals * products + kappa_target + change) / gap_per_tau_;

  add_scaled(direction.solution, d_tau, per_tau_);
  target.residuals += d_tau;
  target.products += 2 * d_tau;
  target.longest = 2 / std::max(1 + 2 * d_tau, 1 - kFraction) / (1 - kFraction);
  point_.complete(direction, target);
  point_.refine(direction);
  return {d_tau, kappa_target - kappa_ * d_tau};
}

double SelfDual::step_to_boundary(const Direction& direction, Scalars scalars) const {
  const double of_point = shorter(direction.reach.boundary);
  // One over the step.
  return 1 / std::max({1 / of_point - scalars.d_tau, -scalars.d_tau, -scalars.d_kappa / kappa_, 0.5});
}

}  // namespace innerpath::core
