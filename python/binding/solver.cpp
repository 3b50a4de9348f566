#include <chrono>
#include <cmath>
#include <numeric>
#include <vector>

#include "binding.hpp"

namespace innerpath::python {
namespace {

nb::object unless_nan(double value) {
  return std::isnan(value) ? nb::none() : nb::cast(value);
}

/// In the order of the fields of Progress.
nb::tuple progress_of(const innerpath_result* result) {
  return nb::make_tuple(
      innerpath_result_objective(result), innerpath_result_primal_error(result),
      innerpath_result_dual_error(result), innerpath_result_gap(result), innerpath_result_seconds(result),
      innerpath_result_iterations(result), innerpath_result_phase_one_iterations(result),
      innerpath_result_fallback_iterations(result), innerpath_result_newton_steps(result),
      innerpath_result_bound_updates(result), unless_nan(innerpath_result_lower_bound(result)),
      unless_nan(innerpath_result_potential(result)), unless_nan(innerpath_result_proximity(result)));
}

/// x, the row activity, the row and bound duals, and each cone's duals. A view costs far less than an array,
/// so they share one.
nb::list vectors_of(const innerpath_result* result, Index n, Index m) {
  std::vector<Py_ssize_t> sizes{n, m, m, n};
  for (Index cone = 0, size = 0; (size = innerpath_result_cone_duals(result, cone, nullptr)) >= 0; ++cone) {
    sizes.push_back(size);
  }
  const nb::object all = make_array<double>(std::reduce(sizes.begin(), sizes.end()), [&](double* next) {
    next = std::copy_n(innerpath_result_x(result), n, next);
    next = std::copy_n(innerpath_result_row_activity(result), m, next);
    next = std::copy_n(innerpath_result_row_duals(result), m, next);
    next = std::copy_n(innerpath_result_bound_duals(result), n, next);
    for (Index cone = 0, size = 0; (size = innerpath_result_cone_duals(result, cone, next)) >= 0; ++cone)
      next += size;
  });
  nb::list views;
  Py_ssize_t start = 0;
  for (const Py_ssize_t size : sizes) {
    views.append(taken(PySequence_GetSlice(all.ptr(), start, start + size)));
    start += size;
  }
  return views;
}

/// In the order of the fields that Result adds.
nb::tuple answer_of(const innerpath_result* result, Index n, Index m) {
  const nb::list vectors = vectors_of(result, n, m);
  const double* ray = innerpath_result_ray(result);
  return nb::make_tuple(innerpath_status_name(innerpath_result_status(result)),
                        text_of(innerpath_result_message(result)), vectors[0], vectors[1], vectors[2],
                        vectors[3], taken(PyList_GetSlice(vectors.ptr(), 4, PY_SSIZE_T_MAX)),
                        ray == nullptr ? nb::none() : copy_of(ray, n),
                        innerpath_result_symbolic_analyses(result), innerpath_result_factorisations(result));
}

/// Carries the calls of one solve back into Python, and lets Python act on signals such as Ctrl-C.
class Listener {
 public:
  Listener(nb::handle log, nb::handle callback) : log_(log), callback_(callback) {}

  void connect(Solver& solver) {
    solver.check_call(innerpath_solver_set_log(solver.idle(), log_.is_none() ? nullptr : write_line, this));
    solver.check_call(innerpath_solver_set_iteration_callback(solver.idle(), report, this));
  }

 private:
  using Clock = std::chrono::steady_clock;
  // Taking the GIL from a busy thread costs 5 ms, so signals wait for this long.
  static constexpr std::chrono::milliseconds kSignalInterval{100};

  static innerpath_reply write_line(const char* line, void* data) {
    return reply_of([&] {
      static_cast<Listener*>(data)->log_(text_of(line));
      return INNERPATH_CONTINUE;
    });
  }

  static innerpath_reply report(const innerpath_result* progress, void* data) {
    Listener& self = *static_cast<Listener*>(data);
    if (self.callback_.is_none() && Clock::now() < self.next_check_) return INNERPATH_CONTINUE;
    self.next_check_ = Clock::now() + kSignalInterval;
    return reply_of([&] {
      if (PyErr_CheckSignals() != 0) return INNERPATH_FAIL;
      const bool go_on = self.callback_.is_none() || nb::cast<bool>(self.callback_(progress_of(progress)));
      return go_on ? INNERPATH_CONTINUE : INNERPATH_STOP;
    });
  }

