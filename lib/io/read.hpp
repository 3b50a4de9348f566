#pragma once

#include <iosfwd>

#include "model/problem_data.hpp"

namespace innerpath::core {

/// Reads MPS, LP, CBF, NL or SDPA, plain or gzip, told apart by content. An Error names the file and the
/// line. If given, `warnings` receives a message for each kind of thing that was read in one of several ways.
ProblemData read_problem(const std::string& path, std::vector<std::string>* warnings = nullptr);

/// The same from a stream; `name` starts each message.
ProblemData read_problem(std::istream& stream, const std::string& name,
                         std::vector<std::string>* warnings = nullptr);

}  // namespace innerpath::core
