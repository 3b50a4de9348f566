#include "model/layout.hpp"

#include <bit>

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

class LayoutBuilder {
 public:
  LayoutBuilder(const Draft& draft, Layout& layout)
      : draft_(draft), out_(layout), local_(draft.variables(), -1) {}

  void build() {
    number_variables();
    list_smooth_entries();
    add_curved_rows();
    add_other_rows();
    add_objective();
    locate_terms();
  }

 private:
  /// Rows of one shape that wait for others to fill the lanes.
  struct Shape {
    Index first;  // row of the shapes
    Index size;
    Index waiting = 0;
    std::array<Index, kLanes<Lanes>> rows{};
    std::array<std::array<Index, kLongestInLanes>, kLanes<Lanes>> supports{};
  };

  bool is_kept(Index row) const { return draft_.is_left_out[draft_.variables() + row] == 0; }

  /// A row with two finite limits is convex only if its Q is zero.
  bool has_form(Index row) const {
    const Index k = draft_.variables() + row;
    return !draft_.quadratic(row).empty() && std::isinf(draft_.limits.upper[k] - draft_.limits.lower[k]);
  }
  bool has_terms(Index row) const { return row < smooth_.rows() && smooth_.count(row) > 0; }

  void number_variables() {
    out_.target.assign(draft_.is_left_out.size(), -1);
    out_.source.reserve(out_.target.size());
    for (Index j = 0; j < draft_.variables(); ++j) {
      if (draft_.is_left_out[j] != 0) continue;
      out_.target[j] = out_.variables++;
      out_.source.push_back(j);
    }
    out_.is_equality.reserve(draft_.rows());
    out_.jacobian.start.reserve(draft_.rows() + 2);
    out_.jacobian.index.reserve(draft_.linear().value.size() + out_.variables);
  }

  void list_smooth_entries() {
    if (draft_.is_quadratic()) return;
    Array<Entry> entries;
    for (const SeparableTerm& term : draft_.problem.separable) {
      if (term.owner != kObjective) entries.push_back({term.owner, term.variable, 0});
    }
    for (const SmoothFunction& function : draft_.problem.functions) {
      if (function.owner == kObjective) continue;
      for (const Index variable : function.variables) entries.push_back({function.owner, variable, 0});
    }
    smooth_ = compress(draft_.problem.rows(), entries).pattern;
  }

  /// Into support_, by the draft's variables; local_ gets their places there.
  void find_support(Index row) {
    for (const Index j : support_) local_[j] = -1;
    support_.clear();
    const auto include = [&](Index j) {
      if (local_[j] >= 0) return;
      local_[j] = 0;
      support_.push_back(j);
    };
    for (const Index j : draft_.linear().pattern.row(row)) include(j);
    for (const Entry& entry : has_form(row) ? draft_.quadratic(row) : std::span<const Entry>()) {
      include(entry.row);
      include(entry.column);
    }
    for (const Index j : has_terms(row) ? smooth_.row(row) : std::span<const Index>()) include(j);
    if (!std::is_sorted(support_.begin(), support_.end())) std::sort(support_.begin(), support_.end());
    for (Index i = 0; i < length(support_); ++i) local_[support_[i]] = i;
  }

  /// Appends the pattern of a Q to the shapes, and returns its first row there.
  Index add_shape(std::span<const Entry> q, Index size, const Indices& local) {
    Pattern& shapes = out_.shapes;
    const Index first = shapes.rows();
    if (shapes.index.size() + q.size() > kMostEntries) refuse_size();
    if (size > kLongestInLanes)
      shapes.index.reserve(std::max(shapes.index.capacity(), std::bit_ceil(shapes.index.size() + q.size())));
    for (const Entry& entry : q) {
      if (entry.row == entry.column) continue;
      while (shapes.rows() - first < local[entry.row]) shapes.close_row();
      shapes.index.push_back(local[entry.column]);
    }
    while (shapes.rows() - first < size) shapes.close_row();
    return first;
  }

