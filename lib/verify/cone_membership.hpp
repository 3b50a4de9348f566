#pragma once

#include "verify/linearisation.hpp"

namespace innerpath::core {

/// A cone, or its dual, as a set of vectors. Only a semidefinite one allocates.
class ConeSet {
 public:
  static ConeSet of(const ConeList::Item& cone) { return {cone.kind, cone}; }
  static ConeSet dual_of(const ConeList::Item& cone);

  /// Whether moving each v[i] by at most multiple * room[i] can bring v into the set.
  bool is_within(View v, View room, double multiple) const;
  bool contains(View v) const { return is_within(v, v, 0); }
  /// The least such multiple, from above and to a hundredth; or `at_least`, if that is enough.
  double distance(View v, View room, double at_least) const;
  /// Leaves a member as it is, and moves any other vector to the boundary.
  void move_inside(MutableView v) const;

  /// How many entries are never negative, and the place of each. They come first, or are a matrix's diagonal.
  Index heads() const;
  Index head(Index i) const;

 private:
  ConeSet(ConeKind kind, const ConeList::Item& cone)
      : kind_(kind), size_(cone.size), weights_(cone.weights) {}

  bool is_exponential() const {
    return kind_ == ConeKind::exponential || kind_ == ConeKind::dual_exponential;
  }
  double norm_bound(View v, View room, double multiple) const;

  ConeKind kind_;
  Index size_;
  View weights_;
};

/// Moves the cones' duals into the dual cones, and drops the other duals that belong to no limit.
void clean_duals(const Linearisation& point, Point& answer);

}  // namespace innerpath::core
