#pragma once

#include "methods/strategy.hpp"
#include "solver/settings.hpp"

namespace innerpath::core {

/// Writes the log to the caller's sink, and does nothing without one.
class Log {
 public:
  explicit Log(const Settings& settings) : settings_(settings) {}

  void introduce(const Program& program, bool is_reduced) const;
  void introduce(const NewtonSystem& system, bool reused) const;
  /// Allocates nothing, and neither does note().
  void iteration(const IterationInfo& info, const MethodReport& report, bool is_fallback) const;
  void note(std::string_view text) const;
  /// Says nothing if `text` is empty.
  void warn(const std::string& text) const;
  void summarise(const Outcome& outcome) const;

 private:
  const Settings& settings_;
};

}  // namespace innerpath::core
