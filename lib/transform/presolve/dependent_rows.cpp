#include <numeric>

#include "transform/presolve/elimination.hpp"
#include "transform/presolve/row_groups.hpp"
#include "transform/presolve/rules.hpp"

namespace innerpath::core::presolve {
namespace {

/// The elimination may handle this many entries for each nonzero of the matrix, and a few microseconds'
/// worth besides. What it leaves, the regularised Newton system tolerates.
constexpr std::int64_t kWorkPerNonzero = 2;
constexpr std::int64_t kLeastWork = 2000;
/// The freed row inherits the residuals of the others, so it must not be a much smaller part of the
/// dependence than they are.
constexpr double kLeastShare = 1e-4;

/// Finds dependences among equalities: peels them, ties them into groups, and eliminates the groups' sums.
class DependenceSearch {
 public:
  DependenceSearch(Workspace& work, const SparseMatrix& given, const Indices& rows)
      : work_(work), groups_(tie_rows(given, work, rows)), sum_(work.variables()) {}

  void run() {
    const SparseMatrix sums = sum_groups();
    Indices core(sums.pattern.rows());
    std::iota(core.begin(), core.end(), 0);
    peel(sums, work_, core);
    // Groups that cancel on their own need no elimination, and must not wait for its budget.
    std::erase_if(core, [&](Index group) {
      if (sums.pattern.count(group) > 0) return false;
      settle({{group, 1}});
      return true;
    });
    if (core.empty()) return;

    const std::int64_t budget = kLeastWork + kWorkPerNonzero * work_.matrix.entries();
    Elimination elimination(sums, work_.variables(), core);
    for (const Index group : core) {
      if (elimination.work() + verified_ > budget) break;
      const Terms dependence = elimination.add(group);
      if (!dependence.empty()) settle(dependence);
    }
  }

 private:
  /// Adds weight * row to sum_ , and returns the largest term.
  double add_row(Index row, double weight) {
    double most = 0;
    work_.matrix.along_row(row, [&](Index variable, double coefficient) {
      sum_.add(variable, weight * coefficient);
      most = std::max(most, std::abs(weight * coefficient));
    });
    return most;
  }

  SparseMatrix sum_groups() {
    SparseMatrix sums;
    for (Index group = 0; group < groups_.pattern.rows(); ++group) {
      for (Index k = groups_.pattern.start[group]; k < groups_.pattern.start[group + 1]; ++k) {
        add_row(groups_.pattern.index[k], groups_.value[k]);
      }
      sum_.drain([&](Index variable, double value) {
        sums.pattern.index.push_back(variable);
        sums.value.push_back(value);
      });
      sums.pattern.close_row();
    }
    return sums;
  }

  /// Checks weights on groups against the rows themselves. If they cancel, frees the weightiest row of the
  /// first group, which no other dependence uses, or reports that the right sides disagree.
  void settle(const Terms& dependence) {
    if (!work_.contradiction.empty()) return;
    Terms weights;
    Term freed{-1, 0};  // a place in `weights`, and its share
    double largest_share = 0;
    for (const Term& group : dependence) {
      for (Index k = groups_.pattern.start[group.index]; k < groups_.pattern.start[group.index + 1]; ++k) {
        const Term row{groups_.pattern.index[k], group.value * groups_.value[k]};
        const double share = add_row(row.index, row.value);
        if (group.index == dependence[0].index && share > freed.value) freed = {length(weights), share};
        largest_share = std::max(largest_share, share);
        verified_ += work_.matrix.in_row(row.index);
        weights.push_back(row);
      }
    }
    bool cancels = true;
    sum_.drain([&](Index, double) { cancels = false; });
    if (!cancels || freed.index < 0) return;

    Sum mismatch;
    for (const Term& row : weights) mismatch = mismatch.plus(right_side(row));
    const double allowed =
        std::max(kRounding * mismatch.size, right_side(weights[freed.index]).allowance(kDataPrecision));
    if (std::abs(mismatch.value) <= allowed) {
      if (freed.value >= kLeastShare * largest_share) work_.drop_row(weights[freed.index].index);
    } else if (fit_of(mismatch.value > 0 ? mismatch : -mismatch) == Fit::impossible) {
      for (Term& row : weights) row.value *= std::copysign(1.0, mismatch.value);
      work_.contradict(weights);
    }
  }

  /// The weighted right side of an equality, less its fixed part.
  Sum right_side(const Term& row) const {
    const Workspace::Row& own = work_.rows[row.index];
    return own.with_terms(own.limits.lower).times(row.value);
  }

  Workspace& work_;
  SparseMatrix groups_;
  Accumulator sum_;
  std::int64_t verified_ = 0;  // entries read by settle()
};

}  // namespace

void free_dependent_rows(Workspace& work, const SparseMatrix& given) {
  Indices rows;
  for (Index row = 0; row < length(work.rows); ++row) {
    if (work.is_live(row) && work.rows[row].is_equality()) rows.push_back(row);
  }
  // Two dependent rows are parallel, and have been merged.
  constexpr Index kFewest = 3;
  if (length(rows) >= kFewest) peel(given, work, rows);
  if (length(rows) >= kFewest) DependenceSearch(work, given, rows).run();
}

}  // namespace innerpath::core::presolve
