#pragma once

#include <functional>
#include <string_view>

#include "linalg/factorisation_settings.hpp"
#include "methods/method_settings.hpp"
#include "solver/outcome.hpp"

namespace innerpath::core {

struct Settings : MethodSettings {
  double time_limit = kInfinity;  // seconds
  /// Phase one and the search for a certificate count too. Unset: 300 with long steps, and 1,000,000 with
  /// textbook ones, whose theory asks for thousands; and 300 more after a restart.
  std::optional<int> max_iterations;
  int threads = 0;  // 0: as many as OpenMP offers
  bool presolve = true;
  bool keeps_pattern = false;  // presolve reduces nothing, so that a later warm start finds its analysis
  FactorisationSettings factorisation;

  /// Receives the log, a line at a time, without the line end. Nothing is printed otherwise.
  std::function<void(std::string_view line)> log;
  /// Called at the start and after each iteration. Returning false stops the solve as `interrupted`.
  std::function<bool(const IterationInfo&)> on_iteration;
};

}  // namespace innerpath::core
