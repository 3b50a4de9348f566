#pragma once

#include <ostream>

#include "innerpath/innerpath.hpp"

namespace innerpath::cli {

/// What a solve found. Only an infeasible problem has more than its result.
struct Findings {
  Result result;
  std::optional<Conflict> conflict;
  std::optional<Relaxation> relaxation;
};

/// One object, in ASCII, with a field on each line. Numbers read back exactly; one that is not finite is
/// null.
void write_result(std::ostream& stream, const Problem& problem, const Solver& solver,
                  const Findings& findings);

}  // namespace innerpath::cli
