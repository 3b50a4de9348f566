#include "transform/presolve/workspace.hpp"

namespace innerpath::core::presolve {

void Workspace::note_change(Index row) {
  if (is_live(row) && !rows[row].has_changed) changed_rows_.emplace(matrix.in_row(row), row);
  rows[row].has_changed = true;
}

std::optional<Index> Workspace::next_changed_row() {
  while (may_continue() && !changed_rows_.empty()) {
    const Index row = changed_rows_.top().second;
    changed_rows_.pop();
    if (is_live(row) && rows[row].has_changed) return row;
  }
  return std::nullopt;
}

void Workspace::find_activity(Index row) {
  charge(matrix.in_row(row));
  End least;
  End most;
  matrix.along_row(row, [&](Index j, double value) {
    Column& column = columns[j];
    column.has_changed = true;
    const double at_lower = value * column.bounds.lower;
    const double at_upper = value * column.bounds.upper;
    least.add(std::min(at_lower, at_upper));
    most.add(std::max(at_lower, at_upper));
  });
  rows[row].least = least;
  rows[row].most = most;
  rows[row].has_changed = false;
}

const Terms& Workspace::copy_row(Index row) {
  charge(matrix.in_row(row));
  row_copy_.clear();
  matrix.along_row(row, [&](Index j, double value) { row_copy_.push_back({j, value}); });
  return row_copy_;
}

const Terms& Workspace::copy_column(Index column) {
  charge(matrix.in_column(column));
  column_copy_.clear();
  matrix.along_column(column, [&](Index row, double value) { column_copy_.push_back({row, value}); });
  return column_copy_;
}

bool Workspace::may_confine(Index column, Interval bounds) const {
  return domains_.empty() || (bounds.upper > domains_[column].lower && bounds.lower < domains_[column].upper);
}

void Workspace::drop_row(Index row) {
  matrix.along_row(row, [&](Index j, double) { columns[j].has_changed = true; });
  matrix.clear_row(row);
  rows[row].kind = Row::Kind::dropped;
  rows[row].limits = {-kInfinity, kInfinity};
  --kept_;
}

// The bound's dual z belongs to the row, as y = z / a.
void Workspace::replace_by_bounds(Index row, Interval bounds) {
  const Term entry = copy_row(row).front();
  Interval& own = columns[entry.index].bounds;
  const Moved moved{bounds.lower > own.lower, bounds.upper < own.upper};
  drop_row(row);
  if (!moved.lower && !moved.upper) return;
  own = bounds;
  postsolve_.record_transfer(entry.index, moved, {variables() + row, 1 / entry.value});
  if (bounds.lower == bounds.upper) return fix(entry.index, bounds.lower);
  charge(matrix.in_column(entry.index));
  matrix.along_column(entry.index, [&](Index other, double) { note_change(other); });
}

void Workspace::replace_by_limits(Index row, Index kept, double ratio, Interval limits) {
  Row& own = rows[kept];
  const Moved moved{limits.lower > own.limits.lower, limits.upper < own.limits.upper};
  drop_row(row);
  if (!moved.lower && !moved.upper) return;
  own.limits = limits;
  own.is_narrowed = true;
  postsolve_.record_transfer(variables() + kept, moved, {variables() + row, 1 / ratio});
  note_change(kept);
}

void Workspace::force(Index row, double side) {
  const Terms& entries = copy_row(row);
  postsolve_.record_forcing(variables() + row, side, entries);
  drop_row(row);
  for (const Term& entry : entries) {
    const Interval bounds = columns[entry.index].bounds;
    fix(entry.index, side * entry.value > 0 ? bounds.upper : bounds.lower);
  }
}

void Workspace::shift_row(Index row, double by) {
  note_change(row);
  if (by == 0) return;
  Row& own = rows[row];
  own.shift.add(by);
  for (double* limit : {&own.limits.lower, &own.limits.upper}) *limit = own.with_terms(*limit - by).cleaned();
}

void Workspace::remove(Index column) {
  matrix.clear_column(column);
  columns[column].kind = Column::Kind::removed;
  --kept_;
}

// z = c - a'y.
void Workspace::fix(Index column, double value) {
  scratch_.clear();
  matrix.along_column(column, [&](Index row, double entry) {
    scratch_.push_back({variables() + row, -entry});
    shift_row(row, entry * value);
  });
  postsolve_.record_sum(column, columns[column].cost, scratch_);
  postsolve_.record_value(column, {value, value}, {-kInfinity, kInfinity}, {});
  removed_cost_ += columns[column].cost * value;
  columns[column].bounds = {value, value};
  if (columns[column].kind == Column::Kind::curved) curved_fixings.push_back(column);
  ++fixings_;
  remove(column);
}

void Workspace::add_to_entry(Index row, Index column, double change) {
  charge(std::min(matrix.in_row(row), matrix.in_column(column)));
  const Index place = matrix.find(row, column);
  if (place < 0) return matrix.insert(row, column, change);
  matrix.set(place, cleaned_sum(matrix.value(place), change));
}

// The equality's dual gains what its multiples carry: the other rows' duals, and the objective's.
void Workspace::isolate(Index row, Index column) {
  const Terms& equality = copy_row(row);
  const double pivot = matrix.value(matrix.find(row, column));
  const double right = rows[row].limits.lower;
  scratch_.clear();
  for (const Term& other : copy_column(column)) {
    if (other.index == row) continue;
    const double multiple = other.value / pivot;
    for (const Term& entry : equality) {
      if (entry.index != column) add_to_entry(other.index, entry.index, -multiple * entry.value);
    }
    shift_row(other.index, multiple * right);
    if (length(equality) > 2) rows[other.index].depth += rows[row].depth;
    scratch_.push_back({variables() + other.index, -multiple});
  }
  matrix.clear_column(column);
  matrix.insert(row, column, pivot);

  const double multiple = columns[column].cost / pivot;
  for (const Term& entry : equality)
    columns[entry.index].cost = cleaned_sum(columns[entry.index].cost, -multiple * entry.value);
  removed_cost_ += multiple * right;
  postsolve_.record_sum(variables() + row, multiple, scratch_);
}

void Workspace::remove_slack(Index column) {
  const auto [row, entry] = copy_column(column).front();
  const Interval bounds = columns[column].bounds;
  Row& own = rows[row];
  remove(column);
  charge(matrix.in_row(row));
  scratch_.clear();
  matrix.along_row(row, [&, pivot = entry](Index j, double value) {
    scratch_.push_back({j, value / pivot});
  });
  const auto [low, high] = std::minmax({own.limits.lower / entry, own.limits.upper / entry});
  postsolve_.record_value(column, bounds, {low, high}, scratch_);
  postsolve_.record_sum(column, 0, std::array{Term{variables() + row, -entry}});

  const auto [least, most] = std::minmax({entry * bounds.lower, entry * bounds.upper});
  const auto less = [](double limit, double term) {
    return std::isinf(term) ? -term : cleaned_sum(-term, limit);
  };
  own.limits = {less(own.limits.lower, most), less(own.limits.upper, least)};
  note_change(row);
}

void Workspace::contradict(std::span<const Term> row_duals) {
  contradiction.assign(variables() + rows.size(), 0.0);
  for (const Term& dual : row_duals) {
    contradiction[variables() + dual.index] = dual.value;
    matrix.along_row(dual.index, [&](Index j, double value) { contradiction[j] -= dual.value * value; });
  }
}

}  // namespace innerpath::core::presolve
