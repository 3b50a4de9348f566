#include "verify/linearisation.hpp"

#include <numeric>
#include <utility>

#include "linalg/dispatch.hpp"

namespace innerpath::core {
namespace {

// A quadratic is summed again, with compensation, if its terms are this multiple of what they leave.
constexpr double kTermsOverSum = 1e3;

}  // namespace

Linearisation::Linearisation(const ProblemData& given, const ConeList& given_cones, double relative_tolerance)
    : problem(given),
      cones(given_cones),
      limits(limits_of(given)),
      value(rows() + 1),
      terms(rows() + 1),
      quadratic_terms(rows() + 1),
      gradient(variables()),
      of_objective{Vector(variables()), Vector(variables())},
      of_rows(of_objective),
      always_compensates_(relative_tolerance < kTermsOverSum * kEpsilon),
      product_(variables()) {
  list_supports();
  for (const SmoothFunction& function : problem.functions) {
    callback_gradient_.resize(std::max(callback_gradient_.size(), function.variables.size()));
    callback_hessian_.resize(std::max(callback_hessian_.size(), function.hessian_rows.size()));
  }
}

void Linearisation::list_supports() {
  Array<Entry> smooth_entries;
  for (const SeparableTerm& term : problem.separable) {
    if (term.owner != kObjective) smooth_entries.push_back({term.owner, term.variable, 0});
  }
  for (const SmoothFunction& function : problem.functions) {
    if (function.owner == kObjective) continue;
    for (const Index j : function.variables) smooth_entries.push_back({function.owner, j, 0});
  }
  const Pattern smooth = compress(smooth_entries.empty() ? 0 : rows(), smooth_entries).pattern;

  Pattern& supports = curved_.pattern;
  supports.start.reserve(rows() + 1);
  Indices last_row(variables(), -1);
  for (Index row = 0; row < rows(); supports.close_row(), ++row) {
    const std::span<const Index> in_terms =
        smooth_entries.empty() ? std::span<const Index>() : smooth.row(row);
    if (problem.row_quadratic[row].empty() && in_terms.empty()) continue;
    const auto include = [&](Index j) {
      if (last_row[j] != row) supports.index.push_back(j);
      last_row[j] = row;
    };
    for (const Index j : problem.linear.pattern.row(row)) include(j);
    for (const Index j : in_terms) include(j);
    for (const Entry& entry : problem.row_quadratic[row]) {
      include(entry.row);
      include(entry.column);
    }
    if (!in_terms.empty())
      std::sort(supports.index.begin() + supports.start.back() + problem.linear.pattern.count(row),
                supports.index.end());
  }
  curved_.value.resize(supports.size());
}

void Linearisation::list_columns() const {
  const auto for_each_entry = [&](const auto& visit) {
    for (Index row = 0; row < rows(); ++row) {
      const Pattern& own = is_curved(row) ? curved_.pattern : problem.linear.pattern;
      for (Index k = own.start[row]; k < own.start[row + 1]; ++k)
        visit(row, own.index[k], is_curved(row) ? ~k : k);
    }
  };
  Indices next(variables() + 2, 0);
  for_each_entry([&](Index, Index j, Index) { ++next[j + 2]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  columns_.resize(next.back());
  for_each_entry([&](Index row, Index j, Index place) { columns_[next[j + 1]++] = {row, place}; });
  column_start_ = std::move(next);
}

double Linearisation::linear_coefficient(Index row, Index variable) const {
  const Pattern& pattern = problem.linear.pattern;
  const auto place = std::lower_bound(pattern.row(row).begin(), pattern.row(row).end(), variable);
  return place != pattern.row(row).end() && *place == variable
             ? problem.linear.value[&*place - pattern.index.data()]
             : 0;
}

void Linearisation::move_to(View x, View weight) {
  for (Curvature* own : {&of_objective, &of_rows}) {
    fill(own->diagonal, 0);
    fill(own->times_x, 0);
  }
  dispatched([&] {
    std::span<const ConeList::Item> as_rows = cones.written_as_rows();
    for (Index row = 0; row < rows(); ++row) {
      if (is_curved(row)) {
        const bool is_cone = !as_rows.empty() && as_rows.front().row == row;
        if (is_cone) as_rows = as_rows.subspan(1);
        evaluate_curved(row, x, is_cone || weight.empty() ? 0 : std::abs(weight[row]));
        continue;
      }
      CompensatedSum sum;
      double size = 0;
      along_row(row, [&](Index j, double slope) {
        sum.add_product(slope, x[j]);
        size += std::abs(slope * x[j]);
      });
      value[row] = sum;
      terms[row] = size;
    }
    evaluate_curved(rows(), x, weight.empty() ? 0 : std::abs(weight.back()));
  });
  add_smooth_terms(x, weight);
}

/// Into product_. Returns the sum of the magnitudes of the terms of x'Qx.
template <bool kCompensates>
double Linearisation::multiply(const Quadratic& q, View x, double weight, Curvature& curvature) {
  double size = 0;
  for (Index first = 0, last = 0; first < length(q); first = last) {
    const Index i = q[first].row;
    const double own = x[i];
    CompensatedSum sum = product_[i];
    double magnitudes = 0;
    for (; last < length(q) && q[last].row == i; ++last) {
      const auto [unused, j, entry] = q[last];
      magnitudes += std::abs(entry * x[j]);
      kCompensates ? sum.add_product(entry, x[j]) : static_cast<void>(sum.high += entry * x[j]);
      if (j == i) {
        curvature.diagonal[i] += weight * std::abs(entry);
        continue;
      }
      kCompensates ? product_[j].add_product(entry, own) : static_cast<void>(product_[j].high += entry * own);
      curvature.times_x[j] += weight * std::abs(entry * own);
    }
    product_[i] = sum;
    curvature.times_x[i] += weight * magnitudes;
    size += magnitudes * std::abs(own);
  }
  return size;
}

/// The linear and quadratic parts. Q x is the bulk of the work, so it is compensated only if it cancels.
void Linearisation::evaluate_curved(Index function, View x, double weight) {
  const bool is_objective = function == rows();
  const Quadratic& q = problem.quadratic(is_objective ? kObjective : function);
  Curvature& curvature = is_objective ? of_objective : of_rows;
  const Index first = is_objective ? 0 : curved_.pattern.start[function];
  const Index count = is_objective ? variables() : curved_.pattern.count(function);
  const View linear = is_objective ? View(problem.cost)
                                   : View(problem.linear.value)
                                         .subspan(problem.linear.pattern.start[function],
                                                  problem.linear.pattern.count(function));
  const auto add_up = [&] {
    CompensatedSum sum{is_objective ? problem.constant : 0};
    double size = 0;
    for (Index k = 0; k < count; ++k) {
      const Index j = is_objective ? k : curved_.pattern.index[first + k];
      CompensatedSum slope{k < length(linear) ? linear[k] : 0};
      if (slope.high != 0) sum.add_product(slope.high, x[j]);
      if (!q.empty()) {
        const CompensatedSum own = std::exchange(product_[j], {});
        sum.add_product(own.high, 0.5 * x[j]);
        sum.low += own.low * 0.5 * x[j];
        slope.add(own.high);
        slope.low += own.low;
      }
      is_objective ? static_cast<void>(gradient[j] = slope)
                   : static_cast<void>(curved_.value[first + k] = slope.value());
      size += std::abs(slope.value() * x[j]);
    }
    value[function] = sum;
    terms[function] = size;
  };
  if (!always_compensates_) {
    const double size = quadratic_terms[function] = multiply<false>(q, x, weight, curvature);
    add_up();
    if (!(size > kTermsOverSum * (is_objective ? std::abs(value[function].value()) : terms[function])))
      return;
  }
  quadratic_terms[function] = multiply<true>(q, x, always_compensates_ ? weight : 0, curvature);
  add_up();
}

void Linearisation::add_smooth_terms(View x, View weight) {
  const auto function_of = [&](Index owner) { return owner == kObjective ? rows() : owner; };
  const auto add_value = [&](Index owner, double term) {
    value[function_of(owner)].add(term == kInfinity ? std::numeric_limits<double>::quiet_NaN() : term);
    terms[function_of(owner)] += std::abs(term);
  };
  const auto add_slope = [&](Index owner, Index j, double term) {
    terms[function_of(owner)] += std::abs(term * x[j]);
    if (owner == kObjective) return gradient[j].add(term);
    // A support is two sorted runs: the linear part's variables, and the others.
    const auto support = curved_.pattern.row(owner);
    const auto others = support.begin() + problem.linear.pattern.count(owner);
    auto place = std::lower_bound(support.begin(), others, j);
    if (place == others || *place != j) place = std::lower_bound(others, support.end(), j);
    curved_.value[curved_.pattern.start[owner] + (place - support.begin())] += term;
  };
  const auto add_curvature = [&](Index owner, Index i, Index j, double entry) {
    if (weight.empty() || weight[function_of(owner)] == 0) return;
    Curvature& own = owner == kObjective ? of_objective : of_rows;
    const double size = std::abs(weight[function_of(owner)] * entry);
    own.times_x[i] += size * std::abs(x[j]);
    (i == j ? own.diagonal[i] : own.times_x[j]) += i == j ? size : size * std::abs(x[i]);
  };

  for (const SeparableTerm& term : problem.separable) {
    const Derivatives d = differentiate(term, x[term.variable]);
    add_value(term.owner, d.value);
    add_slope(term.owner, term.variable, d.first);
    add_curvature(term.owner, term.variable, term.variable, d.second);
  }
  for (const SmoothFunction& smooth : problem.functions) {
    const MutableView slopes = MutableView(callback_gradient_).first(smooth.variables.size());
    const MutableView hessian = MutableView(callback_hessian_).first(smooth.hessian_rows.size());
    double result = 0;
    if (!call(smooth, x, result, slopes, hessian)) {
      add_value(smooth.owner, kInfinity);
      continue;
    }
    add_value(smooth.owner, result);
    for (Index k = 0; k < length(slopes); ++k) add_slope(smooth.owner, smooth.variables[k], slopes[k]);
    for (Index k = 0; k < length(hessian); ++k)
      add_curvature(smooth.owner, smooth.hessian_rows[k], smooth.hessian_columns[k], hessian[k]);
  }
}

}  // namespace innerpath::core
