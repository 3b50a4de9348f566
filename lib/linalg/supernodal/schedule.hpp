#pragma once

#include "linalg/supernodal/symbolic.hpp"

namespace innerpath::core {

/// Which thread factorises which panels. Fixed in advance, so that the same input gives the same bits.
struct Schedule {
  Schedule() = default;
  Schedule(const Symbolic& symbolic, int threads);

  /// One list of whole subtrees for each thread; a single list if the factor is too small to share.
  std::vector<Indices> subtrees;
  /// What remains, near the root. All threads share the rows of each of these panels in turn.
  Indices top;
  /// Multiplications that go into each panel.
  Vector work;

  int threads() const { return length(subtrees); }
};

}  // namespace innerpath::core
