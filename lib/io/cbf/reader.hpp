#pragma once

#include "io/text/line_reader.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// Reads the Conic Benchmark Format, versions 1 to 3, from the current line to the end of the file. Each
/// scalar row of A x + b becomes a row A x. Its b goes into its limits, or into the offsets of its cone.
/// Each PSDVAR becomes packed variables after the scalar ones, and each PSDCON packed rows after those.
ProblemData read_cbf(LineReader& lines);

}  // namespace innerpath::core
