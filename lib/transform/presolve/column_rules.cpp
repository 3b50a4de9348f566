#include <optional>

#include "transform/presolve/rules.hpp"

namespace innerpath::core::presolve {
namespace {

using Column = Workspace::Column;
using Row = Workspace::Row;

// A substitution may cost a coefficient this factor of its accuracy, by swamping it or by cancelling it.
constexpr double kMostLoss = 1e4;
// The rows of a substituted variable are joined in the factor, and so are the variables that enter a cone in
// its place. More than this many would make the factor denser.
constexpr Index kMostJoined = 8;
// Merging a chain x[k + 1] = a x[k] + u[k] gives a row with the powers of a, which no scaling mends.
constexpr Index kMostMerged = 6;
// A slack's record is a copy of its row, so a longer row gives up one in each pass.
constexpr Index kShortRow = 32;
// So many new entries are unlikely to meet old ones, and are not worth looking up.
constexpr double kHopelessFill = 40;

/// The rows that keep a variable from moving one way.
struct Locks {
  Index count = 0;
  Term last{};
};

/// What its rows say of a variable.
struct Survey {
  Locks down;
  Locks up;
  Interval implied{-kInfinity, kInfinity};
  bool is_in_cone = false;
};

/// The interval that a linear row leaves one of its variables, while the others keep their bounds.
Interval implied_by(const Row& row, double entry, Interval bounds) {
  const auto [least, most] = std::minmax({entry * bounds.lower, entry * bounds.upper});
  // The other terms of an end. Beside a far bound they are lost in its sum, which the margin allows for.
  const auto rest = [](const End& end, double own, double outwards) {
    if (std::isinf(own)) return end.infinite == 1 ? end.finite.value : outwards * kInfinity;
    return end.infinite == 0 ? end.finite.value - own + outwards * kRounding * std::abs(own)
                             : outwards * kInfinity;
  };
  const double low = row.limits.lower - rest(row.most, most, 1);
  const double high = row.limits.upper - rest(row.least, least, -1);
  return entry > 0 ? Interval{low / entry, high / entry} : Interval{high / entry, low / entry};
}

Survey survey(Workspace& work, Index column) {
  Survey found;
  work.charge(work.matrix.in_column(column));
  const bool is_short = work.matrix.in_column(column) <= kMostJoined;
  work.matrix.along_column(column, [&](Index row, double entry) {
    const Row& own = work.rows[row];
    const bool is_conic = own.kind == Row::Kind::conic;
    const auto lock = [&](Locks& locks) { locks = {locks.count + 1, {row, entry}}; };
    if (is_conic || own.limits.lower > -kInfinity) lock(entry > 0 ? found.down : found.up);
    if (is_conic || own.limits.upper < kInfinity) lock(entry > 0 ? found.up : found.down);
    found.is_in_cone = found.is_in_cone || is_conic;
    if (own.kind != Row::Kind::linear || own.has_changed || !is_short) return;
    const Interval implied = implied_by(own, entry, work.columns[column].bounds);
    found.implied = {std::max(found.implied.lower, implied.lower),
                     std::min(found.implied.upper, implied.upper)};
  });
  return found;
}

/// Where a variable can go that no row holds back, and that gains or loses nothing on the way.
std::optional<double> dominated_value(const Column& column, const Survey& found) {
  const auto [lower, upper] = column.bounds;

  if (column.cost == 0 && found.down.count + found.up.count == 0) return std::clamp(0.0, lower, upper);
  // Without a cost, a far bound is no place to go.
  if (found.down.count == 0 && (column.cost > 0 ? lower > -kInfinity : column.cost == 0 && lower >= 0))
    return lower;
  if (found.up.count == 0 && (column.cost < 0 ? upper < kInfinity : column.cost == 0 && upper <= 0))
    return upper;
  return std::nullopt;
}

/// The test has no unit: it compares a change only with the value that it changes.
bool keeps_digits(double value, double change) {
  constexpr double kWidest = 1e60;
  if (change == 0) return true;
  if (!(std::abs(change) < kWidest && kWidest * std::abs(change) > 1)) return false;
  const double sum = std::abs(cleaned_sum(value, change));
  return value == 0 || sum == 0 || (std::abs(change) <= kMostLoss * std::min(std::abs(value), sum));
}

/// True if substituting through this row keeps the digits of every coefficient, and makes no more of them.
bool may_substitute(Workspace& work, Index row, Index column) {
  const Index in_row = work.matrix.in_row(row);
  const Index in_column = work.matrix.in_column(column);
  if ((in_row - 1.0) * (in_column - 1.0) > in_row + in_column + kHopelessFill) return false;
  const double pivot = work.matrix.value(work.matrix.find(row, column));
  const Terms& others = work.copy_column(column);
  const auto is_too_deep = [&](const Term& other) {
    return other.index != row && work.rows[other.index].depth + work.rows[row].depth > kMostMerged;
  };
  if (in_row > 2 && std::any_of(others.begin(), others.end(), is_too_deep)) return false;
  Index growth = 1 - in_row - in_column;
  for (const Term& entry : work.copy_row(row)) {
    if (entry.index == column) continue;
    const double ratio = -entry.value / pivot;
    if (!keeps_digits(work.columns[entry.index].cost, ratio * work.columns[column].cost)) return false;
    for (const Term& other : others) {
      if (other.index == row) continue;
      work.charge(std::min(work.matrix.in_row(other.index), work.matrix.in_column(entry.index)));
      const Index place = work.matrix.find(other.index, entry.index);
      if (!keeps_digits(place < 0 ? 0 : work.matrix.value(place), ratio * other.value)) return false;
      growth += static_cast<Index>(place < 0);
    }
  }
  return growth <= 0;
}

/// The shortest linear equality that holds the variable, or -1.
Index shortest_equality(Workspace& work, Index column) {
  Index best = -1;
  work.matrix.along_column(column, [&](Index row, double) {
    const Row& own = work.rows[row];
    if (own.kind != Row::Kind::linear || !own.is_equality()) return;
    if (best < 0 || work.matrix.in_row(row) < work.matrix.in_row(best)) best = row;
  });
  return best;
}

/// Through an equality, or else through the one row that its cost presses it against. Where the rows imply
/// its bounds, that row goes with it. Any other doubleton becomes bounds on its second variable.
void substitute(Workspace& work, Index column, const Survey& found) {
  const Column& own = work.columns[column];
  const bool is_free = found.implied.lower >= own.bounds.lower && found.implied.upper <= own.bounds.upper;
  Index row = shortest_equality(work, column);
  double right = row < 0 ? 0 : work.rows[row].limits.lower;
  if (row < 0) {
    const bool falls = own.cost >= 0 && found.down.count == 1;
    if (!is_free || !(falls || (own.cost <= 0 && found.up.count == 1))) return;
    const Term lock = (falls ? found.down : found.up).last;
    row = lock.index;
    right = falls == (lock.value > 0) ? work.rows[row].limits.lower : work.rows[row].limits.upper;
  }
  const Index in_row = work.matrix.in_row(row);
  if (work.rows[row].kind != Row::Kind::linear || in_row < 2 || (!is_free && in_row > 2)) return;
  if ((found.is_in_cone && in_row > kMostJoined) || !may_substitute(work, row, column)) return;
  work.rows[row].limits = {right, right};
  work.isolate(row, column);
  work.remove_slack(column);
  if (is_free) return work.drop_row(row);
  reduce_row(work, row);
}

}  // namespace

void reduce_column(Workspace& work, Index column) {
  work.columns[column].has_changed = false;
  const Survey found = survey(work, column);
  if (const std::optional<double> value = dominated_value(work.columns[column], found))
    return work.fix(column, *value);
  const Index row = (found.down.count > 0 ? found.down : found.up).last.index;
  if (work.matrix.in_column(column) == 1 && work.columns[column].cost == 0 &&
      work.rows[row].kind == Row::Kind::linear) {
    if (!work.rows[row].has_changed || work.matrix.in_row(row) <= kShortRow) work.remove_slack(column);
    return;
  }
  if (work.matrix.in_column(column) <= kMostJoined) substitute(work, column, found);
}

}  // namespace innerpath::core::presolve
