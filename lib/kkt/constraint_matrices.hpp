#pragma once

#include "linalg/symmetric.hpp"
#include "model/program.hpp"

namespace innerpath::core {

/// The matrices F_i of one semidefinite cone, each of which belongs to a node of the Newton matrix.
///
/// In a linear matrix inequality the nodes are variables, and the slack changes by sum F_i dx_i. For a matrix
/// variable they are the rows that hold it, and the multiplier changes by -sum F_i dy_i.
struct ConstraintMatrices {
  /// For each such cone of a layout, without the values.
  static Array<ConstraintMatrices> of(const Layout& layout);

  void load_values(const Program& program);
  bool has_pattern_of(const ConstraintMatrices& other) const {
    return cone == other.cone && nodes == other.nodes && terms == other.terms && support == other.support &&
           variables == other.variables;
  }

  /// Of the nodes' pivots.
  double sign() const { return cone.is_variable ? -1 : 1; }
  /// packed += factor sum F_i stacked[node i].
  void add_combination(View stacked, double factor, MutableView packed) const;
  /// stacked[node i] += factor <F_i, X>, for an X that is given on the support.
  void add_products(View on_support, double factor, MutableView stacked) const;

  ConeRows cone{};
  Index order = 0;
  Index first_node = 0;  // the cone's first row, stacked
  Indices nodes;         // the densest matrix first
  /// The entries that any matrix has. Those of the last matrices come first, and `needed[i]` of them serve
  /// matrix i and all after it.
  Array<PackedEntry> support;
  Indices needed;
  Pattern terms;  // each matrix's entries, as places in the support
  Indices slots;  // theirs in the Jacobian
  Vector values;
  // Of a matrix variable: each entry is its coefficient times its variable, less its row's limit.
  Indices variables;
  Vector coefficients;
};

}  // namespace innerpath::core
