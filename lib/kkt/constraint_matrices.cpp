#include "kkt/constraint_matrices.hpp"

#include <utility>

namespace innerpath::core {
namespace {

struct NodeTerm {
  Index node;
  Index place;  // packed
  Index slot;
};

/// `local` has -1 for each node, before and after.
void group_by_nodes(std::span<const NodeTerm> given, Indices& local, ConstraintMatrices& out) {
  for (const NodeTerm& term : given) {
    if (local[term.node]-- == -1) out.nodes.push_back(term.node);
  }
  std::sort(out.nodes.begin(), out.nodes.end(),
            [&](Index a, Index b) { return std::pair(local[a], a) < std::pair(local[b], b); });
  for (const Index node : out.nodes) {
    const Index first = out.terms.start.back();
    out.terms.start.push_back(first - 1 - std::exchange(local[node], first));
  }
  out.terms.index.resize(given.size());
  out.slots.resize(given.size());
  for (const NodeTerm& term : given) {
    out.terms.index[local[term.node]] = term.place;
    out.slots[local[term.node]++] = term.slot;
  }
  for (const Index node : out.nodes) local[node] = -1;
}

/// The terms hold packed places before, and places in the support after.
void list_support(ConstraintMatrices& out) {
  Indices place_of(out.cone.size, -1);
  Index count = 0;
  out.needed.resize(out.nodes.size());
  for (Index i = length(out.nodes) - 1; i >= 0; out.needed[i--] = count) {
    for (Index k = out.terms.start[i]; k < out.terms.start[i + 1]; ++k) {
      Index& own = place_of[out.terms.index[k]];
      out.terms.index[k] = own = own < 0 ? count++ : own;
    }
  }
  out.support.resize(count);
  for_each_packed(out.order, [&](Index place, Index row, Index column) {
    if (place_of[place] >= 0) out.support[place_of[place]] = {place, row, column};
  });
}

}  // namespace

Array<ConstraintMatrices> ConstraintMatrices::of(const Layout& layout) {
  Array<ConstraintMatrices> all;
  const Pattern& jacobian = layout.jacobian;
  Array<Array<NodeTerm>> terms;
  Array<std::array<Index, 2>> holder;  // of each variable: the cone and the entry that it is
  for (const ConeRows& cone : layout.cones) {
    if (cone.kind != ConeKind::semidefinite) continue;
    ConstraintMatrices& own = all.emplace_back();
    own.cone = cone;
    own.order = order_of(cone.size);
    own.first_node = layout.variables + cone.first;
    terms.emplace_back();
    if (cone.is_variable) holder.resize(layout.variables, {-1, 0});
    for (Index place = 0; place < cone.size; ++place) {
      for (Index slot = jacobian.start[cone.first + place]; slot < jacobian.start[cone.first + place + 1];
           ++slot) {
        const Index j = jacobian.index[slot];
        if (cone.is_variable) holder[j] = {length(all) - 1, place};
        cone.is_variable ? own.variables.push_back(j) : terms.back().push_back({j, place, slot});
      }
    }
  }
  for (Index row = layout.curved_rows; row < layout.first_conic_row && !holder.empty(); ++row) {
    for (Index slot = jacobian.start[row]; slot < jacobian.start[row + 1]; ++slot) {
      const auto [c, place] = holder[jacobian.index[slot]];
      if (c >= 0) terms[c].push_back({layout.variables + row, place, slot});
    }
  }
  Indices local(all.empty() ? 0 : layout.variables + layout.first_conic_row, -1);
  for (Index c = 0; c < length(all); ++c) {
    group_by_nodes(terms[c], local, all[c]);
    list_support(all[c]);
  }
  return all;
}

void ConstraintMatrices::load_values(const Program& program) {
  const double* own_rows = program.linear().data() + program.jacobian().start[cone.first];
  coefficients.assign(own_rows, own_rows + variables.size());
  values.resize(slots.size());
  for (Index k = 0; k < length(slots); ++k)
    values[k] =
        program.linear()[slots[k]] / (cone.is_variable ? coefficients[support[terms.index[k]].place] : 1);
}

void ConstraintMatrices::add_combination(View stacked, double factor, MutableView packed) const {
  for (Index i = 0; i < length(nodes); ++i) {
    const double weight = factor * stacked[nodes[i]];
    for (Index k = terms.start[i]; k < terms.start[i + 1]; ++k)
      packed[support[terms.index[k]].place] += weight * values[k];
  }
}

void ConstraintMatrices::add_products(View on_support, double factor, MutableView stacked) const {
  for (Index i = 0; i < length(nodes); ++i) {
    stacked[nodes[i]] += factor * sum_and_scatter(terms.start[i], terms.start[i + 1], terms.index.data(),
                                                  values.data(), on_support.data(), 0, nullptr);
  }
}

}  // namespace innerpath::core
