#include "transform/presolve.hpp"

#include <utility>

#include "transform/presolve/rules.hpp"

namespace innerpath::core {
namespace {

// A smaller problem is solved in under a millisecond as it is.
constexpr Index kLeastSize = 1000;
// A reduction must take away this share of the size. A pass that takes less than the second is the last.
constexpr double kLeastGain = 0.05;
constexpr double kLeastGainOfPass = 0.02;

void settle_rows(presolve::Workspace& work) {
  while (const std::optional<Index> row = work.next_changed_row()) reduce_row(work, *row);
}

/// The rules that change only limits, until none applies.
void narrow_limits(presolve::Workspace& work, const SparseMatrix& given) {
  for (Index row = 0; row < length(work.rows) && work.may_continue(); ++row) {
    if (work.is_live(row)) reduce_row(work, row);
  }
  settle_rows(work);
  // Only fixing a variable can make more rows parallel.
  for (Index seen = -1; seen != work.fixings() && work.may_continue();) {
    seen = work.fixings();
    merge_parallel_rows(work);
    settle_rows(work);
  }
  // Freeing a dependent row enables nothing else, so once is enough.
  if (work.may_continue()) free_dependent_rows(work, given);
}

void substitute_variables(presolve::Workspace& work) {
  for (Index row = 0; row < length(work.rows); ++row) drop_idle_limits(work, row);
  work.drops_idle_limits = true;
  for (Index before = 2 * work.size(); work.size() < (1 - kLeastGainOfPass) * before;) {
    before = work.size();
    for (Index j = 0; j < work.variables() && work.may_continue(); ++j) {
      if (work.columns[j].kind == presolve::Workspace::Column::Kind::linear && work.columns[j].has_changed)
        reduce_column(work, j);
    }
    settle_rows(work);
  }
}

/// False if the problem is too small, or too curved, for any values to let it be reduced.
bool may_reduce(const Draft& draft) {
  const Index size = draft.variables() + draft.rows() + draft.linear().pattern.size();
  if (size < kLeastSize || !draft.is_quadratic()) return false;
  // Modelling tools write bounds as rows.
  Index bounds = 0;
  for (Index row = 0; row < draft.rows(); ++row)
    bounds += static_cast<Index>(draft.linear().pattern.count(row) == 1 && draft.quadratic(row).empty());
  if (2 * bounds > kLeastGain * size) return true;
  Array<char> is_curved(draft.variables());
  Index linear = draft.variables();
  for (const std::span<const Entry> q : draft.quadratics) {
    for (const Entry& entry : q) linear -= 1 - std::exchange(is_curved[entry.row], 1);
    if (linear <= kLeastGain * draft.variables()) return false;
  }
  return true;
}

}  // namespace

Presolve::Presolve(Draft& draft, Presolving mode)
    : problem_(draft.problem),
      variables_(draft.variables()),
      size_(length(draft.limits.lower)),
      work_size_(size_) {
  const bool reduces = mode == Presolving::reducing && may_reduce(draft);
  if (!reduces && !presolve::Workspace::has_live_rows(draft)) return;
  presolve::Workspace work(draft, postsolve_);
  work_size_ = variables_ + length(work.rows);
  cone_entries_ = work.cone_entries;

  narrow_limits(work, draft.linear());
  Limits narrowed = work.limits_on_whole_pattern(draft.limits);
  const Index records = postsolve_.size();
  if (reduces) substitute_variables(work);
  curved_fixings_ = work.curved_fixings;
  if (!curved_fixings_.empty()) quadratics_ = draft.quadratics;

  if (!work.contradiction.empty()) {
    Point found{Vector(variables_), std::move(work.contradiction), Vector(cone_entries_.size())};
    postsolve_.restore_duals(found.duals, 0);
    found.duals.resize(size_);
    contradiction_ = std::move(found);
    postsolve_.truncate(0);
    curved_fixings_.clear();
  } else if (reduces && work.size() <= (1 - kLeastGain) * work.first_size) {
    is_reduced_ = true;
    work.write(draft);
  } else {
    postsolve_.truncate(records);
    draft.limits = std::move(narrowed);
  }
}

void Presolve::forward(Point& point) const {
  if (!point.duals.empty()) postsolve_.gather_duals(point.duals);
}

void Presolve::back(Point& point, Claim claim) const {
  postsolve_.restore_x(point.x, claim == Claim::ray);
  if (claim == Claim::ray) return;
  const double objective_weight = claim == Claim::optimum ? 1 : 0;
  if (!curved_fixings_.empty()) add_curved_slopes(point, objective_weight);

  // To the records, a cone's dual is a part of its row's. They change the dual of no such row.
  Vector& duals = point.duals;
  duals.resize(work_size_);
  Vector of_limits(cone_entries_.size());
  for (Index e = 0; e < length(of_limits); ++e) of_limits[e] = duals[cone_entries_[e].index];
  for (Index e = 0; e < length(of_limits); ++e)
    duals[cone_entries_[e].index] += cone_entries_[e].value * point.cone_duals[e];
  postsolve_.restore_duals(duals, objective_weight);
  for (Index e = 0; e < length(of_limits); ++e) duals[cone_entries_[e].index] = of_limits[e];
  duals.resize(size_);
}

/// A fixed variable's dual is its slope, which the records hand on to the rows that fixed it. They know only
/// its linear parts.
void Presolve::add_curved_slopes(Point& point, double objective_weight) const {
  const auto weight_of = [&](Index owner) {
    return owner != kObjective ? -point.duals[variables_ + owner]
           : problem_.maximise ? -objective_weight
                               : objective_weight;
  };
  Vector slope(variables_);
  for (Index owner = kObjective; owner + 1 < length(quadratics_); ++owner) {
    const double weight = weight_of(owner);
    for (const Entry& entry : quadratics_[owner + 1]) {
      slope[entry.row] += weight * entry.value * point.x[entry.column];
      if (entry.row != entry.column) slope[entry.column] += weight * entry.value * point.x[entry.row];
    }
  }
  for (const SeparableTerm& term : problem_.separable)
    slope[term.variable] += weight_of(term.owner) * differentiate(term, point.x[term.variable]).first;
  for (const Index j : curved_fixings_) point.duals[j] = slope[j];
}

}  // namespace innerpath::core
