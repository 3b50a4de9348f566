#include <array>
#include <bit>
#include <optional>

#include "transform/presolve/rules.hpp"

namespace innerpath::core::presolve {
namespace {

/// 2^64 over the golden ratio: multiplying by it spreads neighbouring integers over the high bits.
constexpr std::uint64_t kSpread = 0x9e3779b97f4a7c15;
/// Probes of the table for one row. It is at most half full, so only a crowd of near-duplicates needs more.
constexpr std::uint32_t kMostProbes = 32;
/// Two coefficients and their ratio were each rounded once or twice.
constexpr double kSameRatio = 8 * kEpsilon;

/// Equal for rows that are multiples of each other: a hash of the variables, and of a weighted sum of
/// their coefficients over the first one. The sum is cut to single precision, which hides its rounding.
std::uint32_t signature_of(Workspace& work, Index row) {
  std::uint64_t support = 0;
  double first = 0;
  double sum = 0;
  work.matrix.along_row(row, [&](Index variable, double coefficient) {
    if (first == 0) first = coefficient;
    support = (std::rotl(support, 32) + static_cast<std::uint64_t>(variable) + 1) * kSpread;
    sum += coefficient * static_cast<double>(static_cast<std::int64_t>(support >> 1));
  });
  const std::uint64_t leading_bits = first == 0 ? 0 : std::bit_cast<std::uint64_t>(sum / first) >> 28;
  return static_cast<std::uint32_t>(((support ^ leading_bits) * kSpread) >> 32);
}

/// The r with `row` = r * `kept`, if there is one.
std::optional<double> ratio_of(Workspace& work, Index row, Index kept) {
  const Terms& entries = work.copy_row(kept);
  double ratio = 0;
  Index matched = 0;
  bool parallel = true;
  work.matrix.along_row(row, [&](Index variable, double coefficient) {
    if (!parallel) return;
    parallel = matched < length(entries) && entries[matched].index == variable;
    if (!parallel) return;
    if (matched == 0) ratio = coefficient / entries[0].value;
    parallel = std::abs(coefficient - ratio * entries[matched++].value) <= kSameRatio * std::abs(coefficient);
  });
  if (parallel && matched > 0 && matched == length(entries)) return ratio;
  return std::nullopt;
}

/// Moves the limits of `row` = ratio * `kept` onto `kept`.
void merge(Workspace& work, Index row, Index kept, double ratio) {
  const Workspace::Row& own = work.rows[row];
  const Workspace::Row& other = work.rows[kept];
  const double lower_source = ratio > 0 ? own.limits.lower : own.limits.upper;
  const double upper_source = ratio > 0 ? own.limits.upper : own.limits.lower;
  const Sum lower = own.with_terms(lower_source).over(ratio);
  const Sum upper = own.with_terms(upper_source).over(ratio);

  const Fit above = fit_of(lower.plus(-other.with_terms(other.limits.upper)));
  const Fit below = fit_of((-upper).plus(other.with_terms(other.limits.lower)));
  if (std::max(above, below) == Fit::impossible) {
    const double side = above > below ? -1 : 1;
    work.contradict(std::array{Term{kept, side}, Term{row, -side / ratio}});
  }
  if (std::max(above, below) > Fit::tight) return;
  if (!is_representable(lower.value, lower_source) || !is_representable(upper.value, upper_source)) return;

  // Limits that meet make an equality, at the value that `kept` had.
  Interval limits{std::max(lower.value, other.limits.lower), std::min(upper.value, other.limits.upper)};
  if (above == Fit::tight) limits = {other.limits.upper, other.limits.upper};
  if (below == Fit::tight) limits = {other.limits.lower, other.limits.lower};
  work.replace_by_limits(row, kept, ratio, limits);
}

struct HashedRow {
  std::uint32_t signature = 0;
  Index row = -1;
};

/// Merges a row into the first one in the table that is parallel to it, or else enters it there.
void merge_or_enter(Workspace& work, const HashedRow& next, std::span<HashedRow> table) {
  for (std::uint32_t probe = 0; probe < kMostProbes; ++probe) {
    HashedRow& slot = table[(next.signature + probe) & (table.size() - 1)];
    if (slot.row < 0) {
      slot = next;
      return;
    }
    if (slot.signature != next.signature) continue;
    if (const std::optional<double> ratio = ratio_of(work, next.row, slot.row)) {
      merge(work, next.row, slot.row, *ratio);
      return;
    }
  }
}

}  // namespace

void merge_parallel_rows(Workspace& work) {
  // Hashing apart from the look-ups lets the processor overlap the rows' divisions, and then their cache
  // misses.
  Array<HashedRow> rows;
  rows.reserve(length(work.rows));
  for (Index row = 0; row < length(work.rows); ++row) {
    if (!work.is_live(row)) continue;
    work.charge(work.matrix.in_row(row));
    rows.push_back({signature_of(work, row), row});
  }
  if (rows.size() < 2) return;
  Array<HashedRow> table(std::bit_ceil(2 * rows.size()));
  for (auto next = rows.begin(); next != rows.end() && work.may_continue(); ++next) {
    merge_or_enter(work, *next, table);
  }
}

}  // namespace innerpath::core::presolve
