#pragma once

#include "verify/linearisation.hpp"

namespace innerpath::core {

/// Sizes for the stacked entries [variables; rows], that change with the units as the entries do.
///
/// An error is judged against the terms of its own sum. But a row such as x - y = 0 may have no terms left at
/// the optimum, so it borrows a size, through the Jacobian, from the nearest entries whose size the data fix.
class Sizes {
 public:
  /// The primal entries are x and the rows' activities. The dual ones are the terms of each variable's
  /// reduced cost, and the row duals.
  enum class Of { primal, dual };

  /// `own` holds each entry's own magnitude. Both must outlive it.
  Sizes(const Linearisation& point, Of kind, View own);

  /// Fixes the size of an entry that has none yet.
  void anchor(Index k, double size);
  /// Breadth first from the anchors, gives each entry the least size that a neighbour implies, or its own
  /// magnitude if that is more.
  void spread();

  bool has(Index k) const { return state_[k] != State::unknown; }
  bool is_complete() const { return open_variables_ + open_rows_ == 0; }
  const Vector& sizes() const { return size_; }
  /// The least size that any row implies for a variable, or its own magnitude if that is more. Primal only.
  double least(Index variable) const;

 private:
  enum class State : char { unknown, offered, settled, ignored };

  void settle(Index k, double size);

  const Linearisation& point_;
  Index variables_;
  Of kind_;
  View own_;
  Array<State> state_;
  Vector size_;
  Indices queue_;
  std::size_t next_ = 0;
  // How many are not settled yet.
  std::ptrdiff_t open_variables_ = 0;
  std::ptrdiff_t open_rows_ = 0;
};

/// Stacked: false for a free row that is in no cone, and for a variable that is fixed, at zero if the `kind`
/// is primal. These say nothing of their neighbours.
Array<char> find_informative(const Linearisation& point, Sizes::Of kind);

}  // namespace innerpath::core
