#pragma once

#include "model/coefficients.hpp"

namespace innerpath::core {

/// Changes the factors of each cone's rows, as little as it can, so that they map the cone onto itself:
///   rotated: one factor w for the tail, and u v = w^2;   exponential: u = w = v;
///   power: u = w^alpha v^(1-alpha);   semidefinite: d_i d_j for entry (i, j).
/// The factors of rows without coefficients follow the others. With `is_exact`, they are powers of two
/// wherever these equations allow.
void fit_factors_to_cones(const Layout& layout, const Coefficients& data, MutableView row_factors,
                          bool is_exact);

/// True if the row has no coefficient but zeros.
bool is_constant(const Layout& layout, View slopes, Index row);

}  // namespace innerpath::core
