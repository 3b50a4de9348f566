#pragma once

#include <cstdint>

#include "model/problem_data.hpp"

namespace innerpath::core {

/// Hashes of 64 bits, by which a solver notices what has changed without keeping a copy of the data.

/// Of the patterns of the rows and the objective.
std::uint64_t pattern_fingerprint(const ProblemData& problem);

/// Of all that decides whether the problem is convex, but for the limits.
std::uint64_t curvature_fingerprint(const ProblemData& problem);

/// Of which limits of the rows are finite.
std::uint64_t sides_fingerprint(const ProblemData& problem);

}  // namespace innerpath::core
