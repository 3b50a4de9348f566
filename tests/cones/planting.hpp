#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core::planted {

/// What every planter builds on: a problem that grows round a point x and its duals.
class Planting {
 protected:
  explicit Planting(Index variables) : problem_(variables, 0), force_(variables) {}

  /// A free row with this dual. Returns its level at x.
  double add_row(const Vector& a, double dual) {
    for (Index j = 0; j < length(a); ++j) {
      if (a[j] != 0) entries_.push_back({problem_.rows(), j, a[j]});
    }
    add_scaled(force_, dual, a);
    problem_.row_lower.push_back(-kInfinity);
    problem_.row_upper.push_back(kInfinity);
    problem_.row_quadratic.emplace_back();
    return dot(a, x_);
  }

  /// Adds exp(x_j) to the objective for each of `smooth`. Then takes the slopes of those and of the quadratic
  /// part out of the costs, so that the gradient at x is what the costs were. Returns the objective at x.
  double bend_objective(const Indices& smooth) {
    Vector& cost = problem_.cost;
    double curved = 0;
    for (const Entry& entry : problem_.objective_quadratic) {
      cost[entry.row] -= entry.value * x_[entry.column];
      if (entry.row != entry.column) cost[entry.column] -= entry.value * x_[entry.row];
      curved += (entry.row == entry.column ? 0.5 : 1) * entry.value * x_[entry.row] * x_[entry.column];
    }
    for (const Index j : smooth) {
      problem_.separable.push_back(
          {.owner = kObjective, .variable = j, .kind = TermKind::exponential, .weight = 1, .parameter = 1});
      cost[j] -= std::exp(x_[j]);
      curved += std::exp(x_[j]);
    }
    return dot(cost, x_) + curved;
  }

  ProblemData problem_;
  std::vector<Entry> entries_;  // of the linear rows
  Vector x_;
  Vector force_;  // J'y + z
  double priced_slack_ = 0;
};

}  // namespace innerpath::core::planted
