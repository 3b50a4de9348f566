#include "cones/composite_cone.hpp"

#include "cones/nonsymmetric.hpp"
#include "cones/quadratic_rows.hpp"
#include "cones/second_order.hpp"
#include "cones/semidefinite.hpp"
#include "cones/smooth_rows.hpp"

namespace innerpath::core {

// A new kind of cone is registered in these two functions.
Pattern declare_blocks(const Layout& layout) {
  Pattern blocks;
  for (const ConeRows& cone : layout.cones) {
    cone.kind == ConeKind::semidefinite ? blocks.start.resize(blocks.start.size() + cone.size, blocks.size())
                                        : ArrowRows::declare(layout.jacobian, cone, blocks);
  }
  return blocks;
}

CompositeCone::CompositeCone(const Program& program, const NewtonSystem& system, RowScaling scaling)
    : program_(program),
      conic_values_(system.block_start(program.rows())),
      scaling_values_(system.eliminated().scaling_values()) {
  add<Orthant>();
  if (scaling == RowScaling::nesterov_todd && program.is_quadratic()) {
    add<QuadraticRows>();
    curved_values_ = program.layout().curved_slots();
  } else {
    add<SmoothRows>();
  }
  if (program.cones().empty()) return;
  add<SecondOrderCones>(system);
  add<NonsymmetricCones>(system, kExponentialCone);
  add<NonsymmetricCones>(system, kPowerCone);
  if (!system.eliminated().empty()) add<SemidefiniteCones>(system);
}

template <class Block, class... Arguments>
void CompositeCone::add(const Arguments&... arguments) {
  auto block = std::make_unique<Block>(program_, layout_, arguments...);
  if (block->size() == 0) return;
  degree_ += block->degree();
  blocks_.push_back(std::move(block));
}

NewtonMatrix CompositeCone::make_matrix() const {
  return {Vector(program_.rows() + 1), Vector(program_.size()), Buffer<double>(curved_values_),
          Buffer<double>(conic_values_ + scaling_values_)};
}

Buffer<double> CompositeCone::unscaled_rows() const {
  Buffer<double> rows(conic_values_);
  for (const auto& block : blocks_) block->write_unscaled(rows);
  return rows;
}

double CompositeCone::barrier(const Variables& variables) const {
  double sum = 0;
  for (const auto& block : blocks_) sum += block->complementarity(variables);
  return sum / std::max(1, degree_);
}

StepRules CompositeCone::scale(const Variables& variables, View residual, BarrierLevels barrier,
                               NewtonMatrix& matrix) {
  StepRules rules;
  program_.team().fill(matrix.diagonal, 0);
  for (const auto& block : blocks_) block->scale(variables, residual, barrier, matrix, rules);
  return rules;
}

void CompositeCone::recover(const Variables& variables, View residual, Direction& direction) {
  Reach reach{{direction.longest, direction.longest}};
  for (const auto& block : blocks_)
    reach = join(reach, block->recover(variables, residual, reach.boundary, direction));
  direction.reach = reach;
}

double CompositeCone::product_after(const Variables& variables, const Direction& direction, Index side,
                                    StepLengths step) const {
  ConeLayout::Extent cone{side, 1, 1, 1};
  if (side >= layout_.half_lines()) {
    cone = *std::partition_point(layout_.cones.begin(), layout_.cones.end(),
                                 [&](const ConeLayout::Extent& extent) { return extent.first < side; });
  }
  const auto block =
      std::find_if(blocks_.begin(), blocks_.end(), [&](const auto& each) { return each->has_side(side); });
  return (*block)->product_after(variables, direction, cone, step);
}

StepLengths CompositeCone::step_to_boundary(const Variables& variables, const Direction& direction) const {
  return reach_of_half_lines(program_.team(), variables, direction, 0, size(), true, {2, 2}).boundary;
}

}  // namespace innerpath::core
