#include "conflict/elastic.hpp"

#include "linalg/packed.hpp"
#include "model/cone_list.hpp"

namespace innerpath::core {
namespace {

/// Entry i of a direction that leads into the cone's interior.
double inward(const Cone& cone, Index i) {
  switch (cone.kind) {
    case ConeKind::second_order:
      return i == 0 ? 1 : 0;
    case ConeKind::rotated:
      return i < 2 ? 1 : 0;
    case ConeKind::exponential:
    case ConeKind::dual_exponential:
      return i < 2 ? 1 : -1;
    case ConeKind::semidefinite: {
      // From a diagonal entry on, a packed matrix of a lower order is left.
      const Index rest = cone.size() - i;
      return packed_size(order_of(rest)) == rest ? 1 : 0;
    }
    case ConeKind::power:
    case ConeKind::dual_power:
      break;
  }
  return i < length(cone.weights) ? 1 : 0;
}

}  // namespace

double& limit_in(ProblemData& problem, Constraint limit) {
  const bool is_lower = limit.kind == Constraint::Kind::lower;
  const Index row = limit.index - problem.variables();
  return row < 0 ? (is_lower ? problem.lower : problem.upper)[limit.index]
                 : (is_lower ? problem.row_lower : problem.row_upper)[row];
}

void drop_limit(ProblemData& problem, Constraint limit) {
  limit_in(problem, limit) = limit.kind == Constraint::Kind::lower ? -kInfinity : kInfinity;
}

ProblemData without_objective(ProblemData problem) {
  const Limits limits = limits_of(problem);
  std::copy_n(limits.lower.begin(), problem.variables(), problem.lower.begin());
  const auto is_objectives = [](const auto& part) { return part.owner == kObjective; };
  problem.maximise = false;
  problem.constant = 0;
  fill(problem.cost, 0);
  problem.objective_quadratic.clear();
  std::erase_if(problem.squares, is_objectives);
  std::erase_if(problem.separable, is_objectives);
  std::erase_if(problem.functions, is_objectives);
  return problem;
}

std::vector<Constraints> limits_of_recognised_cones(const ProblemData& problem) {
  const ConeList cones(problem);
  std::vector<Constraints> all;
  if (cones.written_as_rows().empty()) return all;
  const Index n = problem.variables();
  const Limits limits = limits_of(problem);
  const Array<char> is_curved = curved_rows(problem);
  std::vector<Constraints> signs(n);
  for (Index k = 0; k < length(limits.lower); ++k) {
    if (k >= n && (is_curved[k - n] != 0 || problem.linear.pattern.count(k - n) != 1)) continue;
    Constraints& own = signs[k < n ? k : problem.linear.pattern.row(k - n)[0]];
    if (!own.empty() || (limits.lower[k] < 0 && limits.upper[k] > 0)) continue;
    own.push_back({limits.lower[k] >= 0 ? Constraint::Kind::lower : Constraint::Kind::upper, k});
  }
  for (const ConeList::Item& cone : cones.written_as_rows()) {
    Constraints& own = all.emplace_back();
    own.push_back(
        {problem.row_upper[cone.row] < kInfinity ? Constraint::Kind::upper : Constraint::Kind::lower,
         n + cone.row});
    for (const ConeList::Entry& head : cones.entries_of(cone).first(cone.kind == ConeKind::rotated ? 2 : 1))
      own.insert(own.end(), signs[head.member].begin(), signs[head.member].end());
  }
  return all;
}

Elastic::Elastic(const ProblemData& problem)
    : given_(problem), out_(problem), is_curved_(curved_rows(problem)) {
  out_.variable_names.clear();
  out_.row_names.clear();
  for (SmoothFunction& function : out_.functions) function.see_only(problem.variables());
  const auto& [pattern, values] = problem.linear;
  for (Index row = 0; row < problem.rows(); ++row) {
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k)
      entries_.push_back({row, pattern.index[k], values[k]});
  }
}

Index Elastic::add_variable(double cost) {
  costs_.push_back(cost);
  return given_.variables() + length(costs_) - 1;
}

Index Elastic::copy_as_row(Index stacked) {
  const auto& [pattern, values] = given_.linear;
  const Index row = stacked - given_.variables();
  if (row < 0) entries_.push_back({out_.rows(), stacked, 1});
  for (Index k = row < 0 ? 0 : pattern.start[row]; row >= 0 && k < pattern.start[row + 1]; ++k)
    entries_.push_back({out_.rows(), pattern.index[k], values[k]});
  out_.row_lower.push_back(-kInfinity);
  out_.row_upper.push_back(kInfinity);
  out_.row_quadratic.emplace_back();
  return out_.rows() - 1;
}

/// A linear row is copied, since its other limit and its cones must not move. A curved row has neither.
Index Elastic::soften(Constraint constraint, Index variable, double rate) {
  const Index n = given_.variables();
  if (constraint.kind == Constraint::Kind::cone) {
    Cone& cone = out_.cones[constraint.index];
    for (Index i = 0; i < cone.size(); ++i) {
      cone.members[i] = copy_as_row(cone.stacked(i, n));
      if (inward(cone, i) != 0) entries_.push_back({cone.members[i], variable, rate * inward(cone, i)});
    }
    cone.on_rows = true;
    return -1;
  }
  Index row = constraint.index - n;
  if (row < 0 || is_curved_[row] == 0) {
    row = copy_as_row(constraint.index);
    const double limit = limit_in(out_, constraint);
    limit_in(out_, {constraint.kind, n + row}) = limit;
    drop_limit(out_, constraint);
  }
  entries_.push_back({row, variable, constraint.kind == Constraint::Kind::lower ? rate : -rate});
  return row;
}

ProblemData Elastic::finish() && {
  out_.cost.insert(out_.cost.end(), costs_.begin(), costs_.end());
  out_.lower.resize(out_.cost.size(), 0);
  out_.upper.resize(out_.cost.size(), kInfinity);
  out_.linear = compress(out_.rows(), entries_);
  return std::move(out_);
}

}  // namespace innerpath::core
