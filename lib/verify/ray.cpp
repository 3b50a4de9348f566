#include "verify/ray.hpp"

#include "linalg/packed.hpp"
#include "linalg/rounding.hpp"
#include "verify/cone_membership.hpp"
#include "verify/sizes.hpp"

namespace innerpath::core {
namespace {

// The gain must be this far above what polishing may leave of a sum.
constexpr double kLeastGain = 100 * Cancellation::kCancelled;
// A cone's boundary is curved, so a ray along it cannot be polished. It may miss by this share of its terms.
constexpr double kConeShare = 1e-10;
// Safely above the root of that share.
constexpr double kTangentShare = 1e-4;
// In the caller's units, a blockage is this share of the gain at most, or rounding.
constexpr double kBlockedShare = 1e-7;
// Dropping the noise from one cone may leave some in the next.
constexpr int kRounds = 3;

}  // namespace

void RayCheck::list_sums() {
  const Index n = problem_.variables();
  Array<char> is_head(problem_.rows());
  Array<char> is_cone(problem_.rows());
  for (const ConeList::Item& cone : cones_.cones) {
    if (cone.row >= 0) is_cone[cone.row] = 1;
    const ConeSet set = ConeSet::of(cone);
    for (Index i = 0; i < set.heads(); ++i) {
      const ConeList::Entry& entry = cones_.entries_of(cone)[set.head(i)];
      if (entry.member >= n) is_head[entry.member - n] = 1;
    }
  }
  const auto add_row = [&](const SparseMatrix& matrix, Index row) {
    for (Index k = matrix.pattern.start[row]; k < matrix.pattern.start[row + 1]; ++k)
      rows_.add_term(matrix.pattern.index[k], matrix.value[k]);
  };
  rows_.clear();
  for (Index row = 0; row < problem_.rows(); ++row) {
    add_row(problem_.linear, row);
    rows_.close_sum(
        {limits_.lower[n + row] == -kInfinity && is_head[row] == 0, limits_.upper[n + row] == kInfinity});
  }
  Index sums = problem_.rows();
  for (Index owner = kObjective; owner < problem_.rows(); ++owner) {
    if (owner != kObjective && (limits_.is_free(n + owner) || is_cone[owner] != 0)) continue;
    Array<Entry> entries(problem_.quadratic(owner).begin(), problem_.quadratic(owner).end());
    for (const Entry& entry : problem_.quadratic(owner)) {
      if (entry.row != entry.column) entries.push_back({entry.column, entry.row, entry.value});
    }
    std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
      return std::pair(a.row, a.column) < std::pair(b.row, b.column);
    });
    for (Index k = 0; k < length(entries); ++k) {
      rows_.add_term(entries[k].column, entries[k].value);
      if (k + 1 < length(entries) && entries[k + 1].row == entries[k].row) continue;
      rows_.close_sum({});
      ++sums;
    }
  }
  sums_ = sums;
}

void RayCheck::drop_blocked_entries(MutableView ray) const {
  for (Index j = 0; j < length(ray); ++j) {
    if (ray[j] > 0 ? limits_.upper[j] < kInfinity : limits_.lower[j] > -kInfinity) ray[j] = 0;
  }
  for (const ConeList::Item& cone : cones_.cones) {
    const ConeSet set = ConeSet::of(cone);
    for (Index i = 0; i < set.heads(); ++i) {
      const ConeList::Entry& entry = cones_.entries_of(cone)[set.head(i)];
      if (entry.member < length(ray) && entry.coefficient * ray[entry.member] < 0) ray[entry.member] = 0;
    }
  }
  for (const SeparableTerm& term : problem_.separable) {
    if (!levels_off(term, ray[term.variable])) ray[term.variable] = 0;
  }
  // Nothing is known of the caller's function far away, so a ray must leave its variables alone.
  for (const SmoothFunction& function : problem_.functions) {
    for (const Index j : function.variables) ray[j] = 0;
  }
}

/// Zero unless it is clear of the cancellation among its terms.
double RayCheck::gain(View ray) const {
  const double sum = (problem_.maximise ? 1 : -1) * dot(problem_.cost, ray);
  const double terms = sum_over(0, length(ray), [&](Index j) { return std::abs(problem_.cost[j] * ray[j]); });
  return sum > kLeastGain * terms ? sum : 0;
}

void RayCheck::drop_entry(const ConeList::Entry& entry, MutableView ray) const {
  if (entry.member < length(ray)) {
    ray[entry.member] = 0;
  } else {
    for (const Index j : problem_.linear.pattern.row(entry.member - length(ray))) ray[j] = 0;
  }
}

/// On the boundary of a second-order cone, an entry below the root of the allowed miss is hidden in the norm,
/// and may be all that leads out. True if there was one.
bool RayCheck::drop_hidden_entries(const ConeList::Item& cone, MutableView ray) const {
  bool found = false;
  for (Index i = 1; cone.kind == ConeKind::second_order && i < cone.size; ++i) {
    if (room_[i] == 0 || room_[i] > kTangentShare * room_[0]) continue;
    found = true;
    drop_entry(cones_.entries[cone.first + i], ray);
  }
  return found;
}

