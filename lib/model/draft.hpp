#pragma once

#include <optional>

#include "model/cone_list.hpp"

namespace innerpath::core {

/// A problem on its way down to a Program. Each stage changes it in place.
///
/// No stage renumbers: one adds variables or rows at the end, and removes a variable by fixing it and a row
/// by freeing it. So the draft can refer to the caller's quadratic parts, terms and functions, and to its
/// linear part until a stage changes that.
struct Draft {
  /// `given` must outlive it. A quadratic row that is one of the `given_cones` becomes empty and free.
  Draft(const ProblemData& given, ConeList given_cones);

  Index variables() const { return length(cost); }
  Index rows() const { return length(limits.lower) - variables(); }
  const SparseMatrix& linear() const { return own_linear ? *own_linear : problem.linear; }
  std::span<const Entry> quadratic(Index owner) const {
    return owner + 1 < length(quadratics) ? quadratics[owner + 1] : std::span<const Entry>();
  }
  bool is_quadratic() const { return problem.separable.empty() && problem.functions.empty(); }

  /// The new variables are free and cost nothing.
  void add_variables(Index count);
  /// The limits of a row whose entries have been added to own_linear.
  void add_row(double lower, double upper);

  const ProblemData& problem;
  Vector cost;
  /// What the removed variables add to the objective. Unlike the problem's constant, it counts towards the
  /// objective's size.
  double removed_cost = 0;
  Limits limits;
  std::optional<SparseMatrix> own_linear;
  Array<std::span<const Entry>> quadratics;  // of the objective, then of the first rows
  ConeList cones;
  Array<ConeRows> cone_rows;  // once the cones are lowered: the last rows, in order
  /// Stacked. Whatever else is fixed or free keeps its place in the Program, so that the pattern of that
  /// depends on no value.
  Array<char> is_left_out;
};

}  // namespace innerpath::core
