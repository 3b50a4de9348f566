#pragma once

#include "solver/engine.hpp"

namespace innerpath::core {

/// Finds the changes of the limits, of least sum weight |change|, that make a problem feasible, and solves it
/// with them into `outcome`. A limit of infinite weight stays. Both the weights and the changes are stacked.
///
/// There are no changes if the problem is feasible as it is, or if none would help; `outcome` then tells
/// which.
Limits relax(const ProblemData& problem, const Limits& weights, const Settings& settings, Outcome& outcome);

}  // namespace innerpath::core
