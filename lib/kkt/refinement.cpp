#include "kkt/refinement.hpp"

#include "linalg/dispatch.hpp"
#include "linalg/lanes.hpp"

namespace innerpath::core {
namespace {

constexpr double kEnoughProgress = 0.5;
// No equation can be met more closely than the rounding of its own right side.
constexpr double kRightSideRounding = 1e-15;

}  // namespace

Refinement::Refinement(Index size, Index first_block, Index equations, Effort effort)
    : effort_(effort), first_block_(first_block), residual_(size), norm_(effort.memory + 1) {
  const Arena::Scope untouched(nullptr);  // so that corrections which are never needed take no used pages
  weight_.resize(equations);
  weighted_.resize(equations);
  store_.resize(residual_.size() * 2 * effort.memory);
}

double Refinement::begin(Team& team, View right, Accuracy accuracy) {
  const auto for_each_weight = [=, split = first_block_](Index begin, Index end, const auto& visit) {
    for (const bool is_first : {true, false}) {
      by_lanes(is_first ? begin : std::max(begin, split), is_first ? std::min(end, split) : end,
               [&]<class T>(T, Index k) {
                 visit(k, 1 / ((is_first ? accuracy.dual : accuracy.primal) +
                               kRightSideRounding * magnitude(load<T>(&right[k]))));
               });
    }
  };
  const auto largest_error = [&, right](Index begin, Index end) {
    Lanes most = 0;
    Lanes sum = 0;  // not finite if an entry is not
    for_each_weight(begin, end, [&]<class T>(Index k, T weight) {
      const T left = load<T>(&right[k]) - load<T>(&residual_[k]);
      store(&residual_[k], left);
      most = greater(most, widened(weight * magnitude(left)));
      sum += widened(left);
    });
    return std::isfinite(sum_of(sum)) ? largest_of(most) : kInfinity;
  };
  const Index size = length(weight_);
  const double error =
      team.reduce(size, Team::kPass * size, largest_error, [](double a, double b) { return std::max(a, b); });
  if (error <= 1) return error;
  team.share(size, Team::kPass * size, [&](Index begin, Index end) {
    for_each_weight(begin, end, [&]<class T>(Index k, T weight) {
      store(&weight_[k], weight);
      store(&weighted_[k], weight * load<T>(&residual_[k]));
    });
  });
  norm_[0] = std::sqrt(team.dot(weighted_, weighted_));
  return error;
}

bool Refinement::is_promising(int step) const {
  if (step == effort_.memory || !std::isfinite(norm_[step])) return false;
  return step < effort_.patience || norm_[step] < kEnoughProgress * norm_[step - effort_.patience];
}

double Refinement::absorb(Team& team, int step, MutableView solution) {
  const MutableView direction = correction(step);
  const MutableView effect = image(step).first(weight_.size());
  team.for_each(0, length(effect), Team::kPass,
                [effect, weight = weight_.data()](Index k) { effect[k] *= weight[k]; });
  for (int earlier = 0; earlier < step; ++earlier) {
    const double overlap = team.dot(effect, image(earlier));
    team.add_scaled(effect, -overlap, image(earlier));
    team.add_scaled(direction, -overlap, correction(earlier));
  }
  const double inverse = 1 / std::sqrt(team.dot(effect, effect));
  const double amount = team.dot(effect, weighted_) * inverse;
  if (!std::isfinite(amount)) {
    norm_[step + 1] = kInfinity;
    return team.largest(weighted_);
  }
  team.for_each(
      0, length(effect), 2 * Team::kPass,
      [=, weight = weight_.data(), weighted = weighted_.data(), residual = residual_.data()](Index k) {
        effect[k] *= inverse;
        direction[k] *= inverse;
        solution[k] += amount * direction[k];
        weighted[k] -= amount * effect[k];
        residual[k] = weighted[k] / weight[k];
      });
  for (Index k = length(effect); k < length(direction); ++k)
    solution[k] += amount * (direction[k] *= inverse);
  norm_[step + 1] = std::sqrt(team.dot(weighted_, weighted_));
  return team.largest(weighted_);
}

}  // namespace innerpath::core
