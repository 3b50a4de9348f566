#pragma once

#include "model/point.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// The cones of a problem, in flat arrays: those that the caller has stated, then those that it has written
/// as quadratic rows, x'Dx <= d t^2 or x'Dx <= d y z for a positive diagonal D.
///
/// With s the cone's entries and J its signature, such a row is s'Js >= 0. So it has the multiplier lambda
/// exactly if the cone's dual is 2 lambda J s. At the apex there is as a rule none.
struct ConeList {
  /// Throws Error(nonconvex) on a row whose t, y or z no bound or one-entry row keeps to one sign.
  /// `problem` must outlive it.
  explicit ConeList(const ProblemData& problem);

  /// coefficient * member + offset, for a member of the stacked vector [x; rows].
  struct Entry {
    Index member;
    double coefficient;
    double offset;
  };
  struct Item {
    ConeKind kind;
    Index first;  // entry
    Index size;
    Index row;  // the quadratic row that it is, or -1
    View weights;
  };

  std::span<const Entry> entries_of(const Item& cone) const {
    return {&entries[cone.first], std::size_t(cone.size)};
  }
  std::span<const Item> written_as_rows() const { return std::span(cones).subspan(stated); }
  /// Entry i of 2 J s, for a cone that is written as a row.
  double normal(const Item& cone, Index i, View x) const;

  /// The sign of such a row's dual, for a positive lambda.
  static double sign_of(const ProblemData& problem, const Item& cone) {
    return problem.row_upper[cone.row] < kInfinity ? -1 : 1;
  }
  /// Turns each such row's multiplier into its cone's dual.
  void move_duals_to_cones(const ProblemData& problem, Point& point) const;

  Array<Item> cones;
  Array<Entry> entries;
  Index stated = 0;  // cones
  Index stated_entries = 0;
};

}  // namespace innerpath::core
