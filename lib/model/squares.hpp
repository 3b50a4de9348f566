#pragma once

#include "model/point.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// The same problem without sums of squares. Each residual is a further variable y, with a further row
/// F x - y = g, and its owner has weight y^2. Every number is the caller's own, so a verdict on this form is
/// one on the caller's data. Presolve forms F'F where that is cheaper.
ProblemData lifted(const ProblemData& given);
/// Brings it up to date with the given costs, limits, offsets and targets.
void copy_vectors(const ProblemData& given, ProblemData& lifted);

/// Adds the residuals and their rows' duals, to the parts that the point has.
void lift(const ProblemData& given, Point& point);

}  // namespace innerpath::core
