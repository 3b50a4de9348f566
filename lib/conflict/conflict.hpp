#pragma once

#include "conflict/elastic.hpp"
#include "solver/engine.hpp"

namespace innerpath::core {

struct Conflict {
  Constraints members;  // sorted; a solve has found that these alone are infeasible
  /// For each member, a solve has found the others feasible.
  bool is_irreducible = false;
  ProblemData model;  // the members, with the rows and the variables that they need
};

/// Solves the problem into `outcome`. The conflict is empty unless that is infeasible.
Conflict find_conflict(const ProblemData& problem, const Settings& settings, Outcome& outcome);

}  // namespace innerpath::core
