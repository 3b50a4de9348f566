#pragma once

#include "linalg/vector.hpp"

namespace innerpath::core::presolve {

/// One entry of a sparse vector.
struct Term {
  Index index;
  double value;
};
using Terms = Array<Term>;

/// Which of a pair of limits a reduction moved.
struct Moved {
  bool lower = false;
  bool upper = false;
};

struct Interval {
  double lower;
  double upper;
};

/// The postsolve stack: records that undo the reductions, the last one first.
///
/// On the stacked duals [z; y], a reduction moves a limit to where other limits imply it. Undoing it hands
/// the dual of that limit to those others, by adding a multiple of a vector with J'y + z = 0. That keeps
/// stationarity, and the sum of duals times limits.
class Postsolve {
 public:
  /// If the dual d of `target` belongs to a moved limit, it becomes zero, and the `heir` gains d * value.
  void record_transfer(Index target, Moved moved, Term heir);
  /// The stacked `row` was at its lower limit (side +1) or its upper one (side -1), and pinned its `entries`.
  /// It takes the least dual that leaves every pinned variable's dual pointing at the bound where it sits.
  void record_forcing(Index row, double side, std::span<const Term> entries);
  /// The dual of `target` gains `cost`, times the objective's weight, and each source's dual times its value.
  void record_sum(Index target, double cost, std::span<const Term> sources);
  /// The variable takes the value nearest zero, within `bounds`, that puts its sum with `others` in `range`.
  void record_value(Index variable, Interval bounds, Interval range, std::span<const Term> others);

  Index size() const { return length(records_); }
  /// Forgets all records but the first `count`.
  void truncate(Index count) { records_.resize(count); }

  /// For a ray, each finite limit counts as zero.
  void restore_x(MutableView x, bool is_ray) const;
  void restore_duals(MutableView duals, double objective_weight) const;
  /// The transfers in the other direction, for a starting point.
  void gather_duals(MutableView duals) const;

 private:
  struct Record {
    enum class Kind : char { transfer, forcing, sum, value };

    Kind kind;
    Moved moved;  // for a transfer
    Index target;
    Index first;  // of its terms
    Index count;
    double number;  // the side of a forcing row, or the cost of a sum
  };

  void record(Record::Kind kind, Index target, std::span<const Term> terms, double number = 0,
              Moved moved = {});
  std::span<const Term> terms_of(const Record& record) const {
    return std::span(terms_).subspan(record.first, record.count);
  }

  Array<Record> records_;
  Terms terms_;  // those of a value are followed by its two intervals
};

}  // namespace innerpath::core::presolve
