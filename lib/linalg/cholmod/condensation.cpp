#include "linalg/cholmod/condensation.hpp"

#include "linalg/cholmod/common.hpp"

namespace innerpath::core {
namespace {

Index place_in(const Pattern& pattern, Index row, Index column) {
  const auto columns = pattern.row(row);
  return pattern.start[row] +
         static_cast<Index>(std::lower_bound(columns.begin(), columns.end(), column) - columns.begin());
}

}  // namespace

Condensation::Condensation(const Structure& structure) {
  split_nodes(structure);
  find_pattern(structure.pairs);
  coupling_value_.resize(coupling_.size());
  inverse_.resize(eliminated_.size());
}

/// A node goes before all its neighbours exactly if it is a leaf of the elimination tree.
void Condensation::split_nodes(const Structure& structure) {
  const Ordering& ordering = structure.ordering;
  const auto has_inner_node = [&](int sign) {
    return std::any_of(ordering.parent.begin(), ordering.parent.end(),
                       [&](Index step) { return step >= 0 && structure.signs[ordering.node[step]] == sign; });
  };
  const int leaf_sign = !has_inner_node(-1) ? -1 : !has_inner_node(1) ? 1 : 0;
  is_definite_ = leaf_sign != 0;
  orientation_ = leaf_sign == 1 ? -1 : 1;
  for (const Index node : ordering.node) {
    (structure.signs[node] == leaf_sign ? eliminated_ : kept_).push_back(node);
  }
  for (const Index node : kept_) sign_.push_back(is_definite_ ? std::int8_t{1} : structure.signs[node]);
}

void Condensation::find_pattern(const Pattern& pairs) {
  const Index size = length(kept_);
  Indices label(pairs.rows());  // an eliminated node is labelled past every kept one
  for (Index k = 0; k < size; ++k) label[kept_[k]] = k;
  for (Index k = 0; k < length(eliminated_); ++k) label[eliminated_[k]] = size + k;
  const Pattern graph = graph_of(pairs);
  for (const Index node : eliminated_) {
    for (const Index neighbour : graph.row(node)) coupling_.index.push_back(label[neighbour]);
    std::sort(coupling_.index.begin() + coupling_.start.back(), coupling_.index.end());
    coupling_.close_row();
  }
  reaching_ = transpose(coupling_, coupling_.rows(), size, &in_coupling_);

  position_.assign(size, -1);
  for (Index j = 0; j < size; ++j) {
    const auto join = [&](Index i) {
      if (i > j || position_[i] == j) return;
      position_[i] = j;
      pattern_.index.push_back(i);
    };
    if (pattern_.size() > std::numeric_limits<Index>::max() - size) refuse_matrix_size();
    join(j);
    for (const Index neighbour : graph.row(kept_[j])) join(label[neighbour]);
    for (const Index leaf : reaching_.row(j)) {
      for (const Index i : coupling_.row(leaf)) join(i);
    }
    std::sort(pattern_.index.begin() + pattern_.start.back(), pattern_.index.end());
    pattern_.close_row();
  }

  place_.reserve(pairs.size());
  for (Index node = 0; node < pairs.rows(); ++node) {
    for (const Index other : pairs.row(node)) {
      const auto [i, j] = std::minmax(label[node], label[other]);
      place_.push_back(j < size ? Offset{coupling_.size()} + place_in(pattern_, j, i)
                                : place_in(coupling_, j - size, i));
    }
  }
}

Index Condensation::assemble(View diagonal, View pairs, MutableView values) {
  fill(values, 0);
  for (Index p = 0; p < length(pairs); ++p) {
    const Offset at = place_[p];
    (at < coupling_.size() ? coupling_value_[at] : values[at - coupling_.size()]) = pairs[p];
  }
  Index wrong_signs = 0;
  for (Index leaf = 0; leaf < length(eliminated_); ++leaf) {
    inverse_[leaf] = 1 / diagonal[eliminated_[leaf]];
    wrong_signs += static_cast<Index>(orientation_ * inverse_[leaf] > 0);
  }
  for (Index j = 0; j < length(kept_); ++j) {
    for (Index p = pattern_.start[j]; p < pattern_.start[j + 1]; ++p) position_[pattern_.index[p]] = p;
    values[position_[j]] = diagonal[kept_[j]];
    for (Index k = reaching_.start[j]; k < reaching_.start[j + 1]; ++k) {
      const Index leaf = reaching_.index[k];
      const double multiplier = coupling_value_[in_coupling_[k]] * inverse_[leaf];
      for (Index q = coupling_.start[leaf]; q <= in_coupling_[k]; ++q) {
        values[position_[coupling_.index[q]]] -= multiplier * coupling_value_[q];
      }
    }
  }
  for (double& value : values) value *= orientation_;
  return wrong_signs;
}

void Condensation::reduce(View right, MutableView reduced) const {
  for (Index j = 0; j < length(kept_); ++j) reduced[j] = orientation_ * right[kept_[j]];
  for (Index leaf = 0; leaf < length(eliminated_); ++leaf) {
    const double own = orientation_ * inverse_[leaf] * right[eliminated_[leaf]];
    for (Index q = coupling_.start[leaf]; q < coupling_.start[leaf + 1]; ++q) {
      reduced[coupling_.index[q]] -= coupling_value_[q] * own;
    }
  }
}

void Condensation::expand(View right, View reduced, MutableView solution) const {
  for (Index j = 0; j < length(kept_); ++j) solution[kept_[j]] = reduced[j];
  for (Index leaf = 0; leaf < length(eliminated_); ++leaf) {
    double rest = right[eliminated_[leaf]];
    for (Index q = coupling_.start[leaf]; q < coupling_.start[leaf + 1]; ++q) {
      rest -= coupling_value_[q] * reduced[coupling_.index[q]];
    }
    solution[eliminated_[leaf]] = rest * inverse_[leaf];
  }
}

}  // namespace innerpath::core
