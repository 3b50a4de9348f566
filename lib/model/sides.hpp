#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core {

/// One finite limit of a variable or of an inequality row, or one row of a cone. Listing them all alike
/// spares the methods a branch for each kind of bound.
struct Side {
  Index index;  // in the stacked vector [x; a(x)]
  double sign;  // +1 for a lower limit, -1 for an upper one
  double limit;

  double slack(double activity) const { return sign * (activity - limit); }
};

/// An array for each part of a Side, so that a pass can take several at a time.
struct Sides {
  Index size() const { return length(index); }
  Side operator[](Index k) const { return {index[k], sign[k], limit[k]}; }
  void push_back(Side side) {
    index.push_back(side.index);
    sign.push_back(side.sign);
    limit.push_back(side.limit);
  }

  Indices index;
  Vector sign;
  Vector limit;
};

/// Those of stacked entry k. An equality has none.
template <class List>
void append_sides(const Limits& limits, Index k, List& sides) {
  if (limits.is_fixed(k)) return;
  if (limits.lower[k] > -kInfinity) sides.push_back({k, 1, limits.lower[k]});
  if (limits.upper[k] < kInfinity) sides.push_back({k, -1, limits.upper[k]});
}

}  // namespace innerpath::core
