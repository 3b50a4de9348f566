#include "kkt/hessian_pattern.hpp"

#include <numeric>

namespace innerpath::core {
namespace {

/// The entries of one Hessian in one row.
struct Source {
  const Index* variable;  // of the function's slots
  const Index* column;    // slots
  Index count;
  Index stride;  // between their places
  Index place;   // the first
};

template <class Visit>
void for_each_source(const Layout& layout, const Visit& visit) {
  const Pattern& shapes = layout.shapes;
  for (const FormBlock& form : layout.forms) {
    const Index* start = &shapes.start[form.shape];
    for (Index i = 0; start[i] < start[form.size]; ++i) {
      for (Index l = 0; l < form.lanes && start[i + 1] > start[i]; ++l) {
        const Index* variable = &layout.jacobian.index[form.slot + l * form.size];
        visit(variable[i], Source{variable, &shapes.index[start[i]], start[i + 1] - start[i], form.lanes,
                                  form.first_value + (start[i] - start[0]) * form.lanes + l});
      }
    }
  }
  Index place = layout.form_values;
  for (const Layout::CallbackPlaces& own : layout.callbacks) {
    const Index* variable = layout.jacobian.row(own.function).data() - layout.first_place(own.function);
    for (Index p = 0; p < length(own.pair_row); ++p, ++place) {
      const auto [low, high] = std::minmax(own.pair_row[p], own.pair_column[p]);
      if (low != high) visit(variable[low], Source{variable, &high, 1, 1, place});
    }
  }
}

}  // namespace

/// Visits the entries variable by variable, and gives each new pair the next place in the union.
HessianPattern::HessianPattern(const Layout& layout) : place(layout.form_values) {
  const Index n = layout.variables;
  place.resize(layout.form_values + layout.curvatures - layout.terms.size(), 0);
  upper.start.assign(n + 1, 0);
  if (place.empty()) return;
  Indices next(n + 1, 0);
  for_each_source(layout, [&](Index row, const Source&) { ++next[row + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<Source> sources(next.back());
  for_each_source(layout, [&](Index row, const Source& source) { sources[next[row]++] = source; });

  Indices place_of(n, -1);
  Buffer<Index> columns(place.size() + 1);
  Index end = 0;
  for (Index row = 0, k = 0; row < n; ++row) {
    for (const Index first = end; k < next[row]; ++k) {
      const Source source = sources[k];
      for (Index offset = 0; offset < source.count; ++offset) {
        // Without a branch, which no processor could predict.
        const Index column = columns[end] = source.variable[source.column[offset]];
        const bool is_new = place_of[column] < first;
        place[source.place + offset * source.stride] = place_of[column] = is_new ? end : place_of[column];
        end += static_cast<Index>(is_new);
      }
    }
    upper.start[row + 1] = end;
  }
  upper.index.reserve(end + layout.jacobian.size());  // the Newton matrix adds its rows
  upper.index.assign(columns.begin(), columns.begin() + end);
}

}  // namespace innerpath::core