  /// The shape that equals the one last added, which is then taken back; or else that one.
  Shape& find_shape(Index first) {
    Pattern& shapes = out_.shapes;
    const Index size = shapes.rows() - first;
    const auto equals = [&](const Shape& other) {
      const Index shift = shapes.start[first] - shapes.start[other.first];
      const auto start = shapes.start.begin();
      return other.size == size &&
             std::equal(start + first, shapes.start.end(), start + other.first,
                        [=](Index a, Index b) { return a == b + shift; }) &&
             std::equal(shapes.index.begin() + start[first], shapes.index.end(),
                        shapes.index.begin() + start[other.first]);
    };
    // Models are written in loops, so a few recent shapes are all that a row is likely to meet.
    const auto found = std::find_if(open_.begin(), open_.end(), equals);
    if (found != open_.end()) {
      shapes.index.resize(shapes.start[first]);
      shapes.start.resize(first + 1);
      return *found;
    }
    if (length(open_) < kOpenShapes) return open_.emplace_back(Shape{first, size});
    Shape& oldest = open_[oldest_++ % kOpenShapes];
    flush(oldest);
    return oldest = {first, size};
  }

  void add_row(Index row, std::span<const Index> support) {
    out_.target[draft_.variables() + row] = length(out_.source);
    out_.source.push_back(draft_.variables() + row);
    out_.is_equality.push_back(static_cast<char>(draft_.limits.is_fixed(draft_.variables() + row)));
    for (const Index j : support) out_.jacobian.index.push_back(out_.target[j]);
    if (out_.jacobian.index.size() > kMostEntries) refuse_size();
    out_.jacobian.close_row();
  }

  /// For the next `lanes` functions.
  void add_form(Index lanes, Index shape, Index size, Index place) {
    out_.forms.push_back(
        {out_.jacobian.rows(), lanes, size, out_.jacobian.size(), place, shape, out_.form_values});
    for (Index i = 0; i < size && size <= kLongestInRegisters; ++i) {
      for (const Index j : out_.shapes.row(shape + i))
        out_.forms.back().bits |= std::uint64_t{1} << (kLongestInRegisters * i + j);
    }
    const std::size_t entries = out_.shapes.start[shape + size] - out_.shapes.start[shape];
    if (out_.form_values + lanes * entries + out_.jacobian.index.size() > kMostEntries) refuse_size();
    out_.form_values += lanes * static_cast<Index>(entries);
  }

  void flush(Shape& shape) {
    const Index lanes = shape.waiting == kLanes<Lanes> ? kLanes<Lanes> : 1;
    for (Index l = 0; l < shape.waiting; ++l) {
      if (l % lanes == 0) add_form(lanes, shape.first, shape.size, out_.jacobian.size());
      add_row(shape.rows[l], std::span(shape.supports[l]).first(shape.size));
    }
    shape.waiting = 0;
  }

  /// Stably, by the stretch of variables in which each row begins. Rows that seldom jump stay as they are,
  /// since a model's own order breaks the ordering's ties well.
  void sort_by_variables(Indices& rows) const {
    constexpr Index kStretch = 2048;  // whose part of a few vectors and of a banded factor stays in cache
    if (draft_.variables() <= 4 * kStretch) return;
    Pattern stretch_of;
    Index jumps = 0;
    for (const Index row : rows) {
      const std::span<const Index> linear = draft_.linear().pattern.row(row);
      const Index first = has_form(row) ? draft_.quadratic(row)[0].row : linear.empty() ? 0 : linear[0];
      if (stretch_of.size() > 0 && std::abs(first / kStretch - stretch_of.index.back()) > 1) ++jumps;
      stretch_of.index.push_back(first / kStretch);
      stretch_of.close_row();
    }
    if (4 * jumps <= length(rows)) return;
    Indices sorted = transpose(stretch_of, length(rows), draft_.variables() / kStretch + 1).index;
    for (Index& row : sorted) row = rows[row];
    rows = std::move(sorted);
  }

