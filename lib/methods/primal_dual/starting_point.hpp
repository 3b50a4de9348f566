#pragma once

#include "methods/primal_dual/primal_dual.hpp"

namespace innerpath::core {

/// Puts a PrimalDual point where an interior-point method can start: near the guess if there is one, and
/// otherwise at a least-squares estimate, which costs one factorisation. False if none can be evaluated.
bool choose_start(PrimalDual& point, const Point& guess);

}  // namespace innerpath::core
