#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "innerpath/options.hpp"

namespace innerpath::cli {

enum class Command { solve, compare, info, convert };

/// One word of --relax.
struct Movable {
  std::string word;
  double weight = 1;
};

struct Arguments {
  Command command = Command::solve;
  std::string input;
  std::optional<std::string> output;
  Options options;
  Factorisation factorisation = Factorisation::automatic;
  std::map<Parameter, double> parameters;
  std::optional<std::string> out_of_core;
  bool conflict = false;
  std::optional<std::string> conflict_model;
  std::vector<Movable> movable;
  bool quiet = false;
};

/// Nothing if the arguments asked for help or the version, which is then printed. Throws on bad usage.
std::optional<Arguments> parse_arguments(int count, const char* const* words, bool takes_out_of_core);

}  // namespace innerpath::cli
