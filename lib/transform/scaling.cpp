#include "transform/scaling.hpp"

#include "transform/scaling/equilibration.hpp"

namespace innerpath::core {
namespace {

Scaling orient(const Draft& draft, const Layout& layout, Coefficients& coefficients) {
  const Index n = layout.variables;
  const Limits& limits = coefficients.limits;
  Scaling scaling{std::move(coefficients.offset), Vector(n), Vector(layout.rows + 1)};
  for (Index j = 0; j < n; ++j) scaling.variable[j] = limits.is_fixed(j) ? 0 : 1;
  for (Index row = 0; row < layout.rows; ++row) {
    const bool is_concave = row < layout.curved_rows && limits.upper[n + row] == kInfinity;
    scaling.function[row] = limits.is_free(n + row) ? 0 : is_concave ? -1 : 1;
  }
  scaling.function.back() = draft.problem.maximise ? -1 : 1;
  return scaling;
}

Vector in_order_of(const Layout& layout, View x) {
  Vector ordered(x.empty() ? 0 : layout.variables);
  for (Index j = 0; j < length(ordered); ++j) ordered[j] = x[layout.source[j]];
  return ordered;
}

using Scaled = std::pair<Coefficients, Scaling>;

Scaled find_scaling(const Draft& draft, const Layout& layout, const ScalingOptions& options) {
  const Vector point = in_order_of(layout, options.point);
  Coefficients coefficients(draft, layout, options.is_point_the_origin ? point : Vector());
  Scaling scaling = orient(draft, layout, coefficients);

  const Magnitudes sizes = draft.is_quadratic()
                               ? Magnitudes{}
                               : estimate_magnitudes(draft.problem, layout, coefficients, scaling,
                                                     point.empty() ? options.guess : View(point));
  if (options.equilibrates) {
    Equilibration steps(layout, coefficients, scaling);
    draft.is_quadratic() ? steps.equilibrate() : steps.adopt(sizes);
    if (!options.is_point_the_origin) steps.enlarge_to(point);
    steps.round_factors();
  }
  for (Index j = 0; j < length(sizes.variable); ++j) {
    const double unit = scaling.variable[j];
    scaling.typical_distance.push_back(unit == 0 ? 1 : sizes.variable[j] / unit);
    scaling.typical_x.push_back(unit == 0 ? 0 : sizes.point[j] / unit);
  }
  return {std::move(coefficients), std::move(scaling)};
}

Program build_program(Draft& draft, const ScalingOptions& options) {
  Layout layout(draft);
  Indices kept_fixed;
  for (Index j = 0; options.keeps_fixed_variables && j < draft.variables(); ++j) {
    if (!draft.limits.is_fixed(j)) continue;
    kept_fixed.push_back(layout.target[j]);
    draft.limits.upper[j] = kInfinity;
  }
  std::optional<Scaled> scaled;
  Team team(std::min(options.threads, 2));
  if (options.beside_scaling && draft.is_quadratic() &&
      team.is_worth_sharing(2, Team::kPass * (layout.jacobian.size() + layout.form_values))) {
    team.run_guarded([&](int part) {
      part == 0 ? options.beside_scaling(layout)
                : static_cast<void>(scaled = find_scaling(draft, layout, options));
    });
  }
  auto [coefficients, scaling] = scaled ? std::move(*scaled) : find_scaling(draft, layout, options);
  for (const Index j : kept_fixed) coefficients.limits.upper[j] = coefficients.limits.lower[j];
  return {draft, std::move(layout), std::move(coefficients), std::move(scaling), options.threads};
}

Program resume_program(const Draft& draft, const ScalingOptions& options, ScaledProgram::Remains& last) {
  Coefficients coefficients(draft, last.layout, {});
  last.scaling.offset = std::move(coefficients.offset);
  return {draft, std::move(last.layout), std::move(coefficients), std::move(last.scaling), options.threads};
}

}  // namespace

ScaledProgram::Outline::Outline(const Draft& draft)
    : kinds(draft.is_left_out), largest_cost(largest(draft.cost)) {
  if (has_semidefinite_cone(draft.problem)) rows = draft.linear().pattern;
  for (Index k = 0; k < length(kinds); ++k) {
    const double lower = draft.limits.lower[k];
    const double upper = draft.limits.upper[k];
    kinds[k] = static_cast<char>(kinds[k] + (lower > -kInfinity ? 2 : 0) + (upper < kInfinity ? 4 : 0) +
                                 (lower == upper ? 8 : 0));
    largest_limit = std::max(
        {largest_limit, lower > -kInfinity ? std::abs(lower) : 0, upper < kInfinity ? std::abs(upper) : 0});
  }
}

bool ScaledProgram::Outline::is_like(const Outline& other) const {
  // The methods do not mind data that are this far from unit size.
  constexpr double kMostDrift = 32;
  const auto is_near = [](double a, double b) { return a <= kMostDrift * b && b <= kMostDrift * a; };
  return kinds == other.kinds && rows == other.rows && is_near(largest_cost, other.largest_cost) &&
         is_near(largest_limit, other.largest_limit);
}

ScaledProgram::ScaledProgram(Draft& draft, const ScalingOptions& options, Remains* last)
    : outline_(draft),
      is_resumed_(last != nullptr && draft.is_quadratic() && outline_.is_like(last->outline)),
      program_(is_resumed_ ? resume_program(draft, options, *last) : build_program(draft, options)) {
  if (is_resumed_) outline_ = std::move(last->outline);
}

ScaledProgram::Remains ScaledProgram::dismantle() && {
  auto [layout, scaling] = std::move(program_).dismantle();
  return {std::move(outline_), std::move(layout), std::move(scaling)};
}

void ScaledProgram::forward(Point& point) const {
  const Layout& layout = program_.layout();
  const Scaling& scaling = program_.scaling();
  const Index n = layout.variables;
  point.x = in_order_of(layout, point.x);
  for (Index j = 0; j < length(point.x); ++j)
    point.x[j] = program_.is_removed(j) ? 0 : (point.x[j] - scaling.offset[j]) / scaling.variable[j];
  Vector duals(point.duals.empty() ? 0 : layout.size());
  for (Index k = 0; k < length(duals); ++k) {
    const double unit = program_.is_removed(k) ? 0
                        : k < n                ? scaling.variable[k]
                                               : 1 / scaling.function[k - n];
    duals[k] = std::abs(scaling.function.back()) * unit * point.duals[layout.source[k]];
  }
  point.duals = std::move(duals);
}

void ScaledProgram::back(Point& point, Claim claim) const {
  const Layout& layout = program_.layout();
  const Scaling& scaling = program_.scaling();
  const Limits& limits = program_.limits();
  const Index n = layout.variables;
  Vector x(layout.draft_variables);
  for (Index j = 0; j < n; ++j) {
    // Postsolve must see the x that the verifier will.
    const double own = claim == Claim::optimum
                           ? std::max(limits.lower[j], std::min(point.x[j], limits.upper[j]))
                           : point.x[j];
    x[layout.source[j]] = (claim == Claim::ray ? 0 : scaling.offset[j]) + scaling.variable[j] * own;
  }
  point.x = std::move(x);
  if (claim == Claim::ray) return;

  Vector duals(layout.target.size());
  const double unit = 1 / std::abs(scaling.function.back());
  for (Index k = 0; k < layout.size(); ++k) {
    const double dual = point.duals[k];
    if (!program_.is_conic(k - n) && std::isinf(dual > 0 ? limits.lower[k] : limits.upper[k])) continue;
    duals[layout.source[k]] = dual * unit * (k < n ? 1 / scaling.variable[k] : scaling.function[k - n]);
  }
  point.duals = std::move(duals);
}

void ScaledProgram::carry(Array<Link>& links) const {
  for (Link& link : links) link.target = program_.layout().target[link.target];
  std::erase_if(links, [](const Link& link) { return link.target < 0; });
}

}  // namespace innerpath::core
