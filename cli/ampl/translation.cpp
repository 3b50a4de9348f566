#include "translation.hpp"

#include <cmath>

#include "catalogue.hpp"

namespace innerpath::cli {
namespace {

constexpr double kInfiniteLimit = 1e20;
// The square of a longer expression is cheaper through a variable than multiplied out.
constexpr std::size_t kLongestExpanded = 8;
// Multiplied out, (x - c)^2 is a difference of terms like c^2. They may be this many times the row's limit.
constexpr double kMostCancellation = 1e5;

void append(Matrix& triplets, Triplet entry) {
  triplets.rows.push_back(entry.row);
  triplets.columns.push_back(entry.column);
  triplets.values.push_back(entry.value);
}

}  // namespace

Translation::Translation(NlModel model, bool adds_variables)
    : model_(std::move(model)), adds_variables_(adds_variables), problem_(variable_count(), row_count()) {
  for (Index j = 0; j < variable_count(); ++j) problem_.set_variable_name(j, model_.variable_names[j]);
  for (Index row = 0; row < row_count(); ++row) problem_.set_row_name(row, model_.row_names[row]);
  problem_.set_sense(model_.maximise ? Sense::maximise : Sense::minimise);
  free_crossed_limits();
  problem_.set_bounds(model_.lower, model_.upper);

  std::vector<Expansion> bodies;
  for (const Index body : model_.bodies) bodies.push_back(model_.expressions.expand(body));
  find_definitions(bodies);
  for (Index k = 0; k <= row_count(); ++k) add_body(k < row_count() ? k : kObjective, std::move(bodies[k]));

  const Index n = problem_.variable_count();
  for (const double level : added_levels_) problem_.add_row(level, level);
  linear_.row_count = problem_.row_count();
  linear_.column_count = n;
  problem_.set_linear(linear_);
  for (const auto& [owner, entries] : std::exchange(quadratics_, {}))
    problem_.set_quadratic(owner, Matrix::triplets(n, n, entries), Triangle::upper);
  if (!general_.empty()) functions_.emplace(model_, std::move(general_), problem_);
  model_.expressions = Expressions(0);
}

/// The library's setters take none, though they only make a model infeasible.
void Translation::free_crossed_limits() {
  for (Index j = 0; j < variable_count(); ++j) {
    if (!(model_.lower[j] > model_.upper[j])) continue;
    crossed_ = "variable '" + model_.variable_names[j] + "'";
    model_.upper[j] = kInfinity;
  }
  for (Index row = 0; row < row_count(); ++row) {
    if (!(model_.row_lower[row] > model_.row_upper[row])) continue;
    crossed_ = model_.describe(row);
    model_.row_upper[row] = kInfinity;
  }
}

/// The objective pushes such a variable one way, so the equality needs only the side that stops it.
void Translation::find_definitions(const std::vector<Expansion>& bodies) {
  const auto is_curved_equality = [&](Index row) {
    return !bodies[row].others.empty() && model_.row_lower[row] == model_.row_upper[row];
  };
  std::vector<Index> rows;
  for (Index row = 0; row < row_count(); ++row) {
    if (is_curved_equality(row)) rows.push_back(row);
  }
  if (rows.empty()) return;
  const Expressions& nodes = model_.expressions;
  const std::vector<int> uses = nodes.count_uses(variable_count());
  std::vector<double> costs(variable_count());
  for (const auto [cost, j] : nodes.operands_of(model_.bodies.back())) {
    if (j < variable_count()) costs[j] = model_.maximise ? -cost : cost;
  }
  for (const Index row : rows) {
    const std::span<const Operand> linear = nodes.operands_of(model_.bodies[row]);
    const auto found = std::find_if(linear.begin(), linear.end(), [&](const Operand& each) {
      const Index j = each.node;
      return j < variable_count() && costs[j] != 0 && uses[j] == 2 && model_.lower[j] < model_.upper[j];
    });
    if (found == linear.end()) continue;
    definitions_.push_back({row, *found, model_.row_lower[row]});
    const bool keeps_lower = costs[found->node] * found->factor > 0;
    (keeps_lower ? model_.row_upper : model_.row_lower)[row] = keeps_lower ? kInfinity : -kInfinity;
  }
}

/// 1 for convex, -1 for concave, and 0 for a row without limits.
double Translation::required_curvature(Index owner) const {
  if (owner == kObjective) return model_.maximise ? -1 : 1;
  const bool has_lower = model_.row_lower[owner] > -kInfiniteLimit;
  const bool has_upper = model_.row_upper[owner] < kInfiniteLimit;
  if (has_lower && has_upper) {
    throw Error(ErrorCode::nonconvex,
                model_.describe(owner) + (model_.row_lower[owner] == model_.row_upper[owner]
                                              ? " is a nonlinear equality, which is not convex"
                                              : " is curved and has two sides, which is not convex"));
  }
  return has_upper ? 1 : has_lower ? -1 : 0;
}

void Translation::refuse_curvature(Index owner, const std::string& evidence) const {
  const char* required = required_curvature(owner) > 0 ? " must be convex, but " : " must be concave, but ";
  throw Error(ErrorCode::nonconvex, model_.describe(owner) + required + evidence);
}

void Translation::add_body(Index owner, Expansion body) {
  const std::vector<Operand> curved = std::move(body.others);
  Sum sum{{body.constant, std::move(body.linear), {}}, {}};
  if (!curved.empty() && !add_known_terms(owner, curved, sum)) {
    general_.push_back({owner, model_.expressions.sum(curved), required_curvature(owner)});
  }
  if (!sum.quadratic.empty()) quadratics_.emplace_back(owner, std::move(sum.quadratic));
  const double constant = sum.affine.constant;
  if (owner == kObjective) {
    std::vector<double> costs(problem_.variable_count());
    for (const auto [cost, j] : sum.affine.linear) costs[j] += cost;
    problem_.set_costs(costs);
    return problem_.set_constant(constant);
  }
  for (const auto [value, j] : sum.affine.linear) append(linear_, {owner, j, value});
  row_constants_.push_back(constant);
  if (!curved.empty()) curved_rows_.push_back(owner);
  problem_.set_row_bounds_of(owner, model_.row_lower[owner] - constant, model_.row_upper[owner] - constant);
}

/// False, with nothing added, unless the library can take each term by itself.
bool Translation::add_known_terms(Index owner, const std::vector<Operand>& terms, Sum& sum) {
  const double sign = required_curvature(owner);
  std::vector<KnownTerm> known;
  for (const Operand term : terms) {
    std::optional<KnownTerm> found = recognise(model_, term);
    if (!found) return false;
    known.push_back(std::move(*found));
  }
  const auto is_quadratic = [](const KnownTerm& term) { return term.factor || term.is_square(); };
  const auto is_wrong = [&](const KnownTerm& term) { return term.curvature() * sign < 0; };
  if (std::all_of(known.begin(), known.end(), is_wrong) &&
      !std::all_of(known.begin(), known.end(), is_quadratic))
    refuse_curvature(owner, "each of its terms curves the other way");

  // A square may stand apart only if Q does not need it to be semidefinite.
  const bool may_part =
      adds_variables_ && std::none_of(known.begin(), known.end(), [&](const KnownTerm& term) {
        return is_quadratic(term) && term.curvature() != sign;
      });
  const double limit = owner == kObjective || sign == 0 ? 0
                       : sign > 0                       ? model_.row_upper[owner]
                                                        : model_.row_lower[owner];
  const double room = std::abs(limit - sum.affine.constant);
  const auto would_cancel = [&](const KnownTerm& term) {
    return term.is_square() && std::abs(term.weight) * std::pow(term.argument.constant, 2) >
                                   kMostCancellation * std::max(1.0, room);
  };
  for (KnownTerm& term : known) {
    const bool fits = is_quadratic(term)
                          ? may_part || !would_cancel(term)
                          : term.curvature() == sign && (reduce_to_variable(term) || adds_variables_);
    if (!fits) return false;
  }
  for (const KnownTerm& term : known) {
    const Expansion& y = term.argument;
    if (term.is_square() && may_part && (y.linear.size() > kLongestExpanded || would_cancel(term))) {
      const Index j = variable_for(y);
      sum.quadratic.push_back({j, j, 2 * term.weight});
    } else if (term.factor || term.is_square()) {
      add_product(term.weight, y, term.factor ? *term.factor : y, sum);
    } else {
      const Index j = variable_for(y);
      problem_.add_term({owner, j, term.kind, term.weight, term.parameter});
      if (term.slope != 0) sum.affine.linear.push_back({term.slope, j});
      sum.affine.constant += term.constant;
    }
  }
  return true;
}

void Translation::add_product(double weight, const Expansion& a, const Expansion& b, Sum& sum) const {
  model_.expressions.count_steps(a.linear.size() * b.linear.size());
  sum.affine.constant += weight * a.constant * b.constant;
  for (const auto& [first, second] : {std::pair{&a, &b}, {&b, &a}}) {
    if (second->constant == 0) continue;
    for (const auto [value, j] : first->linear)
      sum.affine.linear.push_back({weight * second->constant * value, j});
  }
  for (const auto [s, i] : a.linear) {
    for (const auto [t, j] : b.linear)
      sum.quadratic.push_back({std::min(i, j), std::max(i, j), (i == j ? 2 : 1) * weight * s * t});
  }
}

Index Translation::variable_for(const Expansion& affine) {
  if (affine.linear.size() == 1 && affine.linear[0].factor == 1 && affine.constant == 0)
    return affine.linear[0].node;
  const Index row = row_count() + static_cast<Index>(added_levels_.size());
  const Index y = problem_.add_variable();
  for (const auto [value, j] : affine.linear) append(linear_, {row, j, value});
  append(linear_, {row, y, -1});
  added_levels_.push_back(-affine.constant);
  return y;
}

}  // namespace innerpath::cli
