#pragma once

#include <string>

#include "linalg/sparse.hpp"
#include "model/cone.hpp"
#include "model/terms.hpp"

namespace innerpath::core {

/// A bound of this size or more is infinite. ProblemData stores it as kInfinity.
inline constexpr double kInfiniteBound = 1e20;

/// The upper triangle (row <= column) of a symmetric Q, sorted and without repeats. It stands for x'Qx/2.
using Quadratic = std::vector<Entry>;

/// weight * |F x - targets|^2, added to its owner.
struct SumOfSquares {
  Index owner = kObjective;
  double weight = 1;
  SparseMatrix matrix;
  Vector targets;
};

/// The caller's problem. Whoever fills it keeps indices in range and coefficients finite, and lets no lower
/// bound be +infinity and no upper bound -infinity. A lower bound may exceed its upper bound.
struct ProblemData {
  ProblemData() = default;
  /// Free variables, free and empty rows, and a zero objective.
  ProblemData(Index variable_count, Index row_count);

  Index variables() const { return length(cost); }
  Index rows() const { return length(row_lower); }
  const Quadratic& quadratic(Index owner) const {
    return owner == kObjective ? objective_quadratic : row_quadratic[owner];
  }
  Quadratic& quadratic(Index owner) {
    return owner == kObjective ? objective_quadratic : row_quadratic[owner];
  }

  /// For messages: "row 'cap'", "row 3" or "the objective"; "variable 'x'" or "variable 3".
  std::string describe_owner(Index owner) const;
  std::string describe_variable(Index variable) const;

  bool maximise = false;
  double constant = 0;
  Vector cost;
  Vector lower;
  Vector upper;
  Vector row_lower;
  Vector row_upper;
  SparseMatrix linear;
  Quadratic objective_quadratic;
  std::vector<Quadratic> row_quadratic;  // one for each row; empty if the row has none
  /// By owner, and one at most for each. Below lib/solver, only a problem that has been lifted() is met.
  std::vector<SumOfSquares> squares;
  /// In such a problem, so many of the last variables are residuals, and of the last rows define them.
  Index residuals = 0;
  std::vector<SeparableTerm> separable;
  std::vector<SmoothFunction> functions;
  std::vector<Cone> cones;

  std::string name;
  std::vector<std::string> variable_names;  // UTF-8; empty, or one for each
  std::vector<std::string> row_names;
};

/// Bounds on the stacked vector [x; rows]: n entries for the variables, then m for the rows.
struct Limits {
  Vector lower;
  Vector upper;

  bool is_fixed(Index k) const { return lower[k] == upper[k]; }
  bool is_free(Index k) const { return lower[k] == -kInfinity && upper[k] == kInfinity; }
};

/// A term that is defined on x > 0 implies the bound x >= 0, which needs a dual if the optimum is on it.
Limits limits_of(const ProblemData& problem);

bool has_semidefinite_cone(const ProblemData& problem);

/// For each row, whether it has a part that is not linear.
Array<char> curved_rows(const ProblemData& problem);

}  // namespace innerpath::core
