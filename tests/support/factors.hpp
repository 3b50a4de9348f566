#pragma once

#include "linalg/factorisation.hpp"

namespace innerpath::core {

/// Assembles a matrix as the Newton system does, and factorises it. `pairs` has a value for each pair of the
/// analysis.
inline bool factorise(Factorisation& factor, View diagonal, View pairs) {
  const std::optional<MutableView> values = factor.clear();
  if (!values) return false;
  for (Index p = 0; p < length(pairs); ++p) (*values)[factor.places()[p]] += pairs[p];
  return factor.factorise(diagonal);
}

}  // namespace innerpath::core
