#pragma once

#include "model/problem_data.hpp"

// What a format cannot express is refused by name. A failure leaves an earlier file as it was.
namespace innerpath::core {

/// Writes CBF if the path ends in ".cbf", SDPA if in ".dat-s", and MPS otherwise; with gzip if ".gz" follows.
void write_problem(const ProblemData& problem, const std::string& path);

/// MPS, whatever the path.
void write_mps(const ProblemData& problem, const std::string& path);

std::string mps_text(const ProblemData& problem);
std::string cbf_text(const ProblemData& problem);
std::string sdpa_text(const ProblemData& problem);

}  // namespace innerpath::core
