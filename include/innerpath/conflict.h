/// @file
/// Why a problem is infeasible, and how to repair it, in C99. The conventions of innerpath.h hold here.
///
/// Each search makes many solves. The solver's time limit holds for all together, and its iteration callback
/// hears of all. Its other options and its log serve only the solves of the caller's own problem.
#ifndef INNERPATH_CONFLICT_H
#define INNERPATH_CONFLICT_H

#include "innerpath/innerpath.h"

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/// The lists that make up a conflict.
typedef int innerpath_conflict_list;
enum {
  INNERPATH_CONFLICT_LOWER = 0,      ///< Variables, for their lower bounds.
  INNERPATH_CONFLICT_UPPER = 1,      ///< Variables, for their upper bounds.
  INNERPATH_CONFLICT_ROW_LOWER = 2,  ///< Rows, for their lower limits.
  INNERPATH_CONFLICT_ROW_UPPER = 3,  ///< Rows, for their upper limits.
  INNERPATH_CONFLICT_CONES = 4       ///< Cones.
};

/// Solves the problem, and if it is infeasible finds a conflict: a few bounds, row limits and cones that are
/// verified to be infeasible by themselves. The solver's result is that of the problem. It holds the conflict
/// until it next solves.
innerpath_code innerpath_solver_find_conflict(innerpath_solver* solver, const innerpath_problem* problem);
/// Returns the length of one list of that conflict, or 0 without one. Copies the list, which ascends, to
/// `indices` unless that is NULL.
innerpath_index innerpath_solver_conflict(const innerpath_solver* solver, innerpath_conflict_list list,
                                          innerpath_index* indices);
/// 1 if dropping any one member has been shown to leave the others feasible. Otherwise, as after a time
/// limit, 0.
int innerpath_solver_conflict_is_irreducible(const innerpath_solver* solver);
/// Makes `problem` a small model of that conflict: its members, the rows and the variables that they need,
/// with their names, and no objective. It shares the `data` pointers of its rows' functions.
innerpath_code innerpath_problem_copy_conflict(innerpath_problem* problem, const innerpath_solver* solver);

/// A number for each limit of a problem. Any array may be NULL.
typedef struct innerpath_limit_arrays {
  double* lower;      ///< n.
  double* upper;      ///< n.
  double* row_lower;  ///< m.
  double* row_upper;  ///< m.
} innerpath_limit_arrays;

/// Finds the changes of the limits, of least sum of weight * |change|, that make the problem feasible, and
/// solves it with them. The solver's result is that of the changed problem; `problem` itself stays as it is.
///
/// A weight is positive. An infinite one, or a NULL array, keeps limits where they are. A change is what must
/// be added to its limit. All are zero if the problem is feasible, or if no changes were found: the result is
/// then that of the problem as it is. The changes may take the place of the weights.
innerpath_code innerpath_solver_relax(innerpath_solver* solver, const innerpath_problem* problem,
                                      const innerpath_limit_arrays* weights,
                                      const innerpath_limit_arrays* changes);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif  // INNERPATH_CONFLICT_H
