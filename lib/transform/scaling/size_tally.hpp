#pragma once

#include <bit>

#include "linalg/vector.hpp"

namespace innerpath::core {

/// A limit or a cost that is this multiple of all smaller ones is of another order: a bound that stands for
/// infinity, or a penalty.
inline constexpr double kOtherOrder = 0x1p14;

/// Finds the size that equilibrated limits suggest for x, or costs for the duals.
///
/// A value is forcing if the solution must be as large: a limit that excludes the origin, or a cost that no
/// bound can take up. Any other may never come into play, so it counts only within kOtherOrder of the
/// forcing ones or, without those, if no such gap parts it from the least.
class SizeTally {
 public:
  /// A value that is zero or infinite is left out.
  void add(double value, bool is_forcing) {
    const double size = std::abs(value);
    if (!std::isnormal(size)) return;
    if (is_forcing) {
      forcing_sum_ += size;
      forcing_most_ = std::max(forcing_most_, size);
      ++forcing_count_;
      return;
    }
    const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(size) >> 52);
    if (exponent < least_ || exponent > most_) widen_to(exponent);
    ++count_[exponent];
  }
  bool empty() const { return forcing_count_ == 0 && most_ < least_; }
  bool has_forcing() const { return forcing_count_ > 0; }

  /// Values from here on do not count.
  double far() const;
  /// The mean of the forcing values, or this quantile of the others that count if it is larger; 1 if empty.
  double typical(double quantile) const;

 private:
  static constexpr int kBias = 1023;  // of a double's exponent

  void widen_to(int exponent);

  double forcing_sum_ = 0;
  double forcing_most_ = 0;
  Index forcing_count_ = 0;
  // How many of the others have each biased exponent, and the range of those. Only that range is cleared.
  std::array<Index, 2 * kBias + 1> count_;
  int least_ = 2 * kBias;
  int most_ = 0;
};

}  // namespace innerpath::core
