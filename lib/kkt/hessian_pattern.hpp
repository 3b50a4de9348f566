#pragma once

#include "model/layout.hpp"

namespace innerpath::core {

/// The strict upper triangle of the union of a Program's Hessians, and where each of their entries lies in
/// it.
struct HessianPattern {
  explicit HessianPattern(const Layout& layout);

  Pattern upper;
  /// For each value of the forms; then for each pair of the callbacks, with 0 for one on the diagonal.
  Buffer<Index> place;
};

}  // namespace innerpath::core
