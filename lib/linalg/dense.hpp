#pragma once

#include "linalg/vector.hpp"

namespace innerpath::core {

// Small dense algebra, by Eigen. Its headers take long to compile, so no header of ours includes them.

/// Of a symmetric matrix, stored by columns, whose lower triangle is read and overwritten.
bool is_positive_definite(MutableView matrix, Index order);
/// The D of its LDL', with the largest diagonal entry as each pivot.
Vector pivots_of(MutableView matrix, Index order);

}  // namespace innerpath::core
