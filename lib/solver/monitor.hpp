#pragma once

#include <chrono>

#include "methods/strategy.hpp"
#include "solver/settings.hpp"
#include "verify/errors.hpp"

namespace innerpath::core {

using Clock = std::chrono::steady_clock;

/// Why a run ended.
enum class End {
  // The verifier has accepted these four.
  optimal,
  infeasible,
  feasible,
  ray,

  stalled,
  no_interior,
  iteration_limit,
  time_limit,
  interrupted,
};

/// Answers to the caller's limits, log and callback, over all runs of one solve.
class Monitor {
 public:
  /// `settings` must outlive it.
  Monitor(const Settings& settings, Clock::time_point started) : settings_(settings), started_(started) {}

  Deadline deadline() const { return {started_, settings_.time_limit}; }
  const IterationInfo& info() const { return info_; }

  /// From now on the iterations are not the method's own.
  void begin_fallback(std::string_view why);
  /// The limit that forbids another step, if any.
  std::optional<End> limit() const;
  void count_step(const MethodReport& report);
  /// As of a minimisation, in the caller's units.
  void set_bound(double bound, bool maximises) { info_.lower_bound = maximises ? -bound : bound; }
  /// `checked`, if not null, holds the iterate's errors. False if the caller asks for a stop.
  bool announce(const Program& program, const Iterate& iterate, const MethodReport& report,
                const Errors* checked);

 private:
  const Settings& settings_;
  Clock::time_point started_;
  IterationInfo info_;
  std::optional<int> before_fallback_;  // iterations
};

}  // namespace innerpath::core
