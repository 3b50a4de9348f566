#include "kkt/eliminated_cones.hpp"

#include "linalg/error.hpp"
#include "linalg/host_limits.hpp"

namespace innerpath::core {
namespace {

// For each pair of nodes: its value, its places, and the graphs of the analysis.
constexpr double kBytesOfPair = 48;

/// Of a cone of this order, with `products` dense products and one eigendecomposition.
double dense_cost(double order, double products) {
  constexpr double kOfEigenvectors = 5;
  constexpr double kOfPasses = 60;  // over the entries, as a part of the order
  return 2 * (products + kOfEigenvectors) * order * order * (order + kOfPasses);
}

}  // namespace

EliminatedCones::EliminatedCones(const Layout& layout) : cones_(ConstraintMatrices::of(layout)) {
  for (const ConstraintMatrices& own : cones_) {
    first_scaling_.push_back(first_scaling_.back() + MatrixScaling::size(own.order, own.cone.is_curved));
    if (own.cone.is_variable) is_eliminated_.resize(layout.variables);
    for (const Index j : own.variables) is_eliminated_[j] = 1;
  }
}

bool EliminatedCones::has_pattern_of(const EliminatedCones& other) const {
  return std::equal(cones_.begin(), cones_.end(), other.cones_.begin(), other.cones_.end(),
                    [](const auto& a, const auto& b) { return a.has_pattern_of(b); });
}

void EliminatedCones::require_room_for_pairs(const Pattern& pairs) {
  double entries = 0;
  Index most = 0;
  for (const ConstraintMatrices& own : cones_) {
    entries += static_cast<double>(packed_size(length(own.nodes)));
    most = std::max(most, length(own.nodes));
  }
  const double bytes = sizeof(Index) * entries + kBytesOfPair * static_cast<double>(packed_size(most));
  const bool overflows = 4 * (entries + pairs.size()) > std::numeric_limits<Index>::max();
  if (overflows || !has_room(bytes)) {
    throw Error(ErrorKind::too_large,
                "a semidefinite cone joins " + std::to_string(most) +
                    " variables or rows in one dense block of the Newton matrix, which needs " +
                    (overflows ? "more entries than 32-bit indices can count"
                               : megabytes(bytes) + ", more memory than is free"));
  }
  for (const ConstraintMatrices& own : cones_)
    first_place_.push_back(first_place_.back() + static_cast<Index>(packed_size(length(own.nodes))));
}

Pattern EliminatedCones::merge(const Pattern& pairs) {
  require_room_for_pairs(pairs);
  const Index size = cones_.front().first_node;
  Pattern members;
  for (const ConstraintMatrices& own : cones_) {
    members.index.insert(members.index.end(), own.nodes.begin(), own.nodes.end());
    members.close_row();
  }
  Indices source;
  const Pattern cones_of = transpose(members, members.rows(), size, &source);

  places_.resize(first_place_.back());
  Pattern merged;
  merged.index.reserve(std::min<std::size_t>(pairs.size() + places_.size(), packed_size(size)));
  Indices place_of(size, -1);
  for (Index node = 0; node < size; merged.close_row(), ++node) {
    const Index first = merged.size();
    const auto place = [&](Index other) {
      if (place_of[other] < first) {
        place_of[other] = merged.size();
        merged.index.push_back(other);
      }
      return place_of[other];
    };
    for (const Index other : pairs.row(node)) place(other);
    for (Index k = cones_of.start[node]; k < cones_of.start[node + 1]; ++k) {
      const Index c = cones_of.index[k];
      const Indices& nodes = cones_[c].nodes;
      const Index i = source[k] - members.start[c];
      for (Index j = 0; j < length(nodes); ++j) {
        if (nodes[j] < node) continue;
        places_[first_place_[c] + packed_place(length(nodes), std::max(i, j), std::min(i, j))] =
            i == j ? -1 : place(nodes[j]);
      }
    }
  }
  return merged;
}

void EliminatedCones::set_places(const Indices& places) {
  for (Index& place : places_) place = place < 0 ? place : places[place];
  Index order = 0;
  for (const ConstraintMatrices& own : cones_) {
    complements_.emplace_back(own, scratch_);
    order = std::max(order, own.order);
  }
  scratch_.dense = Products(order);
  w_.resize(square_size(order));
  condensed_.resize(cones_.front().first_node);
}

void EliminatedCones::load_values(const Program& program) {
  for (ConstraintMatrices& own : cones_) own.load_values(program);
}

double EliminatedCones::factorisation_cost() const {
  return sum_over(0, length(cones_),
                  [&](Index c) { return complements_[c].cost() + dense_cost(cones_[c].order, 3); });
}

double EliminatedCones::direction_cost() const {
  return sum_over(0, length(cones_),
                  [&](Index c) { return dense_cost(cones_[c].order, cones_[c].cone.is_curved ? 16 : 5); });
}

void EliminatedCones::assemble(MutableView values, MutableView diagonal) const {
  for (Index c = 0; c < length(cones_); ++c) {
    const MutableSquare w{w_.data(), cones_[c].order};
    if (scalings_.empty()) {
      for_each_packed(w.order, [&](Index, Index i, Index j) { w(i, j) = i == j ? 1 : 0; });
    } else {
      products().multiply_lower(scaling(c).r_transposed(), scaling(c).r_transposed(), w);
    }
    symmetrise(w);
    complements_[c].add(cones_[c], w, scaling(c), places_.data() + first_place_[c], scratch_, values,
                        diagonal);
  }
}

void EliminatedCones::add_products(Index c, View packed, double factor, MutableView stacked) const {
  const ConstraintMatrices& own = cones_[c];
  for (Index e = 0; e < length(own.support); ++e) scratch_.on_support[e] = packed[own.support[e].place];
  own.add_products(scratch_.on_support, factor, stacked);
}

void EliminatedCones::add_unscaled_products(Index c, View packed, double factor, MutableView stacked) const {
  const ConstraintMatrices& own = cones_[c];
  const MatrixScaling by = scaling(c);
  if (by.is_curved) {
    const MutableView damped = MutableView(scratch_.packed).first(packed.size());
    weigh(by, products().congruence(by.p_transposed(), packed), damped);
    products().congruence_at(by.rotated_transposed(), by.rotated(), damped, own.support, scratch_.on_support);
  } else {
    products().congruence_at(by.r_transposed(), by.r(), packed, own.support, scratch_.on_support);
  }
  own.add_products(scratch_.on_support, factor, stacked);
}

void EliminatedCones::damp(Index c, MutableView packed) const {
  const MatrixScaling by = scaling(c);
  weigh(by, products().congruence(by.p_transposed(), packed), packed);
  pack(products().congruence(by.p(), packed), packed);
}

// With a right side b, an inequality's rows are sum F_i solution_i - V = b. A matrix variable u with the
// coefficients c has c u - V = b, and c (V + sum F_i solution_i) = b_u.
View EliminatedCones::condense(View right) const {
  if (!scalings_.empty()) return right.first(condensed_.size());
  copy(right.first(condensed_.size()), condensed_);
  for (Index c = 0; c < length(cones_); ++c) {
    const ConstraintMatrices& own = cones_[c];
    copy(right.subspan(own.first_node, own.cone.size), scratch_.packed);
    for (Index k = 0; k < length(own.variables); ++k)
      scratch_.packed[k] += right[own.variables[k]] / own.coefficients[k];
    add_products(c, scratch_.packed, own.sign(), condensed_);
  }
  return condensed_;
}

void EliminatedCones::expand(View right, MutableView solution) const {
  for (Index c = 0; c < length(cones_); ++c) {
    const ConstraintMatrices& own = cones_[c];
    const MutableView rows = solution.subspan(own.first_node, own.cone.size);
    fill(rows, 0);
    own.add_combination(solution, scalings_.empty() ? own.sign() : 1, rows);
    if (!scalings_.empty()) {
      pack(products().congruence(scaling(c).r(), rows), rows);
      continue;
    }
    if (!own.cone.is_variable) add_scaled(rows, -1, right.subspan(own.first_node));
    for (Index k = 0; k < length(own.variables); ++k) {
      rows[k] += right[own.variables[k]] / own.coefficients[k];
      solution[own.variables[k]] = (right[own.first_node + k] + rows[k]) / own.coefficients[k];
    }
  }
}

void EliminatedCones::multiply(View in, MutableView out) const {
  for (Index c = 0; c < length(cones_); ++c) {
    const ConstraintMatrices& own = cones_[c];
    add_unscaled_products(c, in.subspan(own.first_node, own.cone.size), own.sign(), out);
    fill(out.subspan(own.first_node, own.cone.size), 0);
    for (const Index j : own.variables) out[j] = 0;
  }
}

}  // namespace innerpath::core
