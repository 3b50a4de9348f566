#pragma once

#include <ostream>

#include "arguments.hpp"

namespace innerpath::cli {

struct AmplOptions {
  Arguments arguments;
  std::vector<std::string> ignored;  // Ipopt's, which have no meaning here
};

/// From innerpath_options in the environment, and then from these words. Throws on a bad one.
AmplOptions read_ampl_options(const std::vector<std::string>& words);

void list_ampl_options(std::ostream& stream);

}  // namespace innerpath::cli
