#include "transform/scaling/size_tally.hpp"

#include <numeric>

namespace innerpath::core {

void SizeTally::widen_to(int exponent) {
  if (most_ < least_) count_[least_ = most_ = exponent] = 0;
  while (least_ > exponent) count_[--least_] = 0;
  while (most_ < exponent) count_[++most_] = 0;
}

double SizeTally::far() const {
  if (most_ < least_) return kInfinity;
  if (forcing_count_ > 0) {
    const double far = kOtherOrder * forcing_most_;
    return most_ - kBias >= std::ilogb(far) ? far : kInfinity;
  }
  for (int exponent = least_, last = least_; exponent <= most_; ++exponent) {
    if (count_[exponent] == 0) continue;
    if (exponent - last > std::ilogb(kOtherOrder)) return std::ldexp(1.0, exponent - kBias);
    last = exponent;
  }
  return kInfinity;
}

double SizeTally::typical(double quantile) const {
  if (empty()) return 1;
  const double mean = forcing_count_ > 0 ? forcing_sum_ / forcing_count_ : 0;
  const int end = std::min(std::ilogb(far()), most_ + 1 - kBias) + kBias;
  if (end <= least_) return mean;
  auto before = static_cast<Index>(quantile * std::accumulate(&count_[least_], count_.data() + end, 0));
  int chosen = least_;
  while (before >= count_[chosen]) before -= count_[chosen++];
  return std::max(mean, std::ldexp(1.5, chosen - kBias));
}

}  // namespace innerpath::core
