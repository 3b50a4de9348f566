#pragma once

#include "linalg/gram.hpp"
#include "transform/stage.hpp"

namespace innerpath::core {

/// Substitutes y = F x - g into the squares of y, where F'F is predicted to cost less than the rows of F.
///
/// Each y is free, is in one equality, and is otherwise only squared, in the objective or in one row. The
/// verifier still sees F, so digits that F'F loses can cost a restart, which keeps the rows, but not the
/// answer.
class GramForm final : public Stage {
 public:
  struct Residual {
    Index variable;
    Index row;
    Index owner;
    double square;       // its entry of Q
    double coefficient;  // in its row
  };

  /// The candidates of a draft that no stage has changed: those of its sums of squares or, if `any`, all.
  static Array<Residual> find(const Draft& draft, bool any);
  GramForm(Draft& draft, Array<Residual> candidates);

  /// True if it has taken variables of the caller's own, so that the pattern depends on their limits.
  bool is_reduced() const;

  void forward(Point& /*point*/) const override {}
  void back(Point& point, Claim claim) const override;

 private:
  bool is_hidden(const Residual& each) const {
    return each.variable >= problem_.variables() - problem_.residuals;
  }
  void substitute_linear_parts(Draft& draft, std::span<const Residual> group, const WeightedRows& f,
                               const Indices& support, Array<Entry>& linear) const;
  void replace_squares(Draft& draft, std::span<const Residual> group, Array<Entry> gram);
  void rewrite_rows(Draft& draft, Array<Entry>& entries) const;

  const ProblemData& problem_;
  Array<Residual> residuals_;
  Array<Array<Entry>> quadratics_;  // that the draft now refers to
};

}  // namespace innerpath::core