  void add_curved_rows() {
    Indices rows;
    for (Index row = 0; row < draft_.rows(); ++row) {
      if (is_kept(row) && (has_form(row) || has_terms(row))) rows.push_back(row);
    }
    sort_by_variables(rows);
    for (const Index row : rows) {
      find_support(row);
      const Index size = length(support_);
      const Index first = has_form(row) ? add_shape(draft_.quadratic(row), size, local_) : -1;
      if (first < 0 || size > kLongestInLanes) {
        if (first >= 0) add_form(1, first, size, out_.jacobian.size());
        add_row(row, support_);
        continue;
      }
      Shape& shape = find_shape(first);
      std::copy(support_.begin(), support_.end(), shape.supports[shape.waiting].begin());
      shape.rows[shape.waiting] = row;
      if (++shape.waiting == kLanes<Lanes>) flush(shape);
    }
    for (Shape& shape : open_) flush(shape);
    out_.curved_rows = out_.jacobian.rows();
  }

  void add_other_rows() {
    const Pattern& linear = draft_.linear().pattern;
    const Index first_conic_row = draft_.cone_rows.empty() ? draft_.rows() : draft_.cone_rows.front().first;
    Indices rows;
    rows.reserve(draft_.rows());
    for (Index row = 0; row < first_conic_row; ++row) {
      if (is_kept(row) && out_.target[draft_.variables() + row] < 0) rows.push_back(row);
    }
    sort_by_variables(rows);
    // So that the processor can foresee where each loop along a row ends.
    constexpr Index kLengths = 32;
    rows =
        sort_in_windows<kLengths>(rows, [&](Index row) { return std::min(linear.count(row), kLengths - 1); });
    for (Index row = first_conic_row; row < draft_.rows(); ++row) rows.push_back(row);
    for (const Index row : rows) add_row(row, linear.row(row));
    out_.rows = out_.jacobian.rows();
    out_.cones = draft_.cone_rows;
    for (ConeRows& cone : out_.cones) cone.first += out_.rows - draft_.rows();
    out_.first_conic_row = out_.cones.empty() ? out_.rows : out_.cones.front().first;
  }

  void add_objective() {
    const std::span<const Entry> q = draft_.quadratic(kObjective);
    out_.is_objective_curved = !q.empty();
    if (!q.empty())
      add_form(1, add_shape(q, out_.variables, out_.target), out_.variables, out_.curved_slots());
    for (Index j = 0; j < out_.variables; ++j) out_.jacobian.index.push_back(j);
    out_.jacobian.close_row();
  }

  Index function_of(Index owner) {
    if (owner != kObjective) return out_.target[draft_.variables() + owner] - out_.variables;
    out_.is_objective_curved = true;
    return out_.rows;
  }

  Index place_of(Index function, Index variable) const {
    const auto support = out_.jacobian.row(function);
    return out_.first_place(function) +
           static_cast<Index>(std::lower_bound(support.begin(), support.end(), out_.target[variable]) -
                              support.begin());
  }

  void locate_terms() {
    for (const SeparableTerm& term : draft_.problem.separable) {
      const Index function = function_of(term.owner);
      out_.terms.push_back({function, place_of(function, term.variable)});
    }
    out_.curvatures = length(out_.terms);
    for (const SmoothFunction& smooth : draft_.problem.functions) {
      const Index function = function_of(smooth.owner);
      const auto places_of = [&](Indices variables) {
        for (Index& variable : variables) variable = place_of(function, variable);
        return variables;
      };
      out_.callbacks.push_back({function, out_.curvatures, places_of(smooth.variables),
                                places_of(smooth.hessian_rows), places_of(smooth.hessian_columns)});
      out_.curvatures += length(smooth.hessian_rows);
    }
  }

  [[noreturn]] static void refuse_size() {
    throw Error(ErrorKind::too_large, "the problem has more entries than 32-bit indices can count");
  }

  static constexpr std::size_t kMostEntries = std::numeric_limits<Index>::max() / 2;
  static constexpr Index kOpenShapes = 16;

  const Draft& draft_;
  Layout& out_;
  Pattern smooth_;  // each row's variables in terms and callbacks
  Indices support_;
  Indices local_;
  Array<Shape> open_;
  Index oldest_ = 0;
};

}  // namespace

Layout::Layout(const Draft& draft) : draft_variables(draft.variables()) {
  LayoutBuilder(draft, *this).build();
}

}  // namespace innerpath::core
