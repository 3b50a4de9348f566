#include "transform/presolve/rules.hpp"

namespace innerpath::core::presolve {
namespace {

/// A variable counts as pinned if the room that rounding may hide would move it by less than this
/// share of its range: a tenth of the default tolerance. One with a tiny coefficient may have real freedom.
constexpr double kPinned = 1e-9;

/// By how much an end of the row's range misses a limit: the lower one (side +1) or the upper one (side -1).
Sum excess_at(const Workspace::Row& row, double side) {
  const End& end = side > 0 ? row.most : row.least;
  const double limit = side > 0 ? row.limits.lower : row.limits.upper;
  if (end.infinite > 0 || std::isinf(limit)) return {-kInfinity};
  return row.with_terms(limit).plus(-end.finite).times(side);
}

void bound_by_singleton(Workspace& work, Index row) {
  const Interval limits = work.rows[row].limits;
  const Term entry = work.copy_row(row).front();
  Interval implied{limits.lower / entry.value, limits.upper / entry.value};
  if (!is_representable(implied.lower, limits.lower) || !is_representable(implied.upper, limits.upper))
    return;
  if (entry.value < 0) std::swap(implied.lower, implied.upper);
  if (!work.may_confine(entry.index, implied)) return;
  const Interval own = work.columns[entry.index].bounds;
  work.replace_by_bounds(row, {std::clamp(implied.lower, own.lower, own.upper),
                               std::clamp(implied.upper, own.lower, own.upper)});
}

/// `excess` is zero but for rounding.
void force_if_pinned(Workspace& work, Index row, double side, Sum excess) {
  const double room = std::max(-excess.value, kEpsilon * excess.size);
  const auto is_pinned = [&](const Term& entry) {
    const auto [lower, upper] = work.columns[entry.index].bounds;
    const double value = side * entry.value > 0 ? upper : lower;
    const double range = std::abs(entry.value) * (upper - lower);
    return room <= kPinned * (std::min(range, excess.size) + std::abs(entry.value * value)) &&
           work.may_confine(entry.index, {value, value});
  };
  const Terms& entries = work.copy_row(row);
  if (std::all_of(entries.begin(), entries.end(), is_pinned)) work.force(row, side);
}

}  // namespace

void reduce_row(Workspace& work, Index row) {
  work.find_activity(row);
  const Sum shortfall = excess_at(work.rows[row], 1);
  const Sum overshoot = excess_at(work.rows[row], -1);
  const Fit at_lower = fit_of(shortfall);
  const Fit at_upper = fit_of(overshoot);
  const double side = at_lower > at_upper ? 1 : -1;
  switch (std::max(at_lower, at_upper)) {
    case Fit::loose:
      if (work.matrix.in_row(row) == 0) return work.drop_row(row);
      if (work.matrix.in_row(row) == 1) bound_by_singleton(work, row);
      if (work.drops_idle_limits) drop_idle_limits(work, row);
      break;
    case Fit::tight:
      force_if_pinned(work, row, side, side > 0 ? shortfall : overshoot);
      break;
    case Fit::doubtful:
      break;
    case Fit::impossible:
      work.contradict(std::array{Term{row, side}});
      break;
  }
}

void drop_idle_limits(Workspace& work, Index row) {
  Workspace::Row& own = work.rows[row];
  if (!work.is_live(row) || own.has_changed || own.is_equality()) return;
  if (own.least.infinite == 0 && own.least.finite.value >= own.limits.lower) own.limits.lower = -kInfinity;
  if (own.most.infinite == 0 && own.most.finite.value <= own.limits.upper) own.limits.upper = kInfinity;
  if (own.limits.lower == -kInfinity && own.limits.upper == kInfinity) work.drop_row(row);
}

}  // namespace innerpath::core::presolve
