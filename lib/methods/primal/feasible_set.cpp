#include "methods/primal/feasible_set.hpp"

namespace innerpath::core {
namespace {

// The cutoff is this multiple of the size of x, or this one of the side's own slack if that is more.
constexpr double kCutoffOverSize = 1e3;
constexpr double kCutoffOverSlack = 10;

}  // namespace

FeasibleSet::FeasibleSet(const Program& program) : program_(program), offset_(program.size()) {
  for (Index k = 0; k < program.size(); ++k) append_sides(program.limits(), k, sides_);
  cutoff_.assign(sides_.size(), kInfinity);
  for (Index row = 0; row < program.rows(); ++row) {
    if (program.is_equality(row)) equalities_.push_back(program.variables() + row);
  }
}

bool FeasibleSet::evaluate_inside(Iterate& point) const {
  const auto is_bound = [&](const Side& side) { return side.index < program_.variables(); };
  const auto is_inside = [&](const Side& side) { return side.slack(point.activity(side.index)) > 0; };
  const auto rows = std::partition_point(sides_.begin(), sides_.end(), is_bound);
  return std::all_of(sides_.begin(), rows, is_inside) && program_.evaluate(point.x, point.at) &&
         std::all_of(rows, sides_.end(), is_inside);
}

void FeasibleSet::truncate_barrier(double size, View slack) {
  const Limits& limits = program_.limits();
  for (Index i = 0; i < length(sides_); ++i) {
    const Index k = sides_[i].index;
    const double cutoff = std::max(kCutoffOverSize * std::max(1.0, size), kCutoffOverSlack * slack[i]);
    if (limits.upper[k] - limits.lower[k] > cutoff) cutoff_[i] = cutoff;
  }
}

void FeasibleSet::perturb(View offset) {
  copy(offset, offset_);
  set_tau(1);
}

void FeasibleSet::set_tau(double tau) {
  const Limits& limits = program_.limits();
  tau_ = tau;
  for (Side& side : sides_) {
    side.limit = (side.sign > 0 ? limits.lower : limits.upper)[side.index] - tau * offset_[side.index];
  }
}

}  // namespace innerpath::core
