#pragma once

#include "functions.hpp"

namespace innerpath::cli {

/// An NL model as the library's problem. Linear and quadratic parts and the library's separable terms go in
/// as such. An objective or a row with any other term has all its curved terms in one function, since only
/// their sum need be convex.
class Translation {
 public:
  /// With `adds_variables`, a term of an affine expression gets a variable and an equality, after the model's
  /// own. Throws on a curved row with two sides.
  Translation(NlModel model, bool adds_variables);

  const Problem& problem() const { return problem_; }
  Index variable_count() const { return model_.variable_count(); }
  Index row_count() const { return model_.row_count(); }

  /// Solves from the file's start, and gives the result in the model's own variables and rows. Throws if a
  /// function curves the wrong way at an iterate. It replaces the solver's iteration callback.
  Result solve(Solver& solver);

 private:
  /// An equality that only defines a variable of the objective, which holds as an inequality too.
  struct Definition {
    Index row;
    Operand variable;  // with its coefficient there
    double level;
  };
  /// The parts of one owner.
  struct Sum {
    Expansion affine;
    std::vector<Triplet> quadratic;
  };

  void free_crossed_limits();
  void find_definitions(const std::vector<Expansion>& bodies);
  double required_curvature(Index owner) const;
  [[noreturn]] void refuse_curvature(Index owner, const std::string& evidence) const;
  void add_body(Index owner, Expansion body);
  bool add_known_terms(Index owner, const std::vector<Operand>& terms, Sum& sum);
  void add_product(double weight, const Expansion& a, const Expansion& b, Sum& sum) const;
  Index variable_for(const Expansion& affine);

  std::vector<double> with_added_variables(std::vector<double> x) const;
  void require_convex(const std::string& where);
  void require_convex_around(const std::vector<double>& x);
  Result solve_from(Solver& solver, const std::vector<double>& x, std::vector<double> row_duals);
  void settle_definitions(const Options& options, Result& result) const;

  NlModel model_;
  bool adds_variables_;
  std::string crossed_;  // what has a lower limit above its upper one
  std::vector<Definition> definitions_;
  std::vector<Functions::Item> general_;
  std::vector<Index> curved_rows_;
  std::vector<double> row_constants_;  // which have joined the limits
  Matrix linear_{0, 0};
  std::vector<std::pair<Index, std::vector<Triplet>>> quadratics_;
  std::vector<double> added_levels_;  // of each added row
  std::optional<Functions> functions_;
  Problem problem_;
};

}  // namespace innerpath::cli
