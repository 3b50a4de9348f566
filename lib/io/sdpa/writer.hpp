#pragma once

#include "io/text/byte_sink.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// Throws for all but the minimum of c'x under linear limits and semidefinite cones.
void require_sdpa_can_hold(const ProblemData& problem);

/// Each cone is a block. Each finite limit is an entry of one last, diagonal block: those of the rows first,
/// and a lower limit before its upper one. A problem that was read from SDPA comes back the same.
void emit_sdpa(const ProblemData& problem, const Sink& sink);

}  // namespace innerpath::core
