/// @file
/// Why a problem is infeasible, and how to repair it: what Solver::conflict and Solver::relax return.
#pragma once

#include "innerpath/conflict.h"
#include "innerpath/problem.hpp"
#include "innerpath/result.hpp"

namespace innerpath {

/// A few bounds, row limits and cones that are verified to be infeasible by themselves. Each list ascends.
/// All are empty unless the result is Status::infeasible.
struct Conflict {
  Result result;                 ///< That of the whole problem.
  std::vector<Index> lower;      ///< Variables, for their lower bounds.
  std::vector<Index> upper;      ///< Variables, for their upper bounds.
  std::vector<Index> row_lower;  ///< Rows, for their lower limits.
  std::vector<Index> row_upper;  ///< Rows, for their upper limits.
  std::vector<Index> cones;      ///< Cones.
  bool irreducible = false;      ///< Whether dropping any one was shown to leave the others feasible.
  Problem model;                 ///< The members alone, with their names and no objective.
};

/// A number for each limit of a problem.
struct LimitArrays {
  std::vector<double> lower;      ///< One for each variable.
  std::vector<double> upper;      ///< One for each variable.
  std::vector<double> row_lower;  ///< One for each row.
  std::vector<double> row_upper;  ///< One for each row.
};

/// The least changes of the limits that make a problem feasible.
struct Relaxation {
  Result result;        ///< That of the problem with the changes.
  LimitArrays changes;  ///< What must be added to each limit. All are zero if none were needed or found.
};

namespace detail {

inline std::vector<Index> list_of(const innerpath_solver* solver, innerpath_conflict_list list) {
  std::vector<Index> indices(static_cast<std::size_t>(innerpath_solver_conflict(solver, list, nullptr)));
  innerpath_solver_conflict(solver, list, indices.data());
  return indices;
}

inline LimitArrays filled_for(const Problem& problem, double value) {
  const std::vector<double> of_variables(static_cast<std::size_t>(problem.variable_count()), value);
  const std::vector<double> of_rows(static_cast<std::size_t>(problem.row_count()), value);
  return {of_variables, of_variables, of_rows, of_rows};
}

inline innerpath_limit_arrays view_of(LimitArrays& arrays, const Problem& problem) {
  const auto view = [](const char* name, std::vector<double>& values, Index count) {
    return whole_or_null(name, values, count) == nullptr ? nullptr : values.data();
  };
  return {view("lower", arrays.lower, problem.variable_count()),
          view("upper", arrays.upper, problem.variable_count()),
          view("row_lower", arrays.row_lower, problem.row_count()),
          view("row_upper", arrays.row_upper, problem.row_count())};
}

}  // namespace detail
}  // namespace innerpath
