/// @file
/// Solving problems, once or again and again.
#pragma once

#include "innerpath/conflict.hpp"
#include "innerpath/options.hpp"

namespace innerpath {

/// Solves problems, and keeps its symbolic analysis for as long as their sparsity patterns stay the same.
/// To solve again, change values on the Problem and call solve() on the same Solver. It can be moved but
/// not copied, and serves one thread at a time. Callbacks run on the calling thread and may throw; they
/// must not change the problem or the solver in use.
class Solver {
 public:
  /// Receives a line of the log, without its line end.
  using Log = std::function<void(std::string_view line)>;
  /// Returns false to end the solve as Status::interrupted, with the best point so far.
  using IterationCallback = std::function<bool(const Progress& progress)>;

  /// A silent solver with default options.
  Solver() = default;
  /// A silent solver with these options.
  explicit Solver(const Options& options) { set_options(options); }

  /// The options in force.
  const Options& options() const noexcept { return options_; }
  /// Replaces all options. The factorisation and the papers' parameters stay.
  void set_options(const Options& options) {
    try {
      apply(options);
    } catch (...) {
      apply(options_);
      throw;
    }
    options_ = options;
  }
  /// Chooses the factorisation. A change needs a new analysis.
  void set_factorisation(Factorisation factorisation) {
    check(innerpath_solver_set_factorisation(get(), static_cast<innerpath_factorisation>(factorisation)));
  }
  /// Sets one of the papers' parameters; std::nullopt, the default, leaves it to the method.
  void set_parameter(Parameter parameter, std::optional<double> value) {
    if (value && detail::is_nan(*value)) {
      throw Error(ErrorCode::invalid_argument,
                  std::string(name_of(parameter)) + " is NaN; it must be finite");
    }
    check(innerpath_solver_set_parameter(get(), static_cast<innerpath_parameter>(parameter),
                                         value.value_or(std::numeric_limits<double>::quiet_NaN())));
  }
  /// Sends the log to `log`; nullptr makes the solver silent again.
  void set_log(Log log) { log_ = std::move(log); }
  /// Calls `callback` at the start of a solve and after each iteration; nullptr removes it.
  void set_iteration_callback(IterationCallback callback) { on_iteration_ = std::move(callback); }

  /// Solves the problem. Throws Error if it is not convex or the method cannot take it; every other end,
  /// infeasibility and limits included, is a Status.
  Result solve(const Problem& problem) {
    connect_callbacks();
    check(innerpath_solver_solve(get(), problem.handle()));
    return result_for(problem);
  }
  /// The same into `result`, whose memory serves again. So a loop of solves need not allocate.
  void solve(const Problem& problem, Result& result) {
    connect_callbacks();
    check(innerpath_solver_solve(get(), problem.handle()));
    detail::read_result(innerpath_solver_result(get()), problem.variable_count(), problem.row_count(),
                        result);
  }
  /// Solves it from a point that need not be feasible. Each of the three parts is whole or {}.
  Result solve_from(const Problem& problem, const Values& x, const Values& row_duals = {},
                    const Values& bound_duals = {}) {
    connect_callbacks();
    check(innerpath_solver_solve_from(
        get(), problem.handle(), detail::whole_or_null("x", x, problem.variable_count()),
        detail::whole_or_null("row_duals", row_duals, problem.row_count()),
        detail::whole_or_null("bound_duals", bound_duals, problem.variable_count())));
    return result_for(problem);
  }
  /// Solves the problem, and if it is infeasible says why. The time limit holds for all the solves that this
  /// takes, and the iteration callback hears of all.
  Conflict conflict(const Problem& problem) {
    connect_callbacks();
    check(innerpath_solver_find_conflict(get(), problem.handle()));
    Conflict found{result_for(problem),
                   detail::list_of(get(), INNERPATH_CONFLICT_LOWER),
                   detail::list_of(get(), INNERPATH_CONFLICT_UPPER),
                   detail::list_of(get(), INNERPATH_CONFLICT_ROW_LOWER),
                   detail::list_of(get(), INNERPATH_CONFLICT_ROW_UPPER),
                   detail::list_of(get(), INNERPATH_CONFLICT_CONES),
                   innerpath_solver_conflict_is_irreducible(get()) != 0,
                   Problem()};
    if (found.result.status != Status::infeasible) return found;
    found.model.check(innerpath_problem_copy_conflict(found.model.get(), get()));
    found.model.functions_ = problem.functions_;
    return found;
  }
  /// Finds the changes of the limits, of least sum of weight * |change|, that make the problem feasible, and
  /// solves it with them. A weight is positive. An infinite one, or an empty array, keeps limits where they
  /// are.
  Relaxation relax(const Problem& problem, LimitArrays weights) {
    LimitArrays changes = detail::filled_for(problem, 0);
    const innerpath_limit_arrays given = detail::view_of(weights, problem);
    const innerpath_limit_arrays found = detail::view_of(changes, problem);
    connect_callbacks();
    check(innerpath_solver_relax(get(), problem.handle(), &given, &found));
    return {result_for(problem), std::move(changes)};
  }
  /// The same, where every limit may move, with weight 1.
  Relaxation relax(const Problem& problem) { return relax(problem, detail::filled_for(problem, 1)); }

