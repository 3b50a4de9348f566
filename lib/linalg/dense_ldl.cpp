#include "linalg/dense_ldl.hpp"

#include "linalg/supernodal/kernels.hpp"

namespace innerpath::core {

DenseLdl::DenseLdl(const Structure& structure)
    : Factorisation(structure.pairs.size()),
      size_(structure.pairs.rows()),
      values_(static_cast<std::size_t>(size_) * size_) {
  std::array<Index, kLargestSize> column_of{};
  for (Index k = 0; k < size_; ++k) {
    node_[k] = structure.ordering.node[k];
    sign_[k] = structure.signs[node_[k]];
    column_of[node_[k]] = k;
  }
  place_.reserve(structure.pairs.size());
  for (Index i = 0; i < size_; ++i) {
    for (const Index j : structure.pairs.row(i)) {
      const auto [first, second] = std::minmax(column_of[i], column_of[j]);
      place_.push_back(first * size_ + second);
    }
  }
}

bool DenseLdl::factorise(View diagonal) {
  std::array<double, kLargestSize> magnitude{};
  std::array<double, kLargestSize> pivot{};
  Pivots pivots{sign_.data(), magnitude.data(), pivot.data()};
  fill(values_, 0);
  for (Index p = 0; p < length(place_); ++p) values_[place_[p]] = pairs_[p];
  for (Index k = 0; k < size_; ++k) magnitude[k] = std::abs(column(k)[k] = diagonal[node_[k]]);

  for (Index k = 0; k < size_; ++k) {
    double* own = column(k);
    own[k] = 1 / pivots.accept(k, own[k]);
    for (Index j = k + 1; j < size_; ++j) {
      if (own[j] == 0) continue;
      const double multiplier = own[j] * own[k];
      magnitude[j] += std::abs(multiplier * own[j]);
      double* later = column(j);
      for (Index i = j; i < size_; ++i) later[i] -= multiplier * own[i];
      own[j] = multiplier;
    }
  }
  repaired_ = pivots.repaired;
  return largest(View(pivot).first(size_)) < kInfinity;
}

void DenseLdl::solve(View right, MutableView solution) {
  std::array<double, kLargestSize> x{};
  for (Index k = 0; k < size_; ++k) x[k] = right[node_[k]];
  for (Index k = 0; k < size_; ++k) {
    const double* own = column(k);
    for (Index i = k + 1; i < size_; ++i) x[i] -= own[i] * x[k];
  }
  for (Index k = size_ - 1; k >= 0; --k) {
    const double* own = column(k);
    double sum = x[k] * own[k];
    for (Index i = size_ - 1; i > k; --i) sum -= own[i] * x[i];
    solution[node_[k]] = x[k] = sum;
  }
}

}  // namespace innerpath::core
