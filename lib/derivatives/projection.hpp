#pragma once

#include <optional>

#include "derivatives/cone_face.hpp"
#include "model/program.hpp"

namespace innerpath::core {

/// The projection of a stacked vector on a program's limits and cones, and its derivative D there.
/// Levels and duals are complementary exactly if the activities are the projection of activities - duals.
class Projection {
 public:
  /// `limits` stand in for the program's own. The program must outlive it.
  Projection(const Program& program, Limits limits);

  /// Projects activities - duals.
  void project(View activities, View duals);
  /// The complementary pair whose difference is the same.
  View activities() const { return activities_; }
  View duals() const { return duals_; }

  /// Both are false for an entry of a cone, and at a softened kink.
  bool is_active(Index k) const { return k < scalars() && freedom_[k] == 0; }
  bool is_inactive(Index k) const { return k < scalars() && freedom_[k] == 1; }

  /// Multiplies by D, in place.
  void differentiate(MutableView change) const;

  /// The first limit or cone, by its place in the stacked vector, where an `error` in the point could change
  /// D. Each such limit then counts as a spring of the `stiffness` given, between its two sides.
  std::optional<Index> soften_kinks(double error, View stiffness);

  const Limits& limits() const { return limits_; }
  /// The entries before the cones'.
  Index scalars() const { return length(freedom_); }
  const ConeFace& face(Index cone) const { return faces_[cone]; }
  View ray(const ConeRows& cone) const { return View(rays_).subspan(start_of(cone), cone.size); }
  View normal(const ConeRows& cone) const { return View(normals_).subspan(start_of(cone), cone.size); }

 private:
  Index start_of(const ConeRows& cone) const { return cone.first - program_.first_conic_row(); }
  void project_on_cone(Index c);

  const Program& program_;
  Limits limits_;
  Vector point_;  // for a cone, measured from its apex
  Vector activities_;
  Vector duals_;
  Vector freedom_;  // the diagonal of D: 0 at an active limit, and 1 elsewhere
  std::vector<ConeFace> faces_;
  Vector rays_;
  Vector normals_;
};

}  // namespace innerpath::core
