#include "innerpath/derivative.h"

#include "api/checks.hpp"
#include "api/handles.hpp"
#include "derivatives/derivative.hpp"

using namespace innerpath::core;

struct innerpath_derivative {
  std::unique_ptr<Derivative> prepared;
  std::weak_ptr<Workspace*> loan;  // of the solver's workspace
  bool is_lenient = false;
  LastError error;
};

namespace {

enum class Use { read, write };

MutableView view_of_array(double* values, Index count, const char* name, Use use) {
  if (values == nullptr) return {};
  const MutableView view(values, count);
  if (use == Use::read && largest(view) == kInfinity) {
    for (Index k = 0; k < count; ++k) require_finite(view[k], {name, k});
  }
  return view;
}

DataArrays views_of(const innerpath_data_arrays* data, const ProblemData& problem, Use use) {
  require_pointer(data, "data");
  const Index n = problem.variables();
  const Index m = problem.rows();
  return {view_of_array(data->costs, n, "costs", use),
          view_of_array(data->lower, n, "lower", use),
          view_of_array(data->upper, n, "upper", use),
          view_of_array(data->row_lower, m, "row_lower", use),
          view_of_array(data->row_upper, m, "row_upper", use),
          view_of_array(data->linear, problem.linear.pattern.size(), "linear", use),
          view_of_array(data->quadratic, count_quadratic_entries(problem), "quadratic", use),
          view_of_array(data->cone_offsets, count_cone_entries(problem), "cone_offsets", use)};
}

SolutionArrays views_of(const innerpath_solution_arrays* solution, const ProblemData& problem, Use use) {
  require_pointer(solution, "solution");
  return {view_of_array(solution->x, problem.variables(), "x", use),
          view_of_array(solution->row_duals, problem.rows(), "row_duals", use),
          view_of_array(solution->bound_duals, problem.variables(), "bound_duals", use),
          view_of_array(solution->cone_duals, count_cone_entries(problem), "cone_duals", use)};
}

Derivative& usable_derivative(innerpath_derivative& handle) {
  if (!handle.prepared) refuse("the derivative has not been prepared");
  if (handle.loan.expired()) {
    refuse(
        "the derivative is out of date: its solver has since solved, served another derivative or been "
        "destroyed");
  }
  if (handle.prepared->status() != Differentiability::differentiable && !handle.is_lenient) {
    throw Error(ErrorKind::not_applicable, handle.prepared->message());
  }
  return *handle.prepared;
}

}  // namespace

innerpath_derivative* innerpath_derivative_create(void) {
  return create_handle<innerpath_derivative>();
}

void innerpath_derivative_destroy(innerpath_derivative* derivative) {
  delete derivative;
}

const char* innerpath_derivative_error(const innerpath_derivative* derivative) {
  return derivative == nullptr ? "derivative is NULL" : derivative->error.text();
}

innerpath_code innerpath_derivative_prepare(innerpath_derivative* derivative, innerpath_solver* solver,
                                            const innerpath_problem* problem, int lenient) {
  return guarded(derivative, [&](innerpath_derivative& handle) {
    require_pointer(solver, "solver");
    require_pointer(problem, "problem");
    if (solver->is_solving)
      refuse("solver is in use: a callback must not differentiate with the solver that calls it");
    const Outcome& outcome = solver->result.outcome;
    if (!solver->result.is_final) refuse("there is no solution to differentiate: the solver has not solved");
    if (outcome.status != Status::optimal) {
      throw Error(ErrorKind::not_applicable, "only an optimal solution has a derivative, and the status is " +
                                                 std::string(name_of(outcome.status)));
    }
    if (!problem->data.squares.empty()) {
      throw Error(ErrorKind::not_applicable,
                  "a problem with a sum of squares has no derivative here; state its residuals as variables");
    }
    const std::shared_ptr<Workspace*> loan = solver->engine.lend_workspace();
    handle.prepared = std::make_unique<Derivative>(problem->data, outcome, **loan, solver->settings);
    handle.loan = loan;
    handle.is_lenient = lenient != 0;
  });
}

innerpath_differentiability innerpath_derivative_status(const innerpath_derivative* derivative) {
  static_assert(static_cast<int>(Differentiability::duals_not_unique) == INNERPATH_DUALS_NOT_UNIQUE);
  if (derivative == nullptr || !derivative->prepared) return INNERPATH_UNPREPARED;
  return static_cast<innerpath_differentiability>(derivative->prepared->status());
}

const char* innerpath_derivative_message(const innerpath_derivative* derivative) {
  return derivative == nullptr || !derivative->prepared ? "" : derivative->prepared->message().c_str();
}

innerpath_code innerpath_derivative_forward(innerpath_derivative* derivative,
                                            const innerpath_data_arrays* data,
                                            const innerpath_solution_arrays* solution) {
  return guarded(derivative, [&](innerpath_derivative& handle) {
    Derivative& usable = usable_derivative(handle);
    usable.forward(views_of(data, usable.problem(), Use::read),
                   views_of(solution, usable.problem(), Use::write));
  });
}

innerpath_code innerpath_derivative_reverse(innerpath_derivative* derivative,
                                            const innerpath_solution_arrays* solution,
                                            const innerpath_data_arrays* data) {
  return guarded(derivative, [&](innerpath_derivative& handle) {
    Derivative& usable = usable_derivative(handle);
    usable.reverse(views_of(solution, usable.problem(), Use::read),
                   views_of(data, usable.problem(), Use::write));
  });
}
