#include "linalg/supernodal/extended_ldl.hpp"

#include "linalg/compensated_sum.hpp"
#include "linalg/dispatch.hpp"
#include "linalg/host_limits.hpp"

namespace innerpath::core {
namespace {

using Pairs = ExtendedLdl::Pairs;

// Even 30 digits can be lost. A pivot of the wrong sign is replaced by one at least this large.
constexpr double kLeastPivot = 1e-20;
// Past this size, one factorisation would take many seconds.
constexpr Cost kAffordable{3e7, 3e9};

struct Wide {
  double high;
  double low;
};

INNERPATH_INLINED Wide get(Pairs array, Index k) {
  return {array.high[k], array.low[k]};
}

INNERPATH_INLINED void put(Pairs array, Index k, Wide value) {
  array.high[k] = value.high;
  array.low[k] = value.low;
}

INNERPATH_INLINED Wide normalised(double high, double low) {
  const double sum = high + low;
  return {sum, low - (sum - high)};
}

/// Not normalised.
INNERPATH_INLINED Wide operator*(Wide a, Wide b) {
  const double product = a.high * b.high;
  return {product, std::fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high)};
}

INNERPATH_INLINED Wide operator-(Wide a, Wide b) {
  const double difference = a.high - b.high;
  const double part = difference - a.high;
  return normalised(difference, ((a.high - (difference - part)) - (b.high + part)) + (a.low - b.low));
}

INNERPATH_INLINED Wide operator/(Wide a, Wide b) {
  const double quotient = a.high / b.high;
  return normalised(quotient, (a - b * Wide{quotient, 0}).high / b.high);
}

/// out[to + k] -= factor * in[from + k]
void subtract_multiple(Pairs out, Index to, Wide factor, Pairs in, Index from, Index count) {
  dispatched([=] {
#pragma omp simd
    for (Index k = 0; k < count; ++k) put(out, to + k, get(out, to + k) - factor * get(in, from + k));
  });
}

/// out[place[k]] -= factor * in[from + k]
void scatter_multiple(Pairs out, const Index* place, Wide factor, Pairs in, Index from, Index count) {
  dispatched([=] {
    for (Index k = 0; k < count; ++k) put(out, place[k], get(out, place[k]) - factor * get(in, from + k));
  });
}

/// start - sum_k a[from + k] * b[place[k]]
Wide subtract_dot(Wide start, Pairs a, Index from, Pairs b, const Index* place, Index count) {
  return dispatched([=] {
    CompensatedSum sum{start.high, start.low};  // whose terms wait for one addition each
    for (Index k = 0; k < count; ++k) {
      const Wide term = get(a, from + k) * get(b, place[k]);
      sum.add(-term.high);
      sum.low -= term.low;
    }
    return Wide{sum.high, 0} - Wide{-sum.low, 0};
  });
}

}  // namespace

std::unique_ptr<Factorisation> analyse_extended(const Structure& structure,
                                                std::shared_ptr<const Symbolic> symbolic) {
  const Ordering& ordering = structure.ordering;
  if (ordering.nonzeros >= kAffordable.entries || ordering.flops >= kAffordable.flops) return nullptr;
  // Room for the plain factor too, which has not touched its memory yet.
  if (!has_room(3 * sizeof(double) * ordering.nonzeros + structure.other_bytes)) return nullptr;
  const bool shares_places = symbolic != nullptr && symbolic->wide_pairs() == 0;
  if (!shares_places) symbolic = std::make_shared<const Symbolic>(structure.pairs, ordering);
  const Arena::Scope untouched(nullptr);  // so that memory which is seldom needed takes no used pages
  return std::make_unique<ExtendedLdl>(std::move(symbolic), structure.signs, shares_places);
}

ExtendedLdl::ExtendedLdl(std::shared_ptr<const Symbolic> symbolic, const Signs& signs, bool shares_places)
    : Factorisation(shares_places ? 0 : length(std::get<Places<Index>>(symbolic->places).pairs)),
      shared_symbolic_(std::move(symbolic)),
      symbolic_(*shared_symbolic_),
      places_(std::get<Places<Index>>(symbolic_.places)),
      sign_(symbolic_.permuted(signs)),
      store_(2 * (std::size_t{1} + symbolic_.value_count + symbolic_.size())),
      position_(symbolic_.size()),
      values_{store_.data(), store_.data() + symbolic_.value_count},
      work_{values_.low + symbolic_.value_count, values_.low + symbolic_.value_count + symbolic_.size()} {}

std::optional<MutableView> ExtendedLdl::clear() {
  std::fill(values_.high, work_.high, 0.0);
  return pairs_.empty() ? MutableView(values_.high, values_.low) : Factorisation::clear();
}

