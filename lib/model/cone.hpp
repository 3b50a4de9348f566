#pragma once

#include "linalg/vector.hpp"

namespace innerpath::core {

/// Each is the closure of the set shown, for a vector v. With k weights, a is the weights over their sum.
enum class ConeKind {
  second_order,      // v0 >= |v[1:]|
  rotated,           // 2 v0 v1 >= |v[2:]|^2,             v0, v1 >= 0
  exponential,       // v0 >= v1 exp(v2 / v1),            v1 > 0
  dual_exponential,  // v0 >= -v2 exp(v1 / v2 - 1),       v2 < 0
  power,             // prod v[i]^a[i] >= |v[k:]|,        v[:k] >= 0
  dual_power,        // prod (v[i] / a[i])^a[i] >= |v[k:]|,  v[:k] >= 0
  semidefinite,      // v is a positive semidefinite matrix, as linalg/packed.hpp has it
};

/// The constraint that v lies in a cone, where v[i] is offsets[i] plus variable or row members[i].
///
/// A member may have limits of its own and may be in other cones; a member row is linear. The cone's dual
/// lies in the dual cone, or in its negative at a maximum. It is a part of its members' bound or row duals,
/// so grad f = J' row duals + bound duals still holds.
struct Cone {
  ConeKind kind = ConeKind::second_order;
  bool on_rows = true;  // otherwise the members are variables
  Indices members;      // at least 1; 2 if rotated; exactly 3 if exponential; as many as the weights
  Vector offsets;       // one for each member
  Vector weights;       // positive; of the two power cones only

  Index size() const { return length(members); }
  /// The place of entry i in the stacked vector [x; rows].
  Index stacked(Index i, Index variables) const { return members[i] + (on_rows ? variables : 0); }
  bool operator==(const Cone&) const = default;
};

/// A cone in the form that the methods take: consecutive linear rows (u, w..., v), less their lower limits,
/// with
///   rotated: 2 u v >= |w|^2;   exponential: u <= v log(w / v);   power: |u| <= w^exponent v^(1 - exponent).
/// Those of a semidefinite cone are a packed matrix, and come last.
struct ConeRows {
  ConeKind kind;
  Index first;
  Index size;
  double exponent = 0;
  /// A matrix variable: each row is a multiple of a free variable of its own, which is in nothing else but
  /// linear rows and the objective's linear part.
  bool is_variable = false;
  /// The exception: the objective has one multiple of the square of each entry that is not a constant.
  bool is_curved = false;
  bool operator==(const ConeRows&) const = default;
};

}  // namespace innerpath::core
