#include "verify/infeasibility.hpp"

#include <numeric>

#include "linalg/packed.hpp"
#include "linalg/rounding.hpp"
#include "verify/cone_membership.hpp"

namespace innerpath::core {
namespace {

// The rounding of a file with twelve digits, relative to a contradiction's terms.
constexpr double kPrintedDigits = 1e-11;
// A slope s along a variable with curvature h can undo s^2 / 2h. It is negligible at this share of the slope
// that would undo the whole contradiction.
constexpr double kCurvedShare = 1e-9;
// At the point in hand, what has not cancelled may undo at most this share of the contradiction.
constexpr double kUndoneShare = 1e-2;
// In the caller's units, what has not cancelled is this share of the contradiction at most, or rounding.
constexpr double kUnexplainedShare = 1e-7;
// A dual is clearly inside its cone if each head can lose this share, times their number.
constexpr double kClearlyInside = 100 * Cancellation::kCancelled;
// Safely above the root of what it may leave.
constexpr double kTangentShare = 1e-5;

/// The size of each entry of a cone's dual. Empty if that is clearly inside, but for entries that are zero.
Vector sizes_on_boundary(const ConeList::Item& cone, View dual) {
  const ConeSet set = ConeSet::dual_of(cone);
  Vector own(dual.begin(), dual.end());
  // A lower middle entry can lead into the exponential cone.
  const Index heads = cone.kind == ConeKind::dual_exponential ? 1 : set.heads();
  for (Index i = 0; i < heads; ++i) own[set.head(i)] *= 1 - kClearlyInside * heads;
  if (set.contains(own)) return {};
  if (cone.kind == ConeKind::semidefinite) {
    for_each_packed(set.heads(), [&](Index place, Index i, Index j) {
      own[place] = std::sqrt(dual[set.head(i)]) * std::sqrt(dual[set.head(j)]);
    });
    return own;
  }
  // The heads of a rotated or a power cone have units of their own; all other entries share one.
  const Index apart = cone.kind == ConeKind::rotated || !cone.weights.empty() ? set.heads() : 0;
  fill(MutableView(own).subspan(apart), largest(dual.subspan(apart)));
  return own;
}

}  // namespace

/// One sum for each variable. A bound takes up any sum of the sign that it can cancel.
void InfeasibilityCheck::list_sums(const Point& answer) {
  const Index n = problem_.variables();
  const Index m = problem_.rows();
  const Array<ConeList::Entry>& entries = point_.cones.entries;
  Array<Entry> memberships;
  for (Index e = 0; e < length(entries); ++e)
    memberships.push_back({entries[e].member, m + e, entries[e].coefficient});
  const SparseMatrix in_cones = compress(entries.empty() ? 0 : n + m, memberships);
  const auto add_cones = [&](Index k, double slope) {
    if (entries.empty()) return;
    for (Index p = in_cones.pattern.start[k]; p < in_cones.pattern.start[k + 1]; ++p)
      columns_.add_term(in_cones.pattern.index[p], slope * in_cones.value[p]);
  };

  weight_.assign(duals_.begin(), duals_.begin() + m);
  weight_.push_back(0);
  point_.move_to(answer.x, weight_);
  // The contradiction as it stands at x: the rows' violations times their duals.
  const double violation = std::max(
      0.0, sum_over(0, m, [&](Index row) {
        const double dual = duals_[row];
        return dual == 0 ? 0 : -dual * point_.value[row].minus(limit_of(point_.limits, n + row, dual));
      }));

  columns_.clear();
  for (Index j = 0; j < n; ++j) {
    point_.along_variable(j, [&](Index row, double slope) {
      columns_.add_term(row, slope);
      add_cones(n + row, slope);
    });
    add_cones(j, 1);
    columns_.close_sum({point_.limits.lower[j] > -kInfinity, point_.limits.upper[j] < kInfinity,
                        kCurvedShare * std::sqrt(point_.of_rows.diagonal[j] * violation) +
                            kRounding * point_.of_rows.times_x[j]});
  }
}

/// For duals_, and the sums that columns_ last found for them. Also fills share_.
InfeasibilityCheck::Contradiction InfeasibilityCheck::contradiction(View x) {
  const Index n = problem_.variables();
  const Index m = problem_.rows();
  CompensatedSum sum;
  double terms = 0;
  const auto add = [&](double dual, double limit) {
    sum.add_product(dual, limit);
    terms += std::abs(dual * limit);
  };
  share_.assign(n + m, 0.0);
  const auto include_share = [&](Index row, double dual, double limit) {
    share_[n + row] += std::abs(dual * limit);
    point_.along_row(row, [&](Index j, double slope) { share_[n + row] += std::abs(dual * slope * x[j]); });
    // A row with no size at x is still a part of the proof.
    if (dual != 0) share_[n + row] = std::max(share_[n + row], std::numeric_limits<double>::min());
  };
  for (Index row = 0; row < m; ++row) {
    const double dual = duals_[row];
    if (dual == 0) continue;
    const double limit = limit_of(point_.limits, n + row, dual);
    include_share(row, dual, limit);
    if (!point_.is_curved(row)) {
      add(dual, limit);
      continue;
    }
    add(-dual, point_.value[row].minus(limit));
    point_.along_row(row, [&](Index j, double slope) { add(dual * slope, x[j]); });
  }
  for (const ConeList::Item& cone : point_.cones.cones) {
    for (Index e = cone.first; e < cone.first + cone.size; ++e) {
      const auto [member, coefficient, offset] = point_.cones.entries[e];
      add(-duals_[m + e], offset);
      if (member >= n || cone.row >= 0)
        include_share(member >= n ? member - n : cone.row, duals_[m + e], offset);
    }
  }
  for (Index j = 0; j < n; ++j) {
    const double dual = -columns_.sum(j);
    if (dual == 0 || columns_.blockage(j) != 0) continue;
    const double limit = limit_of(point_.limits, j, dual);
    add(dual, limit);
    if (std::abs(dual) > Cancellation::kCancelled * columns_.terms(j))
      share_[j] =
          std::max(std::abs(dual * limit) + std::abs(dual * x[j]), std::numeric_limits<double>::min());
  }
  return {sum.value(), terms};
}

/// A dual on a cone's boundary that leaves a share r of a sum can turn by sqrt(r), and so find a
/// contradiction where the feasible points are only far away. So with one, the contradiction must be more
/// than any dual could make by moving that share of its size.
bool InfeasibilityCheck::is_steep(double contradiction) const {
  const Index n = problem_.variables();
  const Index m = problem_.rows();
  double most = 0;
  bool is_on_boundary = false;
  for (const ConeList::Item& cone : point_.cones.cones) {
    const Vector sizes = sizes_on_boundary(cone, View(duals_).subspan(m + cone.first, cone.size));
    is_on_boundary = is_on_boundary || !sizes.empty();
    for (Index i = 0; i < length(sizes); ++i)
      most = std::max(most, sizes[i] * std::abs(point_.cones.entries[cone.first + i].offset));
  }
  if (!is_on_boundary) return true;
  const auto include = [&](Index k, double dual, double size) {
    if (dual != 0) most = std::max(most, size * std::abs(limit_of(point_.limits, k, dual)));
  };
  const Vector sizes = columns_.sizes(duals_);
  for (Index row = 0; row < m; ++row) include(n + row, duals_[row], sizes[row]);
  for (Index j = 0; j < n; ++j) include(j, share_[j] > 0 ? -columns_.sum(j) : 0, columns_.terms(j));
  return contradiction > kTangentShare * most;
}

bool InfeasibilityCheck::is_proof(Point& answer, Margin margin) {
  const Index m = problem_.rows();
  for (const ConeList::Item& cone : point_.cones.cones)
    ConeSet::dual_of(cone).move_inside(MutableView(duals_).subspan(m + cone.first, cone.size));
  if (!columns_.holds(duals_)) return false;
  const Contradiction found = contradiction(answer.x);
  double undone = 0;
  for (Index j = 0; j < problem_.variables(); ++j) {
    const double rest = columns_.blockage(j);
    if (rest > kUnexplainedShare * found.value &&
        rest > kRounding * (columns_.terms(j) + point_.of_rows.times_x[j]))
      return false;
    undone += rest * std::abs(answer.x[j]);
    answer.duals[j] = rest == 0 ? 0 - columns_.sum(j) : 0;
  }
  return found.value > (margin == Margin::data ? kPrintedDigits : kRounding) * found.terms &&
         undone <= kUndoneShare * found.value && is_steep(found.value);
}

bool InfeasibilityCheck::run(Point& answer, Margin margin) {
  const Index n = problem_.variables();
  const Index m = problem_.rows();
  // The tangent of a row that is not convex proves nothing, so its cone stands for it.
  point_.cones.move_duals_to_cones(problem_, answer);
  clean_duals(point_, answer);
  // A tangent may be taken beyond the bounds, but not beyond a smooth term's domain.
  for (Index j = 0; j < n && !(problem_.separable.empty() && problem_.functions.empty()); ++j)
    answer.x[j] = std::max(point_.limits.lower[j], std::min(answer.x[j], point_.limits.upper[j]));
  duals_.assign(answer.duals.begin() + n, answer.duals.end());
  duals_.insert(duals_.end(), answer.cone_duals.begin(), answer.cone_duals.end());
  const double size = largest(duals_);
  if (size == 0 || size == kInfinity) return false;
  for (double& dual : duals_) dual = std::scalbn(dual, -std::ilogb(size));

  list_sums(answer);
  columns_.drop_noise(duals_);
  if (!(contradiction(answer.x).value > 0)) return false;
  if (!is_proof(answer, margin)) {
    columns_.polish(duals_);
    // Curvature excuses a slope only while its row is still a part of the proof.
    list_sums(answer);
    if (!is_proof(answer, margin)) return false;
  } else if (largest(point_.of_rows.diagonal) > 0) {
    list_sums(answer);
    if (!is_proof(answer, margin)) return false;
  }
  std::copy_n(duals_.begin(), m, answer.duals.begin() + n);
  copy(View(duals_).subspan(m), answer.cone_duals);

  return true;
}

/// Equalities as a rule only carry a contradiction from one inequality to another, so they come last.
std::string InfeasibilityCheck::name_conflict() const {
  constexpr Index kMostNamed = 5;
  // Limits that only rounding has kept in the proof are not worth a look.
  constexpr double kLeastShare = 1e-6;
  const Index n = problem_.variables();
  const double least = kLeastShare * largest(share_);
  Indices limits;
  for (Index k = 0; k < length(share_) - problem_.residuals; ++k) {
    if (share_[k] > least || share_[k] == std::numeric_limits<double>::min()) limits.push_back(k);
  }
  if (limits.empty()) return "the cones";
  const auto rank = [&](Index k) { return std::pair(k >= n && point_.limits.is_fixed(k), -share_[k]); };
  std::stable_sort(limits.begin(), limits.end(), [&](Index a, Index b) { return rank(a) < rank(b); });
  std::string names;
  for (const Index k : std::span(limits).first(std::min(length(limits), kMostNamed))) {
    names += names.empty() ? "" : ", ";
    if (k < n) names += columns_.sum(k) < 0 ? "the lower bound of " : "the upper bound of ";
    names += k < n ? problem_.describe_variable(k) : problem_.describe_owner(k - n);
  }
  return length(limits) > kMostNamed ? names + " and " + std::to_string(length(limits) - kMostNamed) + " more"
                                     : names;
}

}  // namespace innerpath::core
