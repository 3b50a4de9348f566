#include "derivatives/data_products.hpp"

namespace innerpath::core {
namespace {

/// visit(place among all cones' entries, place in the stacked vector)
template <class Visit>
void for_each_cone_entry(const ProblemData& problem, const Visit& visit) {
  Index place = 0;
  for (const Cone& cone : problem.cones) {
    for (Index i = 0; i < cone.size(); ++i) visit(place++, cone.stacked(i, problem.variables()));
  }
}

/// visit(place among the values, row, column)
template <class Visit>
void for_each_linear_entry(const ProblemData& problem, const Visit& visit) {
  const Pattern& pattern = problem.linear.pattern;
  for (Index row = 0; row < problem.rows(); ++row) {
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) visit(k, row, pattern.index[k]);
  }
}

/// visit(place among all quadratic entries, owner, i, j, share), for the term share * value * x_i x_j.
template <class Visit>
void for_each_quadratic_entry(const ProblemData& problem, const Visit& visit) {
  Index place = 0;
  for (Index owner = kObjective; owner < problem.rows(); ++owner) {
    for (const Entry& entry : problem.quadratic(owner)) {
      visit(place++, owner, entry.row, entry.column, entry.row == entry.column ? 0.5 : 1.0);
    }
  }
}

/// The caller's stacked duals hold the cones' as well as the limits'.
void add_up_duals(const ProblemData& problem, const Perturbation& parts, MutableView stacked) {
  copy(parts.limits, stacked);
  for_each_cone_entry(problem, [&](Index place, Index k) { stacked[k] += parts.cones[place]; });
}

void copy_or_zero(View from, MutableView to) {
  fill(to, 0);
  copy(from, to);
}

void copy_if_wanted(View from, MutableView to) {
  copy(from.first(to.size()), to);
}

}  // namespace

Index count_quadratic_entries(const ProblemData& problem) {
  Index count = 0;
  for (Index owner = kObjective; owner < problem.rows(); ++owner) count += length(problem.quadratic(owner));
  return count;
}

Index count_cone_entries(const ProblemData& problem) {
  Index count = 0;
  for (const Cone& cone : problem.cones) count += cone.size();
  return count;
}

DataProducts::DataProducts(const ProblemData& problem)
    : problem_(problem),
      solution_(problem),
      domain_lower_(limits_of(problem).lower),
      duals_(solution_.limits.size()),
      stacked_(duals_.size()) {}

void DataProducts::set_solution(const Perturbation& solution) {
  solution_ = solution;
  add_up_duals(problem_, solution, duals_);
}

double* DataProducts::binding_entry(const DataArrays& data, Index k) const {
  const Index n = problem_.variables();
  const double lower = k < n ? problem_.lower[k] : problem_.row_lower[k - n];
  const double upper = k < n ? problem_.upper[k] : problem_.row_upper[k - n];
  const double dual = problem_.maximise ? -solution_.limits[k] : solution_.limits[k];
  if (dual == 0 && lower != upper) return nullptr;
  const bool is_lower = dual >= 0;
  if (is_lower && k < n && lower < domain_lower_[k]) return nullptr;
  const MutableView side =
      k < n ? (is_lower ? data.lower : data.upper) : (is_lower ? data.row_lower : data.row_upper);
  return side.empty() ? nullptr : &side[k < n ? k : k - n];
}

void DataProducts::perturb(const DataArrays& change, Perturbation& out) {
  const Index n = problem_.variables();
  const Vector& x = solution_.variables;
  Vector& rise = stacked_;  // of each row's value at x
  fill(rise, 0);
  copy_or_zero(change.cost, out.variables);
  if (!change.linear.empty()) {
    for_each_linear_entry(problem_, [&](Index place, Index row, Index j) {
      rise[n + row] += change.linear[place] * x[j];
      out.variables[j] -= change.linear[place] * duals_[n + row];
    });
  }
  if (!change.quadratic.empty()) {
    for_each_quadratic_entry(problem_, [&](Index place, Index owner, Index i, Index j, double share) {
      const double value = share * change.quadratic[place];
      const double weight = owner == kObjective ? 1 : -duals_[n + owner];
      out.variables[i] += weight * value * x[j];
      out.variables[j] += weight * value * x[i];
      if (owner != kObjective) rise[n + owner] += value * x[i] * x[j];
    });
  }
  for (Index k = 0; k < length(rise); ++k) {
    const double* limit = binding_entry(change, k);
    out.limits[k] = (limit == nullptr ? 0 : *limit) - rise[k];
  }
  copy_or_zero(change.cone_offsets, out.cones);
  for_each_cone_entry(problem_,
                      [&](Index place, Index k) { out.cones[place] = -out.cones[place] - rise[k]; });
}

void DataProducts::read_gradient(const Perturbation& response, const DataArrays& gradient) {
  const Index n = problem_.variables();
  const Vector& x = solution_.variables;
  const Vector& dx = response.variables;
  add_up_duals(problem_, response, stacked_);
  copy_if_wanted(dx, gradient.cost);
  if (!gradient.linear.empty()) {
    for_each_linear_entry(problem_, [&](Index place, Index row, Index j) {
      gradient.linear[place] = -stacked_[n + row] * x[j] - duals_[n + row] * dx[j];
    });
  }
  if (!gradient.quadratic.empty()) {
    for_each_quadratic_entry(problem_, [&](Index place, Index owner, Index i, Index j, double share) {
      const double tilt = x[i] * dx[j] + x[j] * dx[i];
      gradient.quadratic[place] =
          share *
          (owner == kObjective ? tilt : -duals_[n + owner] * tilt - stacked_[n + owner] * x[i] * x[j]);
    });
  }
  for (const MutableView side : {gradient.lower, gradient.upper, gradient.row_lower, gradient.row_upper}) {
    fill(side, 0);
  }
  for (Index k = 0; k < length(stacked_); ++k) {
    if (double* limit = binding_entry(gradient, k)) *limit = response.limits[k];
  }
  for (Index place = 0; place < length(gradient.cone_offsets); ++place) {
    gradient.cone_offsets[place] = -response.cones[place];
  }
}

void DataProducts::weigh(const SolutionArrays& weights, Perturbation& out) const {
  const Index n = problem_.variables();
  copy_or_zero(weights.x, out.variables);
  copy_or_zero(weights.bound_duals, MutableView(out.limits).first(n));
  copy_or_zero(weights.row_duals, MutableView(out.limits).subspan(n));
  copy_or_zero(weights.cone_duals, out.cones);
  for_each_cone_entry(problem_, [&](Index place, Index k) { out.cones[place] += out.limits[k]; });
}

void DataProducts::read_solution(const Perturbation& response, const SolutionArrays& change) {
  add_up_duals(problem_, response, stacked_);
  copy_if_wanted(response.variables, change.x);
  copy_if_wanted(stacked_, change.bound_duals);
  copy_if_wanted(View(stacked_).subspan(problem_.variables()), change.row_duals);
  copy_if_wanted(response.cones, change.cone_duals);
}

}  // namespace innerpath::core
