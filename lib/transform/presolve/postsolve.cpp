#include "transform/presolve/postsolve.hpp"

#include <utility>

namespace innerpath::core::presolve {
namespace {

double sum_of(std::span<const Term> terms, View values) {
  return sum_over(0, length(terms), [&](Index k) { return terms[k].value * values[terms[k].index]; });
}

void undo_forcing(Index row, double side, std::span<const Term> entries, MutableView duals) {
  // A pinned variable needs side * (z - y a) / a <= 0, so side * y is the largest side * z / a, or zero.
  double needed = 0;
  for (const Term& entry : entries) needed = std::max(needed, side * duals[entry.index] / entry.value);
  if (needed == 0) return;
  const double dual = side * needed;
  duals[row] += dual;
  // Written as a (z / a - y), so that rounding cannot give a pinned variable the wrong sign.
  for (const Term& entry : entries)
    duals[entry.index] = entry.value * (duals[entry.index] / entry.value - dual);
}

}  // namespace

void Postsolve::record(Record::Kind kind, Index target, std::span<const Term> terms, double number,
                       Moved moved) {
  records_.push_back({kind, moved, target, length(terms_), length(terms), number});
  terms_.insert(terms_.end(), terms.begin(), terms.end());
}

void Postsolve::record_transfer(Index target, Moved moved, Term heir) {
  record(Record::Kind::transfer, target, {&heir, 1}, 0, moved);
}

void Postsolve::record_forcing(Index row, double side, std::span<const Term> entries) {
  record(Record::Kind::forcing, row, entries, side);
}

void Postsolve::record_sum(Index target, double cost, std::span<const Term> sources) {
  record(Record::Kind::sum, target, sources, cost);
}

void Postsolve::record_value(Index variable, Interval bounds, Interval range, std::span<const Term> others) {
  record(Record::Kind::value, variable, others);
  for (const double limit : {bounds.lower, bounds.upper, range.lower, range.upper})
    terms_.push_back({0, limit});
}

void Postsolve::restore_x(MutableView x, bool is_ray) const {
  const auto nearest = [is_ray](double value, const Term* interval) {
    const auto limit = [is_ray](double given) { return is_ray && std::isfinite(given) ? 0 : given; };
    return std::min(std::max(value, limit(interval[0].value)), limit(interval[1].value));
  };
  for (Index k = length(records_) - 1; k >= 0; --k) {
    const Record& record = records_[k];
    if (record.kind != Record::Kind::value) continue;
    const double others = sum_of(terms_of(record), x);
    const Term* bounds = &terms_[record.first + record.count];
    x[record.target] = nearest(nearest(others, bounds + 2) - others, bounds);
  }
}

void Postsolve::restore_duals(MutableView duals, double objective_weight) const {
  for (Index k = length(records_) - 1; k >= 0; --k) {
    const Record& record = records_[k];
    const std::span<const Term> terms = terms_of(record);
    double& dual = duals[record.target];
    switch (record.kind) {
      case Record::Kind::transfer:
        if (dual > 0 ? record.moved.lower : record.moved.upper)
          duals[terms[0].index] += terms[0].value * std::exchange(dual, 0);
        break;
      case Record::Kind::forcing:
        undo_forcing(record.target, record.number, terms, duals);
        break;
      case Record::Kind::sum:
        dual += objective_weight * record.number + sum_of(terms, duals);
        break;
      case Record::Kind::value:
        break;
    }
  }
}

void Postsolve::gather_duals(MutableView duals) const {
  for (const Record& record : records_) {
    if (record.kind != Record::Kind::transfer) continue;
    const Term heir = terms_[record.first];
    duals[record.target] += std::exchange(duals[heir.index], 0) / heir.value;
  }
}

}  // namespace innerpath::core::presolve
