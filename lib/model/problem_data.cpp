#include "model/problem_data.hpp"

namespace innerpath::core {
namespace {

std::string describe(const std::string& kind, const std::vector<std::string>& names, Index index) {
  if (names.empty() || names[index].empty()) return kind + " " + std::to_string(index);
  return kind + " '" + names[index] + "'";
}

}  // namespace

ProblemData::ProblemData(Index variable_count, Index row_count)
    : cost(variable_count, 0.0),
      lower(variable_count, -kInfinity),
      upper(variable_count, kInfinity),
      row_lower(row_count, -kInfinity),
      row_upper(row_count, kInfinity),
      row_quadratic(row_count) {
  linear.pattern.start.assign(row_count + 1, 0);
}

std::string ProblemData::describe_owner(Index owner) const {
  if (owner >= rows() - residuals) return "a residual of a sum of squares";
  return owner == kObjective ? "the objective" : describe("row", row_names, owner);
}

std::string ProblemData::describe_variable(Index variable) const {
  if (variable >= variables() - residuals) return "a residual of a sum of squares";
  return describe("variable", variable_names, variable);
}

Limits limits_of(const ProblemData& problem) {
  Limits limits{problem.lower, problem.upper};
  for (const SeparableTerm& term : problem.separable) {
    if (needs_positive_argument(term))
      limits.lower[term.variable] = std::max(limits.lower[term.variable], 0.0);
  }
  limits.lower.insert(limits.lower.end(), problem.row_lower.begin(), problem.row_lower.end());
  limits.upper.insert(limits.upper.end(), problem.row_upper.begin(), problem.row_upper.end());
  return limits;
}

bool has_semidefinite_cone(const ProblemData& problem) {
  return std::any_of(problem.cones.begin(), problem.cones.end(),
                     [](const Cone& cone) { return cone.kind == ConeKind::semidefinite; });
}

Array<char> curved_rows(const ProblemData& problem) {
  Array<char> curved(problem.rows());
  for (Index row = 0; row < problem.rows(); ++row) {
    curved[row] = static_cast<char>(!problem.row_quadratic[row].empty());
  }
  for (const SeparableTerm& term : problem.separable) {
    if (term.owner != kObjective) curved[term.owner] = 1;
  }
  for (const SmoothFunction& function : problem.functions) {
    if (function.owner != kObjective) curved[function.owner] = 1;
  }
  for (const SumOfSquares& sum : problem.squares) {
    if (sum.owner != kObjective) curved[sum.owner] = 1;
  }
  return curved;
}

}  // namespace innerpath::core
