#include "cones/arrow_rows.hpp"

#include <iterator>

#include "linalg/error.hpp"

namespace innerpath::core {

void ArrowRows::declare(const Pattern& jacobian, const ConeRows& cone, Pattern& blocks) {
  Indices& index = blocks.index;
  const Index first = blocks.size();
  index.insert(index.end(), jacobian.index.begin() + jacobian.start[cone.first],
               jacobian.index.begin() + jacobian.start[cone.first + cone.size]);
  std::sort(index.begin() + first, index.end());
  index.erase(std::unique(index.begin() + first, index.end()), index.end());
  blocks.close_row();
  const auto last = jacobian.row(cone.first + cone.size - 1);
  for (Index i = 1; i < cone.size; ++i) {
    const auto own = jacobian.row(cone.first + i);
    std::set_union(own.begin(), own.end(), last.begin(), last.end(), std::back_inserter(index));
    blocks.close_row();
  }
  if (index.size() > std::numeric_limits<Index>::max() / 4)
    throw Error(ErrorKind::too_large, "the cones have more entries than 32-bit indices can count");
}

ArrowRows::ArrowRows(const Program& program, const NewtonSystem& system, std::span<const ConeRows> cones) {
  if (cones.empty()) return;
  first_row_ = cones.front().first;
  first_value_ = system.block_start(first_row_);
  for (Index row = first_row_; row <= cones.back().first + cones.back().size; ++row)
    start_.push_back(system.block_start(row) - first_value_);
  entries_.resize(start_.back());

  const Pattern& jacobian = program.jacobian();
  Array<Coefficient> by_variable(program.variables());
  for (const ConeRows& cone : cones) {
    const Index last = cone.first + cone.size - 1;
    Index place = start_[cone.first - first_row_];
    for (const Index j : system.block_row(cone.first)) by_variable[j] = {0, 0, place++};
    for (Index slot = jacobian.start[last]; slot < jacobian.start[last + 1]; ++slot)
      by_variable[jacobian.index[slot]].in_last_row = program.linear()[slot];
    for (Index row = cone.first; row <= last; ++row) {
      Index slot = jacobian.start[row];
      place = start_[row - first_row_];
      for (const Index j : system.block_row(row)) {
        entries_[place] = by_variable[j];
        entries_[place++].value =
            slot < jacobian.start[row + 1] && jacobian.index[slot] == j ? program.linear()[slot++] : 0;
      }
    }
  }
}

void ArrowRows::write_unscaled(MutableView conic_rows) const {
  for (Index k = 0; k < entries(); ++k) conic_rows[first_value_ + k] = entries_[k].value;
}

std::span<const ConeRows> cones_of_kind(const Program& program, ConeKind kind) {
  const auto is_before = [](const ConeRows& a, const ConeRows& b) { return a.kind < b.kind; };
  const auto [first, last] =
      std::equal_range(program.cones().begin(), program.cones().end(), ConeRows{kind, 0, 0}, is_before);
  return {first, last};
}

}  // namespace innerpath::core
