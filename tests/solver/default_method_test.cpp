#include <doctest/doctest.h>

#include "problems/families.hpp"
#include "solver/engine.hpp"
#include "support/judge.hpp"

namespace innerpath::core {
namespace {

using problems::Instance;
using problems::Verdict;

/// Solves, and requires a proved optimum on one analysis, with no restart. Returns the iterations.
int iterations_to_optimum(const Instance& instance) {
  const Outcome outcome = Engine().solve(instance.problem, {});
  CHECK(checker::judge(instance, Verdict::optimal, outcome) == "");
  CHECK(outcome.fallback_iterations == 0);
  CHECK(outcome.symbolic_analyses == 1);
  return outcome.iterations;
}

TEST_CASE("every family is solved in 25 iterations") {
  for (const problems::Family& family : problems::families()) {
    INFO(std::string(family.name));
    const Instance instance = family.make(300, 1);
    CHECK(iterations_to_optimum(instance) <= 25);
  }
}

TEST_CASE("a fine time grid does not slow the control of a point mass") {
  Instance instance = problems::steering(5000, 1);
  instance.optimal_value = 427.8396923;  // nothing is planted, so this is from a solve to 1e-10
  CHECK(iterations_to_optimum(instance) <= 14);
}

TEST_CASE("two threads find the optimum of one, and the same bits each time") {
  for (const Instance& instance :
       {problems::steering(40000, 2), problems::banded(4000, 2), problems::planted_qp(30000, 2)}) {
    Settings settings;
    settings.threads = 1;
    const Outcome alone = Engine().solve(instance.problem, settings);
    CHECK(alone.status == Status::optimal);
    const double expected = instance.optimal_value.value_or(alone.objective);
    settings.threads = 2;
    const Outcome outcome = Engine().solve(instance.problem, settings);
    CHECK(outcome.status == Status::optimal);
    CHECK(outcome.objective == doctest::Approx(expected).epsilon(1e-7));
    CHECK((Engine().solve(instance.problem, settings).x == outcome.x));
  }
}

TEST_CASE("the units of an earlier solve neither change a cold solve nor mislead a warm one") {
  Instance instance = problems::planted_qp(200, 1);
  Engine engine;
  const Outcome first = engine.solve(instance.problem, {});
  ProblemData& problem = instance.problem;
  problems::Random random(1);
  for (Index row = 0; row < problem.rows(); ++row) {
    const double factor = std::exp2(random.integer(-20, 20));
    for (Index k = problem.linear.pattern.start[row]; k < problem.linear.pattern.start[row + 1]; ++k)
      problem.linear.value[k] *= factor;
    problem.row_lower[row] *= factor;
    problem.row_upper[row] *= factor;
  }
  const Outcome warm = engine.solve(problem, {}, {first.x});
  CHECK(checker::judge(instance, Verdict::optimal, warm) == "");
  CHECK(warm.fallback_iterations == 0);
  CHECK((engine.solve(problem, {}).x == Engine().solve(problem, {}).x));
}

TEST_CASE("a solution far larger than the start is reached without crawling") {
  // Only the upper bounds give this LP a size: its rows are homogeneous.
  constexpr Index kRows = 100;
  problems::Random random(3);
  Instance instance;
  ProblemData& problem = instance.problem = ProblemData(3 * kRows, kRows);
  std::vector<Entry> entries;
  for (Index j = 0; j < problem.variables(); ++j) {
    problem.cost[j] = random.uniform(-1, 0.2);
    problem.lower[j] = 0;
    problem.upper[j] = std::pow(10, random.uniform(4, 7));
    for (Index k = 0; k < 4; ++k) entries.push_back({(j / 3 + k * k) % kRows, j, random.uniform(-1, 1)});
  }
  problem.linear = compress(kRows, entries);
  fill(problem.row_lower, 0);
  fill(problem.row_upper, 0);
  CHECK(iterations_to_optimum(instance) <= 35);
}

/// The nearest convex sequence to a wave. The active rows' condition number grows as size^4.
Instance nearest_convex_sequence(Index size) {
  Instance instance;
  ProblemData& problem = instance.problem = ProblemData(size, size - 2);
  std::vector<Entry> entries;
  for (Index j = 0; j < size; ++j) {
    problem.objective_quadratic.push_back({j, j, 1});
    problem.cost[j] = -std::sin(10.0 * j / size) - 0.1 * std::sin(j);
    if (j + 2 < size) entries.insert(entries.end(), {{j, j, 1}, {j, j + 1, -2}, {j, j + 2, 1}});
  }
  problem.linear = compress(size - 2, entries);
  fill(problem.row_lower, 0);
  return instance;
}

TEST_CASE("a long chain of active rows is solved to the full tolerance") {
  CHECK(iterations_to_optimum(nearest_convex_sequence(4000)) <= 60);
}

TEST_CASE("bounds that stand for infinity set neither the units nor the accuracy of the solves") {
  Instance instance = nearest_convex_sequence(4000);
  const int unbounded = iterations_to_optimum(instance);
  fill(instance.problem.lower, -1e12);
  fill(instance.problem.upper, 1e12);
  const Outcome outcome = Engine().solve(instance.problem, {});
  CHECK(checker::judge(instance, Verdict::optimal, outcome) == "");
  CHECK(outcome.iterations + outcome.fallback_iterations <= unbounded + 5);
}

TEST_CASE("discs that leave one point, or next to nothing, are solved") {
  // Minimise weight * (x + y), within (x - centre)^2 + y^2 <= centre^2 + room for each centre.
  const auto in_discs = [](const Vector& centres, double room, double weight, double optimum) {
    Instance instance;
    instance.optimal_value = optimum;
    ProblemData& problem = instance.problem = ProblemData(2, length(centres));
    problem.cost = {weight, weight};
    std::vector<Entry> entries;
    for (Index row = 0; row < problem.rows(); ++row) {
      entries.push_back({row, 0, -2 * centres[row]});
      problem.row_quadratic[row] = {{0, 0, 2}, {1, 1, 2}};
      problem.row_upper[row] = room;
    }
    problem.linear = compress(problem.rows(), entries);
    return instance;
  };
  CHECK(iterations_to_optimum(in_discs({0}, 0, 1, 0)) <= 40);
  CHECK(iterations_to_optimum(in_discs({-1, 1}, 0, 1, 0)) <= 40);
  CHECK(iterations_to_optimum(in_discs({0}, 2e-16, 1e8, -2)) <= 40);
}

TEST_CASE("a ball that touches a plane has its one point found, with no restart") {
  for (problems::Seed seed = 1; seed <= 5; ++seed) {
    CAPTURE(seed);
    // |x - centre|^2 <= |normal|^2 and normal'(x - centre) >= |normal|^2, in numbers that doubles hold
    // exactly.
    constexpr Index kSize = 6;
    problems::Random random(seed);
    Instance instance;
    ProblemData& problem = instance.problem = ProblemData(kSize, 2);
    problem.row_upper[0] = problem.row_lower[1] = 0;
    instance.optimal_value = 0;
    std::vector<Entry> entries;
    for (Index j = 0; j < kSize; ++j) {
      const double centre = random.integer(1, 8) / 4.0;
      const double normal = random.integer(1, 8) / 4.0;
      problem.cost[j] = random.uniform(0, 1);
      problem.row_quadratic[0].push_back({j, j, 2});
      entries.insert(entries.end(), {{0, j, -2 * centre}, {1, j, normal}});
      problem.row_upper[0] += normal * normal - centre * centre;
      problem.row_lower[1] += normal * (centre + normal);
      *instance.optimal_value += problem.cost[j] * (centre + normal);
    }
    problem.linear = compress(2, entries);
    CHECK(iterations_to_optimum(instance) <= 45);
  }
}

TEST_CASE("a tolerance below rounding ends honestly, with the best point") {
  const Instance instance = problems::planted_qp(100, 1);
  Settings settings;
  settings.tol_abs = 1e-17;
  settings.tol_rel = 0;
  Outcome outcome = Engine().solve(instance.problem, settings);
  CHECK(name_of(outcome.status) == "inaccurate");
  CHECK(outcome.gap < 1e-10);
  outcome.status = Status::optimal;
  CHECK(checker::judge(instance, Verdict::optimal, outcome) == "");
}

TEST_CASE("iterates that run away prove neither feasibility nor optimality") {
  // On the first two x grows until rounding hides the violation; on the others the duals grow, for want of an
  // interior, until rounding hides the gap.
  const std::vector<problems::Recipe> recipes = problems::all_recipes();
  Settings settings;
  settings.presolve = false;
  for (const problems::Seed seed : {2259, 6223, 5345, 13481}) {
    CAPTURE(seed);
    const problems::Recipe& recipe = recipes[seed % recipes.size()];
    const Instance instance = problems::awkward(recipe, seed);
    CHECK(checker::judge(instance, recipe.verdict, Engine().solve(instance.problem, settings)) == "");
  }
}

}  // namespace
}  // namespace innerpath::core
