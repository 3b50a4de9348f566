// Whole solves by the three primal methods.

#include "linalg/error.hpp"
#include "methods/runs.hpp"
#include "problems/families.hpp"
#include "problems/smooth.hpp"
#include "problems/value_estimation.hpp"
#include "support/judge.hpp"

namespace innerpath::core {
namespace {

using doctest::Contains;
using problems::Instance;

/// Runs `check` with the settings of each method, and of smoothed value estimation.
template <class Check>
void for_each_method(Check check) {
  for (const Method method : {Method::iri_imai, Method::potential_reduction, Method::value_estimation}) {
    CAPTURE(name_of(method));
    check(settings_for(method));
  }
  INFO("with smoothing");
  Settings smoothed = settings_for(Method::value_estimation);
  smoothed.smoothing = true;
  check(smoothed);
}

Outcome solve_planted(const Instance& instance, const Settings& settings, const Point& start = {}) {
  return expect_optimum(instance.problem, optimum_of(instance), settings, start);
}

/// min cost'x over x >= 0 with the given dense equalities.
ProblemData standard_form(const Vector& cost, const std::vector<Vector>& rows, const Vector& right) {
  ProblemData problem(length(cost), length(rows));
  problem.cost = cost;
  fill(problem.lower, 0);
  problem.row_lower = problem.row_upper = right;
  std::vector<Entry> entries;
  for (Index i = 0; i < length(rows); ++i) {
    for (Index j = 0; j < length(cost); ++j) entries.push_back({i, j, rows[i][j]});
  }
  problem.linear = compress(length(rows), entries);
  return problem;
}

Instance with_optimum(ProblemData problem, double optimum) {
  return {std::move(problem), optimum, {}, {}, {}, {}};
}

TEST_CASE("long primal steps solve planted problems from nothing, with multipliers and a tight bound") {
  for (const std::string_view family :
       {"scattered", "scattered_eq", "banded", "planted_lp", "planted_qp", "ball"}) {
    for (const problems::Seed seed : {1, 2}) {
      CAPTURE(family);
      CAPTURE(seed);
      const Instance instance = problems::generate(family, 40, seed);
      for_each_method([&](const Settings& settings) {
        const Outcome outcome = solve_planted(instance, settings);
        CHECK(checker::judge(instance, problems::Verdict::optimal, outcome) == "");
        CHECK(outcome.factorisations <= 45);
        CHECK(outcome.phase_one_iterations > 0);
        CHECK(outcome.newton_steps == outcome.iterations);
        CHECK(outcome.lower_bound.value_or(-kInfinity) == doctest::Approx(outcome.objective).epsilon(1e-5));
      });
    }
  }
}

TEST_CASE("long primal steps follow a curved row that is active over most of the way") {
  const Instance instance = problems::portfolio(100, 1);
  for_each_method([&](const Settings& settings) {
    const Outcome outcome = Engine().solve(instance.problem, settings);
    CHECK(checker::judge(instance, problems::Verdict::optimal, outcome) == "");
    CHECK(outcome.iterations <= 30);
    CHECK(outcome.fallback_iterations == 0);
  });
}

TEST_CASE("without a harmonic constant, primal methods prove a bound only where the limits give one") {
  const Instance boxed = problems::power_flow(20, 1);
  const Instance free = problems::geometric(20, 1);
  for_each_method([&](const Settings& settings) {
    CHECK(solve_planted(boxed, settings).lower_bound.value_or(-kInfinity) ==
          doctest::Approx(optimum_of(boxed)).epsilon(1e-6));
    // Among free variables, only a slope within rounding of zero would prove anything.
    CHECK_FALSE(solve_planted(free, settings).lower_bound.has_value());
  });
}

TEST_CASE("primal methods take values and give bounds in the caller's units and sense") {
  Instance instance = problems::scattered_eq(20, 1);
  ProblemData& problem = instance.problem;
  problem.maximise = true;
  problem.constant = 50;
  for (double& cost : problem.cost) cost *= -1000;
  for (Entry& entry : problem.objective_quadratic) entry.value *= -1000;
  const double optimum = 50 - 1000 * optimum_of(instance);
  instance.optimal_value = optimum;
  for_each_method([&](Settings settings) {
    CHECK(solve_planted(instance, settings).lower_bound);
    settings.lower_bound = optimum + 1e5;
    settings.steps = Steps::textbook;
    CHECK(solve_planted(instance, settings).lower_bound);
    settings.optimal_value = optimum;
    solve_planted(instance, settings);
  });
}

TEST_CASE("a strictly feasible guess needs no phase one, however near the boundary it is") {
  const Instance instance = problems::banded(40, 3);
  for_each_method([&](const Settings& settings) {
    const Outcome first = solve_planted(instance, settings, {instance.interior_point});
    CHECK(first.phase_one_iterations == 0);
    CHECK(solve_planted(instance, settings, {first.x}).phase_one_iterations == 0);
    CHECK(solve_planted(instance, settings, {Vector(40, 100.0)}).phase_one_iterations > 0);
  });
}

TEST_CASE("long primal steps cope where the barrier has no centre, or is not needed") {
  // The first two variables can grow together at no cost.
  const Instance split = with_optimum(standard_form({1, -1, 2}, {{1, -1, 1}}, {-3}), -3);
  Instance unlimited = with_optimum(standard_form({0, 0}, {{1, 1}}, {2}), 1);
  fill(unlimited.problem.lower, -kInfinity);
  unlimited.problem.objective_quadratic = {{0, 0, 1}, {1, 1, 1}};
  Instance smooth = with_optimum(ProblemData(1, 0), 2 - 2 * std::log(2.0));
  smooth.problem.cost = {-2};
  smooth.problem.separable = {{kObjective, 0, TermKind::exponential, 1, 1}};
  const Instance flat = with_optimum(standard_form({0, 0, 0}, {{1, 2, 3}}, {1}), 0);
  for_each_method([&](Settings settings) {
    settings.presolve = false;
    for (const Instance& instance : {split, unlimited, smooth, flat}) {
      CAPTURE(optimum_of(instance));
      CHECK(largest(solve_planted(instance, settings).x) < 1e6);
    }
  });
}

TEST_CASE("where there is no interior, long primal steps find the optimum, and textbook steps say so") {
  // x >= 0 and x0 + x1 <= 0.
  Instance by_a_row = with_optimum(standard_form({1, -2, 1}, {{1, 1, 0}}, {0}), 0);
  by_a_row.problem.row_lower[0] = -kInfinity;
  // The difference of the rows is x0 + x1 = 0.
  const Instance by_equalities =
      with_optimum(standard_form({1, 2, -1, 2}, {{1, 1, 1, -1}, {2, 2, 1, -1}}, {1, 1}), -1);
  // x0 <= x1 <= x2 <= x0, and their sum is 3.
  Instance by_a_cycle = with_optimum(
      standard_form({1, -2, 4}, {{1, -1, 0}, {0, 1, -1}, {-1, 0, 1}, {1, 1, 1}}, {0, 0, 0, 3}), 3);
  fill(MutableView(by_a_cycle.problem.row_lower).first(3), -kInfinity);
  ProblemData infeasible = by_a_row.problem;
  infeasible.row_upper[0] = -1;
  for_each_method([&](Settings settings) {
    settings.presolve = false;
    for (const Instance& instance : {by_a_row, by_equalities, by_a_cycle}) {
      CAPTURE(optimum_of(instance));
      CHECK(solve_planted(instance, settings).newton_steps > 0);
    }
    CHECK(name_of(Engine().solve(infeasible, settings).status) == "infeasible");
    settings.steps = Steps::textbook;
    settings.lower_bound = -10;
    CHECK_THROWS_WITH_AS(Engine().solve(by_a_row.problem, settings), Contains("no interior"), Error);
  });
}

TEST_CASE("a huge variable elsewhere does not excuse an equality's error") {
  // The start misses the row by less than the rounding of x2, at a cost of a hundred tolerances.
  Instance instance = with_optimum(standard_form({1e3, 2e3, 0}, {{1, 1, 0}}, {1}), 0);
  instance.problem.constant = -1e3;
  instance.problem.upper[2] = 2e7;
  for_each_method([&](Settings settings) {
    settings.presolve = false;
    settings.tol_rel = 0;
    const Outcome outcome = solve_planted(instance, settings, {Vector{0.5, 0.5 + 1e-9, 1e7}});
    CHECK(outcome.phase_one_iterations == 0);
  });
}

TEST_CASE("a wrong value misleads no long step, and stops textbook steps with the reason") {
  const Instance instance = problems::planted_qp(12, 1);
  const double optimum = optimum_of(instance);
  for_each_method([&](Settings settings) {
    for (const double error : {-1.0, 1.0}) {
      settings.optimal_value = optimum + error;
      solve_planted(instance, settings);
    }
    settings.steps = Steps::textbook;
    CHECK_THROWS_WITH_AS(Engine().solve(instance.problem, settings), Contains("a feasible point does better"),
                         Error);
    if (settings.method == Method::value_estimation) return;
    settings.optimal_value = optimum - 1;
    CHECK_THROWS_WITH_AS(Engine().solve(instance.problem, settings), Contains("no feasible point reaches"),
                         Error);
  });
}

TEST_CASE("textbook primal steps say which input is missing") {
  const Instance smooth = problems::entropy(8, 1);
  for_each_method([&](Settings settings) {
    settings.steps = Steps::textbook;
    CHECK_THROWS_WITH_AS(Engine().solve(smooth.problem, settings), Contains("a lower bound"), Error);
    settings.lower_bound = optimum_of(smooth) + (smooth.problem.maximise ? 10 : -10);
    CHECK_THROWS_WITH_AS(Engine().solve(ProblemData(1, 0), settings), Contains("an inequality"), Error);
    if (settings.method == Method::value_estimation) {
      solve_planted(smooth, settings);
    } else {
      CHECK_THROWS_WITH_AS(Engine().solve(smooth.problem, settings), Contains("harmonic constant"), Error);
    }
  });
}

TEST_CASE("value estimation by dual bounds needs fewer steps than the paper's least mean for each type") {
  using problems::RowType;
  for (const auto& [type, published] : {std::pair{RowType::linear, 29.8},
                                        {RowType::quadratic, 27.8},
                                        {RowType::linear_with_equalities, 35.5},
                                        {RowType::quadratic_with_equalities, 26.5}}) {
    for (const problems::Seed seed : {1, 2, 3, 4}) {
      CAPTURE(seed);
      const Instance instance = problems::plant(problems::value_estimation_shapes(type).front(), seed);
      Settings settings = settings_for(Method::value_estimation, Steps::textbook);
      settings.smoothing = seed % 2 == 0;
      settings.lower_bound = optimum_of(instance) - 100;
      settings.tol_abs = 1e-6;
      settings.tol_rel = 0;
      CHECK(solve_planted(instance, settings, {instance.interior_point}).newton_steps <= published);
    }
  }
}

}  // namespace
}  // namespace innerpath::core
