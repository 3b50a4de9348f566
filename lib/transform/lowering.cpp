#include "transform/lowering.hpp"

#include <numbers>
#include <numeric>
#include <tuple>

#include "linalg/error.hpp"
#include "linalg/packed.hpp"
#include "transform/semidefinite_forms.hpp"

namespace innerpath::core {

/// Lowers each cone to rows over expressions, and then writes those out.
class Lowering::Builder {
 public:
  Builder(Lowering& out, Draft& draft, View point, bool may_split)
      : out_(out), draft_(draft), given_(draft.linear()), point_(point), forms_(draft, may_split) {}

  void build() {
    for (const ConeList::Item& cone : draft_.cones.cones) {
      const Index bases = length(cone.weights);
      if (bases > 1 && cone.size > bases)
        out_.means_ += bases - 2 + static_cast<Index>(cone.size > bases + 1);
    }
    for (const ConeList::Item& cone : draft_.cones.cones) lower(cone);
    set_matrix_variables_apart();
    write();
  }

 private:
  /// A source is a cone's entry; past those, a use of a mean; and past those, a copy.
  struct Term {
    Index source = 0;
    double coefficient = 0;
  };
  using Expression = std::array<Term, 2>;
  using Expressions = Array<Expression>;
  struct LinearRow {
    Expression value;  // is nonnegative, or equals the copy below
    Index copy = -1;
  };

  static Expression entry(Index source, double coefficient = 1) { return {{{source, coefficient}, {}}}; }
  /// Of two expressions with one term each.
  static Expression sum(const Expression& a, double a_factor, const Expression& b, double b_factor) {
    return {{{a[0].source, a_factor * a[0].coefficient}, {b[0].source, b_factor * b[0].coefficient}}};
  }
  /// As its own cone holds it, and as the next one does.
  std::array<Expression, 2> new_mean() {
    const Index source = out_.entries_ + 2 * next_mean_++;
    return {entry(source), entry(source + 1)};
  }
  Index first_copy() const { return out_.entries_ + 2 * out_.means_; }

  /// The row of the draft that a source is a multiple of, or a negative number.
  Index row_of(Index source) const {
    return source < out_.entries_ ? draft_.cones.entries[source].member - out_.variables_ : -1;
  }
  Index entries_in(const Term& term) const {
    return term.coefficient == 0     ? 0
           : row_of(term.source) < 0 ? 1
                                     : given_.pattern.count(row_of(term.source));
  }
  Index entries_in(const Expression& expression) const {
    const bool is_shared = expression[1].coefficient != 0 && has_same_variables(expression[0], expression[1]);
    return entries_in(expression[0]) + (is_shared ? 0 : entries_in(expression[1]));
  }
  bool has_same_variables(const Term& a, const Term& b) const {
    if (row_of(a.source) < 0 || row_of(b.source) < 0) return false;
    const auto of_a = given_.pattern.row(row_of(a.source));
    const auto of_b = given_.pattern.row(row_of(b.source));
    return std::equal(of_a.begin(), of_a.end(), of_b.begin(), of_b.end());
  }

  void lower(const ConeList::Item& cone) {
    Expressions& v = own_entries_;
    v.clear();
    for (Index i = 0; i < cone.size && cone.kind != ConeKind::semidefinite; ++i)
      v.push_back(entry(cone.first + i));
    const auto from = [&](Index i) { return std::span(v).subspan(i); };
    const Index bases = length(cone.weights);
    switch (cone.kind) {
      case ConeKind::second_order:
        return add_second_order(v[0], from(1));
      case ConeKind::rotated:
        return add_rotated(v[0], v[1], from(2));
      case ConeKind::exponential:
        return add_balanced_exponential(cone.first);
      case ConeKind::dual_exponential:
        return add_exponential(v[0], entry(cone.first + 2, -1), sum(v[2], 1, v[1], -1));
      case ConeKind::dual_power: {
        const double total = std::accumulate(cone.weights.begin(), cone.weights.end(), 0.0);
        for (Index i = 0; i < bases; ++i) v[i][0].coefficient = total / cone.weights[i];
        [[fallthrough]];
      }
      case ConeKind::power:
        return add_power({v.begin(), v.begin() + bases}, cone.weights, from(bases));
      case ConeKind::semidefinite:
        for (const MatrixBlock& block : forms_.blocks_of(cone.first)) add_semidefinite(block);
    }
  }

