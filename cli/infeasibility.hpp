#pragma once

#include <ostream>

#include "arguments.hpp"
#include "innerpath/innerpath.hpp"

namespace innerpath::cli {

/// The weights that the words of --relax give. Throws if one names nothing.
LimitArrays weights_of(const Problem& problem, const std::vector<Movable>& movable);

/// A line for each member, by name.
void print_conflict(std::ostream& stream, const Problem& problem, const Conflict& conflict);
/// A line for each limit that moves, by name, and then the result.
void print_relaxation(std::ostream& stream, const Problem& problem, const Relaxation& relaxation);

}  // namespace innerpath::cli
