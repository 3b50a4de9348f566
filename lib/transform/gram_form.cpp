#include "transform/gram_form.hpp"

#include <utility>

#include "linalg/dense.hpp"

namespace innerpath::core {
namespace {

using Residual = GramForm::Residual;

// For a dense F, m^2 n + m^3 / 3 flops by the rows equal n^3 / 3 by F'F where n^2 is this multiple of m^2.
constexpr double kGramOverRows = 3.5;
// A longer row is dense, unless there are half as many such rows as it has entries.
constexpr Index kShortResidual = 16;
// With a unit diagonal, a pivot of F'F below the first has lost most of its digits. One below the second is
// rounding, and shows columns that are exactly dependent, which does no harm.
constexpr double kPoorPivot = 1e-9;
constexpr double kVanishedPivot = 1e-13;
// A larger F'F is left to the verifier, since its dense factor would cost more than a sparse solve.
constexpr Index kLargestTested = 150;
// With fewer entries, a model is solved in under a millisecond as it is.
constexpr Index kFewestEntries = 1000;

constexpr Index kUnsquared = kObjective - 1;
constexpr Index kUnfit = kObjective - 2;

/// For each variable, the one owner that squares it, if nothing else bends it.
Indices owners_of_squares(const Draft& draft, Index first, Vector& square) {
  const ProblemData& problem = draft.problem;
  Indices owner_of(draft.variables(), kUnsquared);
  for (Index owner = kObjective; owner < draft.rows(); ++owner) {
    for (const auto& [i, j, value] : problem.quadratic(owner)) {
      const bool is_fit = i == j && i >= first && owner_of[i] == kUnsquared && draft.limits.is_free(i);
      owner_of[i] = owner_of[j] = is_fit ? owner : kUnfit;
      square[i] = value;
    }
  }
  for (const SeparableTerm& term : problem.separable) owner_of[term.variable] = kUnfit;
  for (const ConeList::Entry& entry : draft.cones.entries) {
    if (entry.member < draft.variables()) owner_of[entry.member] = kUnfit;
  }
  return owner_of;
}

/// Dense rows stay as they are: each would fill F'F, and costs the factor only one row.
Array<Residual> without_dense_rows(const Pattern& pattern, std::span<const Residual> group) {
  Indices lengths;
  for (const Residual& each : group) lengths.push_back(pattern.count(each.row));
  std::sort(lengths.begin(), lengths.end());
  Array<Residual> kept;
  for (const Residual& each : group) {
    const Index count = pattern.count(each.row);
    const auto peers = lengths.end() - std::lower_bound(lengths.begin(), lengths.end(), count / 2);
    if (count <= kShortResidual || 2 * peers >= count) kept.push_back(each);
  }
  return kept;
}

/// Fills f and `support`, and says whether F'F has few entries beside F F'.
bool is_cheaper(std::span<const Residual> group, WeightedRows& f, Indices& support) {
  const Pattern& pattern = f.matrix.pattern;
  Indices& count = f.place;  // of each column, until it has its place
  double of_columns = 0;
  for (const Residual& each : group) {
    f.rows.push_back(each.row);
    f.weights.push_back(each.square / (each.coefficient * each.coefficient));
    of_columns += std::pow(pattern.count(each.row) - 1, 2);
    for (const Index j : pattern.row(each.row)) {
      if (j != each.variable && count[j]++ < 0) support.push_back(j);
    }
  }
  std::sort(support.begin(), support.end());
  double of_rows = 0;
  for (const Index j : support) of_rows += std::pow(std::exchange(count[j], f.columns++) + 1, 2);
  return std::min(of_columns, std::pow(f.columns, 2)) <=
         kGramOverRows * std::min(of_rows, std::pow(length(group), 2));
}

bool loses_digits(const Array<Entry>& gram, Index size) {
  if (size > kLargestTested) return false;
  Vector dense(static_cast<std::size_t>(size) * size);
  Vector unit(size);
  for (const auto& [i, j, value] : gram) {
    if (i == j && value != 0) unit[i] = 1 / std::sqrt(std::abs(value));
  }
  for (const auto& [i, j, value] : gram) dense[i * size + j] = value * unit[i] * unit[j];
  const Vector pivots = pivots_of(dense, size);
  return std::any_of(pivots.begin(), pivots.end(), [](double pivot) {
    return std::abs(pivot) > kVanishedPivot && std::abs(pivot) < kPoorPivot;
  });
}

}  // namespace

Array<Residual> GramForm::find(const Draft& draft, bool any) {
  const ProblemData& problem = draft.problem;
  const Index n = draft.variables();
  Array<Residual> found;
  const bool is_plain = !any || !problem.functions.empty() || problem.linear.pattern.size() < kFewestEntries;
  const auto is_free = [](double lower) { return lower == -kInfinity; };
  if (problem.residuals == 0 &&
      (is_plain || std::none_of(problem.lower.begin(), problem.lower.end(), is_free)))
    return found;
  Vector square(n);
  const Indices owner_of = owners_of_squares(draft, is_plain ? n - problem.residuals : 0, square);
  if (std::all_of(owner_of.begin(), owner_of.end(), [](Index owner) { return owner < kObjective; }))
    return found;

  const auto& [pattern, values] = problem.linear;
  Indices rows_with(n);
  for (const Index j : pattern.index) ++rows_with[j];
  Array<char> is_unfit = curved_rows(problem);
  for (const ConeList::Entry& entry : draft.cones.entries) {
    if (entry.member >= n) is_unfit[entry.member - n] = 1;
  }
  for (Index row = 0; row < problem.rows(); ++row) {
    if (is_unfit[row] != 0 || !draft.limits.is_fixed(n + row)) continue;
    for (Index k = pattern.start[row + 1] - 1; k >= pattern.start[row]; --k) {
      const Index j = pattern.index[k];
      if (owner_of[j] < kObjective || rows_with[j] != 1 || values[k] == 0) continue;
      found.push_back({j, row, owner_of[j], square[j], values[k]});
      break;
    }
  }
  std::sort(found.begin(), found.end(), [](const Residual& a, const Residual& b) {
    return std::pair(a.owner, a.row) < std::pair(b.owner, b.row);
  });
  return found;
}

GramForm::GramForm(Draft& draft, Array<Residual> candidates) : problem_(draft.problem) {
  Array<Entry> linear;  // for the rows that own squares
  Indices place(draft.variables(), -1);
  for (auto first = candidates.begin(), last = first; first != candidates.end(); first = last) {
    last = std::find_if(first, candidates.end(),
                        [&](const Residual& each) { return each.owner != first->owner; });
    const Array<Residual> group = without_dense_rows(problem_.linear.pattern, {first, last});
    WeightedRows f{problem_.linear, {}, {}, std::move(place)};
    Indices support;
    // A model's own variables go only where F is tall, since a modeller may have added them for a reason.
    // But squares of a matrix variable's entries must be its own, for it to be eliminated.
    const auto is_shift = [&](const Residual& each) { return problem_.linear.pattern.count(each.row) <= 2; };
    if (is_cheaper(group, f, support) && !group.empty() &&
        (is_hidden(group.back()) || length(group) >= 2 * f.columns ||
         (has_semidefinite_cone(problem_) && std::all_of(group.begin(), group.end(), is_shift)))) {
      Array<Entry> gram = gram_matrix(f);
      if (!loses_digits(gram, f.columns)) {
        for (Entry& entry : gram) entry = {support[entry.row], support[entry.column], entry.value};
        substitute_linear_parts(draft, group, f, support, linear);
        replace_squares(draft, group, std::move(gram));
      }
    }
    for (const Index j : support) f.place[j] = -1;
    place = std::move(f.place);
  }
  if (!residuals_.empty()) rewrite_rows(draft, linear);
}

/// With a y + f'x = b, the owner's q y^2 / 2 is w (f'x - b)^2 / 2 for w = q / a^2, and the cost c y is c (b -
/// f'x) / a.
void GramForm::substitute_linear_parts(Draft& draft, std::span<const Residual> group, const WeightedRows& f,
                                       const Indices& support, Array<Entry>& linear) const {
  const auto& [pattern, values] = problem_.linear;
  const Index owner = group[0].owner;
  Vector slope(f.columns);
  double constant = 0;
  for (Index i = 0; i < length(group); ++i) {
    const double b = problem_.row_lower[group[i].row];
    const double cost = std::exchange(draft.cost[group[i].variable], 0) / group[i].coefficient;
    for (Index k = pattern.start[group[i].row]; k < pattern.start[group[i].row + 1]; ++k) {
      if (pattern.index[k] == group[i].variable) continue;
      slope[f.place[pattern.index[k]]] -= f.weights[i] * b * values[k];
      if (cost != 0) draft.cost[pattern.index[k]] -= cost * values[k];
    }
    constant += 0.5 * f.weights[i] * b * b;
    draft.removed_cost += cost * b;
  }
  if (owner == kObjective) {
    for (Index j = 0; j < f.columns; ++j) draft.cost[support[j]] += slope[j];
    draft.removed_cost += constant;
    return;
  }
  for (Index j = 0; j < f.columns; ++j) linear.push_back({owner, support[j], slope[j]});
  draft.limits.lower[draft.variables() + owner] -= constant;
  draft.limits.upper[draft.variables() + owner] -= constant;
}

void GramForm::replace_squares(Draft& draft, std::span<const Residual> group, Array<Entry> gram) {
  for (const Residual& each : group) {
    const Index k = draft.variables() + each.row;
    draft.limits.lower[each.variable] = draft.limits.upper[each.variable] = 0;
    draft.limits.lower[k] = -kInfinity;
    draft.limits.upper[k] = kInfinity;
    draft.is_left_out[each.variable] = draft.is_left_out[k] = 1;
    residuals_.push_back(each);
  }
  std::span<const Entry>& q = draft.quadratics[group[0].owner + 1];
  std::copy_if(q.begin(), q.end(), std::back_inserter(gram),
               [&](const Entry& entry) { return draft.is_left_out[entry.row] == 0; });
  sort_and_merge(gram);
  q = quadratics_.emplace_back(std::move(gram));
}

void GramForm::rewrite_rows(Draft& draft, Array<Entry>& entries) const {
  const auto& [pattern, values] = problem_.linear;
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (Index k = pattern.start[row];
         draft.is_left_out[draft.variables() + row] == 0 && k < pattern.start[row + 1]; ++k)
      entries.push_back({row, pattern.index[k], values[k]});
  }
  draft.own_linear = compress(pattern.rows(), entries);
}

bool GramForm::is_reduced() const {
  return !std::all_of(residuals_.begin(), residuals_.end(),
                      [&](const Residual& each) { return is_hidden(each); });
}

/// A row's dual is what balances the slope along its y.
void GramForm::back(Point& point, Claim claim) const {
  const auto& [pattern, values] = problem_.linear;
  const Index n = problem_.variables();
  const double of_objective = claim != Claim::optimum ? 0 : problem_.maximise ? -1 : 1;
  for (const auto& [y, row, owner, square, coefficient] : residuals_) {
    point.x[y] = 0;
    const double rest = sum_and_scatter(pattern.start[row], pattern.start[row + 1], pattern.index.data(),
                                        values.data(), point.x.data(), 0, nullptr);
    point.x[y] = ((claim == Claim::ray ? 0 : problem_.row_lower[row]) - rest) / coefficient;
    if (claim == Claim::ray) continue;
    const double weight = owner == kObjective ? of_objective : -point.duals[n + owner];
    point.duals[y] = 0;
    point.duals[n + row] = (weight * square * point.x[y] + of_objective * problem_.cost[y]) / coefficient;
  }
}

}  // namespace innerpath::core
