#pragma once

#include "linalg/factorisation.hpp"

// Dense kernels on the small column-major blocks of a sparse factor, and on the matrices of semidefinite
// cones. A BLAS call costs more than their arithmetic, and cannot scatter. All may read kOverread values or
// rows past the end of a panel.

namespace innerpath::core {

inline constexpr Index kOverread = 8;

/// A column-major block.
struct Block {
  double* data;
  Index stride;
  Index columns;
  const Index* rows;         // of the matrix
  bool is_diagonal = false;  // its top square
};

/// Rows of a block.
struct Range {
  Index begin;
  Index end;
};

/// D, with what it takes to tell a pivot from rounding noise. Each array has an entry for each column.
struct Pivots {
  /// A pivot this far below the terms that were summed into it is noise.
  static constexpr double kNoise = 1e-15;
  /// Its replacement is at least this on the same scale, and this multiple of the noise, so that the noise in
  /// its column cannot grow from one repaired pivot to the next.
  static constexpr double kRepair = 1e-14;
  static constexpr double kOverNoise = 1e4;

  double accept(Index column, double pivot) {
    const double terms = magnitude[column];
    if (sign[column] * pivot <= kNoise * terms) [[unlikely]] {
      pivot = sign[column] * (terms > 0 ? std::max(kOverNoise * std::abs(pivot), kRepair * terms) : 1);
      ++repaired;
    }
    return value[column] = pivot;
  }

  const Signs::value_type* sign;
  double* magnitude;  // of what was summed into it; those terms at least that can cancel it
  double* value;
  Index repaired = 0;
};

/// One thread's memory for the kernels.
struct Scratch {
  Pivots pivots{};
  Buffer<Index> position;  // of each row of the matrix in the target

  Buffer<double> packed;  // the square of the greatest width
};

enum class Shape { full, lower, upper };

/// out = a b', for square matrices.
struct SquareProduct {
  Index order;
  const double* a;
  Shape shape;  // of a
  const double* b;
  double* packed;  // room for b, with kOverread more rows
  double* out;
  bool is_symmetric;  // only the lower triangle is then needed
};

/// A square matrix whose columns are filled up with zeros to a multiple of kOverread.
struct Padded {
  double* column(Index j) const { return values + static_cast<std::ptrdiff_t>(j) * stride; }

  double* values;
  Index order;
  Index stride;
};

struct Kernels {
  /// Subtracts source(rows) D source(columns)' from the target's lower triangle. The magnitudes of the pivots
  /// follow if the rows include the columns.
  void (*update)(const Block& source, Range rows, Range columns, const Block& target, Scratch& scratch);
  /// Rows that start at 0 include the diagonal block; any others need it done.
  void (*factorise)(const Block& panel, Range rows, Scratch& scratch);
  /// With a panel [L1; L2] of unit diagonal: x1 = L1^-1 x1, then x2 -= L2 x1. `sums` is as long as the panel.
  void (*solve_forward)(const Block& panel, double* x, double* sums);
  /// x1 = L1'^-1 (D^-1 x1 - L2' x2).
  void (*solve_backward)(const Block& panel, const double* pivots, double* x, double* below);
  /// One of the parts of packing b, and then of the product. These two read nothing past an end.
  void (*pack_factor)(const SquareProduct& product, int part, int parts);
  void (*multiply_squares)(const SquareProduct& product, int part, int parts);
  /// From row and column `first` on: a -= v w' + w v', and then image = a next.
  void (*reflect_both_sides)(const Padded& a, Index first, const double* v, const double* w,
                             const double* next, double* image);
  /// From the identity, z = z (I - v v') for the v below the diagonal in each column of `reflectors`, from
  /// the last.
  void (*reflect_columns)(const Padded& z, const Padded& reflectors);
  /// A sweep rotates columns j - 1 and j, for j from its end down. Each rotation is a cosine and a sine.
  void (*rotate_columns)(const Padded& z, std::span<const Range> sweeps, const double* rotations);
  /// Up to this order, these three find eigenvectors sooner than LAPACK does.
  Index largest_eigen_order;
};

/// Those that this processor can run, the fastest first.
std::span<const Kernels> available_kernels();

}  // namespace innerpath::core
