#pragma once

#include <optional>
#include <string>
#include <vector>

namespace innerpath::cli {

/// Acts on the words after the command's name as a solver for AMPL does, and returns the exit status. Nothing
/// if they are not of that kind: STUB -AMPL [name=value ...], -v or -=.
std::optional<int> run_for_ampl(const std::vector<std::string>& words);

}  // namespace innerpath::cli
