#pragma once

#include "kkt/newton_system.hpp"

namespace innerpath::core {

/// Brings a long step of a quadratic Program into the null space of every Q, and off the limits that block
/// it. The verifier's own polishing is too slow for that where a Q is ill conditioned. False if the step is
/// too curved to be near a ray. It overwrites the system's factor.
bool project_on_recession_cone(const Program& program, NewtonSystem& system, MutableView step);

}  // namespace innerpath::core
