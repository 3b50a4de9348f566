#include "conflict/relaxation.hpp"

#include "conflict/elastic.hpp"
#include "conflict/series.hpp"

namespace innerpath::core {
namespace {

// The least changes leave no interior, and are known only to the tolerance. So they are enlarged, by the
// first of these shares with which the problem gets a verdict other than infeasible.
constexpr std::array kMargins{1e-7, 1e-5, 1e-3};

template <class Both>
auto& side_of(Both& limits, Constraint limit) {
  return (limit.kind == Constraint::Kind::lower ? limits.lower : limits.upper)[limit.index];
}

Constraints movable_limits(const ProblemData& problem, const Limits& weights) {
  Limits open = weights;
  for (const Constraints& rigid : limits_of_recognised_cones(problem)) {
    for (const Constraint limit : rigid) side_of(open, limit) = kInfinity;
  }
  const Limits limits = limits_of(problem);
  for (const SeparableTerm& term : problem.separable) {
    if (needs_positive_argument(term) && limits.lower[term.variable] == 0)
      open.lower[term.variable] = kInfinity;
  }
  Constraints movable;
  for (Index k = 0; k < length(limits.lower); ++k) {
    for (const Constraint limit : {Constraint{Constraint::Kind::lower, k}, {Constraint::Kind::upper, k}}) {
      if (std::isfinite(side_of(limits, limit)) && std::isfinite(side_of(open, limit)))
        movable.push_back(limit);
    }
  }
  return movable;
}

/// How far each limit must give way. Nothing if the elastic problem has no optimum.
std::optional<Vector> least_changes(const ProblemData& problem, const Constraints& movable,
                                    const Limits& weights, Series& series) {
  ProblemData constraints = without_objective(problem);
  // A bound may give way only as far as the domain of a term of the objective.
  for (const SeparableTerm& term : problem.separable) {
    if (term.owner != kObjective || !needs_positive_argument(term)) continue;
    constraints.separable.push_back({kObjective, term.variable, TermKind::entropy, 0, 1});
  }
  Elastic elastic(constraints);
  for (const Constraint limit : movable)
    elastic.soften(limit, elastic.add_variable(side_of(weights, limit)), 1);
  const Outcome outcome = series.solve_helper(std::move(elastic).finish());
  if (outcome.status != Status::optimal && outcome.status != Status::inaccurate) return std::nullopt;
  Vector changes(outcome.x.begin() + problem.variables(), outcome.x.end());
  for (Index k = 0; k < length(changes); ++k) {
    // Of a change and its reduced cost one vanishes: the one that is the smaller share of its whole.
    const double weight = side_of(weights, movable[k]);
    if (weight * changes[k] / outcome.objective < outcome.bound_duals[problem.variables() + k] / weight)
      changes[k] = 0;
  }
  return changes;
}

}  // namespace

Limits relax(const ProblemData& problem, const Limits& weights, const Settings& settings, Outcome& outcome) {
  Series series(settings);
  Limits none{Vector(weights.lower.size()), Vector(weights.upper.size())};
  outcome = series.solve(problem);
  if (outcome.status != Status::infeasible) return none;
  const Constraints movable = movable_limits(problem, weights);
  const std::optional<Vector> least =
      movable.empty() ? std::nullopt : least_changes(problem, movable, weights, series);
  if (!least) return none;

  Limits changes = none;
  for (const double margin : kMargins) {
    ProblemData relaxed = problem;
    for (Index k = 0; k < length(movable); ++k) {
      const double change =
          (movable[k].kind == Constraint::Kind::lower ? -1 : 1) * (1 + margin) * (*least)[k];
      if (change != 0) limit_in(relaxed, movable[k]) += side_of(changes, movable[k]) = change;
    }
    outcome = series.solve(relaxed);
    if (outcome.status == Status::optimal || outcome.status == Status::unbounded || series.has_ended()) break;
  }
  return changes;
}

}  // namespace innerpath::core
