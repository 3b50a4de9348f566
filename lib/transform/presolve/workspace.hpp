#pragma once

#include <optional>
#include <queue>

#include "model/draft.hpp"
#include "transform/presolve/linked_matrix.hpp"
#include "transform/presolve/rounding.hpp"

namespace innerpath::core::presolve {

/// One end of the range of a row over the bounds.
struct End {
  void add(double term) {
    if (std::abs(term) < kInfinity) {
      finite.add(term);
    } else {
      ++infinite;
    }
  }

  Sum finite;
  Index infinite = 0;  // terms
};

/// The problem as far as it has been reduced, as a minimisation, and the moves that the rules make on it.
/// Each move leaves an equivalent problem, and records how to undo it. After the draft's rows comes a row
/// x_j for each entry of a cone that is a variable, so that every cone is on rows.
class Workspace {
 public:
  struct Row {
    enum class Kind : char { linear, curved, conic, dropped };

    bool is_equality() const { return limits.lower == limits.upper; }
    /// A limit, with the terms that it was summed from.
    Sum with_terms(double limit) const {
      Sum sum = shift.plus(limit + shift.value);
      sum.value = limit;
      return sum;
    }

    Interval limits;
    Sum shift{};  // what the removed variables add; the limits have lost as much
    End least{};
    End most{};
    Index depth = 1;  // how many rows have been merged into it, but for doubletons
    Kind kind = Kind::linear;
    bool has_changed = true;  // since those two ends were found
    bool is_narrowed = false;
  };

  struct Column {
    enum class Kind : char { linear, curved, removed };

    Interval bounds;
    double cost;
    Kind kind = Kind::linear;
    bool has_changed = true;
  };

  /// `postsolve` must outlive it.
  Workspace(const Draft& draft, Postsolve& postsolve);
  /// Without one, no rule on limits applies.
  static bool has_live_rows(const Draft& draft);

  Index variables() const { return length(columns); }
  /// A row is live while it is linear, in no cone, and has a finite limit.
  bool is_live(Index row) const { return rows[row].kind == Row::Kind::linear; }
  bool is_removed(Index column) const { return columns[column].kind == Column::Kind::removed; }
  /// Rows, variables and entries: what an iteration's time grows with.
  Index size() const { return kept_ + matrix.entries(); }
  Index fixings() const { return fixings_; }
  /// Counts work against an allowance, which keeps presolve linear on any input.
  void charge(Index entries) { allowance_ -= 1 + entries; }
  bool may_continue() const { return allowance_ > 0 && contradiction.empty(); }
  /// The shortest live row that has changed since it was last read, so that a long row is read again only
  /// after the chains of short ones have run out. Nothing once it may not continue.
  std::optional<Index> next_changed_row();

  void find_activity(Index row);
  /// A copy, which lasts until the next one of its kind.
  const Terms& copy_row(Index row);
  const Terms& copy_column(Index column);
  /// False if these bounds could hold a variable outside the domain of a smooth term, or on its edge.
  bool may_confine(Index column, Interval bounds) const;

  /// The row has no limit that can bind.
  void drop_row(Index row);
  /// The row has one entry, and these bounds are what it leaves of that variable's.
  void replace_by_bounds(Index row, Interval bounds);
  /// `row` is `ratio` times `kept`, and these limits are what it leaves of those of `kept`.
  void replace_by_limits(Index row, Index kept, double ratio, Interval limits);
  /// The row can reach its lower limit (side +1) or its upper one (side -1) only with each variable on a
  /// bound.
  void force(Index row, double side);
  void fix(Index column, double value);
  /// Adds multiples of an equality to the other rows and to the objective, until only it holds the variable.
  void isolate(Index row, Index column);
  /// The variable has no cost and one entry, in a linear row, whose limits take up its range.
  void remove_slack(Index column);
  /// These rows, with these duals, cannot all hold within the bounds.
  void contradict(std::span<const Term> row_duals);

  /// Before any substitution: limits that say the same on the pattern that had the `given` ones.
  Limits limits_on_whole_pattern(Limits given) const;
  /// Makes the draft what is left.
  void write(Draft& draft);

  LinkedMatrix matrix;
  Array<Row> rows;
  Array<Column> columns;
  Terms cone_entries;      // the stacked row that holds each, and its coefficient
  Indices curved_fixings;  // variables in a Q or a term that a rule has fixed
  Vector contradiction;    // stacked duals, or empty
  Index first_size = 0;
  bool drops_idle_limits = false;

 private:
  void load(const Draft& draft);
  void find_domains(const ProblemData& problem);
  void note_change(Index row);
  void shift_row(Index row, double by);
  void add_to_entry(Index row, Index column, double change);
  void remove(Index column);

  using LengthAndRow = std::pair<Index, Index>;

  Postsolve& postsolve_;
  Array<Interval> domains_;  // open, where a variable's smooth terms are known to be finite; or empty
  std::priority_queue<LengthAndRow, Array<LengthAndRow>, std::greater<>> changed_rows_;
  Terms row_copy_;
  Terms column_copy_;
  Terms scratch_;
  double removed_cost_ = 0;
  Index kept_ = 0;
  Index fixings_ = 0;
  std::int64_t allowance_ = 0;
};

/// a + b, or zero if that is only their rounding.
inline double cleaned_sum(double a, double b) {
  return std::abs(a + b) <= kRounding * std::abs(a) ? 0 : a + b;
}

/// False if a finite `source` gave an `implied` limit so large that it would count as infinite.
inline bool is_representable(double implied, double source) {
  return std::abs(implied) < kInfiniteBound || std::isinf(source);
}

}  // namespace innerpath::core::presolve
