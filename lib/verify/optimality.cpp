#include "verify/optimality.hpp"

#include "linalg/dispatch.hpp"
#include "verify/cone_membership.hpp"

namespace innerpath::core {
namespace {

// Large terms excuse no error above this multiple of the tolerance on the finest limit or cost near them, but
// for their rounding. Otherwise a timestamp or a big M would hide a clash among small numbers.
constexpr double kTermsOverFinest = 1e4;
// Nothing holds back a variable without curvature, so its slope must vanish to this share of the tolerance.
constexpr double kFlatShare = 1e-2;
// What a computed sum may miss, relative to its terms.
constexpr double kSumRounding = 256 * kEpsilon;
// What rounding x and the duals to doubles does to a sum, relative to its terms.
constexpr double kLastDigits = 4 * kEpsilon;
// On a cone's boundary, the tails' part of s'z is far larger than s'z itself; at the apex and inside, it is
// not.
constexpr double kCancellation = 100;

/// What a sum may lose to rounding. A borrowed size never excuses the sum's own cost or limit.
double rounding_of(double terms, double size, double datum) {
  return std::max(kSumRounding * terms, std::min(kSumRounding * size, kFlatShare * nonzero_size(datum)));
}

void note(double excess, Index k, double& worst, Index& where) {
  if (excess <= worst) return;
  worst = excess;
  where = k;
}

}  // namespace

/// The duality gap, term by term.
struct OptimalityCheck::Gap {
  double sum = 0;
  double magnitudes = 0;  // less their rounding; terms of both signs can cancel by chance
  double unbalanced = 0;  // reduced costs that are left over, times x
  double rounding = 0;
  double curved_rounding = 0;
  double most = 0;
  Index worst = -1;

