#include "methods/primal/interior_point.hpp"

namespace innerpath::core {

InteriorPoint::InteriorPoint(const FeasibleSet& set)
    : set_(set), iterate_(set.program()), slack_(set.sides().size()) {}

bool InteriorPoint::move_to(View x) {
  copy(x, iterate_.x);
  if (!set_.evaluate_inside(iterate_)) return false;
  const Array<Side>& sides = set_.sides();
  for (Index i = 0; i < length(sides); ++i) slack_[i] = sides[i].slack(iterate_.activity(sides[i].index));
  return true;
}

void InteriorPoint::set_duals(View duals) {
  const Limits& limits = set_.program().limits();
  fill(iterate_.duals, 0);
  for (Index k = 0; k < length(duals); ++k) {
    if (std::isfinite(duals[k] > 0 ? limits.lower[k] : limits.upper[k])) iterate_.duals[k] = duals[k];
  }
  iterate_.update_residuals(set_.program());
  objective_ = iterate_.objective();
  for (const Index k : set_.equalities()) objective_ += iterate_.duals[k] * residual(k);
}

void InteriorPoint::swap_position(InteriorPoint& other) {
  std::swap(iterate_.x, other.iterate_.x);
  std::swap(iterate_.at, other.iterate_.at);
  std::swap(slack_, other.slack_);
}

double InteriorPoint::barrier() const {
  double sum = 0;
  for (const double slack : slack_) sum -= std::log(slack);
  return sum;
}

}  // namespace innerpath::core
