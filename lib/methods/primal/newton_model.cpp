#include "methods/primal/newton_model.hpp"

#include "methods/primal_dual/smooth_line_search.hpp"

namespace innerpath::core {
namespace {

// A solve's residual, times x or the duals, may be this share of mu.
constexpr double kLongSolveError = 1e-5;
constexpr double kTextbookSolveError = 1e-9;

}  // namespace

NewtonModel::NewtonModel(const Context& context, const InteriorPoint& point)
    : program_(context.program),
      system_(context.system),
      point_(point),
      sides_(point.set().sides()),
      allowed_error_(context.settings.steps == Steps::textbook ? kTextbookSolveError : kLongSolveError),
      may_be_flat_(!program_.is_quadratic() && !context.settings.harmonic_constant),
      frozen_(program_.make_evaluation()),
      weight_(program_.rows() + 1),
      diagonal_(program_.size()),
      damped_diagonal_(program_.size()),
      central_duals_(program_.size()),
      right_(program_.size()),
      newton_(program_),
      centring_(program_) {}

void NewtonModel::freeze() {
  copy(point_.iterate().at.curvature, frozen_.curvature);
  is_frozen_ = true;
}

bool NewtonModel::linearise(double mu) {
  plane_ = {.mu = mu, .objective = point_.objective()};
  if (!factorise()) return false;
  solve_centring();
  solve_newton();
  return std::isfinite(plane_.newton_square + plane_.cross + plane_.centring_square);
}

/// The system holds mu S, whose entries are those of a primal-dual method with multipliers mu / slack.
bool NewtonModel::factorise() {
  const Index variables = program_.variables();
  const Iterate& iterate = point_.iterate();
  const View slack = point_.slack();
  fill(weight_, 0);
  fill(diagonal_, 0);
  fill(central_duals_, 0);
  weight_.back() = 1;
  for (Index i = 0; i < length(sides_); ++i) {
    const Side side = sides_[i];
    const double multiplier = plane_.mu / slack[i];
    diagonal_[side.index] += multiplier / slack[i];
    central_duals_[side.index] += side.sign * multiplier * point_.set().barrier_weight(i, slack[i]);
    if (side.index >= variables) weight_[side.index - variables] = multiplier;
  }
  for (double& entry : MutableView(diagonal_).subspan(variables)) entry = entry > 0 ? 1 / entry : 0;
  for (const Index k : point_.set().equalities()) central_duals_[k] = iterate.duals[k];
  if (is_frozen_) copy(iterate.at.slope, frozen_.slope);
  copy(diagonal_, damped_diagonal_);
  const double damping = may_be_flat_ ? least_damping(iterate) : 0;
  for (double& entry : MutableView(damped_diagonal_).first(variables)) entry += damping;
  return system_.factorise(derivatives(), weight_, damped_diagonal_);
}

/// Solves for right_. Returns what the residual is worth in the objective, as a share of mu.
double NewtonModel::solve(NewtonStep& step) {
  const Index variables = program_.variables();
  const Iterate& iterate = point_.iterate();
  const Accuracy accuracy{allowed_error_ * plane_.mu / (1 + largest(iterate.x)),
                          allowed_error_ * plane_.mu / (1 + largest(central_duals().subspan(variables)))};
  system_.solve_roughly(right_, step.dual_fall);
  const double error = system_.refine(right_, step.dual_fall, accuracy);

  const MutableView dx = MutableView(step.dual_fall).first(variables);
  copy(dx, step.change);
  program_.multiply(iterate.at, dx, MutableView(step.change).subspan(variables));
  for (const Index k : point_.set().equalities()) step.change.back() -= central_duals_[k] * step.change[k];
  for (Index j = 0; j < variables; ++j) dx[j] *= diagonal_[j];
  return error * allowed_error_;
}

/// The rows' share of grad chi enters through their own equations, where it is as small as their slacks.
void NewtonModel::solve_centring() {
  const Index variables = program_.variables();
  for (Index k = 0; k < program_.size(); ++k) {
    right_[k] = k < variables ? central_duals_[k] : central_duals_[k] * diagonal_[k];
  }
  solve(centring_);
  add_scaled(MutableView(centring_.dual_fall).first(variables), -1, central_duals_);
  for (Index i = 0; i < length(sides_); ++i) {
    plane_.centring_square +=
        point_.set().barrier_weight(i, point_.slack()[i]) * relative_change(centring_, i);
  }
}

void NewtonModel::solve_newton() {
  const Index variables = program_.variables();
  const Evaluation& at = point_.iterate().at;
  const MutableView descent = MutableView(right_).first(variables);
  fill(right_, 0);
  add_scaled(descent, 1, central_duals_);
  add_scaled(descent, -1, program_.gradient(at));
  program_.add_transposed(at, 1, central_duals().subspan(variables), descent);
  error_ = solve(newton_);

  double squares = 0;
  largest_change_ = 0;
  for (Index i = 0; i < length(sides_); ++i) {
    const double change = std::abs(relative_change(newton_, i));
    squares += change * change;
    largest_change_ = std::max(largest_change_, change);
  }
  // The squares are a part of d'Sd; they keep a poor solve from passing for a short step.
  plane_.newton_square = std::max(dot(descent, newton_.change) / plane_.mu, squares);
  plane_.cross = dot(descent, centring_.change) / plane_.mu;
}

void NewtonModel::expand(const PlaneDirection& direction, MutableView change) const {
  for (Index k = 0; k < length(change); ++k) {
    change[k] = direction.newton * newton_.change[k] + direction.centring * centring_.change[k];
  }
}

void NewtonModel::estimate_duals(const PlaneDirection& direction, MutableView duals) const {
  const double centring = direction.newton > 0 ? direction.centring / direction.newton : 0;
  for (Index k = 0; k < program_.size(); ++k) {
    duals[k] = central_duals_[k] - newton_.dual_fall[k] - centring * centring_.dual_fall[k];
  }
}

void NewtonModel::project(View target, NewtonStep& step) {
  copy(target, right_);
  for (Index j = 0; j < program_.variables(); ++j) right_[j] *= diagonal_[j];
  solve(step);
}

}  // namespace innerpath::core
