#pragma once

#include "io/text/line_reader.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// Whether a line that begins with this word is SDPA's own kind of comment, or its number of variables.
bool starts_sdpa(std::string_view word);

/// Reads SDPA's sparse format, from the current line to the end of the file: minimise c'x with
/// x1 F1 + ... + xn Fn - F0 positive semidefinite. The entries of the diagonal blocks are the first rows.
/// Each full block is a cone over the free rows that follow, with -F0 as its offsets.
ProblemData read_sdpa(LineReader& lines);

}  // namespace innerpath::core
