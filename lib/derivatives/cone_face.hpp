#pragma once

#include "model/cone.hpp"

namespace innerpath::core {

/// Where a complementary pair lies: a slack s in a cone, and a dual z in its dual cone with s'z = 0.
///
/// Any point is s - z for just one such pair (Moreau's decomposition), so a pair that is only nearly
/// complementary is made exact by decomposing its difference. On the boundary, s and z lie along a unit ray
/// and a unit normal. Each may then grow along its own direction and not along the other's, and at right
/// angles to both, dz = -stiffness ds.
struct ConeFace {
  enum class Place { interior, boundary, apex };  // of s; z is at the apex, on the boundary, in the interior

  Place place = Place::interior;
  double slack = 0;      // |s|, on the boundary
  double stiffness = 0;  // zero on a flat face and in the interior; infinite on an edge and at the apex
  double clearance = 0;  // on the boundary: the distance to a point whose pair lies on another face
};

/// Decomposes `point`. Writes `ray` and `normal`, which are zero unless the pair is on the boundary.
ConeFace find_face(const ConeRows& cone, View point, MutableView ray, MutableView normal);

/// Whether a change of `point` by `margin` could move its pair from `face` to another.
bool is_near_another_face(const ConeRows& cone, View point, const ConeFace& face, double margin);

}  // namespace innerpath::core
