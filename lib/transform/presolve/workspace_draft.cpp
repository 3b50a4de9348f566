// From a Draft to presolve's Workspace, and back.
#include "transform/presolve/workspace.hpp"

namespace innerpath::core::presolve {
namespace {

// How often the rules may read the whole problem. Only a contrived chain needs more.
constexpr std::int64_t kReadings = 32;
// exp overflows a little past this.
constexpr double kLargestExponent = 700;

Index entries_on_variables(const Draft& draft) {
  return static_cast<Index>(
      std::count_if(draft.cones.entries.begin(), draft.cones.entries.end(),
                    [&](const ConeList::Entry& entry) { return entry.member < draft.variables(); }));
}

}  // namespace

Workspace::Workspace(const Draft& draft, Postsolve& postsolve)
    : matrix(draft.rows() + entries_on_variables(draft), draft.variables(),
             draft.linear().value.size() + draft.cones.entries.size()),
      postsolve_(postsolve) {
  load(draft);
  find_domains(draft.problem);
  kept_ = length(rows) + length(columns);
  first_size = size();
  allowance_ = kReadings * size();
  for (Index row = 0; row < draft.rows(); ++row) {
    if (rows[row].kind != Row::Kind::linear || !draft.limits.is_free(variables() + row)) continue;
    drop_row(row);
    first_size -= draft.is_left_out[variables() + row];
  }
  for (Index j = 0; j < variables(); ++j) {
    if (draft.limits.is_fixed(j)) fix(j, draft.limits.lower[j]);
  }
  curved_fixings.clear();  // no record needs the dual of one that the caller has fixed
}

bool Workspace::has_live_rows(const Draft& draft) {
  for (Index row = 0; row < draft.rows(); ++row) {
    if (draft.quadratic(row).empty() && !draft.limits.is_free(draft.variables() + row)) return true;
  }
  return false;
}

void Workspace::load(const Draft& draft) {
  const Index n = draft.variables();
  const Limits& limits = draft.limits;
  columns.reserve(n);
  for (Index j = 0; j < n; ++j)
    columns.push_back(
        {{limits.lower[j], limits.upper[j]}, (draft.problem.maximise ? -1 : 1) * draft.cost[j]});
  const SparseMatrix& a = draft.linear();
  rows.reserve(draft.rows() + draft.cones.entries.size());
  for (Index row = 0; row < draft.rows(); ++row) {
    rows.push_back({{limits.lower[n + row], limits.upper[n + row]}});
    // Backwards, so that the list ascends.
    for (Index k = a.pattern.start[row + 1] - 1; k >= a.pattern.start[row]; --k)
      matrix.insert(row, a.pattern.index[k], a.value[k]);
  }

  const auto bend = [&](Index owner, Index j) {
    columns[j].kind = Column::Kind::curved;
    if (owner != kObjective) rows[owner].kind = Row::Kind::curved;
  };
  for (Index owner = kObjective; owner < draft.rows(); ++owner) {
    for (const Entry& entry : draft.quadratic(owner)) {
      columns[entry.column].kind = Column::Kind::curved;
      bend(owner, entry.row);
    }
  }
  for (const SeparableTerm& term : draft.problem.separable) bend(term.owner, term.variable);
  for (const SmoothFunction& function : draft.problem.functions) {
    if (function.owner != kObjective) rows[function.owner].kind = Row::Kind::curved;
    for (const Index j : function.variables) bend(function.owner, j);
  }

  for (const ConeList::Entry& entry : draft.cones.entries) {
    if (entry.member < n) {
      matrix.insert(length(rows), entry.member, 1);
      rows.push_back({{-kInfinity, kInfinity}});
    }
    cone_entries.push_back({entry.member < n ? n + length(rows) - 1 : entry.member, entry.coefficient});
    rows[cone_entries.back().index - n].kind = Row::Kind::conic;
  }
}

void Workspace::find_domains(const ProblemData& problem) {
  if (problem.separable.empty() && problem.functions.empty()) return;
  domains_.assign(variables(), {-kInfinity, kInfinity});
  for (const SeparableTerm& term : problem.separable) {
    Interval& domain = domains_[term.variable];
    // x log x and x^p with p >= 1 have a value at 0, and a slope of ordinary size next to it.
    const bool has_edge =
        term.kind == TermKind::entropy || (term.kind == TermKind::power && term.parameter >= 1);
    if (needs_positive_argument(term) && !has_edge) domain.lower = std::max(domain.lower, 0.0);
    if (term.kind != TermKind::exponential) continue;
    if (term.parameter > 0) domain.upper = std::min(domain.upper, kLargestExponent / term.parameter);
    if (term.parameter < 0) domain.lower = std::max(domain.lower, kLargestExponent / term.parameter);
  }
  // A callback's domain is unknown: any new bound might push the starting point out of it.
  for (const SmoothFunction& function : problem.functions) {
    for (const Index variable : function.variables) domains_[variable] = {kInfinity, -kInfinity};
  }
}

Limits Workspace::limits_on_whole_pattern(Limits given) const {
  const auto set = [&](Index k, Interval limits, double shift) {
    given.lower[k] = limits.lower + shift;
    given.upper[k] = limits.upper + shift;
  };
  for (Index j = 0; j < variables(); ++j) set(j, columns[j].bounds, 0);
  for (Index k = variables(); k < length(given.lower); ++k) {
    const Row& row = rows[k - variables()];
    if (row.is_narrowed || row.kind == Row::Kind::dropped) set(k, row.limits, row.shift.value);
  }
  return given;
}

void Workspace::write(Draft& draft) {
  const Index n = variables();
  while (draft.rows() < length(rows)) draft.add_row(0, 0);
  SparseMatrix a{{Indices(rows.size() + 1), Indices(matrix.entries())}, Vector(matrix.entries())};
  for (Index row = 0; row < length(rows); ++row) {
    draft.limits.lower[n + row] = rows[row].limits.lower;
    draft.limits.upper[n + row] = rows[row].limits.upper;
    draft.is_left_out[n + row] = static_cast<char>(rows[row].kind == Row::Kind::dropped);
    a.pattern.start[row + 1] = a.pattern.start[row] + matrix.in_row(row);
  }

  // The entries go in by columns, which sorts each row.
  const double sense = draft.problem.maximise ? -1 : 1;
  Indices next = a.pattern.start;
  for (Index j = 0; j < n; ++j) {
    draft.cost[j] = is_removed(j) ? 0 : sense * columns[j].cost;
    draft.limits.lower[j] = columns[j].bounds.lower;
    draft.limits.upper[j] = columns[j].bounds.upper;
    draft.is_left_out[j] = static_cast<char>(is_removed(j));
    matrix.along_column(j, [&](Index row, double value) {
      a.pattern.index[next[row]] = j;
      a.value[next[row]++] = value;
    });
  }
  // A Q stays as it is, and so keeps its variables.
  for (const std::span<const Entry> q : draft.quadratics) {
    for (const Entry& entry : q) draft.is_left_out[entry.row] = draft.is_left_out[entry.column] = 0;
  }
  draft.own_linear = std::move(a);
  draft.removed_cost += sense * removed_cost_;

  for (Index e = 0; e < length(cone_entries); ++e) {
    ConeList::Entry& entry = draft.cones.entries[e];
    entry.member = cone_entries[e].index;
    entry.offset += entry.coefficient * rows[entry.member - n].shift.value;
  }
}

}  // namespace innerpath::core::presolve
