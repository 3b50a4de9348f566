#pragma once

#include "kkt/newton_system.hpp"

namespace innerpath::core {

/// For a quadratic Program without cones: true if no function curves much along the step, and no limit blocks
/// much of it.
bool is_near_recession_cone(const Program& program, View step);

/// Brings a direction into the null space of every Q, and off the limits that block it. The verifier's own
/// polishing is too slow for that where a Q is ill conditioned. It overwrites the system's factor.
void project_on_recession_cone(const Program& program, NewtonSystem& system, MutableView direction);

}  // namespace innerpath::core
