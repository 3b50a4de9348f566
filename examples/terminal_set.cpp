// Predictive control of a cart with a swinging load. Each plan must end in an ellipsoid, within which a
// linear regulator needs no more force than there is. That row is quadratic, and it keeps the loop stable.
//
// Only the present state changes from tick to tick, so after the first solve the loop allocates nothing.
#include <Eigen/Dense>
#include <cstdio>
#include <innerpath/eigen.hpp>

namespace {

using namespace innerpath;
using Eigen::Matrix4d;
using Eigen::Vector4d;

constexpr Index kHorizon = 25;
constexpr Index kStage = 5;  // variables: the force, then the state that follows it
constexpr Index kVariables = kStage * kHorizon;
constexpr Index kTerminalRow = 4 * kHorizon;
constexpr double kPeriod = 0.2;
constexpr double kMostForce = 1;
constexpr double kForceWeight = 1;

/// The next state is move * state + push * force: the cart's place and speed, and the load's angle and its
/// rate.
struct Plant {
  Matrix4d move{
      {1, kPeriod, 0, 0}, {0, 1, 0, 0}, {0, 0, 1 - 2 * kPeriod* kPeriod, kPeriod}, {0, 0, -2 * kPeriod, 1}};
  Vector4d push{kPeriod * kPeriod / 2, kPeriod, -kPeriod* kPeriod / 2, -kPeriod / 2};
};

/// From a state s the regulator applies the force -gain's, at a total cost of s' value s / 2.
struct Regulator {
  explicit Regulator(const Plant& plant) {
    for (int step = 0; step < 1000; ++step) {  // Riccati's recursion
      gain =
          plant.move.transpose() * value * plant.push / (kForceWeight + plant.push.dot(value * plant.push));
      const Matrix4d closed = plant.move - plant.push * gain.transpose();
      value =
          Matrix4d::Identity() + kForceWeight * gain * gain.transpose() + closed.transpose() * value * closed;
    }
  }
  /// The largest cost at which no state needs more than kMostForce.
  double safe_cost() const { return kMostForce * kMostForce / gain.dot(value.llt().solve(gain)) / 2; }

  Matrix4d value = Matrix4d::Identity();
  Vector4d gain;
};

Problem make_planner(const Plant& plant, const Regulator& regulator) {
  Problem problem(kVariables, kTerminalRow + 1);
  Eigen::MatrixXd dynamics = Eigen::MatrixXd::Zero(kTerminalRow + 1, kVariables);
  Eigen::MatrixXd weights = Eigen::MatrixXd::Identity(kVariables, kVariables);
  for (Eigen::Index k = 0; k < kHorizon; ++k) {
    dynamics.block<4, 4>(4 * k, kStage * k + 1).setIdentity();
    dynamics.block<4, 1>(4 * k, kStage * k) = -plant.push;
    if (k > 0) dynamics.block<4, 4>(4 * k, kStage * k - 4) = -plant.move;
    weights(kStage * k, kStage * k) = kForceWeight;
    problem.set_bounds_of(static_cast<Index>(kStage * k), -kMostForce, kMostForce);
  }
  Eigen::MatrixXd ellipsoid = Eigen::MatrixXd::Zero(kVariables, kVariables);
  ellipsoid.bottomRightCorner<4, 4>() = weights.bottomRightCorner<4, 4>() = regulator.value;
  problem.set_linear(dynamics);
  problem.set_quadratic(kObjective, weights, Triangle::full);
  problem.set_quadratic(kTerminalRow, ellipsoid, Triangle::full);
  return problem;
}

}  // namespace

int main() try {
  const Plant plant;
  const Regulator regulator(plant);
  Problem problem = make_planner(plant, regulator);
  Eigen::VectorXd lower = Eigen::VectorXd::Zero(kTerminalRow + 1);
  Eigen::VectorXd upper = lower;
  lower[kTerminalRow] = -kInfinity;
  upper[kTerminalRow] = regulator.safe_cost();

  Options options;
  options.warm_start = true;
  Solver solver(options);
  Result plan;
  Vector4d state{6, 0, 0, 0};
  int binding = 0;
  int iterations = 0;
  constexpr int kTicks = 80;
  for (int tick = 0; tick < kTicks; ++tick) {
    lower.head<4>() = upper.head<4>() = plant.move * state;
    problem.set_row_bounds(lower, upper);
    solver.solve(problem, plan);
    if (plan.status != Status::optimal) throw std::runtime_error(plan.message);
    binding += static_cast<int>(plan.row_duals[kTerminalRow] < -1e-6);
    iterations += plan.iterations;
    state = plant.move * state + plant.push * plan.x[0];
  }
  std::printf(
      "the terminal set bound %d of %d plans, which took %.1f iterations each; the cart ends %.3f from "
      "rest\n",
      binding, kTicks, static_cast<double>(iterations) / kTicks, state.norm());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
