// Checks an outcome against the definitions, with none of the solver's code.

#include <numeric>

#include "cones/planted_cones.hpp"

namespace innerpath::core::planted {
namespace {

constexpr double kAccuracy = 1e-6;

ConeKind dual_kind(ConeKind kind) {
  constexpr std::array kDuals{ConeKind::second_order, ConeKind::rotated,    ConeKind::dual_exponential,
                              ConeKind::exponential,  ConeKind::dual_power, ConeKind::power,
                              ConeKind::semidefinite};
  return kDuals[static_cast<int>(kind)];
}

/// By elimination, after `room` is added to the diagonal.
bool is_definite(const Vector& packed, double room) {
  const auto order = static_cast<Index>(std::sqrt(2.0 * length(packed)));
  std::vector<Vector> a(order, Vector(order));
  for (Index j = 0, k = 0; j < order; ++j) {
    a[j][j] = packed[k++] + room;
    for (Index i = j + 1; i < order; ++i) a[i][j] = a[j][i] = packed[k++] / std::sqrt(2.0);
  }
  for (Index j = 0; j < order; ++j) {
    if (!(a[j][j] > 0)) return false;
    for (Index i = j + 1; i < order; ++i) add_scaled(a[i], -a[i][j] / a[j][j], a[j]);
  }
  return true;
}

/// Whether v is in the cone after a move of size `room` towards its inside.
bool is_in(ConeKind kind, const Vector& weights, Vector v, double room) {
  if (kind == ConeKind::semidefinite) return is_definite(v, room);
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

double unit_of(const Instance& instance, Index entry) {
  return instance.entry_units.empty() ? 1 : instance.entry_units[entry];
}

bool cones_hold(const Instance& instance, View point, double offset_weight) {
  const ProblemData& problem = instance.problem;
  const Index n = problem.variables();
  Vector level(point.begin(), point.end());
  level.resize(n + problem.rows());
  Vector terms(level.size());
  for (Index j = 0; j < n; ++j) terms[j] = std::abs(point[j]);
  for_each_slope(problem, point, [&](Index row, Index j, double slope) {
    level[n + row] += slope * point[j];
    terms[n + row] += std::abs(slope * point[j]);
  });
  Index entry = 0;
  return std::all_of(problem.cones.begin(), problem.cones.end(), [&](const Cone& cone) {
    Vector v;
    double size = std::numeric_limits<double>::min();
    for (Index i = 0; i < cone.size(); ++i) {
      const double unit = unit_of(instance, entry++);
      v.push_back((level[cone.stacked(i, n)] + offset_weight * cone.offsets[i]) / unit);
      size = std::max(size, (terms[cone.stacked(i, n)] + offset_weight * std::abs(cone.offsets[i])) / unit);
    }
    return is_in(cone.kind, cone.weights, v, kAccuracy * size);
  });
}

/// With an `offset_weight` of 0, whether no linear row or bound blocks the point as a ray.
bool limits_hold(const ProblemData& problem, View point, double offset_weight) {
  const auto holds = [&](double level, double room, double lower, double upper) {
    return (std::isinf(lower) || level + room >= offset_weight * lower) &&
           (std::isinf(upper) || level - room <= offset_weight * upper);
  };
  Vector level(problem.rows());
  Vector terms(problem.rows());
  for_each_slope(problem, point, [&](Index row, Index j, double slope) {
    level[row] += slope * point[j];
    terms[row] += std::abs(slope * point[j]);
  });
  for (Index row = 0; row < problem.rows(); ++row) {
    for (const Entry& entry : problem.row_quadratic[row])
      level[row] -= 0.5 * entry.value * std::pow(point[entry.row], 2);
    if (!holds(level[row], kAccuracy * terms[row], problem.row_lower[row], problem.row_upper[row]))
      return false;
  }
  for (Index j = 0; j < problem.variables(); ++j) {
    if (!holds(point[j], 0, problem.lower[j], problem.upper[j])) return false;
  }
  return true;
}

/// Those of the bounds and then of the rows, less the cones' parts.
Vector duals_of_limits(const ProblemData& problem, const Outcome& outcome) {
  Vector duals = outcome.bound_duals;
  duals.insert(duals.end(), outcome.row_duals.begin(), outcome.row_duals.end());
  Index entry = 0;
  for (const Cone& cone : problem.cones) {
    for (Index i = 0; i < cone.size(); ++i)
      duals[cone.stacked(i, problem.variables())] -= outcome.cone_duals[entry++];
  }
  return duals;
}

bool duals_are_in_cones(const Instance& instance, const Outcome& outcome) {
  const ProblemData& problem = instance.problem;
  const Vector rest = duals_of_limits(problem, outcome);
  Index entry = 0;
  return std::all_of(problem.cones.begin(), problem.cones.end(), [&](const Cone& cone) {
    Vector z;
    for (Index i = 0; i < cone.size(); ++i, ++entry) {
      z.push_back(outcome.cone_duals[entry] * unit_of(instance, entry));
      if (cone.on_rows && rest[cone.stacked(i, problem.variables())] != 0) return false;
    }
    return largest(z) == 0 || is_in(dual_kind(cone.kind), cone.weights, z, kAccuracy * largest(z));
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
  const Index n = problem.variables();
  const Vector duals = duals_of_limits(problem, outcome);
  double sum = 0;
  Index place = 0;
  for (const Cone& cone : problem.cones) {
    for (const double offset : cone.offsets) sum -= offset * outcome.cone_duals[place++];
  }
  for (Index j = 0; j < n; ++j) sum += price(duals[j], problem.lower[j], problem.upper[j]);
  for (Index row = 0; row < problem.rows(); ++row) {
    double upper = problem.row_upper[row];
    for (const Entry& entry : problem.row_quadratic[row])
      upper += 0.5 * entry.value * std::pow(outcome.x[entry.row], 2);
    sum += price(duals[n + row], problem.row_lower[row], upper);
  }
  return sum;
}

}  // namespace

std::string fault(Status status, const Instance& instance, const Outcome& outcome) {
  const ProblemData& problem = instance.problem;
  if (outcome.status != status)
    return std::string(name_of(outcome.status)) + ": " + std::string(outcome.message);
  if (outcome.status != Status::infeasible && !cones_hold(instance, outcome.x, 1))
    return "x is outside a cone";
  if (outcome.status != Status::infeasible && !limits_hold(problem, outcome.x, 1))
    return "x is beyond a limit";
  if (outcome.status == Status::unbounded) {
    return dot(problem.cost, outcome.ray) < 0 && cones_hold(instance, outcome.ray, 0) &&
                   limits_hold(problem, outcome.ray, 0)
               ? ""
               : "no ray";
  }
  if (!duals_are_in_cones(instance, outcome)) return "a dual is outside its cone";
  if (outcome.status == Status::infeasible) {
    return is_stationary(problem, outcome, 0, 0) && contradiction(problem, outcome) > 0 ? ""
                                                                                        : "no certificate";
  }
  const double allowed = kAccuracy * (instance.objective_unit + std::abs(instance.optimum));
  if (!(std::abs(outcome.objective - instance.optimum) <= allowed)) return "not the optimum";
  return is_stationary(problem, outcome, 1, allowed) ? "" : "not stationary";
}

}  // namespace innerpath::core::planted
