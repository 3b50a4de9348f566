#pragma once

#include "kkt/schur_complement.hpp"

namespace innerpath::core {

/// The semidefinite cones' part of the Newton system. Neither their rows nor their matrix variables reach the
/// factor: each cone leaves a Schur complement on the nodes of its ConstraintMatrices.
///
/// Under a MatrixScaling, a cone's rows of a solution hold V = R (sum F_i solution_i) R', and add
/// sign <F_i, R' D(V) R> to the equation of node i. Their own equations hold by that construction, so their
/// right side must be zero, like that of a matrix variable.
///
/// Without scalings the rows are as the program has them, with a diagonal of 1. Any right side may then be
/// solved for, but not refined.
class EliminatedCones {
 public:
  explicit EliminatedCones(const Layout& layout);

  bool empty() const { return cones_.empty(); }
  const Array<ConstraintMatrices>& cones() const { return cones_; }
  bool has_pattern_of(const EliminatedCones& other) const;
  /// For each variable, whether it is an entry of a matrix variable. Empty if none is.
  const Array<char>& is_eliminated() const { return is_eliminated_; }

  /// The pattern for the factor: that of `pairs` with the Schur complements, without the cones' rows. A row
  /// begins with its entries in `pairs`. Throws Error(too_large).
  Pattern merge(const Pattern& pairs);
  /// Where the factor has each entry of that pattern.
  void set_places(const Indices& places);
  void load_values(const Program& program);
  /// In flops of a dense product: the work that goes with a factorisation, and with one direction.
  double factorisation_cost() const;
  double direction_cost() const;

  /// How many values all scalings take, and where those of one cone begin.
  std::size_t scaling_values() const { return first_scaling_.back(); }
  std::size_t first_scaling(Index c) const { return first_scaling_[c]; }
  /// They must stay unchanged until the last solve. Empty for none.
  void set_scalings(View scalings) { scalings_ = scalings; }
  void assemble(MutableView values, MutableView diagonal) const;

  /// The right side for the factor.
  View condense(View right) const;
  /// Completes the factor's solution.
  void expand(View right, MutableView solution) const;
  /// Completes the product of the rest of the matrix.
  void multiply(View in, MutableView out) const;

  /// stacked[node i] += factor <F_i, X>, and the same for R' D(X) R.
  void add_products(Index c, View packed, double factor, MutableView stacked) const;
  void add_unscaled_products(Index c, View packed, double factor, MutableView stacked) const;
  /// V = D(V), for a curved cone.
  void damp(Index c, MutableView packed) const;
  /// Its values are null without scalings.
  MatrixScaling scaling(Index c) const {
    return {scalings_.empty() ? nullptr : &scalings_[first_scaling_[c]], cones_[c].order,
            cones_[c].cone.is_curved};
  }
  Products& products() const { return scratch_.dense; }

 private:
  void require_room_for_pairs(const Pattern& pairs);

  Array<ConstraintMatrices> cones_;
  Array<char> is_eliminated_;
  Array<std::size_t> first_scaling_{0};
  Array<SchurComplement> complements_;
  Indices first_place_{0};
  Buffer<Index> places_;
  View scalings_;
  mutable SchurComplement::Scratch scratch_;
  mutable Buffer<double> w_;
  mutable Buffer<double> condensed_;
};

}  // namespace innerpath::core
