/// @file
/// Conic constraints.
#pragma once

#include "innerpath/arrays.hpp"

namespace innerpath {

/// The cones, each the closure of the set of v shown. With k weights, a is the weights over their sum.
enum class ConeKind {
  second_order = INNERPATH_SECOND_ORDER_CONE,          ///< v0 >= |(v1, v2, ...)|.
  rotated = INNERPATH_ROTATED_CONE,                    ///< 2 v0 v1 >= |(v2, v3, ...)|^2, with v0, v1 >= 0.
  exponential = INNERPATH_EXPONENTIAL_CONE,            ///< v0 >= v1 exp(v2 / v1), with v1 > 0.
  dual_exponential = INNERPATH_DUAL_EXPONENTIAL_CONE,  ///< v0 >= -v2 exp(v1 / v2 - 1), with v2 < 0.
  /// The product of vi^ai, over vi >= 0 with i < k, >= |(vk, ...)|.
  power = INNERPATH_POWER_CONE,
  /// The same, of (vi / ai)^ai.
  dual_power = INNERPATH_DUAL_POWER_CONE,
  /// v is a positive semidefinite matrix, as pack_symmetric() gives it.
  semidefinite = INNERPATH_SEMIDEFINITE_CONE,
};

/// What the members of a cone are.
enum class Over {
  rows = INNERPATH_OVER_ROWS,            ///< Rows, which must be linear.
  variables = INNERPATH_OVER_VARIABLES,  ///< Variables.
};

/// The constraint that v lies in a cone, where v[i] is row or variable members[i] plus offsets[i]. A member
/// keeps its own bounds, and may be in other cones too.
struct Cone {
  ConeKind kind = ConeKind::second_order;  ///< Its shape.
  Over over = Over::variables;             ///< What `members` holds.
  std::vector<Index> members{};            ///< At least 1, or 2 if rotated; exactly 3 if exponential.
  std::vector<double> offsets{};           ///< One for each member, or none for zeros.
  std::vector<double> weights{};           ///< Of the two power cones: positive, for the first members.
};

namespace detail {

inline innerpath_cone view_of(const Cone& cone) {
  if (!cone.offsets.empty()) require_length("cone.offsets", cone.offsets.size(), cone.members.size());
  return {static_cast<innerpath_cone_kind>(cone.kind),
          static_cast<innerpath_cone_over>(cone.over),
          count_of("cone.members", cone.members.size()),
          cone.members.data(),
          cone.offsets.empty() ? nullptr : cone.offsets.data(),
          count_of("cone.weights", cone.weights.size()),
          cone.weights.data()};
}

inline Cone cone_of(const innerpath_cone& view) {
  return {static_cast<ConeKind>(view.kind), static_cast<Over>(view.over),
          std::vector<Index>(view.members, view.members + view.size), to_vector(view.offsets, view.size),
          to_vector(view.weights, view.weight_count)};
}

}  // namespace detail
}  // namespace innerpath
