#pragma once

#include "transform/presolve/postsolve.hpp"
#include "transform/presolve/rounding.hpp"

namespace innerpath::core::presolve {

/// A sparse vector that is summed term by term, and knows which of its entries have cancelled.
class Accumulator {
 public:
  explicit Accumulator(Index size) : sums_(size) {}

  /// Returns whether the entry is new.
  bool add(Index index, double term) {
    if (term == 0) return false;
    const bool is_new = sums_[index].size == 0;
    if (is_new) support_.push_back(index);
    sums_[index].add(term);
    return is_new;
  }

  /// Zero if the entry has cancelled.
  double operator[](Index index) const { return sums_[index].vanishes(kCancelled) ? 0 : sums_[index].value; }

  /// Calls visit(index, value) on each entry that has not cancelled, and leaves the vector empty.
  template <class Visit>
  void drain(Visit visit) {
    for (const Index index : support_) {
      if (const double value = (*this)[index]; value != 0) visit(index, value);
      sums_[index] = {};
    }
    support_.clear();
  }

 private:
  /// Wider than the rounding of one sum, since its terms carry the rounding of an elimination.
  static constexpr double kCancelled = 1e-12;

  Array<Sum> sums_;
  Indices support_;
};

}  // namespace innerpath::core::presolve
