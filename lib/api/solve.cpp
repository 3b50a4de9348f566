#include "api/checks.hpp"
#include "api/handles.hpp"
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
    if (solver.on_iteration != nullptr) connect_iterations(solver.on_iteration, solver.iteration_data);
    settings_.keeps_pattern = solver.warm_start;
    solver.is_solving = true;
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() { solver_.is_solving = false; }

  void solve(const ProblemData& problem, Point start) {
    require_linear_cone_rows(problem);
    Indices cone_ends;
    Index end = 0;
    for (const Cone& cone : problem.cones) cone_ends.push_back(end += cone.size());
    Outcome outcome = solver_.engine.solve(problem, settings_, std::move(start));
    outcome.cone_duals.resize(end);  // a verdict that rests on no cone leaves them out
    solver_.result.outcome = std::move(outcome);
    solver_.result.cone_ends = std::move(cone_ends);
    solver_.result.is_final = true;
  }

 private:
  void connect_log(innerpath_log log, void* data) {
    constexpr std::size_t kLongLine = 512;  // so that logging an iteration allocates nothing
    line_.reserve(kLongLine);
    settings_.log = [this, log, data](std::string_view line) {
      line_.assign(line);
      continues(log(line_.c_str(), data), INNERPATH_CONTINUE, "the log callback");
    };
  }

  void connect_iterations(innerpath_iteration_callback callback, void* data) {
    settings_.on_iteration = [this, callback, data](const IterationInfo& info) {
      static_cast<IterationInfo&>(progress_.outcome) = info;
      return continues(callback(&progress_, data), INNERPATH_STOP, "the iteration callback");
    };
  }

  innerpath_solver& solver_;
  Settings settings_;
  std::string line_;
  innerpath_result progress_;
};

/// The last result, if it is a point worth starting from; a certificate or a breakdown is not.
Point last_answer(const innerpath_result& result, const ProblemData& problem) {
  const Outcome& last = result.outcome;
  const bool is_point = result.is_final && last.status != Status::infeasible &&
                        last.status != Status::unbounded && last.status != Status::numerical_failure;
  const bool fits = length(last.x) == problem.variables() && length(last.row_duals) == problem.rows();
  return is_point && fits ? last.point : Point{};
}

Vector start_part(const double* values, Index count, const char* name) {
  return values == nullptr ? Vector() : finite_values(values, count, name);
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
    const ProblemData& data = problem->data;
    Run(handle).solve(data, handle.warm_start ? last_answer(handle.result, data) : Point{});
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
    Run(handle).solve(data, starting_point(data, own_x, of_rows, of_bounds));
  });
}

const innerpath_result* innerpath_solver_result(const innerpath_solver* solver) {
  return solver == nullptr ? nullptr : &solver->result;
}
