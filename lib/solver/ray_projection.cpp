#include "solver/ray_projection.hpp"

namespace innerpath::core {
namespace {

// A step of length 1 is near a ray if no function curves along it by more than this, and no limit blocks it
// by more than the root.
constexpr double kNearRay = 1e-3;
// The solve keeps this share of a component whose eigenvalue is 1.
constexpr double kShift = 1e-9;
// A projection can meet further limits.
constexpr int kMostRounds = 4;
// The diagonal of a held row, which should outweigh the Q.
constexpr double kHeldRow = 1e-3;

void normalise(MutableView direction) {
  const double factor = 1 / largest(direction);
  for (double& entry : direction) entry *= factor;
}

Evaluation at_origin(const Program& program) {
  Evaluation at = program.make_evaluation();
  program.evaluate(Vector(program.variables()), at);
  return at;
}

/// For each function, one over the largest entry of its Q; 0 if it has none.
Vector inverse_curvatures(const Program& program) {
  Vector inverse(program.rows() + 1);
  for (Index b = 0; b < length(program.layout().forms); ++b) {
    program.with_form(b, [&]<class T>(const Form<T>& form) {
      T most = 0;
      for (Index i = 0; i < form.size; ++i) most = greater(most, form.diagonal[i]);
      for (Index l = 0; l < kLanes<T>; ++l)
        inverse[form.function + l] = lane(most, l) > 0 ? 1 / lane(most, l) : 0;
    });
  }
  return inverse;
}

/// How fast each entry of [x; rows] nears a finite limit; -infinity if it has none.
Vector blockages(const Program& program, const Evaluation& at, View direction) {
  Vector change(program.size());
  copy(direction, change);
  program.multiply(at, direction, MutableView(change).subspan(program.variables()));
  const Limits& limits = program.limits();
  for (Index k = 0; k < program.size(); ++k) {
    change[k] = std::max(limits.upper[k] < kInfinity ? change[k] : -kInfinity,
                         limits.lower[k] > -kInfinity ? -change[k] : -kInfinity);
  }
  return change;
}

}  // namespace

bool is_near_recession_cone(const Program& program, View step) {
  const Evaluation at = at_origin(program);
  const double size = largest(step);
  Vector curvature(program.rows() + 1);
  program.curvature_along(at, step, curvature);
  if (!(largest(curvature) <= kNearRay * size * size)) return false;
  const Vector blocked = blockages(program, at, step);
  return *std::max_element(blocked.begin(), blocked.end()) <= std::sqrt(kNearRay) * size;
}

/// Inverse iteration on the sum of all Q and the squares of the rows that are held.
void project_on_recession_cone(const Program& program, NewtonSystem& system, MutableView direction) {
  const Index n = program.variables();
  const Evaluation at = at_origin(program);
  const Vector weight = inverse_curvatures(program);
  Vector diagonal(program.size(), kRigidDiagonal);
  fill(MutableView(diagonal).first(n), kShift);
  Vector right(program.size());
  Vector solution(program.size());
  normalise(direction);
  for (int round = 0; round < kMostRounds; ++round) {
    const Vector blocked = blockages(program, at, direction);
    bool holds_more = round == 0;
    for (Index k = 0; k < program.size(); ++k) {
      const double held = k < n ? kRigidDiagonal : kHeldRow;
      if (diagonal[k] == held || !(blocked[k] > 0 || program.limits().is_fixed(k))) continue;
      diagonal[k] = held;
      holds_more = true;
    }
    if (!holds_more || !system.factorise(at, weight, diagonal)) return;
    copy(direction, right);
    system.solve_roughly(right, solution);
    for (Index j = 0; j < n; ++j) direction[j] = diagonal[j] == kRigidDiagonal ? 0 : solution[j];
    normalise(direction);
    // One step of refinement on the held rows, so that a tiny entry which a row alone sets has its digits.
    fill(right, 0);
    program.multiply(at, direction, MutableView(right).subspan(n));
    system.solve_roughly(right, solution);
    for (Index j = 0; j < n; ++j) direction[j] -= diagonal[j] == kRigidDiagonal ? 0 : solution[j];
    fill(right, 0);
  }
}

}  // namespace innerpath::core
