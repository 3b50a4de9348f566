#pragma once

#include <chrono>

#include "solver/engine.hpp"

namespace innerpath::core {

/// Solves that share one time limit and one interruption, which end the series.
class Series {
 public:
  /// The clock starts now.
  explicit Series(const Settings& settings) : settings_(settings) {
    helper_.threads = settings.threads;
    helper_.on_iteration = settings.on_iteration;
  }

  /// With the caller's settings.
  Outcome solve(const ProblemData& problem) { return solve(problem, settings_); }
  /// A problem of the library's own making: by the default method, and with no log.
  Outcome solve_helper(const ProblemData& problem) { return solve(problem, helper_); }

  bool has_ended() const { return was_interrupted_ || seconds() >= settings_.time_limit; }
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  }

 private:
  Outcome solve(const ProblemData& problem, Settings settings) {
    settings.time_limit = std::max(settings_.time_limit - seconds(), 0.0);
    Outcome outcome = engine_.solve(problem, settings);
    was_interrupted_ = outcome.status == Status::interrupted;
    return outcome;
  }

  const Settings& settings_;
  Settings helper_;
  Engine engine_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  bool was_interrupted_ = false;
};

}  // namespace innerpath::core
