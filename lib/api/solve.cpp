#include "api/checks.hpp"
#include "api/handles.hpp"
#include "conflict/relaxation.hpp"
#include "innerpath/conflict.h"
#include "io/text/cone_rules.hpp"
#include "solver/conclusion.hpp"

using namespace innerpath::core;

namespace {

/// One solve: marks the solver as busy, and carries the engine's calls to the caller's C callbacks.
class Run {
 public:
  explicit Run(innerpath_solver& solver) : solver_(solver), settings_(solver.settings) {
    if (solver.is_solving)
      refuse("solver is in use: a callback must not solve with the solver that calls it");
    if (solver.log != nullptr) connect_log(solver.log, solver.log_data);
    if (solver.on_iteration != nullptr) connect_iterations();
    settings_.keeps_pattern = solver.warm_start;
    solver.is_solving = true;
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() { solver_.is_solving = false; }

  void solve(const innerpath_problem& problem, const Point& start) {
    record(problem, [&](Outcome& outcome) {
      solver_.engine.solve(problem.data, problem.revision, settings_, start, outcome);
    });
  }

  /// find(outcome) leaves the outcome as it was if it throws.
  template <class Find>
  void record(const innerpath_problem& problem, const Find& find) {
    require_linear_cone_rows(problem.data);
    innerpath_result& result = solver_.result;
    result.cone_ends.reserve(problem.data.cones.size());
    std::optional<Numbering> numbering;
    if (solver_.numbering != problem.numbering) numbering = problem.numbering;
    find(result.outcome);
    if (numbering) solver_.numbering = std::move(*numbering);
    solver_.conflict.reset();
    result.cone_ends.clear();
    Index end = 0;
    for (const Cone& cone : problem.data.cones) result.cone_ends.push_back(end += cone.size());
    result.is_final = true;
  }

  const Settings& settings() const { return settings_; }

 private:
  void connect_log(innerpath_log log, void* data) {
    constexpr std::size_t kLongLine = 512;  // so that logging an iteration allocates nothing
    line_.reserve(kLongLine);
    settings_.log = [this, log, data](std::string_view line) {
      line_.assign(line);
      continues(log(line_.c_str(), data), INNERPATH_CONTINUE, "the log callback");
    };
  }

  // It captures one pointer, which a std::function holds without allocating.
  void connect_iterations() {
    settings_.on_iteration = [this](const IterationInfo& info) {
      static_cast<IterationInfo&>(progress_.outcome) = info;
      return continues(on_iteration_(&progress_, iteration_data_), INNERPATH_STOP, "the iteration callback");
    };
  }

  innerpath_solver& solver_;
  Settings settings_;
  innerpath_iteration_callback on_iteration_ = solver_.on_iteration;
  void* iteration_data_ = solver_.iteration_data;
  std::string line_;
  innerpath_result progress_;
};

/// True if the last result is a point worth starting from; a certificate or a breakdown is not.
bool is_worth_resuming(const innerpath_result& result) {
  const Status status = result.outcome.status;
  return result.is_final && status != Status::infeasible && status != Status::unbounded &&
         status != Status::numerical_failure;
}

/// The last point, on a problem that has since gained or lost variables, rows or cones. What is new is zero.
Point carried_over(const innerpath_solver& solver, const innerpath_problem& problem) {
  const Outcome& last = solver.result.outcome;
  const Numbering& before = solver.numbering;
  const Numbering& now = problem.numbering;
  const Index n = length(last.x);
  Point point;
  for (const Index j : now.variables.places_in(before.variables, n, problem.data.variables())) {
    point.x.push_back(j < 0 ? 0 : last.point.x[j]);
    point.duals.push_back(j < 0 ? 0 : last.point.duals[j]);
  }
  for (const Index row : now.rows.places_in(before.rows, length(last.row_duals), problem.data.rows()))
    point.duals.push_back(row < 0 ? 0 : last.point.duals[n + row]);
  const Indices& ends = solver.result.cone_ends;
  const Indices cones = now.cones.places_in(before.cones, length(ends), length(problem.data.cones));
  for (Index c = 0; c < length(cones); ++c) {
    const Index first = cones[c] > 0 ? ends[cones[c] - 1] : 0;
    for (Index i = 0; i < problem.data.cones[c].size(); ++i)
      point.cone_duals.push_back(
          cones[c] < 0 || first + i >= ends[cones[c]] ? 0 : last.point.cone_duals[first + i]);
  }
  return point;
}

Vector start_part(const double* values, Index count, const char* name) {
  return values == nullptr ? Vector() : finite_values(values, count, name);
}

/// The arrays in the order of Limits: [x; rows] on each side.
template <class Visit>
void for_each_limit(const innerpath_limit_arrays& arrays, Index variables, Limits& stacked,
                    const Visit& visit) {
  visit(arrays.lower, MutableView(stacked.lower).first(variables), "lower");
  visit(arrays.upper, MutableView(stacked.upper).first(variables), "upper");
  visit(arrays.row_lower, MutableView(stacked.lower).subspan(variables), "row_lower");
  visit(arrays.row_upper, MutableView(stacked.upper).subspan(variables), "row_upper");
}

}  // namespace

innerpath_code innerpath_solver_set_log(innerpath_solver* solver, innerpath_log log, void* data) {
  return guarded(solver, [&](innerpath_solver& handle) {
    handle.log = log;
    handle.log_data = data;
  });
}

innerpath_code innerpath_solver_set_iteration_callback(innerpath_solver* solver,
                                                       innerpath_iteration_callback callback, void* data) {
  return guarded(solver, [&](innerpath_solver& handle) {
    handle.on_iteration = callback;
    handle.iteration_data = data;
  });
}

innerpath_code innerpath_solver_solve(innerpath_solver* solver, const innerpath_problem* problem) {
  return guarded(solver, [&](innerpath_solver& handle) {
    require_pointer(problem, "problem");
    const Outcome& last = handle.result.outcome;
    if (!handle.warm_start || !is_worth_resuming(handle.result)) return Run(handle).solve(*problem, {});
    // Another problem of the same sizes is taken to be numbered alike.
    const bool fits =
        length(last.x) == problem->data.variables() && length(last.row_duals) == problem->data.rows();
    const Numbering& before = handle.numbering;
    const bool is_related = before.lineage == problem->numbering.lineage;
    const bool is_renumbered = is_related && (before.variables != problem->numbering.variables ||
                                              before.rows != problem->numbering.rows);
    const bool has_other_cones = is_related && handle.result.cone_ends.size() != problem->data.cones.size();
    if (fits && !is_renumbered && !has_other_cones) return Run(handle).solve(*problem, last.point);
    Run(handle).solve(*problem,
                      is_related && !last.point.x.empty() ? carried_over(handle, *problem) : Point{});
  });
}

innerpath_code innerpath_solver_solve_from(innerpath_solver* solver, const innerpath_problem* problem,
                                           const double* x, const double* row_duals,
                                           const double* bound_duals) {
  return guarded(solver, [&](innerpath_solver& handle) {
    require_pointer(problem, "problem");
    const ProblemData& data = problem->data;
    const Vector own_x = start_part(x, data.variables(), "x");
    const Vector of_rows = start_part(row_duals, data.rows(), "row_duals");
    const Vector of_bounds = start_part(bound_duals, data.variables(), "bound_duals");
    Run(handle).solve(*problem, starting_point(data, own_x, of_rows, of_bounds));
  });
}

const innerpath_result* innerpath_solver_result(const innerpath_solver* solver) {
  return solver == nullptr ? nullptr : &solver->result;
}

innerpath_code innerpath_solver_find_conflict(innerpath_solver* solver, const innerpath_problem* problem) {
  return guarded(solver, [&](innerpath_solver& handle) {
    require_pointer(problem, "problem");
    Run run(handle);
    Conflict conflict;
    run.record(*problem, [&](Outcome& outcome) {
      Outcome found;
      conflict = find_conflict(problem->data, run.settings(), found);
      outcome = std::move(found);
    });
    handle.conflict = std::move(conflict);
  });
}

innerpath_code innerpath_solver_relax(innerpath_solver* solver, const innerpath_problem* problem,
                                      const innerpath_limit_arrays* weights,
                                      const innerpath_limit_arrays* changes) {
  return guarded(solver, [&](innerpath_solver& handle) {
    require_pointer(problem, "problem");
    require_pointer(weights, "weights");
    require_pointer(changes, "changes");
    const Index n = problem->data.variables();
    const Vector held(n + problem->data.rows(), kInfinity);
    Limits stacked{held, held};
    for_each_limit(*weights, n, stacked, [](const double* given, MutableView own, const char* name) {
      for (Index k = 0; given != nullptr && k < length(own); ++k) {
        require(given[k] > 0, {name, k}, given[k], "a positive weight, or infinite");
        own[k] = given[k] < kInfiniteBound ? given[k] : kInfinity;
      }
    });
    Run run(handle);
    run.record(*problem, [&](Outcome& outcome) {
      Outcome found;
      stacked = relax(problem->data, stacked, run.settings(), found);
      outcome = std::move(found);
    });
    for_each_limit(*changes, n, stacked, [](double* out, MutableView own, const char* /*name*/) {
      if (out != nullptr) std::copy(own.begin(), own.end(), out);
    });
  });
}
