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
    if (solver.on_iteration != nullptr) connect_iterations();
    settings_.keeps_pattern = solver.warm_start;
    solver.is_solving = true;
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() { solver_.is_solving = false; }

  void solve(const innerpath_problem& problem, const Point& start) {
    require_linear_cone_rows(problem.data);
    innerpath_result& result = solver_.result;
    result.cone_ends.reserve(problem.data.cones.size());
    solver_.engine.solve(problem.data, problem.revision, settings_, start, result.outcome);
    result.cone_ends.clear();
    Index end = 0;
    for (const Cone& cone : problem.data.cones) result.cone_ends.push_back(end += cone.size());
    result.is_final = true;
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
bool is_worth_resuming(const innerpath_result& result, const ProblemData& problem) {
  const Outcome& last = result.outcome;
  const bool is_point = result.is_final && last.status != Status::infeasible &&
                        last.status != Status::unbounded && last.status != Status::numerical_failure;
  const bool fits = length(last.x) == problem.variables() && length(last.row_duals) == problem.rows();
  return is_point && fits;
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
    const Point none;
    const bool is_warm = handle.warm_start && is_worth_resuming(handle.result, problem->data);
    Run(handle).solve(*problem, is_warm ? handle.result.outcome.point : none);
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