  /// A new variable that a linear row sets equal to `value`.
  Expression copy_of(const Expression& value, bool takes_dual_of_cone) {
    linear_rows_.push_back({value, length(out_.copies_)});
    out_.copies_.emplace_back().takes_dual_of_cone = takes_dual_of_cone;
    return entry(first_copy() + length(out_.copies_) - 1);
  }

  /// One of order 1 is a half-line, and one of order 2 a rotated cone.
  void add_semidefinite(const MatrixBlock& block) {
    const Indices& own = block.entries;
    if (length(own) == packed_size(1)) return linear_rows_.push_back({entry(own[0])});
    if (length(own) == packed_size(2))
      return add_rotated(entry(own[0]), entry(own[2]), std::array<Expression, 1>{entry(own[1])});
    const bool is_variable = !block.is_own.empty();
    cones_.push_back(
        {ConeKind::semidefinite, length(conic_rows_), length(own), 0, is_variable, block.is_curved});
    for (Index k = 0; k < length(own); ++k)
      conic_rows_.push_back(is_variable && block.is_own[k] == 0 ? copy_of(entry(own[k]), true)
                                                                : entry(own[k]));
  }

  /// A matrix variable is eliminated through linear rows alone, so other cones get copies of what holds it.
  void set_matrix_variables_apart() {
    const auto holds_one = [&](const Term& term) {
      return term.coefficient != 0 && term.source < out_.entries_ &&
             forms_.holds_matrix_variable(term.source);
    };
    if (std::none_of(cones_.begin(), cones_.end(), [](const ConeRows& cone) { return cone.is_variable; }))
      return;
    for (const ConeRows& cone : cones_) {
      for (Expression& row : std::span(conic_rows_).subspan(cone.first, cone.is_variable ? 0 : cone.size)) {
        if (holds_one(row[0]) || holds_one(row[1])) row = copy_of(row, true);
      }
    }
  }

  /// t^2 - s^2 = 2 (t + s) (t - s) / 2, for one entry s of the tail. Modelling tools write a rotated cone as
  /// (u + v, u - v, ...), so an entry with the head's variables gives that back. Otherwise it is the
  /// sparsest.
  void add_second_order(const Expression& head, std::span<Expression> tail) {
    if (tail.empty()) return linear_rows_.push_back({head});
    const auto rank = [&](const Expression& s) {
      return has_same_variables(head[0], s[0]) ? -1 : entries_in(s);
    };
    const auto chosen =
        std::min_element(tail.begin(), tail.end(),
                         [&](const Expression& a, const Expression& b) { return rank(a) < rank(b); });
    std::rotate(tail.begin(), chosen, chosen + 1);
    add_rotated(sum(head, 1, tail[0], 1), sum(head, 0.5, tail[0], -0.5), tail.subspan(1));
  }

  void add_rotated(Expression u, Expression v, std::span<const Expression> tail) {
    if (tail.empty()) {
      linear_rows_.insert(linear_rows_.end(), {{u}, {v}});
      return;
    }
    // The scaling mixes v into every row of the tail. Where that would fill them, a copy stands for v.
    if (entries_in(u) < entries_in(v)) std::swap(u, v);
    if (const double count = entries_in(v); count * length(tail) > count + 2.0 * (length(tail) + 2))
      v = copy_of(v, false);
    cones_.push_back({ConeKind::rotated, length(conic_rows_), length(tail) + 2});
    conic_rows_.push_back(u);
    conic_rows_.insert(conic_rows_.end(), tail.begin(), tail.end());
    conic_rows_.push_back(v);
  }

