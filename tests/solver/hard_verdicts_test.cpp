#include <doctest/doctest.h>

#include "problems/random.hpp"
#include "solver/engine.hpp"
#include "support/judge.hpp"
#include "support/small_problem.hpp"

namespace innerpath::core {
namespace {

using problems::Verdict;

Outcome expect_verdict(const ProblemData& problem, Verdict verdict, std::optional<double> optimum = {}) {
  problems::Instance instance;
  instance.problem = problem;
  instance.optimal_value = optimum;
  Outcome outcome = Engine().solve(problem, {});
  CHECK(checker::judge(instance, verdict, outcome) == "");
  return outcome;
}

/// A rod of eight cells is to be cooled in 20 steps, by a limited flow from each cell. There is no objective.
/// The sampled dynamics couple all cells, by coefficients down to 1e-14.
ProblemData cooled_rod(double temperature) {
  constexpr Index kCells = 8;
  constexpr Index kSteps = 20;
  ProblemData problem((2 * kSteps + 1) * kCells, kSteps * kCells);
  fill(problem.lower, -1);
  fill(problem.upper, 1);
  std::vector<Entry> entries;
  for (Index row = 0; row < problem.rows(); ++row) {
    const Index cell = row % kCells;
    const Index first = 2 * (row - cell);
    for (Index other = 0; other < kCells; ++other)
      entries.push_back({row, first + other, 0.98 * std::pow(0.01, std::abs(cell - other))});
    entries.insert(entries.end(), {{row, first + kCells + cell, 0.02}, {row, first + 2 * kCells + cell, -1}});
    problem.row_lower[row] = problem.row_upper[row] = 0;
  }
  for (Index cell = 0; cell < kCells; ++cell) {
    problem.lower[cell] = problem.upper[cell] = temperature;
    problem.lower[2 * kSteps * kCells + cell] = problem.upper[2 * kSteps * kCells + cell] = 0;
  }
  problem.linear = compress(problem.rows(), entries);
  return problem;
}

TEST_CASE("a state that cannot be reached takes no more work than one that can") {
  const Outcome reached = expect_verdict(cooled_rod(0.3), Verdict::optimal);
  CHECK(reached.factorisations <= 15);
  for (const double temperature : {0.45, 0.9})
    CHECK(expect_verdict(cooled_rod(temperature), Verdict::infeasible).factorisations <=
          2 * reached.factorisations);
}

/// F'F, for rows of eighths whose entries sum to 0 if `is_flat`.
Quadratic gram_matrix(problems::Random& random, Index size, Index rank, bool is_flat) {
  Quadratic q;
  for (Index k = 0; k < rank; ++k) {
    Vector row(size);
    for (double& entry : row) entry = random.integer(-8, 8) / 8.0;
    if (is_flat) row[0] -= sum_over(0, size, [&](Index j) { return row[j]; });
    for (Index i = 0; i < size; ++i) {
      for (Index j = i; j < size; ++j) q.push_back({i, j, row[i] * row[j]});
    }
  }
  sort_and_merge(q);
  return q;
}

TEST_CASE("the one flat direction of an ill-conditioned Q is a ray, or holds optima") {
  constexpr Index kSize = 120;
  for (problems::Seed seed = 1; seed <= 3; ++seed) {
    CAPTURE(seed);
    problems::Random random(seed);
    ProblemData problem(kSize, 1);
    problem.row_quadratic[0] = gram_matrix(random, kSize, kSize - 1, true);
    problem.row_upper[0] = 1;
    fill(problem.lower, -1);
    problem.cost[1] = -1;
    expect_verdict(problem, Verdict::unbounded);
    problem.cost[2] = 1;
    expect_verdict(problem, Verdict::optimal);
  }
}

TEST_CASE("a ray is found although the rounding of Q x hides its slope") {
  // (16 x - 32 y + 16384 z)^2 / 2 + 1e-8 y, where y falls by 1e-12 for each unit of z.
  ProblemData problem =
      small::problem({{0, -kInfinity, 3}, {1e-8, -kInfinity}, {0, -0.5}}, {{-5e8, {0, 4e8, 4e-4}, -5e8}});
  problem.objective_quadratic = {{0, 0, 256},  {0, 1, -512},    {0, 2, 262144},
                                 {1, 1, 1024}, {1, 2, -524288}, {2, 2, 268435456}};
  CHECK(name_of(Engine().solve(problem, {}).status) == "unbounded");
}

TEST_CASE("a ray may move the variable of a term that levels off") {
  const auto status_with = [](double cost, TermKind kind, double weight, double parameter) {
    ProblemData problem = small::problem({{cost, -kInfinity}});
    problem.separable = {{kObjective, 0, kind, weight, parameter}};
    return name_of(Engine().solve(problem, {}).status);
  };
  CHECK(status_with(1, TermKind::exponential, 1, 1) == "unbounded");
  CHECK(status_with(-1, TermKind::negative_log, 1, 0) == "unbounded");
  CHECK(status_with(-1, TermKind::power, -1, 0.5) == "unbounded");
  CHECK(status_with(-1, TermKind::power, 1, -2) == "unbounded");
  CHECK(status_with(-1e6, TermKind::exponential, 1, 1) == "optimal");
  CHECK(status_with(-1e3, TermKind::power, 1, 1.5) == "optimal");
  CHECK(status_with(-15, TermKind::entropy, 1, 0) == "optimal");
}

TEST_CASE("a risk cap of zero leaves the riskless asset, whose variance rounding has made negative") {
  constexpr Index kAssets = 6;
  problems::Random random(2);
  ProblemData problem = small::problem({{-0.02}, {-0.05}, {-0.06}, {-0.07}, {-0.08}, {-0.09}},
                                       {{1, Vector(kAssets, 1.0), 1}, {-kInfinity, {}, 0}});
  Quadratic& risk = problem.row_quadratic[1];
  for (const Entry& entry : gram_matrix(random, kAssets - 1, 3 * kAssets, false))
    risk.push_back({entry.row + 1, entry.column + 1, 1e-3 * entry.value});
  SUBCASE("exactly") {}
  SUBCASE("from its moments") {
    risk.insert(risk.begin(), {{0, 0, -1e-22}, {0, 1, 2e-22}, {0, 3, -1e-21}});
  }
  CHECK(expect_verdict(problem, Verdict::optimal, -0.02).x[0] == doctest::Approx(1));
}

TEST_CASE("a solve that is stopped early returns the best feasible point that it has shown") {
  problems::Random random(4);
  ProblemData problem(10, 1);
  problem.cost = random.normals(10);
  problem.row_quadratic[0] = gram_matrix(random, 10, 12, false);
  problem.row_upper[0] = 1;
  for (const Method method : {Method::iri_imai, Method::value_estimation}) {
    for (const int iterations : {3, 6, 9}) {
      Settings settings;
      settings.method = method;
      settings.max_iterations = iterations;
      double best = kInfinity;
      settings.on_iteration = [&](const IterationInfo& info) {
        if (info.primal_error == 0) best = std::min(best, info.objective);
        return true;
      };
      const double returned = Engine().solve(problem, settings).objective;
      CHECK(returned == doctest::Approx(best).epsilon(1e-6));
    }
  }
}

}  // namespace
}  // namespace innerpath::core
