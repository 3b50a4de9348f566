#include "transform/semidefinite_forms.hpp"

#include <utility>

#include "linalg/error.hpp"
#include "linalg/host_limits.hpp"
#include "linalg/packed.hpp"
#include "linalg/rounding.hpp"

namespace innerpath::core {
namespace {

// What the rest of a solve holds for each packed entry: its rows, sides, directions and dense matrices.
constexpr double kBytesOfEntry = 750;

/// Free variables that are in no curved row, and that the objective bends by their `squares` alone.
Array<char> find_plain_variables(const Draft& draft, MutableView squares) {
  Array<char> is_plain(draft.variables());
  for (Index j = 0; j < draft.variables(); ++j) is_plain[j] = static_cast<char>(draft.limits.is_free(j));
  const auto exclude_row = [&](Index owner) {
    if (owner == kObjective) return;
    for (const Index j : draft.linear().pattern.row(owner)) is_plain[j] = 0;
  };
  for (Index owner = kObjective; owner < draft.rows(); ++owner) {
    for (const auto& [i, j, value] : draft.quadratic(owner)) {
      if (owner == kObjective && i == j && value != 0) {
        squares[i] = value;
      } else {
        is_plain[i] = is_plain[j] = 0;
      }
    }
    if (!draft.quadratic(owner).empty()) exclude_row(owner);
  }
  Array<char> is_smooth(draft.rows() + 1);
  for (const SeparableTerm& term : draft.problem.separable) {
    is_plain[term.variable] = 0;
    if (std::exchange(is_smooth[term.owner + 1], 1) == 0) exclude_row(term.owner);
  }
  for (const SmoothFunction& function : draft.problem.functions) {
    for (const Index j : function.variables) is_plain[j] = 0;
    exclude_row(function.owner);
  }
  return is_plain;
}

}  // namespace

SemidefiniteForms::SemidefiniteForms(const Draft& draft, bool may_split) : draft_(draft) {
  for (const ConeList::Item& cone : draft.cones.cones) {
    if (cone.kind == ConeKind::semidefinite) split(cone, may_split);
  }
  double bytes = 0;
  Index most = 0;
  for (const MatrixBlock& block : blocks_) {
    bytes += kBytesOfEntry * length(block.entries);
    most = std::max(most, length(block.entries));
  }
  if (!has_room(bytes)) {
    throw Error(ErrorKind::too_large, "semidefinite cones of order up to " + std::to_string(order_of(most)) +
                                          " need " + megabytes(bytes) + ", more memory than is free");
  }
  if (most <= packed_size(2)) return;
  squares_.resize(draft.variables());
  may_be_taken_ = find_plain_variables(draft, squares_);
  is_taken_.resize(draft.variables());
  for (MatrixBlock& block : blocks_) {
    if (length(block.entries) <= packed_size(2)) continue;
    if (!has_uniform_squares(block) || !take_as_variable(block, true)) take_as_variable(block, false);
  }
}

std::span<const MatrixBlock> SemidefiniteForms::blocks_of(Index first_entry) const {
  const auto [first, last] = std::equal_range(cone_of_.begin(), cone_of_.end(), first_entry);
  return std::span(blocks_).subspan(first - cone_of_.begin(), last - first);
}

std::span<const Index> SemidefiniteForms::variables_of(Index entry) const {
  const Index& member = draft_.cones.entries[entry].member;
  return member < draft_.variables() ? std::span(&member, 1)
                                     : draft_.linear().pattern.row(member - draft_.variables());
}

bool SemidefiniteForms::holds_matrix_variable(Index entry) const {
  const std::span<const Index> own = is_taken_.empty() ? std::span<const Index>() : variables_of(entry);
  return std::any_of(own.begin(), own.end(), [&](Index j) { return is_taken_[j] != 0; });
}

/// The blocks are the connected parts of the graph of entries that can be nonzero.
void SemidefiniteForms::split(const ConeList::Item& cone, bool may_split) {
  const Index order = order_of(cone.size);
  Indices root(order);
  if (may_split) std::iota(root.begin(), root.end(), 0);
  const auto find = [&](Index i) {
    while (root[i] != i) i = root[i] = root[root[i]];
    return i;
  };
  for_each_packed(order, [&](Index place, Index row, Index column) {
    if (draft_.cones.entries[cone.first + place].offset == 0 && variables_of(cone.first + place).empty())
      return;
    const auto [low, high] = std::minmax({find(row), find(column)});
    root[high] = low;
  });
  Pattern roots;
  for (Index i = 0; i < order; roots.close_row(), ++i) roots.index.push_back(find(i));
  const Pattern parts = transpose(roots, order, order);
  for (Index part = 0; part < order; ++part) {
    const std::span<const Index> own = parts.row(part);
    if (own.empty()) continue;
    const Index corner = cone.first + packed_place(order, own[0], own[0]);
    if (may_split && own.size() == 1 && variables_of(corner).empty() &&
        draft_.cones.entries[corner].offset >= 0)
      continue;
    cone_of_.push_back(cone.first);
    Indices& entries = blocks_.emplace_back().entries;
    entries.resize(packed_size(length(own)));
    for_each_packed(length(own), [&](Index place, Index row, Index column) {
      entries[place] = cone.first + packed_place(order, own[row], own[column]);
    });
  }
}

void SemidefiniteForms::list_uses() {
  Pattern users;
  const auto add = [&](std::span<const Index> variables) {
    users.index.insert(users.index.end(), variables.begin(), variables.end());
    users.close_row();
  };
  for (Index row = 0; row < draft_.rows(); ++row)
    draft_.limits.is_free(draft_.variables() + row) ? add({}) : add(draft_.linear().pattern.row(row));
  for (Index entry = 0; entry < length(draft_.cones.entries); ++entry) add(variables_of(entry));
  uses_ = transpose(users, users.rows(), draft_.variables());
  seen_.resize(draft_.variables() + users.rows());
}

/// Of an entry that is a multiple of one variable, which could be its own. Otherwise zero.
double SemidefiniteForms::coefficient_of(Index entry) const {
  const std::span<const Index> variables = variables_of(entry);
  if (variables.size() != 1 || may_be_taken_[variables[0]] == 0) return 0;
  const ConeList::Entry& own = draft_.cones.entries[entry];
  const Index row = own.member - draft_.variables();
  return own.coefficient * (row < 0 ? 1 : draft_.linear().value[draft_.linear().pattern.start[row]]);
}

bool SemidefiniteForms::has_uniform_squares(const MatrixBlock& block) const {
  double curvature = 0;
  for (const Index entry : block.entries) {
    const std::span<const Index> variables = variables_of(entry);
    if (std::all_of(variables.begin(), variables.end(), [&](Index j) { return draft_.limits.is_fixed(j); }))
      continue;
    const double coefficient = coefficient_of(entry);
    const double own = coefficient == 0 ? 0 : squares_[variables[0]] / (coefficient * coefficient);
    if (curvature == 0) curvature = own;
    if (!(std::abs(own - curvature) < kRounding * std::abs(own))) return false;
  }
  return curvature != 0;
}

/// False, and nothing changes, if the inequality costs less.
bool SemidefiniteForms::take_as_variable(MatrixBlock& block, bool is_curved) {
  seen_.resize(std::max(length(seen_), draft_.variables()));
  const auto is_new = [&](Index k) { return std::exchange(seen_[k], counts_) != counts_; };
  ++counts_;
  Index variables = 0;
  for (const Index entry : block.entries) {
    for (const Index j : variables_of(entry)) variables += static_cast<Index>(is_new(j));
  }

  ++counts_;
  Indices own;  // variables
  Array<char> is_own(block.entries.size());
  for (Index place = 0; place < length(is_own); ++place) {
    if (coefficient_of(block.entries[place]) == 0) continue;
    const Index j = variables_of(block.entries[place])[0];
    if (squares_[j] != 0 && !is_curved) continue;
    const bool is_first = is_new(j);
    if (!is_first && is_curved) return false;
    if (!is_first) continue;
    is_own[place] = 1;
    own.push_back(j);
  }
  Index rows = length(is_own) - length(own);
  if (rows >= variables) return false;

  if (uses_.rows() == 0) list_uses();
  const Index first_entry = draft_.variables() + draft_.rows();
  for (const Index entry : block.entries) is_new(first_entry + entry);
  for (const Index j : own) {
    for (const Index use : uses_.row(j)) rows += static_cast<Index>(is_new(draft_.variables() + use));
  }
  // The other variables stay beside those rows, and cost as much until they outnumber them.
  if (rows + std::min(variables - length(own), rows) >= variables) return false;
  // With squares, each row takes three dense products.
  if (is_curved && 6.0 * rows * std::pow(order_of(length(is_own)), 3) > std::pow(variables, 3) / 3)
    return false;
  for (const Index j : own) {
    is_taken_[j] = 1;
    may_be_taken_[j] = 0;
  }
  block.is_own = std::move(is_own);
  block.is_curved = is_curved;
  return true;
}

}  // namespace innerpath::core
