#pragma once

#include "model/problem_data.hpp"

/// Measures answers to LPs, QPs and QCQPs from the caller's data alone, with none of the solver's code.
namespace innerpath::checker {

using core::Index;
using core::kInfinity;
using core::largest;
using core::Limits;
using core::ProblemData;
using core::Vector;
using core::View;

inline Vector stack(View top, View bottom) {
  Vector stacked(top.begin(), top.end());
  stacked.insert(stacked.end(), bottom.begin(), bottom.end());
  return stacked;
}

/// Q x, from the upper triangle. Far along Q's null space its terms cancel, so they take further digits.
inline Vector times(const core::Quadratic& quadratic, View x) {
  std::vector<long double> sums(x.size());
  for (const core::Entry& entry : quadratic) {
    const long double value = entry.value;
    sums[entry.row] += value * x[entry.column];
    if (entry.row != entry.column) sums[entry.column] += value * x[entry.row];
  }
  Vector product;
  for (const long double sum : sums) product.push_back(static_cast<double>(sum));
  return product;
}

inline double objective(const ProblemData& problem, View x) {
  return problem.constant + core::dot(problem.cost, x) +
         core::dot(times(problem.objective_quadratic, x), x) / 2;
}

/// The stacked functions [x; rows] at a point.
struct Linearisation {
  Vector value;
  Vector size;  // sum |gradient * x|, the scale of a violation
  std::vector<Vector> row_gradients;

  Linearisation(const ProblemData& problem, View x) : value(x.begin(), x.end()) {
    for (const double entry : x) size.push_back(std::abs(entry));
    const core::SparseMatrix& linear = problem.linear;
    for (Index row = 0; row < problem.rows(); ++row) {
      Vector gradient = times(problem.row_quadratic[row], x);
      value.push_back(core::dot(gradient, x) / 2);
      for (Index k = linear.pattern.start[row]; k < linear.pattern.start[row + 1]; ++k) {
        gradient[linear.pattern.index[k]] += linear.value[k];
        value.back() += linear.value[k] * x[linear.pattern.index[k]];
      }
      size.push_back(0);
      for (std::size_t j = 0; j < x.size(); ++j) size.back() += std::abs(gradient[j] * x[j]);
      row_gradients.push_back(gradient);
    }
  }

  /// J'y + z, for stacked duals [z; y].
  Vector combine(View duals) const {
    const std::size_t variables = value.size() - row_gradients.size();
    Vector sum = stack(duals.first(variables), {});
    for (std::size_t row = 0; row < row_gradients.size(); ++row) {
      core::add_scaled(sum, duals[variables + row], row_gradients[row]);
    }
    return sum;
  }

  /// The largest relative violation of the limits.
  double violation(const Limits& limits) const {
    Vector excess(value.size());
    for (std::size_t k = 0; k < value.size(); ++k) {
      excess[k] = (value[k] - std::clamp(value[k], limits.lower[k], limits.upper[k])) / (1 + size[k]);
    }
    return largest(excess);
  }
};

/// Duals with the limits that they price. One that points at an infinite limit counts as zero.
struct Priced {
  Vector dual;
  Vector limit;

  Priced(const Limits& limits, View duals, double sign = 1) : dual(duals.size(), 0.0), limit(dual) {
    for (std::size_t k = 0; k < duals.size(); ++k) {
      const double priced = sign * duals[k] > 0 ? limits.lower[k] : limits.upper[k];
      if (std::isinf(priced)) continue;
      dual[k] = sign * duals[k];
      limit[k] = priced;
    }
  }
};

struct OptimalityErrors {
  double primal;
  double dual;
  double gap;
};

/// Relative errors of x and the stacked shadow prices.
inline OptimalityErrors optimality_errors(const ProblemData& problem, View x, View duals) {
  const double sign = problem.maximise ? -1 : 1;
  const Limits limits = limits_of(problem);
  const Linearisation at(problem, x);
  const Priced priced(limits, duals, sign);
  const Vector curvature = times(problem.objective_quadratic, x);
  Vector residual = at.combine(priced.dual);
  core::add_scaled(residual, -sign, curvature);
  core::add_scaled(residual, -sign, problem.cost);
  const double gap =
      core::dot(priced.dual, at.value) - core::dot(priced.dual, priced.limit) - core::dot(x, residual);
  // Each column is judged on its own terms.
  Vector terms(x.size(), 1.0);
  for (std::size_t j = 0; j < x.size(); ++j) {
    terms[j] += std::abs(problem.cost[j]) + std::abs(curvature[j]) + std::abs(priced.dual[j]);
    for (Index row = 0; row < problem.rows(); ++row)
      terms[j] += std::abs(at.row_gradients[row][j] * priced.dual[x.size() + row]);
    residual[j] /= terms[j];
  }
  return {at.violation(limits), largest(residual), std::abs(gap) / (1 + std::abs(objective(problem, x)))};
}

/// Farkas' lemma on the rows' tangent planes at x: the size of J'y + z over the contradiction that the
/// stacked duals claim, or infinity if they claim none.
inline double infeasibility_error(const ProblemData& problem, View x, View duals) {
  const Priced priced(limits_of(problem), duals);
  double contradiction = core::dot(priced.dual, priced.limit);
  for (Index row = 0; row < problem.rows(); ++row) {
    contradiction += priced.dual[x.size() + row] * core::dot(times(problem.row_quadratic[row], x), x) / 2;
  }
  return contradiction > 0 ? largest(Linearisation(problem, x).combine(priced.dual)) / contradiction
                           : kInfinity;
}

/// How far a ray is blocked or bent, over what it gains; infinity if it gains nothing.
inline double unboundedness_error(const ProblemData& problem, View ray) {
  const Limits limits = limits_of(problem);
  const Linearisation at_origin(problem, Vector(ray.size(), 0.0));
  Vector change = stack(ray, {});
  double blocked = largest(times(problem.objective_quadratic, ray));
  for (Index row = 0; row < problem.rows(); ++row) {
    change.push_back(core::dot(at_origin.row_gradients[row], ray));
    blocked = std::max(blocked, largest(times(problem.row_quadratic[row], ray)));
  }
  for (std::size_t k = 0; k < change.size(); ++k) {
    if (std::isfinite(change[k] > 0 ? limits.upper[k] : limits.lower[k])) {
      blocked = std::max(blocked, std::abs(change[k]));
    }
  }
  const double gain = (problem.maximise ? 1 : -1) * core::dot(problem.cost, ray);
  return gain > 0 ? blocked / gain : kInfinity;
}

}  // namespace innerpath::checker