  double value_at_point(Index source) const {
    const ConeList::Entry& own = draft_.cones.entries[source];
    const Index row = row_of(source);
    const auto term = [&](Index k) { return given_.value[k] * point_[given_.pattern.index[k]]; };
    return own.offset + own.coefficient * (row < 0 ? point_[own.member]
                                                   : sum_over(given_.pattern.start[row],
                                                              given_.pattern.start[row + 1], term));
  }

  /// (x0 / g, x1, x2 - x1 log g) is in the cone when x is. The g that the point asks for is the larger of x0
  /// / x1 and exp(x2 / x1).
  void add_balanced_exponential(Index first) {
    constexpr double kMostDoublings = 200;
    double exponent = 0;
    if (const double middle = point_.empty() ? 0 : value_at_point(first + 1); middle > 0) {
      const double needed = value_at_point(first + 2) / middle;
      const double given = std::log(std::max(value_at_point(first), 0.0) / middle);
      exponent = std::max(needed, given);
    }
    const double doublings =
        std::round(std::clamp(exponent / std::numbers::ln2, -kMostDoublings, kMostDoublings));
    add_exponential(entry(first, std::exp2(-doublings)), entry(first + 1),
                    sum(entry(first + 2), 1, entry(first + 1), -doublings * std::numbers::ln2));
  }

  /// x0 >= x1 exp(x2 / x1).
  void add_exponential(const Expression& x0, const Expression& x1, const Expression& x2) {
    cones_.push_back({ConeKind::exponential, length(conic_rows_), 3});
    conic_rows_.insert(conic_rows_.end(), {x2, x0, x1});
  }

  /// A tree of means of two bases each, and a second-order cone for a tail of several entries.
  void add_power(Expressions bases, View weights, std::span<Expression> tail) {
    if (tail.empty()) {
      for (const Expression& base : bases) linear_rows_.push_back({base});
      return;
    }
    if (bases.size() == 1) return add_second_order(bases[0], tail);
    const auto norm = tail.size() == 1 ? std::array{tail[0], tail[0]} : new_mean();
    if (tail.size() > 1) add_second_order(norm[0], tail);
    Vector weight(weights.begin(), weights.end());
    for (std::size_t k = 0; k + 1 < bases.size(); k += 2) {
      const bool is_root = k + 2 == bases.size();
      const auto mean = is_root ? std::array{norm[1], norm[1]} : new_mean();
      add_mean(mean[0], bases[k], bases[k + 1], weight[k], weight[k + 1]);
      bases.push_back(mean[1]);
      weight.push_back(weight[k] + weight[k + 1]);
    }
  }

  /// |u| is at most the weighted geometric mean of w and v.
  void add_mean(const Expression& u, Expression w, Expression v, double w_weight, double v_weight) {
    if (entries_in(w) < entries_in(v)) {
      std::swap(w, v);
      std::swap(w_weight, v_weight);
    }
    const double exponent = std::clamp(w_weight / (w_weight + v_weight), kEpsilon, 1 - kEpsilon);
    cones_.push_back({ConeKind::power, length(conic_rows_), 3, exponent});
    conic_rows_.insert(conic_rows_.end(), {u, w, v});
  }