  /// The dual of a cone in the last result. It lies in the dual cone, or in its negative at a maximum, and is
  /// a part of its members' row or bound duals.
  std::vector<double> cone_duals(Index cone) const {
    const innerpath_result* result = innerpath_solver_result(handle_.get());
    const Index size = innerpath_result_cone_duals(result, cone, nullptr);
    if (size < 0) {
      throw Error(ErrorCode::invalid_argument,
                  "cone is " + std::to_string(cone) + "; the last result has no such cone");
    }
    std::vector<double> duals(static_cast<std::size_t>(size));
    innerpath_result_cone_duals(result, cone, duals.data());
    return duals;
  }
  /// The iterations of other runs that the last solve fell back on, after the chosen method had stalled.
  /// Result::iterations leaves them out.
  int fallback_iterations() const {
    return innerpath_result_fallback_iterations(innerpath_solver_result(handle_.get()));
  }

  /// The same solver, for the C interface.
  innerpath_solver* handle() noexcept { return handle_.get(); }

 private:
  innerpath_solver* get() noexcept { return handle_.get(); }
  void check(innerpath_code code) { detail::throw_on_failure(code, innerpath_solver_error(get())); }
  Result result_for(const Problem& problem) {
    return detail::result_of(innerpath_solver_result(get()), problem.variable_count(), problem.row_count());
  }

  void apply(const Options& options) {
    check(innerpath_solver_reset_options(get()));
    check(innerpath_solver_set_method(get(), static_cast<innerpath_method>(options.method)));
    check(innerpath_solver_set_steps(get(), static_cast<innerpath_steps>(options.steps)));
    check(innerpath_solver_set_tolerances(get(), options.tol_abs, options.tol_rel));
    check(innerpath_solver_set_time_limit(get(), options.time_limit));
    check(innerpath_solver_set_threads(get(), options.threads));
    check(innerpath_solver_set_presolve(get(), static_cast<int>(options.presolve)));
    check(innerpath_solver_set_warm_start(get(), static_cast<int>(options.warm_start)));
    check(innerpath_solver_set_fixed_step(get(), static_cast<int>(options.fixed_step)));
    check(innerpath_solver_set_smoothing(get(), static_cast<int>(options.smoothing)));
    check(innerpath_solver_set_frozen_hessians(get(), static_cast<int>(options.frozen_hessians)));
    if (options.max_iterations) check(innerpath_solver_set_max_iterations(get(), *options.max_iterations));
    if (options.optimal_value) check(innerpath_solver_set_optimal_value(get(), *options.optimal_value));
    if (options.lower_bound) check(innerpath_solver_set_lower_bound(get(), *options.lower_bound));
    if (options.harmonic_constant) {
      check(innerpath_solver_set_harmonic_constant(get(), *options.harmonic_constant));
    }
  }

  /// Done before each solve, as a move changes the callbacks' addresses.
  void connect_callbacks() {
    check(innerpath_solver_set_log(get(), log_ ? write_line : nullptr, &log_));
    check(innerpath_solver_set_iteration_callback(get(), on_iteration_ ? report : nullptr, &on_iteration_));
  }
  static innerpath_reply write_line(const char* line, void* log) {
    return detail::reply_of([&] {
      (*static_cast<Log*>(log))(line);
      return INNERPATH_CONTINUE;
    });
  }
  static innerpath_reply report(const innerpath_result* progress, void* callback) {
    return detail::reply_of([&] {
      const bool go_on = (*static_cast<IterationCallback*>(callback))(detail::progress_of(progress));
      return go_on ? INNERPATH_CONTINUE : INNERPATH_STOP;
    });
  }

  std::unique_ptr<innerpath_solver, void (*)(innerpath_solver*)> handle_{
      detail::allocated(innerpath_solver_create()), innerpath_solver_destroy};
  Options options_;
  Log log_;
  IterationCallback on_iteration_;
};

}  // namespace innerpath
