#include "problems/smooth_models.hpp"

namespace innerpath::problems {
namespace {

using core::Index;
using core::kObjective;
using core::length;
using core::TermKind;
using core::Vector;

/// factor * function(unit * x).
core::SmoothFunction rescaled(const core::SmoothFunction& function, double factor, const Vector& unit) {
  core::SmoothFunction result = function;
  result.callback = [function, factor, unit](core::View x, double& value, core::MutableView gradient,
                                             core::MutableView hessian) {
    Vector old_x(x.size(), 0.0);
    for (const Index j : function.variables) old_x[j] = unit[j] * x[j];
    if (!function.callback(old_x, value, gradient, hessian)) return false;
    value *= factor;
    for (Index k = 0; k < length(gradient); ++k) gradient[k] *= factor * unit[function.variables[k]];
    for (Index k = 0; k < length(hessian); ++k) {
      hessian[k] *= factor * unit[function.hessian_rows[k]] * unit[function.hessian_columns[k]];
    }
    return true;
  };
  return result;
}

/// Rewrites factor * term(unit * x) as a term in x, and returns the constant and the slope that are left
/// over.
std::pair<double, double> rescale(core::SeparableTerm& term, double factor, double unit) {
  term.weight *= factor;
  switch (term.kind) {
    case TermKind::entropy:
      term.weight *= unit;
      return {0, term.weight * std::log(unit)};
    case TermKind::negative_log:
      return {-term.weight * std::log(unit), 0};
    case TermKind::power:
      term.weight *= std::pow(unit, term.parameter);
      break;
    case TermKind::exponential:
    case TermKind::softplus:
      term.parameter *= unit;
      break;
  }
  return {0, 0};
}

}  // namespace

Instance in_other_units(const Instance& instance, double orders, Seed seed) {
  Random random(seed);
  Instance result{instance.problem, {}, instance.optimal_point, {}, {}, {}};
  core::ProblemData& problem = result.problem;
  Vector unit = random.uniforms(problem.variables(), -orders, orders);  // old x = unit * new x
  Vector factors = random.uniforms(problem.rows() + 1, -orders, orders);
  for (Vector* exponents : {&unit, &factors}) {
    for (double& entry : *exponents) entry = std::pow(10, entry);
  }
  const auto factor = [&](Index owner) { return owner == kObjective ? factors.back() : factors[owner]; };
  const auto rescale_quadratic = [&](core::Quadratic& quadratic, Index owner) {
    for (core::Entry& entry : quadratic) entry.value *= factor(owner) * unit[entry.row] * unit[entry.column];
  };

  problem.constant *= factor(kObjective);
  rescale_quadratic(problem.objective_quadratic, kObjective);
  for (Index j = 0; j < problem.variables(); ++j) {
    problem.cost[j] *= factor(kObjective) * unit[j];
    problem.lower[j] /= unit[j];
    problem.upper[j] /= unit[j];
    if (!result.optimal_point.empty()) result.optimal_point[j] /= unit[j];
  }
  std::vector<core::Entry> entries;
  const core::Pattern& pattern = problem.linear.pattern;
  for (Index row = 0; row < problem.rows(); ++row) {
    problem.row_lower[row] *= factor(row);
    problem.row_upper[row] *= factor(row);
    rescale_quadratic(problem.row_quadratic[row], row);
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      entries.push_back(
          {row, pattern.index[k], factor(row) * unit[pattern.index[k]] * problem.linear.value[k]});
    }
  }
  for (core::SeparableTerm& term : problem.separable) {
    const auto [constant, slope] = rescale(term, factor(term.owner), unit[term.variable]);
    if (term.owner == kObjective) {
      problem.constant += constant;
      problem.cost[term.variable] += slope;
      continue;
    }
    problem.row_lower[term.owner] -= constant;
    problem.row_upper[term.owner] -= constant;
    if (slope != 0) entries.push_back({term.owner, term.variable, slope});
  }
  problem.linear = core::compress(problem.rows(), entries);
  for (core::SmoothFunction& function : problem.functions)
    function = rescaled(function, factor(function.owner), unit);
  if (instance.optimal_value) result.optimal_value = *instance.optimal_value * factor(kObjective);
  return result;
}

}  // namespace innerpath::problems
