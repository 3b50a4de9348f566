#include "methods/following/feasible_start.hpp"

namespace innerpath::core {
namespace {

// A point counts as feasible when its residuals are this small beside its slacks and multipliers.
constexpr double kFeasible = 1e-9;
// Where there is an interior, centring takes a few steps, and a few dozen on badly scaled problems.
constexpr int kMostCentringSteps = 150;

}  // namespace

/// Two limits share one dual, so both multipliers get the same addition.
bool FeasibleStart::take_as_given(const Point& guess) {
  if (guess.x.empty() || guess.duals.empty()) return false;
  const Limits& limits = point_.program().limits();
  bool is_inside = false;
  const auto set = [&](Variables& variables) {
    Iterate& iterate = variables.iterate;
    copy(guess.x, iterate.x);
    copy(guess.duals, iterate.duals);
    is_inside = point_.program().evaluate(iterate.x, iterate.at);
    for (Index k = 0; k < point_.size() && is_inside; ++k) {
      const Side side = point_.sides()[k];
      const double dual = side.sign * iterate.duals[side.index];
      const double width = limits.upper[side.index] - limits.lower[side.index];
      variables.slack[k] = side.slack(iterate.activity(side.index));
      variables.multiplier[k] = std::max(dual, 0.0) + (width < kInfinity ? std::abs(dual) + 1 / width : 0);
      is_inside = variables.slack[k] > 0 && variables.multiplier[k] > 0;
    }
  };
  return point_.assign(set) && is_inside && is_feasible();
}

double FeasibleStart::centre() {
  return ++steps_ > kMostCentringSteps ? 0 : centring_.centre();
}

bool FeasibleStart::is_feasible() const {
  const Iterate& iterate = point_.iterate();
  const double gradient = largest(point_.program().gradient(iterate.at));
  return point_.primal_residual() <= kFeasible * (1 + largest(point_.slack())) &&
         largest(iterate.residuals.dual) <= kFeasible * (1 + gradient + largest(point_.multiplier()));
}

}  // namespace innerpath::core
