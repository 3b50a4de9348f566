#include "verify/implied_bounds.hpp"

#include "verify/cone_membership.hpp"

namespace innerpath::core {

ImpliedBounds::ImpliedBounds(const ProblemData& problem) {
  for (const Cone& cone : problem.cones) {
    const Index first = length(bounds_);
    const ConeSet set = ConeSet::of({cone.kind, 0, cone.size(), -1, cone.weights});
    for (Index i = 0; i < set.heads(); ++i) {
      if (const Bound bound = of_entry(problem, cone, set.head(i)); bound.variable >= 0)
        bounds_.push_back(bound);
    }
    if (cone.kind == ConeKind::exponential && length(bounds_) == first + 2)
      ratios_.push_back({bounds_[first], bounds_[first + 1]});
  }
}

/// It has no variable unless the entry has exactly one.
ImpliedBounds::Bound ImpliedBounds::of_entry(const ProblemData& problem, const Cone& cone, Index i) {
  const Index member = cone.members[i];
  if (!cone.on_rows) return {member, 1, cone.offsets[i]};
  Bound bound;
  const SparseMatrix& linear = problem.linear;
  for (Index k = linear.pattern.start[member]; k < linear.pattern.start[member + 1]; ++k) {
    if (linear.value[k] == 0) continue;
    if (bound.variable >= 0) return {};
    bound = {linear.pattern.index[k], linear.value[k], cone.offsets[i]};
  }
  return bound;
}

void ImpliedBounds::Bound::meet(MutableView x) const {
  double& own = x[variable];
  own = 0 - offset / coefficient;
  if (std::fma(coefficient, own, offset) < 0) own = std::nextafter(own, coefficient * kInfinity);
}

void ImpliedBounds::enforce(MutableView x) const {
  for (const Bound& bound : bounds_) {
    if (bound.slack(x) < 0) bound.meet(x);
  }
  for (const auto& [first, second] : ratios_) {
    if (first.slack(x) == 0) second.meet(x);
  }
}

}  // namespace innerpath::core
