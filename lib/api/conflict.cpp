// Reading a solver's conflict.
#include "innerpath/conflict.h"

#include "api/checks.hpp"
#include "api/handles.hpp"

using namespace innerpath::core;

innerpath_index innerpath_solver_conflict(const innerpath_solver* solver, innerpath_conflict_list list,
                                          innerpath_index* indices) {
  if (solver == nullptr || !solver->conflict) return 0;
  const Index n = length(solver->result.outcome.x);
  Index count = 0;
  for (const auto [kind, index] : solver->conflict->members) {
    const bool is_lower = kind == Constraint::Kind::lower;
    const innerpath_conflict_list own =
        kind == Constraint::Kind::cone ? INNERPATH_CONFLICT_CONES
        : index < n                    ? (is_lower ? INNERPATH_CONFLICT_LOWER : INNERPATH_CONFLICT_UPPER)
                    : (is_lower ? INNERPATH_CONFLICT_ROW_LOWER : INNERPATH_CONFLICT_ROW_UPPER);
    if (own != list) continue;
    if (indices != nullptr) indices[count] = kind == Constraint::Kind::cone || index < n ? index : index - n;
    ++count;
  }
  return count;
}

int innerpath_solver_conflict_is_irreducible(const innerpath_solver* solver) {
  return static_cast<int>(solver != nullptr && solver->conflict && solver->conflict->is_irreducible);
}

innerpath_code innerpath_problem_copy_conflict(innerpath_problem* problem, const innerpath_solver* solver) {
  return guarded(problem, [&](innerpath_problem& handle) {
    require_pointer(solver, "solver");
    if (!solver->conflict || solver->result.outcome.status != Status::infeasible)
      refuse("the solver holds no conflict");
    handle = innerpath_problem{solver->conflict->model, {}, handle.error};
  });
}
