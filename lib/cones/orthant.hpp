#pragma once

#include "cones/cone_block.hpp"

namespace innerpath::core {

/// Bounds and linear inequalities: slack >= 0 and multiplier >= 0, scaled by theta = multiplier / slack.
class Orthant : public ConeBlock {
 public:
  Orthant(const Program& program, ConeLayout& layout) : Orthant(program, layout, false) {}

  void scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
             StepRules& rules) override;
  void add_right_side(const Variables& variables, View residual, const Target& target,
                      Direction& direction) const final;
  Reach recover(const Variables& variables, View residual, StepLengths longest,
                Direction& direction) override;

 protected:
  /// Takes the sides of the curved rows, or all other half-lines.
  Orthant(const Program& program, ConeLayout& layout, bool is_curved);

  void find_steps(View residual, Direction& direction) const;

 private:
  template <class Body>
  void for_each_side(Index first, Index last, const Body& body) const;

  bool is_curved_;
  // A matrix variable adds to the right side of the rows that hold it. A Direction then keeps this block's
  // part.
  bool shares_rows_;
  Index first_row_side_;
  // These three are indexed from first_.
  Buffer<double> inverse_slack_;
  Buffer<double> theta_;
  Buffer<double> row_diagonal_;  // 1 / the sum of theta over the two sides of a row; 1 for a variable
  Buffer<Index> cancelling_;     // the first few: active rows' sides whose residual exceeds their slack
  Index cancelling_count_ = 0;
};

/// Of the sides in [first, last). Without `is_curved`, the direction's curvature is taken as zero.
Reach reach_of_half_lines(Team& team, const Variables& variables, const Direction& direction, Index first,
                          Index last, bool is_curved, StepLengths longest);

}  // namespace innerpath::core