  nb::handle log_;
  nb::handle callback_;
  Clock::time_point next_check_ = Clock::now() + kSignalInterval;
};

using MaybeCallable = std::optional<nb::callable>;

/// The fields of the result of call(the solver's handle).
template <class Call>
nb::object result_of(Solver& solver, Problem& problem, const MaybeCallable& log,
                     const MaybeCallable& callback, const Call& call) {
  Listener listener(log ? nb::handle(*log) : nb::handle(Py_None),
                    callback ? nb::handle(*callback) : nb::handle(Py_None));
  listener.connect(solver);
  innerpath_solver* handle = solver.idle();
  const Users::Guard solving(solver.users);
  const Users::Guard being_solved(problem.users);
  solver.check_call(without_gil([&] { return call(handle); }));
  const innerpath_result* result = innerpath_solver_result(handle);
  return progress_of(result) + answer_of(result, problem.variables(), problem.rows());
}

nb::object solve(Solver& solver, Problem& problem, const std::optional<Values>& x,
                 const std::optional<Values>& row_duals, const std::optional<Values>& bound_duals,
                 const MaybeCallable& log, const MaybeCallable& callback) {
  const double* start = whole(x, problem.variables());
  const double* row_start = whole(row_duals, problem.rows());
  const double* bound_start = whole(bound_duals, problem.variables());
  return result_of(solver, problem, log, callback, [&](innerpath_solver* handle) {
    if (!x && !row_duals && !bound_duals) return innerpath_solver_solve(handle, problem.get());
    return innerpath_solver_solve_from(handle, problem.get(), start, row_start, bound_start);
  });
}

/// The result's fields, the five lists, and whether they are irreducible.
nb::tuple conflict(Solver& solver, Problem& problem, const MaybeCallable& log,
                   const MaybeCallable& callback) {
  const nb::object fields = result_of(solver, problem, log, callback, [&](innerpath_solver* handle) {
    return innerpath_solver_find_conflict(handle, problem.get());
  });
  const innerpath_solver* handle = solver.idle();
  nb::list lists;
  for (int list = INNERPATH_CONFLICT_LOWER; list <= INNERPATH_CONFLICT_CONES; ++list) {
    lists.append(make_array<Index>(innerpath_solver_conflict(handle, list, nullptr), [&](Index* indices) {
      innerpath_solver_conflict(handle, list, indices);
    }));
  }
  return nb::make_tuple(fields, lists, innerpath_solver_conflict_is_irreducible(handle) != 0);
}

/// The four arrays hold the weights, and then receive the changes.
nb::object relax(Solver& solver, Problem& problem, const Array<double>& lower, const Array<double>& upper,
                 const Array<double>& row_lower, const Array<double>& row_upper, const MaybeCallable& log,
                 const MaybeCallable& callback) {
  const innerpath_limit_arrays arrays{whole(lower, problem.variables()), whole(upper, problem.variables()),
                                      whole(row_lower, problem.rows()), whole(row_upper, problem.rows())};
  return result_of(solver, problem, log, callback, [&](innerpath_solver* handle) {
    return innerpath_solver_relax(handle, problem.get(), &arrays, &arrays);
  });
}

template <class... Arguments>
auto option_by(innerpath_code (*function)(innerpath_solver*, Arguments...)) {
  return [function](Solver& solver, Arguments... arguments) {
    solver.check_call(function(solver.idle(), arguments...));
  };
}

}  // namespace

void bind_solver(nb::module_& module) {
  nb::class_<Solver>(module, "Solver")
      .def(nb::init<>())
      .def("solve", solve)
      .def("conflict", conflict)
      .def("relax", relax)
      .def("reset_options", option_by(innerpath_solver_reset_options))
      .def("set_method", option_by(innerpath_solver_set_method))
      .def("set_steps", option_by(innerpath_solver_set_steps))
      .def("set_factorisation", option_by(innerpath_solver_set_factorisation))
      .def("set_tolerances", option_by(innerpath_solver_set_tolerances))
      .def("set_time_limit", option_by(innerpath_solver_set_time_limit))
      .def("set_max_iterations", option_by(innerpath_solver_set_max_iterations))
      .def("set_threads", option_by(innerpath_solver_set_threads))
      .def("set_presolve", option_by(innerpath_solver_set_presolve))
      .def("set_warm_start", option_by(innerpath_solver_set_warm_start))
      .def("set_optimal_value", option_by(innerpath_solver_set_optimal_value))
      .def("set_lower_bound", option_by(innerpath_solver_set_lower_bound))
      .def("set_harmonic_constant", option_by(innerpath_solver_set_harmonic_constant))
      .def("set_fixed_step", option_by(innerpath_solver_set_fixed_step))
      .def("set_smoothing", option_by(innerpath_solver_set_smoothing))
      .def("set_frozen_hessians", option_by(innerpath_solver_set_frozen_hessians))
      .def("set_parameter", option_by(innerpath_solver_set_parameter));
}

}  // namespace innerpath::python
