#pragma once

#include "kkt/constraint_matrices.hpp"
#include "kkt/matrix_scaling.hpp"
#include "linalg/products.hpp"

namespace innerpath::core {

/// Adds the <F_i, W F_j W> of one cone to the Newton matrix, after Fujisawa, Kojima and Nakata (1997).
///
/// The matrices come densest first, and W F_i W is found only on the entries that matrix i and the later ones
/// have. If each entry of F_i lies in one of a few rows k or their columns, which cover it, then
///
///   F_i = sum_k e_k v_k' + v_k e_k',   W F_i W = sum_k (W e_k) (W v_k)' + (W v_k) (W e_k)'.
///
/// Otherwise it is a product of dense matrices. The predicted cost decides. For a curved cone it is always
/// R' D(R F_i R') R.
class SchurComplement {
 public:
  /// So many matrices are taken at a time, one in each lane.
  static constexpr Index kBatch = 8;
  using Batch = std::array<Lanes, kBatch / kLanes<Lanes>>;

  /// Memory that all cones share.
  struct Scratch {
    Products dense;
    Buffer<double> packed;
    Buffer<double> on_support;
    Buffer<double> factors;   // a Batch of W e_k and one of W v_k, for each row and each k
    Buffer<double> products;  // a Batch of W F_i W for each entry of the support
  };

  /// Enlarges the scratch as far as it needs.
  SchurComplement(const ConstraintMatrices& matrices, Scratch& scratch);

  /// Predicted, in flops of a dense product.
  double cost() const { return cost_; }
  /// `places` has the pairs of nodes in the order of a packed matrix; those on its diagonal are not used.
  void add(const ConstraintMatrices& matrices, Square w, const MatrixScaling& scaling, const Index* places,
           Scratch& scratch, MutableView values, MutableView diagonal) const;

 private:
  struct Formulas {
    Index dense;  // how many of a batch's first matrices are taken as dense
    Index width;  // the largest cover of the others
  };

  void find_covers(const ConstraintMatrices& matrices);
  Formulas choose(const ConstraintMatrices& matrices, Index first);
  void find_factors(const ConstraintMatrices& matrices, Square w, Index first, Scratch& scratch) const;
  void multiply_factors(const ConstraintMatrices& matrices, Index first, Scratch& scratch) const;
  static void cover_rounding(const ConstraintMatrices& matrices, Square w, Scratch& scratch,
                             MutableView diagonal);
  static void multiply_dense(const ConstraintMatrices& matrices, Square w, const MatrixScaling& scaling,
                             Index i, Scratch& scratch);

  Pattern covers_;
  Indices cover_of_;          // for each term, the place of its k in its matrix's cover
  Array<Formulas> formulas_;  // for each batch
  double cost_ = 0;
};

}  // namespace innerpath::core
