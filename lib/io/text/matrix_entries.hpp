#pragma once

#include "io/text/line_reader.hpp"
#include "model/problem_data.hpp"

// A file lists the entries of a symmetric matrix as they are, while a semidefinite cone has them packed.
namespace innerpath::core {

/// Where the matrices that a file declares lie, once they are packed one after another.
class PackedMatrices {
 public:
  struct Packed {
    Index place;
    double value;
  };

  /// Fails at the current line if a solve could not hold these and `others` more packed entries.
  void declare(const LineReader& lines, Index order, Index others = 0);
  /// Entry (i, j) of a matrix, from 0 and in either triangle. Fails at the current line if it overflows.
  Packed pack(const LineReader& lines, Index matrix, Index i, Index j, double value) const;
  /// Gives each matrix its cone. Together they are the problem's last rows, or its last variables.
  void add_cones(ProblemData& problem, bool on_rows, View offsets) const;

  Index count() const { return length(orders_); }
  Index order(Index matrix) const { return orders_[matrix]; }
  Index size() const { return starts_.back(); }

 private:
  Indices orders_;
  Indices starts_{0};
  std::int64_t next_check_ = 0;  // of the memory, in entries
};

/// The entry that a file lists for a packed one. If that came from a file, this packs to the same bits.
double listed_entry(Index i, Index j, double packed);

}  // namespace innerpath::core