  void write() {
    const Index n = out_.variables_;
    for (const ConeList::Entry& own : draft_.cones.entries) {
      if (own.member >= n && draft_.limits.is_free(own.member)) draft_.is_left_out[own.member] = 1;
    }
    // Rows that only the cones needed are emptied, as their entries are about to be copied.
    for (Index row = 0; row < out_.rows_; ++row) {
      for (Index k = given_.pattern.start[row];
           draft_.is_left_out[n + row] == 0 && k < given_.pattern.start[row + 1]; ++k) {
        matrix_.pattern.index.push_back(given_.pattern.index[k]);
        matrix_.value.push_back(given_.value[k]);
      }
      matrix_.pattern.close_row();
    }
    for (const LinearRow& row : linear_rows_) write_linear_row(row);
    // Like cones lie together, so that their block reads one stretch of each array, several at a time.
    std::sort(cones_.begin(), cones_.end(), [](const ConeRows& a, const ConeRows& b) {
      return std::tuple(a.kind, a.size, a.first) < std::tuple(b.kind, b.size, b.first);
    });
    for (const ConeRows& cone : cones_) {
      draft_.cone_rows.push_back(
          {cone.kind, draft_.rows(), cone.size, cone.exponent, cone.is_variable, cone.is_curved});
      for (const Expression& row : std::span(conic_rows_).subspan(cone.first, cone.size))
        close_row(-gather(row), kInfinity);
    }
    out_.new_rows_ = draft_.rows() - out_.rows_;
    draft_.add_variables(out_.means_ + length(out_.copies_));
    draft_.own_linear = std::move(matrix_);
  }

  void write_linear_row(const LinearRow& row) {
    const double limit = -gather(row.value);
    if (row.copy < 0) return close_row(limit, kInfinity);
    out_.copies_[row.copy].defining_row = draft_.rows();
    out_.copies_[row.copy].limit = limit;
    for (const Entry& term : terms_) {
      out_.copied_.pattern.index.push_back(term.column);
      out_.copied_.value.push_back(term.value);
    }
    out_.copied_.pattern.close_row();
    terms_.push_back({0, out_.variables_ + out_.means_ + row.copy, -1});
    close_row(limit, limit);
  }

  /// Into terms_, for the next row. Returns the constant.
  double gather(const Expression& expression) {
    double constant = 0;
    for (const auto& [source, coefficient] : expression) {
      if (coefficient == 0) continue;
      if (source >= first_copy()) {
        out_.copies_[source - first_copy()].cone_row = draft_.rows();
        terms_.push_back({0, out_.variables_ + out_.means_ + source - first_copy(), coefficient});
        continue;
      }
      out_.links_.push_back({draft_.rows(), source, coefficient});
      if (source >= out_.entries_) {
        terms_.push_back({0, out_.variables_ + (source - out_.entries_) / 2, coefficient});
        continue;
      }
      const ConeList::Entry& own = draft_.cones.entries[source];
      constant += coefficient * own.offset;
      if (const Index row = row_of(source); row < 0) {
        terms_.push_back({0, own.member, coefficient * own.coefficient});
      } else {
        for (Index k = given_.pattern.start[row]; k < given_.pattern.start[row + 1]; ++k)
          terms_.push_back({0, given_.pattern.index[k], coefficient * own.coefficient * given_.value[k]});
      }
    }
    return constant;
  }

  void close_row(double lower, double upper) {
    // A stable sort would allocate, and two terms add up alike in either order.
    std::sort(terms_.begin(), terms_.end(),
              [](const Entry& a, const Entry& b) { return a.column < b.column; });
    sort_and_merge(terms_);
    if (matrix_.value.size() + terms_.size() > std::numeric_limits<Index>::max() / 2) {
      throw Error(ErrorKind::too_large, "the cones have more entries than 32-bit indices can count");
    }
    for (const Entry& term : terms_) {
      matrix_.pattern.index.push_back(term.column);
      matrix_.value.push_back(term.value);
    }
    terms_.clear();
    matrix_.pattern.close_row();
    draft_.add_row(lower, upper);
  }

