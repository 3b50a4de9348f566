#include "verify/cone_membership.hpp"

#include <numbers>
#include <numeric>

#include "verify/semidefinite_set.hpp"

namespace innerpath::core {
namespace {

/// The largest w with (u, v, w) in the exponential cone, for u, v >= 0.
double exponent_bound(double u, double v) {
  return v == 0 ? 0 : v * (std::log(u) - std::log(v));
}

/// The Euclidean norm, once each entry has moved by multiple * room towards zero.
double least_norm(View v, View room, double multiple) {
  const auto entry = [&](Index i) { return std::max(0.0, std::abs(v[i]) - multiple * room[i]); };
  double most = 0;
  for (Index i = 0; i < length(v); ++i) most = std::max(most, entry(i));
  if (most == 0) return 0;
  return most * std::sqrt(sum_over(0, length(v), [&](Index i) { return std::pow(entry(i) / most, 2); }));
}

}  // namespace

ConeSet ConeSet::dual_of(const ConeList::Item& cone) {
  switch (cone.kind) {
    case ConeKind::exponential:
      return {ConeKind::dual_exponential, cone};
    case ConeKind::dual_exponential:
      return {ConeKind::exponential, cone};
    case ConeKind::power:
      return {ConeKind::dual_power, cone};
    case ConeKind::dual_power:
      return {ConeKind::power, cone};
    case ConeKind::second_order:
    case ConeKind::rotated:
    case ConeKind::semidefinite:
      break;
  }
  return of(cone);
}

Index ConeSet::head(Index i) const {
  return kind_ == ConeKind::semidefinite ? packed_place(heads(), i, i) : i;
}

Index ConeSet::heads() const {
  if (kind_ == ConeKind::semidefinite) return order_of(size_);
  if (kind_ == ConeKind::power || kind_ == ConeKind::dual_power) return length(weights_);
  return kind_ == ConeKind::rotated || kind_ == ConeKind::exponential ? 2 : 1;
}

/// The norm that the heads allow the rest, once each has risen by multiple * room.
double ConeSet::norm_bound(View v, View room, double multiple) const {
  const auto raised = [&](Index i) { return v[i] + multiple * room[i]; };
  if (kind_ == ConeKind::second_order) return raised(0);
  if (kind_ == ConeKind::rotated) return std::sqrt(2 * raised(0)) * std::sqrt(raised(1));
  const double total = std::accumulate(weights_.begin(), weights_.end(), 0.0);
  double product = 1;
  for (Index i = 0; i < heads(); ++i) {
    const double power = weights_[i] / total;
    product *= std::pow(kind_ == ConeKind::power ? raised(i) : raised(i) / power, power);
  }
  return product;
}

bool ConeSet::is_within(View v, View room, double multiple) const {
  if (largest(v) == kInfinity) return false;
  if (kind_ == ConeKind::semidefinite) return is_semidefinite(v, room, multiple);
  for (Index i = 0; i < heads(); ++i) {
    if (!(v[i] + multiple * room[i] >= 0)) return false;
  }
  if (!is_exponential())
    return least_norm(v.subspan(heads()), room.subspan(heads()), multiple) <= norm_bound(v, room, multiple);

  // (e v0, -v2, -v1) is in the exponential cone when v is in its dual.
  const bool is_dual = kind_ == ConeKind::dual_exponential;
  const double u = (is_dual ? std::numbers::e : 1) * (v[0] + multiple * room[0]);
  const double middle = is_dual ? -v[2] : v[1];
  const double middle_room = multiple * room[is_dual ? 2 : 1];
  const double w = is_dual ? -v[1] - multiple * room[1] : v[2] - multiple * room[2];
  // The bound on w is greatest where the middle entry is u / e.
  const double best = std::clamp(u / std::numbers::e, middle - middle_room, middle + middle_room);
  return best >= 0 && w <= exponent_bound(u, best);
}

double ConeSet::distance(View v, View room, double at_least) const {
  constexpr double kWidest = 1e100;
  constexpr double kPrecision = 1.01;
  if (is_within(v, room, at_least)) return at_least;
  if (!is_within(v, room, kWidest)) return kInfinity;
  double outside = std::max(at_least, 1 / kWidest);
  double inside = kWidest;
  while (inside > kPrecision * outside) {
    const double middle = std::sqrt(inside * outside);
    (is_within(v, room, middle) ? inside : outside) = middle;
  }
  return inside;
}

void ConeSet::move_inside(MutableView v) const {
  if (contains(v)) return;
  if (kind_ == ConeKind::semidefinite) return make_semidefinite(v);
  for (double& head : v.first(heads())) head = std::max(head, 0.0);
  if (kind_ == ConeKind::exponential) {
    if (v[0] == 0) v[1] = 0;
    v[2] = std::min(v[2], exponent_bound(v[0], v[1]));
  } else if (kind_ == ConeKind::dual_exponential) {
    v[2] = v[0] == 0 ? 0 : std::min(v[2], 0.0);
    v[1] = std::max(v[1], -exponent_bound(std::numbers::e * v[0], -v[2]));
  } else {
    const MutableView rest = v.subspan(heads());
    const double share = norm_bound(v, v, 0) / least_norm(rest, rest, 0);
    for (double& entry : rest) entry *= share < 1 ? share : 1;
  }
}

void clean_duals(const Linearisation& point, Point& answer) {
  for (const ConeList::Item& cone : point.cones.cones)
    ConeSet::dual_of(cone).move_inside(MutableView(answer.cone_duals).subspan(cone.first, cone.size));
  for (Index k = 0; k < length(answer.duals); ++k) {
    if (std::isinf(limit_of(point.limits, k, answer.duals[k]))) answer.duals[k] = 0;
  }
}

}  // namespace innerpath::core
