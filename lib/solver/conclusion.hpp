#pragma once

#include "solver/stopping_rule.hpp"

namespace innerpath::core {

/// The outcome of a solve that ended so. The verifier has last seen the answer of the `findings`.
Outcome conclusion(End end, const IterationInfo& info, Findings findings, const Verifier& verifier);

/// A Point from duals in the caller's convention, each of which may be empty. A cone's member gives its dual
/// to the cone, unless it has a limit of its own.
Point starting_point(const ProblemData& problem, View x, View row_duals, View bound_duals);

}  // namespace innerpath::core
