#include "derivatives/cone_face.hpp"

#include <array>
#include <numbers>

#include "cones/triangle.hpp"

namespace innerpath::core {
namespace {

constexpr double kRootHalf = std::numbers::sqrt2 / 2;

/// A point of a rotated cone's space is height * axis + radius * d, for a unit d at right angles to the axis.
struct Cylindrical {
  explicit Cylindrical(View point)
      : height(kRootHalf * (point.front() + point.back())), lean(kRootHalf * (point.front() - point.back())) {
    const View w = point.subspan(1, point.size() - 2);
    radius = std::sqrt(lean * lean + dot(w, w));
  }

  double height;
  double lean;  // the part of the radius that lies in u and v
  double radius;
};

/// Whether the point is inside the cone, even after a step back by `depth`. Each step is along a direction
/// that lies inside both the cone and its dual.
bool is_in_cone(const ConeRows& cone, View point, double depth) {
  if (cone.kind == ConeKind::rotated) {
    const Cylindrical place(point);
    return place.height - depth > place.radius;
  }
  const Triple s{point[0], point[1] - depth, point[2] - depth};
  if (s.w <= 0 || s.v <= 0) return false;
  return cone.kind == ConeKind::exponential ? s.u + depth < s.v * std::log(s.w / s.v)
                                            : std::abs(s.u) < s.v * std::pow(s.w / s.v, cone.exponent);
}

/// The same, for minus the point and the dual cone.
bool is_in_polar_cone(const ConeRows& cone, View point, double depth) {
  if (cone.kind == ConeKind::rotated) {
    const Cylindrical place(point);
    return -place.height - depth > place.radius;
  }
  const Triple z{depth - point[0], -point[1] - depth, -point[2] - depth};
  if (cone.kind == ConeKind::exponential) return z.u < 0 && z.w > 0 && z.v > z.u * (1 + std::log(-z.w / z.u));
  const std::array stretched{point[0], z.w / cone.exponent, z.v / (1 - cone.exponent)};
  return is_in_cone(cone, stretched, 0);
}

ConeFace rotated_face(View point, MutableView ray, MutableView normal) {
  const Cylindrical place(point);
  for (Index i = 1; i + 1 < length(point); ++i) {
    ray[i] = kRootHalf * point[i] / place.radius;
    normal[i] = -ray[i];
  }
  ray.front() = normal.back() = (1 + place.lean / place.radius) / 2;
  ray.back() = normal.front() = (1 - place.lean / place.radius) / 2;
  const double slack = kRootHalf * (place.radius + place.height);
  const double dual = kRootHalf * (place.radius - place.height);
  return {ConeFace::Place::boundary, slack, dual / slack, std::min(slack, dual)};
}

/// A ray of the boundary and its normal, of any lengths, and their rates of change along the boundary.
struct Frame {
  Triple ray;
  Triple normal;
  Triple ray_rate;
  Triple normal_rate;
};

ConeFace face_of_frame(const Triple& point, const Frame& frame, MutableView ray, MutableView normal) {
  const double ray_size = std::hypot(frame.ray.u, frame.ray.w, frame.ray.v);
  const double normal_size = std::hypot(frame.normal.u, frame.normal.w, frame.normal.v);
  const Triple unit_ray = (1 / ray_size) * frame.ray;
  const Triple unit_normal = (1 / normal_size) * frame.normal;
  unit_ray.store(ray.data());
  unit_normal.store(normal.data());
  const Triple tangent = unit_ray.cross(unit_normal);
  const double slack = std::max(point.dot(unit_ray), 0.0);
  const double dual = std::max(-point.dot(unit_normal), 0.0);
  const double slack_rate = slack * std::abs(tangent.dot(frame.ray_rate)) / ray_size;
  const double dual_rate = dual * std::abs(tangent.dot(frame.normal_rate)) / normal_size;
  return {ConeFace::Place::boundary, slack, slack_rate > 0 ? dual_rate / slack_rate : kInfinity,
          std::min(slack, dual)};
}

/// The number at which `is_past` turns true, searched for on the whole line.
template <class Predicate>
double bisect_line(const Predicate& is_past) {
  const auto stretch = [](double t) { return t / (1 - std::abs(t)); };
  double t = 0;
  double step = 1;
  for (int bit = 1; bit < std::numeric_limits<double>::digits; ++bit) {
    step /= 2;
    t += is_past(stretch(t)) ? -step : step;
  }
  return stretch(t);
}

/// The boundary's rays are (r, e^r, 1), with normals (-1, e^-r, r - 1). The entries u and v of
/// point = a ray - b normal give a and b for each r. Where both are positive, its entry w grows with r.
Frame exponential_frame(const Triple& point) {
  const double r = bisect_line([&](double trial) {
    const double a = point.v + point.u * (trial - 1);
    const double b = point.u - point.v * trial;
    if (a <= 0) return point.u < 0;
    if (b <= 0) return point.v > 0;
    const double growth = std::exp(trial);
    return a * growth - b / growth > point.w * (trial * trial - trial + 1);
  });
  const double up = std::exp(std::min(r, 0.0));  // the two factors keep every entry finite
  const double down = std::exp(std::min(-r, 0.0));
  return {{r * down, up, down}, {-up, down, (r - 1) * up}, {down, up, 0}, {0, -down, up}};
}

ConeFace exponential_face(const Triple& point, MutableView ray, MutableView normal) {
  if (point.u > 0 || point.v > 0) return face_of_frame(point, exponential_frame(point), ray, normal);

  // Near its flat face v = 0, the cone is the wedge w, v >= 0.
  constexpr double kTiny = 1e-100;  // gives a direction to a vector of zeros
  const Triple slack{point.u - kTiny, std::max(point.w, 0.0), 0};
  const Triple dual{0, std::max(-point.w, 0.0), kTiny - point.v};
  ConeFace face = face_of_frame(point, {slack, dual, {}, {}}, ray, normal);
  face.stiffness = point.w > 0 ? 0 : kInfinity;
  face.clearance = std::min({-point.u, std::abs(point.w), -point.v});
  return face;
}

/// The positive root of s^2 - difference s = product, without cancellation.
double positive_root(double difference, double product) {
  const double sum = (std::abs(difference) + std::sqrt(difference * difference + 4 * product)) / 2;
  return difference >= 0 ? sum : product / sum;
}

/// With |s.u| = a and |z.u| = b, complementarity is s.w z.w = alpha a b and s.v z.v = (1 - alpha) a b. So the
/// split of |point.u| into a + b gives the whole pair, and just one split puts s on the boundary.
Frame power_frame(const Triple& point, double alpha) {
  constexpr double kLeastShare = 1e-30;  // the frame at u = 0 is a limit
  constexpr double kLargestLog = 300;
  const double total = std::max(std::abs(point.u), kLeastShare * std::hypot(point.w, point.v));
  const double sign = std::copysign(1.0, point.u);
  const auto frame_at = [&](double log_ratio) {
    const double ratio = std::exp(std::clamp(log_ratio, -kLargestLog, kLargestLog));
    const double b = total / (1 + ratio);
    const double a = ratio * b;
    const double first = alpha * a * b;
    const double second = (1 - alpha) * a * b;
    const Triple s{sign * a, positive_root(point.w, first), positive_root(point.v, second)};
    const Triple z{-sign * b, positive_root(-point.w, first), positive_root(-point.v, second)};
    return Frame{s, z, {0, (1 - alpha) * s.w, -alpha * s.v}, {0, (alpha - 1) * z.w, alpha * z.v}};
  };
  return frame_at(bisect_line([&](double log_ratio) {
    const Triple s = frame_at(log_ratio).ray;
    return std::abs(s.u) > s.v * std::pow(s.w / s.v, alpha);
  }));
}

}  // namespace

ConeFace find_face(const ConeRows& cone, View point, MutableView ray, MutableView normal) {
  constexpr double kNegligible = 1e-50;  // so that no product of entries underflows
  fill(ray, 0);
  fill(normal, 0);
  if (is_in_cone(cone, point, 0)) return {ConeFace::Place::interior};
  if (is_in_polar_cone(cone, point, 0) || largest(point) < kNegligible) {
    return {ConeFace::Place::apex, 0, kInfinity};
  }
  if (cone.kind == ConeKind::rotated) return rotated_face(point, ray, normal);
  const Triple triple = Triple::from(point.data());
  if (cone.kind == ConeKind::exponential) return exponential_face(triple, ray, normal);
  return face_of_frame(triple, power_frame(triple, cone.exponent), ray, normal);
}

bool is_near_another_face(const ConeRows& cone, View point, const ConeFace& face, double margin) {
  if (face.place == ConeFace::Place::interior) return !is_in_cone(cone, point, margin);
  if (face.place == ConeFace::Place::apex) return !is_in_polar_cone(cone, point, margin);
  return face.clearance <= margin;
}

}  // namespace innerpath::core
