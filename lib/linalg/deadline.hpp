#pragma once

#include <chrono>
#include <cmath>
#include <limits>

namespace innerpath::core {

/// When the time limit runs out. Steps that can be long, such as an ordering, look at it as they go.
struct Deadline {
  std::chrono::steady_clock::time_point started;
  double seconds = std::numeric_limits<double>::infinity();

  bool has_passed() const {
    return std::isfinite(seconds) &&
           std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count() >= seconds;
  }
};

}  // namespace innerpath::core
