// Update-and-solve loops. A fresh solver is the reference for each answer.
#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

constexpr Index kAssets = 60;

Solver warm_solver() {
  Options options = one_thread();
  options.warm_start = true;
  return Solver(options);
}

/// Long only, with the risk in the objective or in a row.
Problem portfolio(bool has_cap) {
  Problem problem;
  std::vector<Index> all;
  std::vector<Triplet> risk;
  for (Index j = 0; j < kAssets; ++j) {
    all.push_back(problem.add_variable(0, 0.2, std::sin(j)));
    risk.push_back({j, j, 4 + std::cos(j)});
    if (j > 0) risk.push_back({j - 1, j, 1});
  }
  problem.add_row(1, 1, all, std::vector<double>(kAssets, 1));
  problem.set_quadratic(has_cap ? problem.add_row(-kInfinity, 0.1) : kObjective,
                        Matrix::triplets(kAssets, kAssets, risk), Triangle::upper);
  return problem;
}

void move_costs(Problem& problem, double by, std::mt19937& random) {
  std::vector<double> costs = problem.costs();
  for (double& cost : costs) cost += by * (static_cast<double>(random() % 2001) / 1000 - 1);
  problem.set_costs(costs);
}

/// Returns the result, and that of a fresh solver.
std::pair<Result, Result> solve_and_compare(Solver& solver, const Problem& problem) {
  const Result result = solver.solve(problem);
  const Result fresh = Solver(one_thread()).solve(problem);
  CHECK(name_of(result.status) == name_of(fresh.status));
  if (fresh.status == Status::optimal) CHECK(result.objective == near(fresh.objective, 1e-7));
  return {result, fresh};
}

TEST_CASE("a small change takes a few iterations, and a large one little more than a cold start") {
  for (const bool has_cap : {false, true}) {
    CAPTURE(has_cap);
    std::mt19937 random(1);
    Problem problem = portfolio(has_cap);
    Solver solver = warm_solver();
    solver.solve(problem);
    for (int tick = 0; tick < 10; ++tick) {
      move_costs(problem, 0.01, random);
      CHECK(solve_and_compare(solver, problem).first.iterations <= 4);
    }
    int warm = 0;
    int cold = 0;
    for (int tick = 0; tick < 20; ++tick) {
      problem.set_costs(std::vector<double>(kAssets, 0));
      move_costs(problem, 1, random);
      const auto [result, fresh] = solve_and_compare(solver, problem);
      warm += result.iterations;
      cold += fresh.iterations;
    }
    CHECK(warm <= 1.2 * cold);
  }
}

TEST_CASE("while the same limits are reached, the factor of the last solve serves") {
  Problem problem = portfolio(false);
  Solver solver = warm_solver();
  std::mt19937 random(2);
  for (const int factorisations : {-1, 1, 0, 0}) {
    move_costs(problem, 1e-5, random);
    const Result result = solve_and_compare(solver, problem).first;
    if (factorisations >= 0) CHECK(result.factorisations == factorisations);
  }
}

TEST_CASE("each of several solvers sees every change of a problem that they share") {
  std::mt19937 random(3);
  Problem problem = portfolio(false);
  std::array solvers{warm_solver(), warm_solver(), warm_solver()};
  for (int tick = 0; tick < 300; ++tick) {
    CAPTURE(tick);
    const auto j = static_cast<Index>(random() % kAssets);
    const double share = static_cast<double>(random() % 100) / 100;
    switch (random() % 7) {
      case 0: {
        Matrix budget = problem.linear();
        budget.values[j] = 0.5 + share;
        problem.set_linear(budget);
        break;
      }
      case 1: {
        Matrix risk = problem.quadratic(kObjective);
        for (double& entry : risk.values) entry *= 0.6 + share;
        problem.set_quadratic(kObjective, risk, Triangle::upper);
        break;
      }
      case 2:
        problem.set_bounds_of(j, share < 0.3 ? 0.01 : 0,
                              share < 0.3   ? 0.01
                              : share < 0.6 ? kInfinity
                                            : share / 4);
        break;
      case 3:
        problem.set_row_bounds_of(0, share < 0.2 ? -kInfinity : share,
                                  share < 0.7 ? std::max(share, 0.2) : kInfinity);
        break;
      case 4:
        problem = Problem(problem);
        break;
      default:
        move_costs(problem, 0.1 * share, random);
    }
    solve_and_compare(solvers[random() % solvers.size()], problem);
  }
}

TEST_CASE("a new problem is not taken for the one that had its place in memory") {
  Solver solver = warm_solver();
  for (const double square : {2, 4, -2}) {
    Problem problem(1, 0);
    problem.set_costs({-4});
    problem.set_quadratic(kObjective, Matrix::triplets(1, 1, {{0, 0, square}}), Triangle::upper);
    if (square > 0) CHECK(solver.solve(problem).x[0] == near(4 / square));
    if (square < 0) check_error(ErrorCode::nonconvex, "not convex", [&] { solver.solve(problem); });
  }
}

TEST_CASE("a new limit that makes a row nonconvex is refused, though no matrix has changed") {
  Problem problem = disc();
  Solver solver = warm_solver();
  solver.solve(problem);
  problem.set_row_bounds_of(0, 0.5, kInfinity);
  check_error(ErrorCode::nonconvex, "lower limit", [&] { solver.solve(problem); });
}

}  // namespace
}  // namespace innerpath::testing
