#pragma once

#include "model/draft.hpp"
#include "model/quadratic_forms.hpp"

namespace innerpath::core {

/// The patterns and index maps of a Program. Function i < m is row i; function m is the objective.
///
/// The curved rows come first, so that an Evaluation holds their slopes alone. Among them, short quadratic
/// rows of one shape stand four together. Then come the linear rows, and last those of the cones. Rows on
/// nearby variables lie near each other, so that a pass over the rows stays in cache.
struct Layout {
  explicit Layout(const Draft& draft);

  /// Where one term's or one callback's results go in an Evaluation.
  struct TermPlaces {
    Index function;
    Index place;
  };
  struct CallbackPlaces {
    Index function;
    Index first_curvature;
    Indices gradient;
    Indices pair_row;  // for each Hessian pair, those of its two variables
    Indices pair_column;
  };

  Index size() const { return variables + rows; }
  bool has_semidefinite_cone() const { return !cones.empty() && cones.back().kind == ConeKind::semidefinite; }
  /// Of the curved rows, which begin the Jacobian and an Evaluation alike.
  Index curved_slots() const { return jacobian.start[curved_rows]; }
  /// Where a curved row's or the objective's slopes begin in an Evaluation.
  Index first_place(Index function) const {
    return function == rows ? curved_slots() : jacobian.start[function];
  }
  Index variable_at(Index at) const { return at < curved_slots() ? jacobian.index[at] : at - curved_slots(); }
  /// In the draft: a row, or kObjective.
  Index owner_of(Index function) const {
    return function == rows ? kObjective : source[variables + function] - draft_variables;
  }

  Index variables = 0;
  Index rows = 0;
  Index curved_rows = 0;
  Index first_conic_row = 0;
  bool is_objective_curved = false;
  Index draft_variables;
  Indices source;  // stacked: the draft's index of each variable and row
  Indices target;  // the reverse; -1 for what is left out

  /// The support of each row, then all n variables for the objective.
  Pattern jacobian;
  Array<FormBlock> forms;  // by function
  Pattern shapes;
  Index form_values = 0;
  Array<ConeRows> cones;
  Array<char> is_equality;  // of each row, for the ordering

  Array<TermPlaces> terms;
  std::vector<CallbackPlaces> callbacks;
  Index curvatures = 0;  // second derivatives of the terms, then of the callbacks
};

}  // namespace innerpath::core
