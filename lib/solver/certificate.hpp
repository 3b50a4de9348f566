#pragma once

#include "kkt/newton_system.hpp"
#include "model/iterate.hpp"

namespace innerpath::core {

/// Turns an iterate whose duals are diverging into a candidate for a certificate of infeasibility: duals with
/// J(x)'y + z = 0, and the x where curved rows prove most by their tangents. It takes a few factorisations.
/// The dual of an inequality is dropped if it is below `noise` times the largest row dual.
Point polish_certificate(const Program& program, NewtonSystem& system, const Iterate& iterate, double noise);

}  // namespace innerpath::core
