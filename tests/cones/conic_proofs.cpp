// Checks an outcome against the definitions, with none of the solver's code.

#include <numeric>

#include "cones/planted_cones.hpp"

namespace innerpath::core::planted {
namespace {

constexpr double kAccuracy = 1e-6;

ConeKind dual_kind(ConeKind kind) {
  constexpr std::array kDuals{ConeKind::second_order, ConeKind::rotated,    ConeKind::dual_exponential,
                              ConeKind::exponential,  ConeKind::dual_power, ConeKind::power};
  return kDuals[static_cast<int>(kind)];
}

/// Whether v is in the cone after a move of size `room` towards its inside.
bool is_in(ConeKind kind, const Vector& weights, Vector v, double room) {
  const Index heads = kind == ConeKind::second_order ? 1 : std::max(2, length(weights));
  for (Index i = 0; i < heads; ++i) v[i] += room;
  if (kind == ConeKind::exponential) return v[1] > 0 && v[0] >= v[1] * std::exp((v[2] - room) / v[1]);
  if (kind == ConeKind::dual_exponential)
    return v[2] < room && v[0] >= (room - v[2]) * std::exp(v[1] / (v[2] - room) - 1);
  if (*std::min_element(v.begin(), v.begin() + heads) < 0) return false;
  double most = kind == ConeKind::second_order ? v[0]
                : kind == ConeKind::rotated    ? std::sqrt(2 * v[0] * v[1])
                                               : 1;
  for (Index i = 0; i < length(weights); ++i) {
    const double share = weights[i] / std::accumulate(weights.begin(), weights.end(), 0.0);
    most *= std::pow(kind == ConeKind::power ? v[i] : v[i] / share, share);
  }
  const View tail = View(v).subspan(heads);
  return most >= std::sqrt(dot(tail, tail));
}

/// Calls visit(row, variable, slope) on the Jacobian at x. Every Q of a row is diagonal here.
template <class Visit>
void for_each_slope(const ProblemData& problem, View x, const Visit& visit) {
  const SparseMatrix& a = problem.linear;
  for (Index row = 0; row < problem.rows(); ++row) {
    for (Index k = a.pattern.start[row]; k < a.pattern.start[row + 1]; ++k)
      visit(row, a.pattern.index[k], a.value[k]);
    for (const Entry& entry : problem.row_quadratic[row]) visit(row, entry.row, entry.value * x[entry.row]);
  }
}

bool cones_hold(const ProblemData& problem, View point, double offset_weight) {
  Vector level(problem.rows());
  Vector terms(problem.rows());
  for_each_slope(problem, point, [&](Index row, Index j, double slope) {
    level[row] += slope * point[j];
    terms[row] += std::abs(slope * point[j]);
  });
  return std::all_of(problem.cones.begin(), problem.cones.end(), [&](const Cone& cone) {
    Vector v;
    double size = std::numeric_limits<double>::min();
    for (Index i = 0; i < cone.size(); ++i) {
      v.push_back(level[cone.members[i]] + offset_weight * cone.offsets[i]);
      size = std::max(size, terms[cone.members[i]] + offset_weight * std::abs(cone.offsets[i]));
    }
    return is_in(cone.kind, cone.weights, v, kAccuracy * size);
  });
}

bool duals_are_in_cones(const ProblemData& problem, const Outcome& outcome) {
  Index first = 0;
  return std::all_of(problem.cones.begin(), problem.cones.end(), [&](const Cone& cone) {
    Vector z;
    for (const Index row : cone.members) z.push_back(outcome.row_duals[row]);
    const bool is_reported = std::equal(z.begin(), z.end(), outcome.cone_duals.begin() + first);
    first += cone.size();
    return is_reported &&
           (largest(z) == 0 || is_in(dual_kind(cone.kind), cone.weights, z, kAccuracy * largest(z)));
  });
}

/// weight * grad f = J'y + z, for each variable on its own terms, or so nearly that x cannot gain
/// `negligible`.
bool is_stationary(const ProblemData& problem, const Outcome& outcome, double weight, double negligible) {
  const Vector& x = outcome.x;
  Vector sum = outcome.bound_duals;
  Vector terms(sum.size());
  const auto add = [&](Index j, double term) {
    sum[j] += term;
    terms[j] += std::abs(term);
  };
  for_each_slope(problem, x,
                 [&](Index row, Index j, double slope) { add(j, slope * outcome.row_duals[row]); });
  for (Index j = 0; j < length(x); ++j) add(j, -weight * problem.cost[j]);
  for (const Entry& entry : problem.objective_quadratic) {
    add(entry.row, -weight * entry.value * x[entry.column]);
    if (entry.row != entry.column) add(entry.column, -weight * entry.value * x[entry.row]);
  }
  for (const SeparableTerm& term : problem.separable) {
    add(term.variable, -weight * term.weight * term.parameter * std::exp(term.parameter * x[term.variable]));
  }
  for (Index j = 0; j < length(x); ++j) {
    if (std::abs(sum[j]) > kAccuracy * terms[j] && !(std::abs(sum[j] * x[j]) < negligible)) return false;
  }
  return true;
}

/// What the duals price the limits at, with each curved row replaced by its tangent at x.
double contradiction(const ProblemData& problem, const Outcome& outcome) {
  const auto price = [](double dual, double lower, double upper) {
    return dual == 0 ? 0 : dual * (dual > 0 ? lower : upper);
  };
  Vector lower = problem.row_lower;
  Vector upper = problem.row_upper;
  for (const Cone& cone : problem.cones) {
    for (Index i = 0; i < cone.size(); ++i)
      lower[cone.members[i]] = upper[cone.members[i]] = -cone.offsets[i];
  }
  double sum = 0;
  for (Index j = 0; j < problem.variables(); ++j)
    sum += price(outcome.bound_duals[j], problem.lower[j], problem.upper[j]);
  for (Index row = 0; row < problem.rows(); ++row) {
    for (const Entry& entry : problem.row_quadratic[row])
      upper[row] += 0.5 * entry.value * std::pow(outcome.x[entry.row], 2);
    sum += price(outcome.row_duals[row], lower[row], upper[row]);
  }
  return sum;
}

}  // namespace

std::string fault(const Recipe& recipe, const Instance& instance, const Outcome& outcome) {
  const ProblemData& problem = instance.problem;
  if (outcome.status != recipe.status)
    return std::string(name_of(outcome.status)) + ": " + std::string(outcome.message);
  if (outcome.status != Status::infeasible && !cones_hold(problem, outcome.x, 1))
    return "x is outside a cone";
  if (outcome.status == Status::unbounded) {
    return dot(problem.cost, outcome.ray) < 0 && cones_hold(problem, outcome.ray, 0) ? "" : "no ray";
  }
  if (!duals_are_in_cones(problem, outcome)) return "a dual is outside its cone";
  if (outcome.status == Status::infeasible) {
    return is_stationary(problem, outcome, 0, 0) && contradiction(problem, outcome) > 0 ? ""
                                                                                        : "no certificate";
  }
  const double allowed = kAccuracy * (instance.objective_unit + std::abs(instance.optimum));
  if (!(std::abs(outcome.objective - instance.optimum) <= allowed)) return "not the optimum";
  return is_stationary(problem, outcome, 1, allowed) ? "" : "not stationary";
}

}  // namespace innerpath::core::planted