  Lowering& out_;
  Draft& draft_;
  const SparseMatrix& given_;
  View point_;
  SemidefiniteForms forms_;
  Index next_mean_ = 0;
  Expressions own_entries_;  // of the cone in hand
  Array<LinearRow> linear_rows_;
  Expressions conic_rows_;
  Array<ConeRows> cones_;  // on conic_rows_
  Array<Entry> terms_;     // of the row in hand
  SparseMatrix matrix_;
};

Lowering::Lowering(Draft& draft, View point, bool may_split)
    : variables_(draft.variables()), rows_(draft.rows()), entries_(length(draft.cones.entries)) {
  Builder(*this, draft, point, may_split).build();
}

/// Point::auxiliary holds the means, then their two duals each.
void Lowering::forward(Point& point) const {
  const bool knows_means = length(point.auxiliary) == 3 * means_;
  const Index added = means_ + length(copies_);
  if (!point.x.empty()) {
    point.x.resize(variables_ + added);
    if (knows_means) std::copy_n(point.auxiliary.begin(), means_, point.x.begin() + variables_);
    for (Index c = 0; c < length(copies_); ++c) {
      const auto term = [&](Index k) { return copied_.value[k] * point.x[copied_.pattern.index[k]]; };
      point.x[variables_ + means_ + c] =
          sum_over(copied_.pattern.start[c], copied_.pattern.start[c + 1], term) - copies_[c].limit;
    }
  }
  if (point.duals.empty()) return;
  Vector wanted = std::move(point.cone_duals);
  wanted.resize(entries_ + 2 * means_);
  if (knows_means)
    std::copy(point.auxiliary.begin() + means_, point.auxiliary.end(), wanted.begin() + entries_);
  point.cone_duals.clear();
  point.duals.insert(point.duals.begin() + variables_, added, 0.0);
  point.duals.resize(point.duals.size() + new_rows_);
  find_row_duals(std::move(wanted), MutableView(point.duals).subspan(variables_ + added));
}

/// Gives the new rows, whose duals are zero, those that carry `wanted` back to the cones' entries.
void Lowering::find_row_duals(Vector wanted, MutableView rows) const {
  // Least squares by Gauss-Seidel. One sweep is exact but for a dual exponential cone, whose error it halves.
  const double size = largest(wanted);
  for (int sweep = 0; sweep < std::numeric_limits<double>::digits && largest(wanted) > kEpsilon * size;
       ++sweep) {
    for (Index first = 0, last = 0; first < length(links_); first = last) {
      while (last < length(links_) && links_[last].target == links_[first].target) ++last;
      const double change =
          sum_over(first, last, [&](Index k) { return links_[k].coefficient * wanted[links_[k].source]; }) /
          sum_over(first, last, [&](Index k) { return links_[k].coefficient * links_[k].coefficient; });
      rows[links_[first].target] += change;
      for (Index k = first; k < last; ++k) wanted[links_[k].source] -= change * links_[k].coefficient;
    }
  }
  for (const Copy& each : copies_) rows[each.cone_row] = rows[each.defining_row];
}

void Lowering::back(Point& point, Claim claim) const {
  const Index all = length(point.x);
  point.auxiliary.assign(point.x.begin() + variables_, point.x.begin() + variables_ + means_);
  point.x.resize(variables_);
  if (claim == Claim::ray) return;
  for (const Copy& each : copies_) {
    if (each.takes_dual_of_cone) point.duals[all + each.defining_row] = point.duals[all + each.cone_row];
  }
  point.cone_duals.assign(entries_ + 2 * means_, 0.0);
  for (const Link& link : links_)
    point.cone_duals[link.source] += link.coefficient * point.duals[all + link.target];
  point.auxiliary.insert(point.auxiliary.end(), point.cone_duals.begin() + entries_, point.cone_duals.end());
  point.cone_duals.resize(entries_);
  point.duals.resize(all + rows_);
  point.duals.erase(point.duals.begin() + variables_, point.duals.begin() + all);
}

void Lowering::carry(Array<Link>& links) const {
  const Index limits = variables_ + rows_;
  const Index added = means_ + length(copies_);
  Array<Link> of_entry(entries_);
  for (const Link& link : links) {
    if (link.target >= limits) of_entry[link.target - limits] = link;
  }
  std::erase_if(links, [&](const Link& link) { return link.target >= limits; });
  for (Link& link : links) link.target += link.target < variables_ ? 0 : added;
  for (const auto& [row, entry, coefficient] : links_) {
    if (entry < entries_)
      links.push_back(
          {variables_ + added + row, of_entry[entry].source, coefficient * of_entry[entry].coefficient});
  }
}

}  // namespace innerpath::core