bool ExtendedLdl::factorise(View diagonal) {
  repaired_ = 0;
  for (Index p = 0; p < length(pairs_); ++p) values_.high[places_.pairs[p]] = pairs_[p];
  for (Index column = 0; column < symbolic_.size(); ++column) {
    values_.high[places_.diagonal[column]] = diagonal[symbolic_.node[column]];
  }
  eliminate_thin_columns();
  for (Index panel = 0; panel < length(symbolic_.panels); ++panel) {
    if (symbolic_.panels[panel].width >= Symbolic::kPanelWidth / 2 && deadline_.has_passed()) return false;
    factorise_panel(panel);
  }
  return std::all_of(places_.diagonal.begin(), places_.diagonal.end(),
                     [&](Index k) { return std::isfinite(values_.high[k]); });
}

/// Divides the `count` entries after a column's pivot, which is at `first`, by that pivot.
void ExtendedLdl::eliminate(Index column, Index first, Index count) {
  const double sign = sign_[column];
  if (sign * values_.high[first] <= 0) {
    ++repaired_;
    put(values_, first, {sign * std::max(kLeastPivot, std::abs(values_.high[first])), 0});
  }
  const Wide inverse = Wide{1, 0} / get(values_, first);
  for (Index k = first + 1; k <= first + count; ++k) put(values_, k, get(values_, k) * inverse);
}

void ExtendedLdl::eliminate_thin_columns() {
  const Index* target = places_.targets.data();
  for (Index column = 0; column < symbolic_.thin; ++column) {
    const Index first = symbolic_.structure.start[column];
    const Index end = symbolic_.structure.start[column + 1];
    eliminate(column, first, end - first - 1);
    for (Index p = first + 1; p < end; target += end - p++) {
      scatter_multiple(values_, target, get(values_, p) * get(values_, first), values_, p, end - p);
    }
  }
}

void ExtendedLdl::factorise_panel(Index panel) {
  const Panel& target = symbolic_.panels[panel];
  for (Index k = 0; k < target.height; ++k) position_[symbolic_.rows_of(target)[k]] = k;
  // out[to ...] -= (rows `row` onward of the first `depth` columns) D (their row `row`)'
  const auto subtract_columns = [&](Pairs out, Index to, const Panel& source, Index depth, Index row) {
    for (Index k = 0; k < depth; ++k) {
      const Index column = source.values + k * source.height;
      subtract_multiple(out, to, get(values_, column + row) * get(values_, column + k), values_, column + row,
                        source.height - row);
    }
  };
  for (const Update& update : symbolic_.updates_of(panel)) {
    const Panel& source = symbolic_.panels[update.source];
    const Index* rows = symbolic_.rows_of(source);
    for (Index row = update.begin; row < update.end; ++row) {
      for (Index k = row; k < source.height; ++k) put(work_, k, {0, 0});
      subtract_columns(work_, row, source, source.width, row);
      const Index column = target.values + (rows[row] - target.first) * target.height;
      for (Index k = row; k < source.height; ++k) {
        const Index place = column + position_[rows[k]];
        put(values_, place, get(values_, place) - Wide{-work_.high[k], -work_.low[k]});
      }
    }
  }
  for (Index j = 0; j < target.width; ++j) {
    const Index pivot = target.values + j * target.height + j;
    subtract_columns(values_, pivot, target, j, j);
    eliminate(target.first + j, pivot, target.height - j - 1);
  }
}

void ExtendedLdl::solve(View right, MutableView solution) {
  const Pattern& structure = symbolic_.structure;
  // Each takes a column, its rows below the diagonal, and their number.
  const auto forward = [&](Index column, const Index* rows, Index count) {
    scatter_multiple(work_, rows, get(work_, column), values_, places_.diagonal[column] + 1, count);
  };
  const auto backward = [&](Index column, const Index* rows, Index count) {
    const Index pivot = places_.diagonal[column];
    put(work_, column,
        subtract_dot(get(work_, column) / get(values_, pivot), values_, pivot + 1, work_, rows, count));
    solution[symbolic_.node[column]] = work_.high[column];
  };
  for (Index column = 0; column < symbolic_.size(); ++column)
    put(work_, column, {right[symbolic_.node[column]], 0});
  for (Index j = 0; j < symbolic_.thin; ++j) forward(j, structure.row(j).data() + 1, structure.count(j) - 1);
  for (const Panel& panel : symbolic_.panels) {
    for (Index j = 0; j < panel.width; ++j)
      forward(panel.first + j, symbolic_.rows_of(panel) + j + 1, panel.height - j - 1);
  }
  for (auto panel = symbolic_.panels.rbegin(); panel != symbolic_.panels.rend(); ++panel) {
    for (Index j = panel->width - 1; j >= 0; --j) {
      backward(panel->first + j, symbolic_.rows_of(*panel) + j + 1, panel->height - j - 1);
    }
  }
  for (Index j = symbolic_.thin - 1; j >= 0; --j)
    backward(j, structure.row(j).data() + 1, structure.count(j) - 1);
}

}  // namespace innerpath::core
