#include "derivatives/derivative.hpp"

#include <random>

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

// Residuals, relative to the right side. A probe only has to show that there is a solution.
constexpr double kProductAccuracy = 1e-11;
constexpr double kProbeAccuracy = 1e-6;
// A polished point is taken to be within this multiple of its residual of the solution.
constexpr double kErrorPerResidual = 10;
// With a larger residual than this, beside its own size, it is not near one.
constexpr double kLargestResidual = 1e-3;

Vector units_of(const Program& program) {
  Vector unit = program.scaling().variable;
  for (double& entry : unit) entry = 1 / entry;
  unit.insert(unit.end(), program.scaling().function.begin(), program.scaling().function.end() - 1);
  return unit;
}

Index place_of_largest(View values) {
  const auto is_smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return static_cast<Index>(std::max_element(values.begin(), values.end(), is_smaller) - values.begin());
}

}  // namespace

Derivative::Derivative(ProblemData problem, const Outcome& outcome, Workspace& workspace,
                       const Settings& settings)
    : problem_(std::move(problem)),
      restatement_(problem_, outcome, workspace, settings),
      program_(restatement_.program()),
      unit_(units_of(program_)),
      conditions_(program_, workspace.system(settings, {}), restatement_.solution()),
      products_(problem_),
      perturbation_(problem_),
      tilt_(program_.variables()),
      shift_(program_.size()),
      x_change_(program_.variables()),
      dual_change_(program_.size()) {
  const double residual = conditions_.polish();
  if (residual > kLargestResidual * std::max({1.0, largest(conditions_.x()), largest(conditions_.duals())})) {
    throw Error(
        ErrorKind::not_applicable,
        "the solution is too inaccurate to differentiate, or the problem has changed since it was solved");
  }
  unscale(conditions_.x(), conditions_.duals());
  const std::optional<Index> apex = restatement_.linearise(x_change_, dual_change_, unit_, perturbation_);
  products_.set_solution(perturbation_);

  if (const std::optional<Index> kink = conditions_.soften_kinks(kErrorPerResidual * residual)) {
    conclude(Differentiability::weakly_active,
             restatement_.describe(*kink) + " is weakly active, to the accuracy of the solve");
  } else if (apex) {
    conclude(Differentiability::duals_not_unique,
             problem_.describe_owner(*apex) + " is at the apex of its cone, where its gradient is zero");
  } else {
    look_for_null_vector();
  }
}

void Derivative::forward(const DataArrays& change, const SolutionArrays& out) {
  products_.perturb(change, perturbation_);
  products_.read_solution(response(), out);
}

/// The response is the Hessian of the optimal value, so it is its own transpose.
void Derivative::reverse(const SolutionArrays& weights, const DataArrays& out) {
  products_.weigh(weights, perturbation_);
  products_.read_gradient(response(), out);
}

const Perturbation& Derivative::response() {
  if (!respond(kProductAccuracy)) {
    throw Error(ErrorKind::not_applicable,
                "the linearised optimality conditions have no solution for this product" +
                    (message_.empty() ? "" : "; " + message_));
  }
  unscale(x_change_, dual_change_);
  restatement_.restore(x_change_, dual_change_, perturbation_);
  return perturbation_;
}

bool Derivative::respond(double accuracy) {
  restatement_.restate(perturbation_, tilt_, shift_);
  for (Index j = 0; j < length(tilt_); ++j) tilt_[j] *= objective_unit() / unit_[j];
  for (Index k = 0; k < length(shift_); ++k) shift_[k] *= unit_[k];
  return conditions_.respond(tilt_, shift_, accuracy, x_change_, dual_change_);
}

void Derivative::unscale(View x, View duals) {
  for (Index j = 0; j < length(x); ++j) x_change_[j] = x[j] / unit_[j];
  for (Index k = 0; k < length(duals); ++k) dual_change_[k] = duals[k] * unit_[k] / objective_unit();
}

/// Singular conditions have no response to almost any perturbation, so one at random tells.
void Derivative::look_for_null_vector() {
  std::minstd_rand engine;
  const auto draw = [&] { return 2 * static_cast<double>(engine()) / std::minstd_rand::max() - 1; };
  perturbation_ = restatement_.largest_effects(unit_);
  for (Vector* shifts : {&perturbation_.limits, &perturbation_.cones}) {
    for (double& shift : *shifts) shift = shift == 0 ? 0 : draw() / shift;
  }
  for (Index j = 0; j < problem_.variables(); ++j)
    perturbation_.variables[j] = draw() * unit_[j] / objective_unit();
  if (respond(kProbeAccuracy)) return;

  const View x = View(x_change_).first(problem_.variables());
  const View row_duals = View(dual_change_).subspan(program_.variables());
  if (largest(x) >= largest(row_duals)) {
    conclude(
        Differentiability::x_not_unique,
        "it is not unique, as " + problem_.describe_variable(place_of_largest(x)) + " can move at no cost");
  } else {
    conclude(Differentiability::duals_not_unique,
             "its duals are not unique, as " +
                 restatement_.describe(program_.variables() + place_of_largest(row_duals)) +
                 " depends on the other active constraints");
  }
}

void Derivative::conclude(Differentiability status, const std::string& cause) {
  status_ = status;
  message_ = "the solution has no derivative: " + cause;
}

}  // namespace innerpath::core
