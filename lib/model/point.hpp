#pragma once

#include "linalg/vector.hpp"

namespace innerpath::core {

/// A primal-dual point of a problem, a draft or a program. A part may be empty in a starting point.
///
/// The duals are those of a minimisation, whatever the sense: positive on a lower limit, negative on an upper
/// one, and in the dual cones. With C the cones' entries as functions of x,
///
///   grad f = J' row duals + bound duals + C' cone duals.
struct Point {
  Vector x{};
  Vector duals{};       // stacked: of the bounds, then of the rows' limits
  Vector cone_duals{};  // of each entry of a ConeList
  /// What the stages knew of variables of their own, for a later start from this point.
  Vector auxiliary{};
};

/// What a Point is offered as.
enum class Claim {
  optimum,
  certificate,  // of infeasibility: the equation above holds without grad f
  ray,          // x alone
};

}  // namespace innerpath::core
