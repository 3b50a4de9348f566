#pragma once

#include "kkt/newton_system.hpp"

namespace innerpath::core {

/// Row i of a cone's N G, and the first row's entry in column i.
struct Arrow {
  double diagonal = 1;
  double in_last_column = 0;
  double in_first_row = 0;
};

/// The block of the Newton matrix that rotated, exponential and power cones have. With a scaling G'G, it
/// holds a cone's rows as N G J, for a diagonal N, and N^2 as their diagonal. G is triangular, and nonzero
/// only on its diagonal, its first row and its last column. So a long cone adds one dense row and one dense
/// column, never a dense block, and the small eigenvalues of G'G are not lost to the rounding of its large
/// ones.
///
/// N holds the norms of the columns of G^-1, so that an error in a solve is as large an error in the slacks.
class ArrowRows {
 public:
  /// Appends a cone's pattern: the first row has the variables of all, and each row has those of the last.
  static void declare(const Pattern& jacobian, const ConeRows& cone, Pattern& blocks);

  /// For consecutive cones of the program that `system` is bound to.
  ArrowRows(const Program& program, const NewtonSystem& system, std::span<const ConeRows> cones);

  Index entries() const { return length(entries_); }
  void write_unscaled(MutableView conic_rows) const;
  /// Writes one cone's rows of N G J. arrow(i) is row i of N G.
  template <class ArrowOf>
  void write(const ConeRows& cone, const ArrowOf& arrow, MutableView conic_rows) const {
    const Index* start = &start_[cone.first - first_row_];
    double* out = conic_rows.data() + first_value_;
    const double head = arrow(0).diagonal;
    for (Index k = start[0]; k < start[1]; ++k) out[k] = head * entries_[k].value;
    for (Index i = 1; i < cone.size; ++i) {
      const Arrow own = arrow(i);
      for (Index k = start[i]; k < start[i + 1]; ++k) {
        const Coefficient& entry = entries_[k];
        out[k] = own.diagonal * entry.value + own.in_last_column * entry.in_last_row;
        out[entry.in_first_row] += own.in_first_row * entry.value;
      }
    }
  }

 private:
  struct Coefficient {
    double value = 0;
    double in_last_row = 0;  // the value for the same variable
    Index in_first_row = 0;  // its place
  };

  Index first_row_ = 0;
  Index first_value_ = 0;
  Indices start_;
  Array<Coefficient> entries_;
};

/// The program's cones of one kind, which are consecutive.
std::span<const ConeRows> cones_of_kind(const Program& program, ConeKind kind);

}  // namespace innerpath::core
