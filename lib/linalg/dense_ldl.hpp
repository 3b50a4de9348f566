#pragma once

#include "linalg/factorisation.hpp"

namespace innerpath::core {

/// The signed LDL' of a small matrix, stored whole. It needs no analysis but an order of its nodes.
class DenseLdl final : public Factorisation {
 public:
  /// Up to this size, ten factorisations and their solves take less time than a sparse analysis does.
  static constexpr Index kLargestSize = 20;

  explicit DenseLdl(const Structure& structure);

  bool factorise(View diagonal) override;
  void solve(View right, MutableView solution) override;
  Cost cost() const override {
    const double size = size_;
    return {size * (size + 1) / 2, size * (size + 1) * (2 * size + 1) / 6};
  }
  Index repaired_pivots() const override { return repaired_; }
  std::string name() const override { return "dense"; }

 private:
  double* column(Index k) { return &values_[static_cast<std::size_t>(k) * size_]; }

  Index size_;
  Index repaired_ = 0;
  std::array<Index, kLargestSize> node_{};  // of each column
  std::array<Signs::value_type, kLargestSize> sign_{};
  Indices place_;  // of each pair among the values
  Vector values_;  // by columns; one over each pivot is on the diagonal
};

}  // namespace innerpath::core