  void add(Index k, double term, double term_rounding) {
    sum += term;
    magnitudes += std::max(std::abs(term) - term_rounding, 0.0);
    rounding += term_rounding;
    note(std::abs(term), k, most, worst);
  }
};

OptimalityCheck::OptimalityCheck(Linearisation& point, Tolerances tolerances)
    : point_(point),
      problem_(point.problem),
      cones_(point.cones),
      tolerances_(tolerances),
      scales_(point),
      implied_bounds_(point.problem),
      reduced_cost_(problem_.variables()),
      weight_(problem_.rows() + 1),
      is_cone_(cones_.written_as_rows().empty() ? 0 : problem_.rows()) {
  double least = kInfinity;
  for (const double cost : problem_.cost) least = std::min(least, nonzero_size(cost));
  least_cost_ = least < kInfinity ? least : 0;
  for (const ConeList::Item& cone : cones_.cones) entries_.resize(std::max(length(entries_), cone.size));
  for (const ConeList::Item& cone : cones_.written_as_rows()) is_cone_[cone.row] = 1;
  room_.resize(entries_.size());
}

Optimality OptimalityCheck::run(Point& answer) {
  clean(answer);
  if (is_cone_.empty()) return evaluate(answer);
  Point at_apex = answer;
  find_multipliers(answer, true);
  const Optimality found = evaluate(answer);
  if (found.dual_excess <= 1 || found.primal_excess > 1 || !find_multipliers(at_apex, false)) return found;
  answer = std::move(at_apex);
  return evaluate(answer);
}

void OptimalityCheck::clean(Point& answer) const {
  const Limits& limits = point_.limits;
  implied_bounds_.enforce(answer.x);
  for (Index j = 0; j < length(answer.x); ++j)
    answer.x[j] = std::max(limits.lower[j], std::min(answer.x[j], limits.upper[j]));
  // Residuals are found afresh, so that the sums of squares have the values that the caller's x gives them.
  const Pattern& rows = problem_.linear.pattern;
  const Vector& entries = problem_.linear.value;
  dispatched([&] {
    for (Index row = problem_.rows() - problem_.residuals; row < problem_.rows(); ++row) {
      CompensatedSum sum{-problem_.row_lower[row]};
      const Index last = rows.start[row + 1] - 1;
      for (Index k = rows.start[row]; k < last; ++k) sum.add_product(entries[k], answer.x[rows.index[k]]);
      answer.x[rows.index[last]] = sum.value();
    }
  });
  clean_duals(point_, answer);
}

/// Gives rows that are cones the multipliers that fit their cones' duals best: all of them, or else those
/// that are clearly on their boundaries. True if a cone keeps its dual.
bool OptimalityCheck::find_multipliers(Point& answer, bool of_all) {
  bool keeps_a_dual = false;
  for (const ConeList::Item& cone : cones_.written_as_rows()) {
    const MutableView dual = MutableView(answer.cone_duals).subspan(cone.first, cone.size);
    const auto normal = [&](Index i) { return cones_.normal(cone, i, answer.x); };
    const auto product = [&](Index i) {
      return point_.entry_of(answer.x, cones_.entries[cone.first + i]) * dual[i];
    };
    if (!of_all && !(std::abs(sum_over(ConeSet::of(cone).heads(), cone.size, product)) >
                     kCancellation * std::abs(sum_over(0, cone.size, product)))) {
      keeps_a_dual = true;
      continue;
    }
    const double square = sum_over(0, cone.size, [&](Index i) { return normal(i) * normal(i); });
    const double lambda =
        square > 0 ? sum_over(0, cone.size, [&](Index i) { return normal(i) * dual[i]; }) / square : 0;
    answer.duals[problem_.variables() + cone.row] +=
        ConeList::sign_of(problem_, cone) * std::max(lambda, 0.0);
    fill(dual, 0);
  }
  return keeps_a_dual;
}

/// Most points pass on their sums' own terms, which spares the search for other sizes.
Optimality OptimalityCheck::evaluate(Point& answer) {
  const Index n = problem_.variables();
  std::copy(answer.duals.begin() + n, answer.duals.end(), weight_.begin());
  weight_.back() = 1;
  point_.move_to(answer.x, weight_);
  find_reduced_costs(answer);
  scales_.take_own_sizes(point_, answer.x);
  if (const Optimality found = judge(answer); found.excess() <= 1) return found;
  scales_.borrow_sizes(point_, answer.x, reduced_cost_);
  return judge(answer);
}

/// A cone on variables takes up what is left of theirs, if it can. That of a fixed one is its bound's.
void OptimalityCheck::find_reduced_costs(Point& answer) {
  const Index n = problem_.variables();
  const double sense = problem_.maximise ? -1 : 1;
  Vector& terms = scales_.dual.terms;
  for (Index j = 0; j < n; ++j) {
    reduced_cost_[j] = {sense * point_.gradient[j].high, sense * point_.gradient[j].low};
    terms[j] = std::max(std::abs(point_.gradient[j].value()), std::abs(problem_.cost[j]));
  }
  for (Index e = 0; e < length(cones_.entries); ++e) {
    const auto [member, coefficient, offset] = cones_.entries[e];
    member < n ? reduced_cost_[member].add_product(-coefficient, answer.cone_duals[e])
               : static_cast<void>(weight_[member - n] += coefficient * answer.cone_duals[e]);
  }
  dispatched([&] {
    for (Index row = 0; row < problem_.rows(); ++row) {
      const double dual = weight_[row];
      terms[n + row] = std::abs(dual);
      point_.along_row(row, [&](Index j, double slope) {
        reduced_cost_[j].add_product(-slope, dual);
        terms[j] += std::abs(slope * dual);
      });
    }
  });
  for (const ConeList::Item& cone : cones_.cones) {
    const std::span<const ConeList::Entry> own = cones_.entries_of(cone);
    const MutableView dual = MutableView(answer.cone_duals).subspan(cone.first, cone.size);
    if (own[0].member >= n || (cone.row >= 0 && dual[0] == 0)) continue;
    const MutableView whole = MutableView(entries_).first(cone.size);
    for (Index i = 0; i < cone.size; ++i)
      whole[i] = point_.limits.is_fixed(own[i].member)
                     ? dual[i]
                     : dual[i] + reduced_cost_[own[i].member].minus(answer.duals[own[i].member]) /
                                     own[i].coefficient;
    if (!ConeSet::dual_of(cone).contains(whole)) continue;
    for (Index i = 0; i < cone.size; ++i) {
      reduced_cost_[own[i].member].add_product(own[i].coefficient, dual[i]);
      reduced_cost_[own[i].member].add_product(-own[i].coefficient, whole[i]);
      dual[i] = whole[i];
    }
  }
}

double OptimalityCheck::allowance(double size, double finest) const {
  if (!tolerances_.tests_without_units) return kInfinity;
  return tolerances_.unit_free() * std::min(size, kTermsOverFinest * finest);
}

double OptimalityCheck::row_allowance(Index k) const {
  const Scales::Side& own = scales_.primal;
  // A row at its least value has no slope, but x'Qx still has its rounding.
  const Index row = k - problem_.variables();
  const double curved = row < 0 ? 0 : kSumRounding / Tolerances::kDefault * point_.quadratic_terms[row];
  return std::min(tolerances_.limit(own.terms[k]),
                  allowance(own.size[k] + curved, own.finest[k]) +
                      rounding_of(own.terms[k], own.size[k], finest_limit(point_.limits, k)));
}

void OptimalityCheck::check_rows(const Point& answer, Gap& gap, Optimality& found) const {
  const Limits& limits = point_.limits;
  const Index n = problem_.variables();
  for (Index k = n; k < length(answer.duals); ++k) {
    if (limits.is_free(k)) continue;
    const double above = point_.value[k - n].minus(limits.lower[k]);
    const double below = point_.value[k - n].minus(limits.upper[k]);
    // A row that is a cone has its size as a cone. Its dual's product with the cone is twice that with the
    // row.
    const bool is_cone = !is_cone_.empty() && is_cone_[k - n] != 0;
    if (const double violation = std::max(-above, below); !(violation <= 0)) {
      found.primal = std::max(found.primal, std::isnan(violation) ? kInfinity : violation);
      note(excess_of(violation, is_cone ? tolerances_.limit(scales_.primal.terms[k]) : row_allowance(k)), k,
           found.primal_excess, found.worst_primal);
    }
    const double dual = answer.duals[k];
    if (dual == 0) continue;
    const double terms = std::abs(dual) * scales_.primal.terms[k];
    gap.add(k, (is_cone ? 2 : 1) * dual * (dual > 0 ? above : below), kLastDigits * terms);
    if (point_.is_curved(k - n)) gap.curved_rounding += kEpsilon * terms;
  }
}

void OptimalityCheck::check_cones(const Point& answer, Gap& gap, Optimality& found) {
  for (const ConeList::Item& cone : cones_.cones) {
    const std::span<const ConeList::Entry> own = cones_.entries_of(cone);
    const MutableView v = MutableView(entries_).first(cone.size);
    CompensatedSum product;
    double terms = 0;
    for (Index i = 0; i < cone.size; ++i) {
      const double dual = answer.cone_duals[cone.first + i];
      v[i] = point_.entry_of(answer.x, own[i]);
      product.add_product(dual, v[i]);
      // The entries t + 1 and t - 1 differ only in what their rounding drops.
      if (cone.row < 0 && own[i].member >= length(answer.x))
        product.add_product(dual, point_.remainder_of(own[i], v[i]));
      terms += std::abs(dual) *
               (std::abs(own[i].coefficient) * scales_.primal.terms[own[i].member] + std::abs(own[i].offset));
    }
    gap.add(own[0].member, product.value(), kLastDigits * terms);

    const ConeSet set = ConeSet::of(cone);
    if (set.contains(v)) continue;
    const MutableView room = MutableView(room_).first(cone.size);
    fill(room, 1);
    if (cone.row < 0) found.primal = set.distance(v, room, found.primal);
    for (Index i = 0; i < cone.size; ++i)
      room[i] = std::abs(own[i].coefficient) * row_allowance(own[i].member);
    // The entries of a second-order cone share one unit.
    if (cone.kind == ConeKind::second_order) room[0] = largest(room);
    note(set.distance(v, room, found.primal_excess),
         cone.row < 0 ? own[0].member : problem_.variables() + cone.row, found.primal_excess,
         found.worst_primal);
  }
}

/// A reduced cost towards a bound becomes that bound's dual, and counts in the gap times the way there. Only
/// one that is negligible among its own terms may stay as a residual.
void OptimalityCheck::check_reduced_costs(Point& answer, Gap& gap, Optimality& found) const {
  const Scales::Side& own = scales_.dual;
  const double share_of_gap = found.allowed_gap / (2 * length(answer.duals));
  const double strictness = std::min(1.0, Tolerances::kDefault / tolerances_.unit_free());
  for (Index j = 0; j < problem_.variables(); ++j) {
    const double slope = reduced_cost_[j].value();
    const double x = answer.x[j];
    const double curvature_terms = point_.of_objective.times_x[j] + point_.of_rows.times_x[j];
    const double terms = own.terms[j] + curvature_terms;
    const double rounding = rounding_of(terms, scales_.rounding_size(j), problem_.cost[j]);
    // A slope s against a curvature h gains s^2 / 2h at most, so a curved variable needs no kFlatShare. H x
    // counts only as far as x is rounded, since it may cancel within a row's slope.
    const double curved = scales_.curved_size(point_, j);
    const double curved_terms = kLastDigits / Tolerances::kDefault * curvature_terms;
    const double held = allowance(curved + std::min(own.size[j], kTermsOverFinest * curved), kInfinity);
    // In the null space of a Q nothing is held, so curvature never excuses the variable's own cost.
    const double cost_worth = kFlatShare * nonzero_size(problem_.cost[j]);
    const double negligible = allowance(kFlatShare * own.size[j], own.finest[j]) +
                              std::min(held, cost_worth) + allowance(curved_terms, kInfinity);
    const double allowed =
        std::min(tolerances_.limit(own.terms[j] + least_cost_ + curved_terms), negligible + rounding);

    const double way = slope == 0 ? 0 : std::abs(x - limit_of(point_.limits, j, slope));
    const bool is_dual = way < kInfinity && (std::abs(slope) > allowed || way <= std::abs(x) ||
                                             std::abs(slope) * way <= share_of_gap);
    answer.duals[j] = is_dual ? slope : 0;
    // A bound's dual leaves only its own rounding, which any relative tolerance excuses.
    const double left = is_dual && tolerances_.relative > 0 ? 0 : reduced_cost_[j].minus(answer.duals[j]);
    const double residual = std::abs(left);
    // A curved row's slope moves with the last digit of x, and so far from the origin no x need do better.
    const bool is_last_digit =
        tolerances_.relative > 0 && std::abs(slope) <= kLastDigits * point_.of_rows.times_x[j];
    gap.add(j,
            is_dual         ? std::abs(slope) * way + left * x
            : is_last_digit ? 0
                            : slope * x,
            kLastDigits * terms * std::min(way, std::abs(x)));
    if (!is_dual) gap.unbalanced += std::abs(slope * x);
    if (const double products = point_.of_objective.times_x[j];
        std::max(residual, kLastDigits * products) > kFlatShare * own.finest[j] &&
        products > point_.of_objective.diagonal[j] * std::abs(x) &&
        point_.limits.upper[j] - point_.limits.lower[j] == kInfinity)
      found.hidden_slope = j;
    found.dual = std::max(found.dual, std::isnan(residual) ? kInfinity : residual);
    if (!(residual <= found.dual_excess * allowed))
      note(excess_of(residual, allowed), j, found.dual_excess, found.worst_dual);
    // A looser tolerance does not make a bound any truer.
    if (!(residual <= strictness * negligible + rounding)) gap.unbalanced += std::abs(slope) * way;
  }
}

Optimality OptimalityCheck::judge(Point& answer) {
  const double objective = point_.value.back().value();
  Optimality found;
  Gap gap;
  found.allowed_gap = tolerances_.gap(objective, problem_.constant, scales_.least_objective);
  dispatched([&] {
    check_rows(answer, gap, found);
    check_reduced_costs(answer, gap, found);
  });
  check_cones(answer, gap, found);

  found.least_objective =
      tolerances_.least_beside(scales_.objective, gap.magnitudes, scales_.least_objective);
  // The gap is a computed sum too. An objective that is lost in its terms has no size of its own.
  if (scales_.least_objective > 0)
    found.least_objective =
        std::max(found.least_objective, kSumRounding / kLastDigits * gap.rounding / tolerances_.unit_free());
  found.allowed_gap = tolerances_.gap(objective, problem_.constant, found.least_objective);
  found.gap = std::isfinite(gap.sum + objective) ? std::abs(gap.sum) : kInfinity;
  // Terms that cancel leave their rounding, which no limit can be below. A purely absolute one is taken at
  // its word.
  const double limit =
      tolerances_.limit(std::max(std::abs(objective), std::abs(objective - problem_.constant)));
  const double excused =
      tolerances_.relative > 0 ? std::min(gap.rounding, Tolerances::kMostDoubt * limit) : 0;
  const double doubt = std::max(Tolerances::kMostDoubt * Tolerances::kDefault, tolerances_.unit_free()) *
                       std::max(scales_.objective, scales_.least_objective);
  found.gap_excess =
      std::max({excess_of(found.gap, limit + excused), excess_of(gap.magnitudes, found.allowed_gap),
                excess_of(gap.curved_rounding, doubt)});
  found.worst_gap = gap.worst;

  const double fall = gap.sum + 2 * gap.unbalanced + gap.rounding + kLastDigits * point_.terms.back() +
                      kEpsilon * std::abs(objective);
  found.bound = (problem_.maximise ? 1 : -1) * kInfinity;
  if (std::isfinite(fall)) found.bound = problem_.maximise ? objective + fall : objective - fall;
  return found;
}

}  // namespace innerpath::core
