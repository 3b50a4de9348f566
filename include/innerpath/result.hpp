/// @file
/// What a solve reports.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "innerpath/arrays.hpp"

namespace innerpath {

/// How a solve ended. The first three are checked on the caller's data before they are claimed; the next
/// five come with the best point found.
enum class Status {
  optimal = INNERPATH_OPTIMAL,                      ///< The three errors are within the tolerances.
  infeasible = INNERPATH_INFEASIBLE,                ///< No point is feasible; the duals are the certificate.
  unbounded = INNERPATH_UNBOUNDED,                  ///< The objective improves without end along the ray.
  inaccurate = INNERPATH_INACCURATE,                ///< Progress ended near an optimum.
  iteration_limit = INNERPATH_ITERATION_LIMIT,      ///< The iterations ran out.
  time_limit = INNERPATH_TIME_LIMIT,                ///< The time ran out.
  interrupted = INNERPATH_INTERRUPTED,              ///< The iteration callback stopped the solve.
  numerical_failure = INNERPATH_NUMERICAL_FAILURE,  ///< Progress ended far from an optimum.
  unsolved = INNERPATH_UNSOLVED,                    ///< No solve has filled this Result.
};

/// A status as the command spells it, such as "time_limit"; empty if there is no such status.
inline std::string_view name_of(Status status) {
  const char* name = innerpath_status_name(static_cast<innerpath_status>(status));
  return name == nullptr ? "" : name;
}

/// The figures of a solve, in the caller's units and sense.
struct Progress {
  double objective = 0;               ///< f(x).
  double primal_error = 0;            ///< The largest violation of a bound or a row.
  double dual_error = 0;              ///< The largest entry of grad f - J' row_duals - bound_duals.
  double gap = 0;                     ///< The absolute duality gap.
  double seconds = 0;                 ///< The wall time of set-up and solve.
  int iterations = 0;                 ///< All but those of phase one.
  int phase_one_iterations = 0;       ///< Those spent on finding a start.
  int newton_steps = 0;               ///< Outside phase one.
  int bound_updates = 0;              ///< How often the method improved its bound on the optimum.
  std::optional<double> lower_bound;  ///< Proved by the method; an upper bound when maximising.
  std::optional<double> potential;    ///< The method's potential function, if it has one.
  std::optional<double> proximity;    ///< The method's distance from its path or target, if it has one.
};

/// The end of a solve.
struct Result : Progress {
  Status status = Status::unsolved;  ///< How it ended.
  std::string message;               ///< One sentence on why; when infeasible, it names the rows at fault.
  std::vector<double> x;             ///< The variables.
  std::vector<double> row_activity;  ///< a(x).
  std::vector<double> row_duals;     ///< Shadow prices: grad f = J' row_duals + bound_duals, in either sense.
  std::vector<double> bound_duals;   ///< The shadow prices of the bounds.
  std::vector<double> ray;           ///< An improving direction when unbounded; empty otherwise.
  int symbolic_analyses = 0;         ///< Over the whole life of the solver.
  int factorisations = 0;            ///< In this solve.
};

namespace detail {

/// By the bits, as std::isnan is always false in a program that is compiled with -ffast-math.
inline bool is_nan(const double& value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  const volatile std::uint64_t opaque = bits;  // or the compiler may recognise the test, and drop it
  return (opaque << 1U) > (std::uint64_t{0x7FF} << 53U);
}

inline Progress progress_of(const innerpath_result* result) {
  const auto unless_nan = [](double value) { return is_nan(value) ? std::nullopt : std::optional(value); };
  return {innerpath_result_objective(result),
          innerpath_result_primal_error(result),
          innerpath_result_dual_error(result),
          innerpath_result_gap(result),
          innerpath_result_seconds(result),
          innerpath_result_iterations(result),
          innerpath_result_phase_one_iterations(result),
          innerpath_result_newton_steps(result),
          innerpath_result_bound_updates(result),
          unless_nan(innerpath_result_lower_bound(result)),
          unless_nan(innerpath_result_potential(result)),
          unless_nan(innerpath_result_proximity(result))};
}

inline void read_result(const innerpath_result* result, Index variables, Index rows, Result& out) {
  const auto read = [](const double* values, Index count, std::vector<double>& part) {
    part.assign(values, values + (values == nullptr ? 0 : count));
  };
  static_cast<Progress&>(out) = progress_of(result);
  out.status = static_cast<Status>(innerpath_result_status(result));
  out.message = innerpath_result_message(result);
  read(innerpath_result_x(result), variables, out.x);
  read(innerpath_result_row_activity(result), rows, out.row_activity);
  read(innerpath_result_row_duals(result), rows, out.row_duals);
  read(innerpath_result_bound_duals(result), variables, out.bound_duals);
  read(innerpath_result_ray(result), variables, out.ray);
  out.symbolic_analyses = innerpath_result_symbolic_analyses(result);
  out.factorisations = innerpath_result_factorisations(result);
}

inline Result result_of(const innerpath_result* result, Index variables, Index rows) {
  Result out;
  read_result(result, variables, rows, out);
  return out;
}

}  // namespace detail
}  // namespace innerpath
