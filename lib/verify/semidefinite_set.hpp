// The cone of positive semidefinite matrices, for ConeSet. Every vector is a packed matrix.
#pragma once

#include "linalg/packed.hpp"

namespace innerpath::core {

/// Whether v is semidefinite once each diagonal entry has risen by multiple * room, and by its rounding.
bool is_semidefinite(View v, View room, double multiple);

/// Leaves no negative diagonal entry, and nothing beside a zero one. Then raises the diagonal by about the
/// least share of itself that makes v semidefinite.
void make_semidefinite(MutableView v);

}  // namespace innerpath::core
