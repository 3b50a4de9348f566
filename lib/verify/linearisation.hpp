#pragma once

#include "linalg/compensated_sum.hpp"
#include "model/cone_list.hpp"

namespace innerpath::core {

/// The caller's functions and their slopes at one x, from the ProblemData alone. Every verdict rests on this,
/// so that no fault in a stage or a method can make a false one. Function i < m is row i; function m is the
/// objective.
class Linearisation {
 public:
  /// Both must outlive it. Q x is compensated wherever its rounding could exceed `relative_tolerance`.
  Linearisation(const ProblemData& given, const ConeList& given_cones, double relative_tolerance);

  /// Outside a function's domain, its value is NaN. `weight` has an entry for each function, or none; with it
  /// the curvatures are found too.
  void move_to(View x, View weight = {});

  Index variables() const { return problem.variables(); }
  Index rows() const { return problem.rows(); }
  bool is_curved(Index row) const { return curved_.pattern.count(row) > 0; }
  double linear_coefficient(Index row, Index variable) const;
  /// Entry k of the stacked vector [x; rows], less a limit.
  double beyond(View x, Index k, double limit) const {
    return k < length(x) ? x[k] - limit : value[k - length(x)].minus(limit);
  }
  double entry_of(View x, const ConeList::Entry& entry) const {
    return entry.coefficient *
           beyond(x, entry.member, entry.offset == 0 ? 0 : -entry.offset / entry.coefficient);
  }

  /// What rounding took from a stated cone's entry on a row.
  double remainder_of(const ConeList::Entry& entry, double rounded) const {
    CompensatedSum sum = value[entry.member - variables()];
    sum.add(entry.offset);
    return sum.minus(rounded);
  }

  /// Calls visit(variable, slope) along a row, and visit(row, slope) along a variable.
  template <class Visit>
  void along_row(Index row, const Visit& visit) const {
    const SparseMatrix& own = is_curved(row) ? curved_ : problem.linear;
    for (Index k = own.pattern.start[row], end = own.pattern.start[row + 1]; k < end; ++k)
      visit(own.pattern.index[k], own.value[k]);
  }
  template <class Visit>
  void along_variable(Index variable, const Visit& visit) const {
    if (column_start_.empty()) list_columns();
    for (Index k = column_start_[variable]; k < column_start_[variable + 1]; ++k) {
      const auto [row, place] = columns_[k];
      visit(row, place < 0 ? curved_.value[~place] : problem.linear.value[place]);
    }
  }

  /// Of sum |weight[i]| |H_i|, for the Hessians H_i of some functions.
  struct Curvature {
    Vector diagonal;
    Vector times_x;  // the product with |x|
  };

  const ProblemData& problem;
  const ConeList& cones;
  const Limits limits;
  Array<CompensatedSum> value;     // of each function
  Vector terms;                    // of each function: |slope| |x|, and its smooth terms' magnitudes
  Vector quadratic_terms;          // of each function: those of x'Qx, which remain where the slope vanishes
  Array<CompensatedSum> gradient;  // of the objective
  Curvature of_objective;
  Curvature of_rows;  // but for those that are cones, which are not convex

 private:
  void list_supports();
  void list_columns() const;
  template <bool kCompensates>
  double multiply(const Quadratic& q, View x, double weight, Curvature& curvature);
  void evaluate_curved(Index function, View x, double weight);
  void add_smooth_terms(View x, View weight);

  bool always_compensates_;
  SparseMatrix curved_;            // the slopes of the curved rows: first on their linear parts' variables
  Array<CompensatedSum> product_;  // Q x; zero between uses
  Vector callback_gradient_;
  Vector callback_hessian_;
  // Listed when first needed: each entry's row, and its place in the problem or, negated, in curved_.
  mutable Indices column_start_;
  mutable Buffer<std::array<Index, 2>> columns_;
};

/// The limit that a nonzero dual belongs to.
inline double limit_of(const Limits& limits, Index k, double dual) {
  return dual > 0 ? limits.lower[k] : limits.upper[k];
}

}  // namespace innerpath::core
