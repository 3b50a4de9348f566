#pragma once

#include "io/text/byte_sink.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// Throws for quadratic parts, separable terms and callbacks.
void require_cbf_can_hold(const ProblemData& problem);

/// CBF of the lowest version that has the problem's cones. Scalar variables and rows keep their places,
/// and a problem that was read from CBF comes back the same.
void emit_cbf(const ProblemData& problem, const Sink& sink);

}  // namespace innerpath::core
