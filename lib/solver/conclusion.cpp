#include "solver/conclusion.hpp"

#include <utility>

namespace innerpath::core {
namespace {

/// Where each unmet error is worst.
Text name_faults(const ProblemData& problem, const Optimality& errors) {
  const Index n = problem.variables();
  Text faults;
  const auto add = [&](double excess, Index k, const char* before, const char* after) {
    if (excess <= 1 || k < 0) return;
    faults += faults.empty() ? ": " : ", and ";
    faults.append(before)
        .append(k < n ? problem.describe_variable(k) : problem.describe_owner(k - n))
        .append(after);
  };
  add(errors.primal_excess, errors.worst_primal, "", " is violated");
  add(errors.dual_excess, errors.worst_dual, "the costs and duals of ", " do not balance");
  add(errors.gap_excess, errors.worst_gap, "the largest part of the gap is in ", "");
  return faults;
}

std::pair<Status, Text> explain(End end, const Optimality& errors, const Verifier& verifier) {
  if (end == End::infeasible) {
    return {
        Status::infeasible,
        Text("no point meets all limits; most of the contradiction is in ").append(verifier.name_conflict())};
  }
  if (end == End::ray)
    return {Status::unbounded, "from the feasible point x, the objective improves without end along the ray"};
  if (errors.excess() <= 1)
    return {Status::optimal, "all three errors are within the tolerance on the original data"};
  const Text faults = name_faults(verifier.problem(), errors);
  if (end == End::iteration_limit)
    return {Status::iteration_limit, "the iterations ran out; this is the best point found" + faults};
  if (end == End::time_limit)
    return {Status::time_limit, "the time ran out; this is the best point found" + faults};
  if (end == End::interrupted)
    return {Status::interrupted, "stopped on request; this is the best point found"};
  if (is_near_miss(errors))
    return {Status::inaccurate, "progress ended a little short of the tolerance" + faults};
  return {Status::numerical_failure,
          "progress ended with neither an optimum nor a proof that there is none" + faults};
}

/// For the caller, duals are shadow prices in either sense, and a cone's are a part of its members'.
void publish(const Point& answer, const Verifier& verifier, Outcome& outcome) {
  const Linearisation& functions = verifier.functions();
  const Index n = functions.variables();
  outcome.x = answer.x;
  outcome.objective = functions.value.back().value();
  outcome.row_activity.resize(functions.rows());
  for (Index row = 0; row < functions.rows(); ++row) outcome.row_activity[row] = functions.value[row].value();
  outcome.bound_duals.assign(answer.duals.begin(), answer.duals.begin() + n);
  outcome.row_duals.assign(answer.duals.begin() + n, answer.duals.end());
  outcome.cone_duals.assign(answer.cone_duals.begin(),
                            answer.cone_duals.begin() + functions.cones.stated_entries);
  for (Index e = 0; e < length(answer.cone_duals); ++e) {
    const auto [member, coefficient, offset] = functions.cones.entries[e];
    (member < n ? outcome.bound_duals[member] : outcome.row_duals[member - n]) +=
        coefficient * answer.cone_duals[e];
  }
  if (!functions.problem.maximise || outcome.status == Status::infeasible) return;
  for (Vector* duals : {&outcome.bound_duals, &outcome.row_duals, &outcome.cone_duals}) {
    for (double& dual : *duals) dual = 0 - dual;
  }
}

}  // namespace

Outcome conclusion(End end, const IterationInfo& info, Findings findings, const Verifier& verifier) {
  Outcome outcome;
  static_cast<IterationInfo&>(outcome) = info;
  std::tie(outcome.status, outcome.message) = explain(end, findings.errors, verifier);
  if (end != End::infeasible) {
    outcome.primal_error = findings.errors.primal;
    outcome.dual_error = findings.errors.dual;
    outcome.gap = findings.errors.gap;
  }
  if (end == End::ray) outcome.ray = std::move(findings.ray);
  if (largest(View(findings.answer.cone_duals).subspan(verifier.functions().cones.stated_entries)) > 0) {
    outcome.message += end == End::infeasible
                           ? "; the dual of a row that is a cone is a part of its variables' bound duals"
                           : "; a row at the apex of its cone has no multiplier, so the cone's dual is a "
                             "part of its variables' bound duals";
  }
  publish(findings.answer, verifier, outcome);
  outcome.point = std::move(findings.answer);
  return outcome;
}

Point starting_point(const ProblemData& problem, View x, View row_duals, View bound_duals) {
  Point point{Vector(x.begin(), x.end())};
  if (row_duals.empty() && bound_duals.empty()) return point;
  const Index n = problem.variables();
  point.duals.resize(n + problem.rows());
  copy(bound_duals, point.duals);
  copy(row_duals, MutableView(point.duals).subspan(n));
  for (double& dual : point.duals) dual = problem.maximise ? -dual : dual;
  const Limits limits = limits_of(problem);
  for (const Cone& cone : problem.cones) {
    for (Index i = 0; i < cone.size(); ++i) {
      const Index k = cone.stacked(i, n);
      point.cone_duals.push_back(limits.is_free(k) ? std::exchange(point.duals[k], 0) : 0);
    }
  }
  return point;
}

}  // namespace innerpath::core
