#include "derivatives/projection.hpp"

namespace innerpath::core {
namespace {

// A slack and a dual that are both this small, beside their activity or 1, are zeros with rounding in them.
constexpr double kKinkWidth = 1e-9;

}  // namespace

Projection::Projection(const Program& program, Limits limits)
    : program_(program),
      limits_(std::move(limits)),
      point_(program.size()),
      activities_(program.size()),
      duals_(program.size()),
      freedom_(program.variables() + program.first_conic_row()),
      faces_(program.cones().size()),
      rays_(program.rows() - program.first_conic_row()),
      normals_(rays_.size()) {}

void Projection::project(View activities, View duals) {
  for (Index k = 0; k < length(point_); ++k) point_[k] = activities[k] - duals[k];
  for (Index k = 0; k < scalars(); ++k) {
    activities_[k] = std::clamp(point_[k], limits_.lower[k], limits_.upper[k]);
    duals_[k] = activities_[k] - point_[k];
    freedom_[k] = duals_[k] == 0 && !limits_.is_fixed(k) ? 1 : 0;
  }
  for (Index c = 0; c < length(faces_); ++c) project_on_cone(c);
}

void Projection::project_on_cone(Index c) {
  const ConeRows& cone = program_.cones()[c];
  const Index first = scalars() + start_of(cone);
  const MutableView point = MutableView(point_).subspan(first, cone.size);
  const MutableView ray = MutableView(rays_).subspan(start_of(cone), cone.size);
  add_scaled(point, -1, View(limits_.lower).subspan(first));
  faces_[c] = find_face(cone, point, ray, MutableView(normals_).subspan(start_of(cone), cone.size));
  for (Index i = 0; i < cone.size; ++i) {
    const double slack = faces_[c].place == ConeFace::Place::interior ? point[i] : faces_[c].slack * ray[i];
    activities_[first + i] = limits_.lower[first + i] + slack;
    duals_[first + i] = slack - point[i];
  }
}

/// On a cone, D is 1 along the ray, 0 along the normal, and 1 / (1 + stiffness) at right angles to both.
void Projection::differentiate(MutableView change) const {
  for (Index k = 0; k < scalars(); ++k) change[k] *= freedom_[k];
  for (Index c = 0; c < length(faces_); ++c) {
    const ConeRows& cone = program_.cones()[c];
    const MutableView part = change.subspan(scalars() + start_of(cone), cone.size);
    const double along_ray = dot(part, ray(cone));
    const double along_normal = dot(part, normal(cone));
    const double freedom = 1 / (1 + faces_[c].stiffness);
    for (double& entry : part) entry *= freedom;
    add_scaled(part, (1 - freedom) * along_ray, ray(cone));
    add_scaled(part, -freedom * along_normal, normal(cone));
  }
}

std::optional<Index> Projection::soften_kinks(double error, View stiffness) {
  std::optional<Index> first_kink;
  for (Index k = 0; k < scalars(); ++k) {
    const double distance =
        std::min(std::abs(point_[k] - limits_.lower[k]), std::abs(point_[k] - limits_.upper[k]));
    if (limits_.is_fixed(k) || distance > error + kKinkWidth * (1 + std::abs(activities_[k]))) continue;
    freedom_[k] = 1 / (1 + stiffness[k]);
    if (!first_kink) first_kink = k;
  }
  for (Index c = 0; c < length(faces_) && !first_kink; ++c) {
    const ConeRows& cone = program_.cones()[c];
    const Index first = scalars() + start_of(cone);
    const double margin = error + kKinkWidth * (1 + largest(View(activities_).subspan(first, cone.size)));
    if (is_near_another_face(cone, View(point_).subspan(first, cone.size), faces_[c], margin))
      first_kink = first;
  }
  return first_kink;
}

}  // namespace innerpath::core
