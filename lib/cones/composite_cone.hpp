#pragma once

#include <memory>

#include "cones/cone_block.hpp"
#include "kkt/newton_system.hpp"

namespace innerpath::core {

/// How quadratic rows are scaled. In a program with other smooth functions it is always by Newton's method.
enum class RowScaling { nesterov_todd, newton };

/// The pattern of the cones' blocks in the Newton matrix, as NewtonSystem takes it.
Pattern declare_blocks(const Layout& layout);

/// Every inequality of a Program, as one block for each kind that occurs. Each call is that of ConeBlock,
/// over all blocks.
class CompositeCone {
 public:
  /// `program` must outlive it, and `system` be bound to it.
  CompositeCone(const Program& program, const NewtonSystem& system, RowScaling scaling);
  CompositeCone(const CompositeCone&) = delete;
  CompositeCone& operator=(const CompositeCone&) = delete;

  const ConeLayout& layout() const { return layout_; }
  Index size() const { return layout_.sides.size(); }
  Index degree() const { return degree_; }
  Direction make_direction() const { return {program_, size(), layout_.own_values}; }
  NewtonMatrix make_matrix() const;

  void measure_violation(View point, Space space, MutableView shift) const {
    for (const auto& block : blocks_) block->measure_violation(point, space, shift);
  }
  Buffer<double> unscaled_rows() const;
  void reset(const Variables& variables) {
    for (const auto& block : blocks_) block->reset(variables);
  }
  /// mu: the complementarity over the degree.
  double barrier(const Variables& variables) const;

  StepRules scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix);
  void add_right_side(const Variables& variables, View residual, const Target& target,
                      Direction& direction) const {
    for (const auto& block : blocks_) block->add_right_side(variables, residual, target, direction);
  }
  /// Sets direction.reach too.
  void recover(const Variables& variables, View residual, Direction& direction);
  void move(Variables& variables, const Direction& direction, StepLengths step) {
    for (const auto& block : blocks_) block->move(variables, direction, step);
  }

  /// The mean product after a step, in the cone that `side` begins.
  double product_after(const Variables& variables, const Direction& direction, Index side,
                       StepLengths step) const;
  /// The longest steps, up to 2, along a direction that its method has changed. For half-lines only.
  StepLengths step_to_boundary(const Variables& variables, const Direction& direction) const;

 private:
  template <class Block, class... Arguments>
  void add(const Arguments&... arguments);

  const Program& program_;
  ConeLayout layout_;
  Array<std::unique_ptr<ConeBlock>> blocks_;
  Index degree_ = 0;
  Index curved_values_ = 0;  // of the matrix's scaled rows
  Index conic_values_;
  std::size_t scaling_values_;
};

}  // namespace innerpath::core
