#include "derivatives/optimality_conditions.hpp"

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

// Polishing ends at this residual, in equilibrated units, or at this many roundings of the largest entry.
constexpr double kPolished = 1e-12;
constexpr double kRoundings = 64;
// Newton's method needs two steps, and one more for each time that it changes the active set.
constexpr int kMostPolishingSteps = 6;
// Each need only reduce the residual by this factor: the linearisation is no better.
constexpr double kForcing = 1e-6;
// A solution of the linearised conditions counts if it leaves this share of the right side,
constexpr double kUsableResidual = 1e-6;
// and is less than this multiple of it. Past that, rounding alone may have made the matrix regular.
constexpr double kLargestGrowth = 1e12;

/// The edge of a term's domain is no limit that can be reached. A variable stays where it is if it has gone
/// as near as the solve can tell, and is otherwise free to move.
Limits without_domain_edges(const Program& program, View solution) {
  Limits limits = program.limits();
  Evaluation at = program.make_evaluation();
  if (program.problem().separable.empty() || !program.evaluate(solution.first(program.variables()), at)) {
    return limits;
  }
  Vector duals(program.gradient(at).begin(), program.gradient(at).end());
  program.add_transposed(at, -1, solution.subspan(program.variables()), duals);
  for (const SeparableTerm& term : program.problem().separable) {
    const Index j = term.variable;
    if (!needs_positive_argument(term) || limits.lower[j] != 0) continue;
    if (duals[j] > solution[j]) {
      limits.lower[j] = limits.upper[j] = solution[j];
    } else {
      limits.lower[j] = -kInfinity;
    }
  }
  return limits;
}

}  // namespace

OptimalityConditions::OptimalityConditions(const Program& program, NewtonSystem& system, Vector solution)
    : program_(program),
      solution_(std::move(solution)),
      projection_(program, without_domain_edges(program, solution_)),
      preconditioner_(program, system),
      refinement_(program.size(), program.variables()),
      at_(program.make_evaluation()),
      hessian_weight_(program.rows() + 1, 1.0),

      activities_(program.size()),
      duals_(program.size()),
      right_(program.size()),
      step_(program.size()) {
  if (linearise() == kInfinity) {
    throw Error(ErrorKind::not_applicable, "a function has no second derivative at the solution");
  }
  preconditioner_.factorise(at_, hessian_weight_, activities_, duals_, projection_);
}

/// Sets right_ to minus the residual, and returns its size: infinite outside a domain.
double OptimalityConditions::linearise() {
  const Index n = program_.variables();
  if (!program_.evaluate(x(), at_)) return kInfinity;
  copy(x(), activities_);
  copy(View(at_.value).first(program_.rows()), MutableView(activities_).subspan(n));
  copy(solution_, duals_);
  copy(program_.gradient(at_), duals_);
  program_.add_transposed(at_, -1, View(solution_).subspan(n), duals_);
  projection_.project(activities_, duals_);

  for (Index row = 0; row < program_.rows(); ++row) hessian_weight_[row] = std::max(-duals()[n + row], 0.0);

  for (Index k = 0; k < program_.size(); ++k) right_[k] = projection_.activities()[k] - activities_[k];
  return largest(right_);
}

double OptimalityConditions::polish() {
  const double enough =
      std::max(kPolished, kRoundings * kEpsilon * std::max(largest(activities_), largest(solution_)));
  double residual = largest(right_);
  double least = residual;
  Vector best = solution_;
  for (int step = 0; step < kMostPolishingSteps && residual > enough && residual < kInfinity; ++step) {
    solve(std::max(kForcing * residual, enough / 2));
    add_scaled(solution_, 1, step_);
    residual = linearise();
    if (residual >= least) continue;
    least = residual;
    best = solution_;
  }
  if (residual == least) return least;
  solution_ = best;
  return linearise();
}

/// Solves for step_ from right_, and returns the residual.
double OptimalityConditions::solve(double allowed) {
  Regularisation unused(program_.variables());  // nothing is factorised again

  solve_roughly(right_, step_);
  for (double before = kInfinity;;) {
    const double error =
        refinement_.refine(*this, program_.team(), unused, right_, {allowed, allowed}, step_);
    if (error <= 1 || error >= before / 2) return error * allowed;
    before = error;
  }
}

void OptimalityConditions::find_changes(View change) {
  const Index n = program_.variables();
  copy(change, activities_);
  program_.multiply(at_, change, MutableView(activities_).subspan(n));
  copy(change, duals_);
  std::fill_n(duals_.begin(), n, 0.0);
  program_.add_hessian_product(at_, hessian_weight_, change, duals_);
  program_.add_transposed(at_, -1, change.subspan(n), duals_);
}

void OptimalityConditions::multiply(View change, MutableView out) {
  find_changes(change);
  // In this order, a large change of a free activity or of an active dual cancels exactly.
  copy(activities_, out);
  projection_.differentiate(activities_);
  projection_.differentiate(duals_);
  for (Index k = 0; k < length(out); ++k) out[k] = (out[k] - activities_[k]) + duals_[k];
}

bool OptimalityConditions::respond(View tilt, View shift, double accuracy, MutableView x_change,
                                   MutableView dual_change) {
  const Index n = program_.variables();
  copy(shift, activities_);
  fill(duals_, 0);
  copy(tilt, duals_);
  projection_.differentiate(activities_);
  projection_.differentiate(duals_);
  for (Index k = 0; k < length(right_); ++k) right_[k] = (shift[k] - activities_[k]) - duals_[k];
  const double size = largest(right_);
  fill(step_, 0);
  const bool is_solved = size == 0 || (solve(accuracy * size) <= kUsableResidual * size &&
                                       largest(step_) < kLargestGrowth * size);

  find_changes(step_);
  add_scaled(MutableView(duals_).first(n), 1, tilt);
  for (Index j = 0; j < n; ++j) x_change[j] = projection_.is_active(j) ? shift[j] : step_[j];
  for (Index k = 0; k < length(duals_); ++k) dual_change[k] = projection_.is_inactive(k) ? 0 : duals_[k];
  return is_solved;
}

}  // namespace innerpath::core
