#include "model/selection.hpp"

#include <numeric>

namespace innerpath::core {
namespace {

constexpr Index kGone = kObjective - 1;

Indices places_of(const Indices& kept, Index count) {
  Indices place(count, kGone);
  for (Index k = 0; k < length(kept); ++k) place[kept[k]] = k;
  return place;
}

template <class List>
List picked(const List& list, const Indices& kept) {
  List out;
  if (list.empty()) return out;
  out.reserve(kept.size());
  for (const Index k : kept) out.push_back(list[k]);
  return out;
}

void append_row(const SparseMatrix& from, Index row, const Indices& place, SparseMatrix& to) {
  for (Index k = from.pattern.start[row]; k < from.pattern.start[row + 1]; ++k) {
    if (place[from.pattern.index[k]] == kGone) continue;
    to.pattern.index.push_back(place[from.pattern.index[k]]);
    to.value.push_back(from.value[k]);
  }
  to.pattern.close_row();
}

}  // namespace

Selection Selection::whole(const ProblemData& problem) {
  Selection all{Indices(problem.variables()), Indices(problem.rows()), Indices(problem.cones.size())};
  for (Indices* list : {&all.variables, &all.rows, &all.cones}) std::iota(list->begin(), list->end(), 0);
  return all;
}

ProblemData select(const ProblemData& problem, const Selection& kept) {
  const Indices variable = places_of(kept.variables, problem.variables());
  const Indices row = places_of(kept.rows, problem.rows());
  const auto owner_of = [&](Index owner) { return owner == kObjective ? kObjective : row[owner]; };

  ProblemData out;
  out.maximise = problem.maximise;
  out.constant = problem.constant;
  out.name = problem.name;
  for (const auto part : {&ProblemData::cost, &ProblemData::lower, &ProblemData::upper})
    out.*part = picked(problem.*part, kept.variables);
  for (const auto part : {&ProblemData::row_lower, &ProblemData::row_upper})
    out.*part = picked(problem.*part, kept.rows);
  out.variable_names = picked(problem.variable_names, kept.variables);
  out.row_names = picked(problem.row_names, kept.rows);
  for (const Index i : kept.rows) append_row(problem.linear, i, variable, out.linear);

  out.row_quadratic.resize(kept.rows.size());
  for (Index owner = kObjective; owner < out.rows(); ++owner) {
    for (const auto& [i, j, value] : problem.quadratic(owner == kObjective ? kObjective : kept.rows[owner])) {
      if (variable[i] != kGone && variable[j] != kGone)
        out.quadratic(owner).push_back({variable[i], variable[j], value});
    }
  }
  for (const SumOfSquares& sum : problem.squares) {
    if (owner_of(sum.owner) == kGone) continue;
    out.squares.push_back({owner_of(sum.owner), sum.weight, {}, sum.targets});
    for (Index i = 0; i < length(sum.targets); ++i)
      append_row(sum.matrix, i, variable, out.squares.back().matrix);
  }
  for (const SeparableTerm& term : problem.separable) {
    if (owner_of(term.owner) == kGone || variable[term.variable] == kGone) continue;
    out.separable.push_back(
        {owner_of(term.owner), variable[term.variable], term.kind, term.weight, term.parameter});
  }
  for (const SmoothFunction& function : problem.functions) {
    if (owner_of(function.owner) != kGone)
      out.functions.emplace_back(function).owner = owner_of(function.owner);
  }
  out.cones = picked(problem.cones, kept.cones);
  for (Cone& cone : out.cones) {
    for (Index& member : cone.members) member = (cone.on_rows ? row : variable)[member];
  }
  return out;
}

}  // namespace innerpath::core
