#include "solver/ray_projection.hpp"

namespace innerpath::core {
namespace {

// A step of length 1 is near a ray if no function curves along it by more than this, and no limit blocks it
// by more than the root.
constexpr double kNearRay = 1e-3;
// Each solve keeps this share of a component whose eigenvalue is 1.
constexpr double kShift = 1e-9;
constexpr int kSolves = 3;
// A projection can meet further limits.
constexpr int kMostRounds = 4;
// The diagonal of a variable that may not move, or of a row that does not count.
constexpr double kRigid = 1e30;

void normalise(MutableView step) {
  const double factor = 1 / largest(step);
  for (double& entry : step) entry *= factor;
}

/// How fast the stacked entry k nears a finite limit.
double blockage(const Limits& limits, Index k, double change) {
  return std::max(limits.upper[k] < kInfinity ? change : -kInfinity,
                  limits.lower[k] > -kInfinity ? -change : -kInfinity);
}

}  // namespace

/// Inverse iteration on the sum of all Q and the squares of the rows that are held.
bool project_on_recession_cone(const Program& program, NewtonSystem& system, MutableView step) {
  const Index n = program.variables();
  Vector change(program.size());  // of [x; rows] along the step
  Evaluation at = program.make_evaluation();
  program.evaluate(View(change).first(n), at);
  normalise(step);
  Vector weight(program.rows() + 1);
  program.curvature_along(at, step, weight);
  if (!(largest(weight) <= kNearRay)) return false;
  fill(weight, 1);

  Vector diagonal(program.size(), kRigid);
  fill(MutableView(diagonal).first(n), kShift);
  Vector right(program.size());
  for (int round = 0; round < kMostRounds; ++round) {
    copy(step, change);
    program.multiply(at, step, MutableView(change).subspan(n));
    bool holds_more = round == 0;
    for (Index k = 0; k < program.size(); ++k) {
      const double held = k < n ? kRigid : 1;
      const double blocked = program.is_removed(k) ? -kInfinity : blockage(program.limits(), k, change[k]);
      if (round == 0 && blocked > std::sqrt(kNearRay)) return false;
      if (diagonal[k] == held || blocked < 0) continue;
      diagonal[k] = held;
      holds_more = true;
    }
    if (!holds_more || !system.factorise(at, weight, diagonal)) break;
    for (int solve = 0; solve < kSolves; ++solve) {
      copy(step, right);
      system.solve_roughly(right, change);
      for (Index j = 0; j < n; ++j) step[j] = diagonal[j] == kRigid ? 0 : change[j];
      normalise(step);
    }
  }
  return true;
}

}  // namespace innerpath::core
