#include "methods/lagrangian_bound.hpp"

#include "linalg/rounding.hpp"

namespace innerpath::core {
namespace {

// A slope this far below the gradient counts as none.
constexpr double kFlat = 1024 * kEpsilon;

}  // namespace

LagrangianBound::LagrangianBound(const Program& program)
    : program_(program), slope_(program.size()), slope_terms_(program.size()) {}

double LagrangianBound::at(const Iterate& point) {
  const Limits& limits = program_.limits();
  find_slopes(point);
  const double flat = kFlat * largest(program_.gradient(point.at));
  double bound = point.objective();
  double size = std::abs(bound);
  for (Index k = 0; k < program_.size(); ++k) {
    const double level = point.activity(k);
    const double doubt = k < program_.variables() ? kRounding * slope_terms_[k] : 0;
    double fall = -kInfinity;
    for (const double slope : {slope_[k] - doubt, slope_[k] + doubt}) {
      const double limit = slope > 0 ? limits.lower[k] : limits.upper[k];
      if (!std::isfinite(limit) && std::abs(slope) > flat) return -kInfinity;
      fall = std::max(fall, std::isfinite(limit) ? slope * (level - limit) : std::abs(slope * level));
    }
    bound -= fall;
    size += slope_terms_[k] * std::abs(level) + std::abs(fall);
  }
  return bound - (kRounding + program_.size() * kEpsilon) * size;
}

/// grad f - J'y, then y. The dual residual would give the first too, but only to the rounding of the bound
/// duals, which can be huge.
void LagrangianBound::find_slopes(const Iterate& point) {
  const Index n = program_.variables();
  copy(program_.gradient(point.at), slope_);
  copy(point.row_duals(), MutableView(slope_).subspan(n));
  for (Index k = 0; k < program_.size(); ++k) slope_terms_[k] = std::abs(slope_[k]);
  for (Index row = 0; row < program_.rows(); ++row) {
    const View slopes = program_.slopes(point.at, row);
    const std::span<const Index> variables = program_.jacobian().row(row);
    for (Index i = 0; i < length(slopes); ++i) {
      const double term = slope_[n + row] * slopes[i];
      slope_[variables[i]] -= term;
      slope_terms_[variables[i]] += std::abs(term);
    }
  }
}

}  // namespace innerpath::core
