#pragma once

#include "transform/stage.hpp"

namespace innerpath::core {

/// Restates a draft's cones as ConeRows, each of which is rotated, exponential, a power cone of three
/// entries, or semidefinite and of order 3 or more. Every coefficient that it adds is exact, but for the
/// weights of a dual power cone.
///
/// It adds auxiliary variables, the linear rows that they need, and last the cones' rows. Each new row is a
/// sum of cones' entries and auxiliary variables, so the transposed sums carry its dual back.
class Lowering final : public Stage {
 public:
  /// `point` is an x near the solution, or empty. Each exponential cone is balanced there. How a semidefinite
  /// cone splits into blocks depends on which of its offsets are zero.
  Lowering(Draft& draft, View point, bool may_split);

  void forward(Point& point) const override;
  void back(Point& point, Claim claim) const override;

  void carry(Array<Link>& links) const override;

 private:
  class Builder;

  /// An auxiliary variable that a linear row sets equal to an expression, and the cone's row that holds it.
  struct Copy {
    Index defining_row;
    Index cone_row;
    double limit;
    bool
        takes_dual_of_cone;  // the two rows' duals differ by a residual, and only the cone's is surely inside
  };

  void find_row_duals(Vector wanted, MutableView rows) const;

  Index variables_;  // of the draft as it was
  Index rows_;
  Index entries_;
  Index means_ = 0;  // auxiliary variables for the inner means and norms of power cones; the copies follow
  Index new_rows_ = 0;
  /// A new row holds a multiple of a cone's entry. Past those, each mean has two: one in the cone that bounds
  /// it, and one in the cone that uses it. Ordered by row.
  Array<Link> links_;
  Array<Copy> copies_;
  SparseMatrix copied_;  // each copy's expression
};

}  // namespace innerpath::core
