#include "model/coefficients.hpp"

#include <utility>

#include "linalg/compensated_sum.hpp"
#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

// What the fixed variables leave of a limit is rounding below this share of it. What a moved origin leaves of
// a curved row's limit may be its whole radius.
constexpr double kCancelledLimit = 4 * kEpsilon;

void read_slopes(const Draft& draft, const Layout& layout, Coefficients& out) {
  const SparseMatrix& a = draft.linear();
  const Pattern& jacobian = layout.jacobian;
  out.slope.resize(jacobian.size());
  for (Index row = 0; row < layout.rows; ++row) {
    const Index owner = layout.owner_of(row);
    for (Index k = a.pattern.start[owner], slot = jacobian.start[row]; k < a.pattern.start[owner + 1];
         ++k, ++slot) {
      while (row < layout.curved_rows && jacobian.index[slot] != layout.target[a.pattern.index[k]]) ++slot;
      out.slope[slot] = a.value[k];
    }
  }
  for (Index j = 0; j < layout.variables; ++j)
    out.slope[jacobian.start[layout.rows] + j] = draft.cost[layout.source[j]];
}

void read_diagonals(const Draft& draft, const Layout& layout, Coefficients& out) {
  out.diagonal.resize(layout.curved_slots() + layout.variables);
  for (const FormBlock& form : layout.forms) {
    for (Index l = 0; l < form.lanes; ++l) {
      const Index* variable = &layout.jacobian.index[form.slot + l * form.size];
      Index i = 0;
      for (const Entry& entry : draft.quadratic(layout.owner_of(form.function + l))) {
        if (entry.row != entry.column) continue;
        while (variable[i] != layout.target[entry.row]) ++i;
        out.diagonal[form.place + l * form.size + i] = entry.value;
      }
    }
  }
}

/// Expands each linear and quadratic part about the offset. The sums are compensated, and a row's constant
/// joins its limits, since these are what cancel in a row that is far from the origin.
void move_origin(const Draft& draft, const Layout& layout, bool is_moved, Coefficients& out) {
  const Vector& offset = out.offset;
  const Pattern& jacobian = layout.jacobian;
  out.offset_terms.resize(layout.rows + 1);
  Array<CompensatedSum> product(layout.variables);  // Q offset
  for (Index function = 0; function <= layout.rows; ++function) {
    const bool is_curved = function < layout.curved_rows || function == layout.rows;
    for (const Entry& entry :
         is_curved ? draft.quadratic(layout.owner_of(function)) : std::span<const Entry>()) {
      const Index i = layout.target[entry.row];
      const Index j = layout.target[entry.column];
      if (offset[j] != 0) product[i].add_product(entry.value, offset[j]);
      if (offset[i] != 0 && i != j) product[j].add_product(entry.value, offset[i]);
    }
    CompensatedSum constant{function == layout.rows ? out.constant : 0};
    for (Index slot = jacobian.start[function]; slot < jacobian.start[function + 1]; ++slot) {
      const Index j = jacobian.index[slot];
      if (offset[j] != 0) {
        constant.add_product(out.slope[slot], offset[j]);
        constant.add_product(product[j].high, 0.5 * offset[j]);
        constant.low += product[j].low * 0.5 * offset[j];
      }
      if (is_curved) out.slope[slot] = std::exchange(product[j], {}).minus(-out.slope[slot]);
      out.offset_terms[function] += std::abs(out.slope[slot] * offset[j]);
    }
    if (function == layout.rows) {
      out.constant = constant.value();
      continue;
    }
    for (Vector* side : {&out.limits.lower, &out.limits.upper}) {
      double& limit = (*side)[layout.variables + function];
      limit = -constant.minus(limit);
      if (std::abs(limit) <= kCancelledLimit * std::abs(constant.high) && (!is_curved || !is_moved))
        limit = 0;
    }
  }
  add_scaled(MutableView(out.limits.lower).first(layout.variables), -1, offset);
  add_scaled(MutableView(out.limits.upper).first(layout.variables), -1, offset);
}

}  // namespace

Coefficients::Coefficients(const Draft& draft, const Layout& layout, Vector origin)
    : offset(std::move(origin)),
      constant(draft.problem.constant + draft.removed_cost),
      limits{Vector(layout.size()), Vector(layout.size())} {
  for (Index k = 0; k < layout.size(); ++k) {
    limits.lower[k] = draft.limits.lower[layout.source[k]];
    limits.upper[k] = draft.limits.upper[layout.source[k]];
  }
  const bool is_moved = !offset.empty();
  offset.resize(layout.variables);
  for (Index j = 0; j < layout.variables; ++j) offset[j] = limits.is_fixed(j) ? limits.lower[j] : offset[j];
  read_slopes(draft, layout, *this);
  read_diagonals(draft, layout, *this);
  if (largest(offset) > 0) dispatched([&] { move_origin(draft, layout, is_moved, *this); });
}

}  // namespace innerpath::core
