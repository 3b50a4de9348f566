#pragma once

#include <string>

#include "model/problem_data.hpp"

// What a cone must satisfy, whether it comes from a file or from a call.
namespace innerpath::core {

/// For messages, such as "an exponential cone".
std::string describe_cone_kind(ConeKind kind);

/// Why no cone of this kind has this size and these weights; empty if one has.
std::string cone_shape_fault(ConeKind kind, Index size, View weights);

/// Why a semidefinite block is too large, if with it there are so many packed entries; empty if it is not.
std::string block_memory_fault(Index order, std::int64_t entries);

/// Each throws Error(invalid_argument), naming the cone and the row.
[[noreturn]] void refuse_curved_member(const ProblemData& problem, Index cone, Index row);
void require_linear_cone_rows(const ProblemData& problem);

}  // namespace innerpath::core
