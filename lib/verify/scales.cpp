#include "verify/scales.hpp"

#include "linalg/dispatch.hpp"
#include "model/tolerances.hpp"
#include "verify/sizes.hpp"

namespace innerpath::core {

Scales::Scales(const Linearisation& point) {
  for (Side* side : {&primal, &dual}) {
    side->terms.resize(point.limits.lower.size());
    side->finest.resize(point.limits.lower.size());
  }
}

void Scales::take_own_sizes(const Linearisation& point, View x) {
  const Index n = point.variables();
  for (Index j = 0; j < n; ++j) primal.terms[j] = std::abs(x[j]);
  std::copy_n(point.terms.begin(), point.rows(), primal.terms.begin() + n);
  primal.size = primal.terms;
  dual.size = dual.terms;
  objective = Tolerances::objective_size(point.value.back().value(), point.problem.constant);
  least_objective = 0;
  if (!is_finest_known_) dispatched([&] { find_finest(point); });
}

/// A limit reaches the rows two steps away, through a variable, and a cost the variables two steps away.
void Scales::find_finest(const Linearisation& point) {
  const Index n = point.variables();
  const Array<char> in_primal = find_informative(point, Sizes::Of::primal);
  const Array<char> in_dual = find_informative(point, Sizes::Of::dual);
  // Until the end, a variable holds one over its limit, so that no entry needs a division.
  Vector inverse_cost(n);
  for (Index j = 0; j < n; ++j) {
    primal.finest[j] = 1 / finest_limit(point.limits, j);
    dual.finest[j] = nonzero_size(point.problem.cost[j]);
    inverse_cost[j] = in_dual[j] != 0 ? 1 / dual.finest[j] : 0;
  }
  is_finest_known_ = true;
  for (Index row = 0; row < point.rows(); ++row) {
    is_finest_known_ = is_finest_known_ && !point.is_curved(row);
    primal.finest[n + row] = finest_limit(point.limits, n + row);
    if (in_primal[n + row] == 0) continue;
    const double inverse_limit = 1 / primal.finest[n + row];
    double most = 0;
    point.along_row(row, [&](Index j, double slope) {
      primal.finest[j] = std::max(primal.finest[j], std::abs(slope) * inverse_limit);
      most = std::max(most, std::abs(slope) * inverse_cost[j]);
    });
    dual.finest[n + row] = 1 / most;
  }
  for (Index j = 0; j < n; ++j) primal.finest[j] = in_primal[j] != 0 ? 1 / primal.finest[j] : kInfinity;
  for (const auto& [member, coefficient, offset] : point.cones.entries)
    primal.finest[member] = std::min(primal.finest[member], nonzero_size(offset / coefficient));
  for (Index row = 0; row < point.rows(); ++row) {
    if (in_primal[n + row] == 0) continue;
    double least = primal.finest[n + row];
    point.along_row(row, [&, of_dual = dual.finest[n + row]](Index j, double slope) {
      if (slope == 0) return;
      least = std::min(least, std::abs(slope) * primal.finest[j]);
      dual.finest[j] = std::min(dual.finest[j], std::abs(slope) * of_dual);
    });
    primal.finest[n + row] = least;
  }
}

/// Sizes come from the limits that x reaches, then from those that it does not, and last from the units.
void Scales::borrow_primal(const Linearisation& point, View x) {
  const ProblemData& problem = point.problem;
  const Limits& limits = point.limits;
  const Index n = point.variables();
  Sizes sizes(point, Sizes::Of::primal, primal.terms);
  for (Index k = 0; k < length(primal.terms); ++k) {
    const double limit = finest_limit(limits, k);
    if (limits.lower[k] > 0 || limits.upper[k] < 0 || 2 * std::abs(point.beyond(x, k, 0)) >= limit)
      sizes.anchor(k, limit);
  }
  // Where cost and curvature balance is as good as a limit.
  for (Index j = 0; j < n && !problem.objective_quadratic.empty(); ++j) {
    if (2 * primal.terms[j] * point.of_objective.diagonal[j] >= nonzero_size(problem.cost[j]))
      sizes.anchor(j, 0);
  }
  for (const ConeList::Entry& entry : point.cones.entries) {
    if (entry.offset != 0) sizes.anchor(entry.member, std::abs(entry.offset));
  }
  sizes.spread();
  for (Index k = 0; k < length(primal.terms) && !sizes.is_complete(); ++k) {
    if (finest_limit(limits, k) < kInfinity) sizes.anchor(k, finest_limit(limits, k));
  }
  sizes.spread();
  // Where a row's slope and its curvature balance.
  for (Index row = 0; row < point.rows() && !sizes.is_complete(); ++row) {
    for (const Entry& entry : problem.row_quadratic[row]) {
      if (entry.row != entry.column || sizes.has(entry.row)) continue;
      const double balance = nonzero_size(point.linear_coefficient(row, entry.row)) / std::abs(entry.value);
      if (balance < kInfinity) sizes.anchor(entry.row, balance);
    }
  }
  sizes.spread();
  for (Index j = 0; j < n; ++j) sizes.anchor(j, 1);
  sizes.spread();
  primal.size = sizes.sizes();

  // The least that the objective changes when one variable moves by its size; 1 if nothing changes it.
  least_objective = kInfinity;
  for (Index j = 0; j < n; ++j) {
    const double slope = std::abs(point.gradient[j].value());
    const double curvature = point.of_objective.diagonal[j];
    const auto change = [&](double size) { return size * (slope + size * curvature); };
    if (limits.is_fixed(j) || slope + curvature == 0 || change(primal.terms[j]) >= least_objective) continue;
    least_objective = std::min(least_objective, change(sizes.least(j)));
  }
  if (least_objective == kInfinity) least_objective = 1;
}

/// The dual sizes come from the costs that the rows balance, and from curvature.
void Scales::borrow_sizes(const Linearisation& point, View x, std::span<const CompensatedSum> reduced_cost) {
  borrow_primal(point, x);
  const Index n = point.variables();
  Sizes sizes(point, Sizes::Of::dual, dual.terms);
  for (Index j = 0; j < n; ++j) {
    const double slope = point.gradient[j].value();
    const bool is_balanced = slope != 0 && 2 * std::abs(reduced_cost[j].value()) <= std::abs(slope);
    if (point.of_objective.diagonal[j] > 0 || is_balanced) sizes.anchor(j, curved_size(point, j));
  }
  sizes.spread();
  for (Index j = 0; j < n; ++j) {
    if (point.gradient[j].value() != 0) sizes.anchor(j, 0);
  }
  sizes.spread();
  for (Index j = 0; j < n; ++j) sizes.anchor(j, std::max(objective, least_objective) / primal.size[j]);
  dual.size = sizes.sizes();
}

}  // namespace innerpath::core
