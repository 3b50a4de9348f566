#pragma once

#include "derivatives/optimality_conditions.hpp"
#include "derivatives/restatement.hpp"
#include "solver/workspace.hpp"

namespace innerpath::core {

enum class Differentiability { differentiable, weakly_active, x_not_unique, duals_not_unique };

/// The derivative of a solution with respect to its problem's data, by the implicit function theorem.
/// It has the pattern of the whole problem, so the analysis of a solve that was not reduced serves.
class Derivative {
 public:
  /// `outcome` is optimal for `problem`. `workspace` must be left alone while this is used.
  /// Throws Error if the outcome is not near the problem's solution.
  Derivative(ProblemData problem, const Outcome& outcome, Workspace& workspace, const Settings& settings);
  Derivative(const Derivative&) = delete;
  Derivative& operator=(const Derivative&) = delete;

  const ProblemData& problem() const { return problem_; }
  Differentiability status() const { return status_; }
  /// Empty if it is differentiable.
  const std::string& message() const { return message_; }

  /// Where there is no derivative, each takes a value between the two sides of a kink, or one of many
  /// changes. Each throws Error if the linearised conditions have no solution.
  void forward(const DataArrays& change, const SolutionArrays& out);
  void reverse(const SolutionArrays& weights, const DataArrays& out);

 private:
  const Perturbation& response();
  bool respond(double accuracy);
  /// Into x_change_ and dual_change_.
  void unscale(View x, View duals);
  double objective_unit() const { return program_.scaling().function.back(); }
  void look_for_null_vector();
  void conclude(Differentiability status, const std::string& cause);

  ProblemData problem_;
  Restatement restatement_;
  const Program& program_;
  Vector unit_;  // stacked: the program's activity for an activity of 1 in the restated problem
  OptimalityConditions conditions_;
  DataProducts products_;
  Perturbation perturbation_;  // a response replaces it
  Vector tilt_;                // these four are of the restated problem
  Vector shift_;
  Vector x_change_;
  Vector dual_change_;
  Differentiability status_ = Differentiability::differentiable;
  std::string message_;
};

}  // namespace innerpath::core
