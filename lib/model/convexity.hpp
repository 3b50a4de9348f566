#pragma once

#include "model/cone_list.hpp"

namespace innerpath::core {

/// Throws Error(nonconvex), naming the row or the objective, unless every quadratic and separable part bends
/// the way that its limits or the sense require. The caller's own functions are taken on trust,
/// and the rows that are `cones` need no test.
/// Returns a warning, or else an empty string, if a Q is indefinite by no more than its printed rounding.
std::string require_convex(const ProblemData& problem, const ConeList& cones);

}  // namespace innerpath::core