/// Unless the entries in hand are clearly inside the cone.
void RayCheck::note_tangents(const ConeList::Item& cone) {
  const ConeSet set = ConeSet::of(cone);
  const std::span<const ConeList::Entry> own = cones_.entries_of(cone);
  if (cone.kind == ConeKind::semidefinite) {
    if (set.is_within(entries_, room_, -kConeShare)) return;
    const auto root = [&](Index i) { return std::sqrt(room_[set.head(i)]); };
    return for_each_packed(set.heads(), [&](Index place, Index i, Index j) {
      if (root(i) * root(j) > 0) tangents_.emplace_back(own[place].member, root(i) * root(j));
    });
  }
  entries_[0] -= kConeShare * room_[0];
  if (set.contains(entries_)) return;
  // The heads of a rotated or a power cone have units of their own; all other entries share one.
  const Index apart = cone.kind == ConeKind::rotated || !cone.weights.empty() ? set.heads() : 0;
  const double shared = largest(View(entries_).subspan(apart));
  for (Index i = apart; i < cone.size; ++i)
    tangents_.emplace_back(own[i].member, shared / std::abs(own[i].coefficient));
}

/// Where it does not, zeroes the variables that lead out.
bool RayCheck::stays_in_cones(MutableView ray) {
  const Index n = length(ray);
  bool stays = true;
  tangents_.clear();
  for (const ConeList::Item& cone : cones_.cones) {
    const std::span<const ConeList::Entry> own = cones_.entries_of(cone);
    entries_.resize(cone.size);
    room_.resize(cone.size);
    for (Index i = 0; i < cone.size; ++i) {
      entries_[i] =
          own[i].coefficient * (own[i].member < n ? ray[own[i].member] : rows_.sum(own[i].member - n));
      room_[i] = own[i].member < n ? std::abs(entries_[i]) : rows_.terms(own[i].member - n);
    }
    const ConeSet set = ConeSet::of(cone);
    if (set.is_within(entries_, room_, kConeShare)) {
      const std::size_t known = tangents_.size();
      note_tangents(cone);
      if (tangents_.size() == known) continue;
      stays = !drop_hidden_entries(cone, ray) && stays;
      continue;
    }
    stays = false;
    room_ = entries_;
    set.move_inside(room_);
    for (Index i = 0; i < cone.size; ++i) {
      if (own[i].member < n) {
        if (room_[i] != entries_[i]) ray[own[i].member] = room_[i] / own[i].coefficient;
      } else if (room_[i] != entries_[i] && 2 * std::abs(room_[i] - entries_[i]) >= std::abs(entries_[i])) {
        drop_entry(own[i], ray);
      }
    }
  }
  return stays;
}

/// A ray that misses a cone by m can move along its boundary by sqrt(m), and so gain what no true ray does.
/// So it must gain more than any variable could by moving that share of the cone's size.
bool RayCheck::is_steep(View ray) {
  if (tangents_.empty()) return true;
  const Index n = length(ray);
  Vector own(limits_.lower.size());
  for (Index k = 0; k < length(own); ++k) own[k] = k < n ? std::abs(ray[k]) : rows_.terms(k - n);
  Sizes sizes(point_, Sizes::Of::primal, own);
  for (const auto& [member, size] : tangents_) sizes.anchor(member, size);
  sizes.spread();
  double most = 0;
  for (Index j = 0; j < n; ++j)
    most = std::max(most, ray[j] == 0 ? 0 : std::abs(problem_.cost[j]) * sizes.sizes()[j]);
  return gain(ray) > kTangentShare * most;
}

bool RayCheck::is_proof(MutableView ray) {
  drop_blocked_entries(ray);
  if (!rows_.holds(ray) || !stays_in_cones(ray)) return false;
  const double gained = gain(ray);
  for (Index row = 0; row < sums_; ++row) {
    if (rows_.blockage(row) > std::max(kBlockedShare * gained, kRounding * rows_.terms(row))) return false;
  }
  const Vector sizes = rows_.sizes(ray);
  const double doubt = Cancellation::kCancelled * sum_over(0, length(ray), [&](Index j) {
                         return std::abs(problem_.cost[j]) * sizes[j];
                       });
  return gained > doubt && is_steep(ray);
}

bool RayCheck::run(MutableView ray) {
  drop_blocked_entries(ray);
  const double size = largest(ray);
  if (size == 0 || size == kInfinity) return false;
  for (double& entry : ray) entry = std::scalbn(entry, -std::ilogb(size));
  for (int round = 0; round < kRounds && gain(ray) > 0; ++round) {
    if (sums_ < 0) list_sums();
    rows_.drop_noise(ray);
    if (gain(ray) == 0) break;
    rows_.polish(ray);
    if (is_proof(ray)) return true;
    if (cones_.cones.empty()) break;
  }
  return false;
}

}  // namespace innerpath::core
