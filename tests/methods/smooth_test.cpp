// All six methods on problems that are not quadratic.

#include <array>

#include "linalg/error.hpp"
#include "methods/closed_forms.hpp"
#include "methods/runs.hpp"

namespace innerpath::core {
namespace {

using closed_forms::Case;

constexpr std::array kPrimalDual{Method::predictor_corrector, Method::path_following,
                                 Method::target_following};

/// Solves with each method in turn on one engine, which must analyse only once. Returns the last outcome.
Outcome expect_agreement(const ProblemData& problem, double optimum, std::span<const Method> methods,
                         const Point& start = {}) {
  Engine engine;
  Outcome outcome;
  for (const Method method : methods) {
    outcome = expect_optimum(problem, optimum, settings_for(method), start, &engine);
    CHECK(outcome.iterations <= 100);
  }
  return outcome;
}

double distance(Vector a, View b) {
  add_scaled(a, -1, b);
  return largest(a);
}

TEST_CASE("all six methods agree with closed forms, whether or not bounds repeat the domain") {
  for (Case& example : closed_forms::on_positive_variables()) {
    expect_agreement(example.problem, example.optimum, kAllMethods);
    expect_agreement(example.bounds(0, kInfinity).problem, example.optimum, kAllMethods);
    expect_agreement(example.bounds(-1, 100).problem, example.optimum, kAllMethods);
  }
}

TEST_CASE("all six methods agree with closed forms of exponentials, even powers and callbacks") {
  for (Case& example : closed_forms::on_free_variables()) {
    expect_agreement(example.problem, example.optimum, kAllMethods);
    expect_agreement(example.bounds(-50, 50).problem, example.optimum, kAllMethods);
  }
}

TEST_CASE("all six methods find the planted points and multipliers of the smooth families") {
  for (const auto& family : {problems::entropy, problems::geometric, problems::power_flow}) {
    const problems::Instance instance = family(50, 3);
    for (const Method method : kAllMethods) {
      const Outcome outcome = expect_agreement(instance.problem, optimum_of(instance), {&method, 1});
      CHECK(distance(outcome.x, instance.optimal_point) < 1e-3);
      CHECK(distance(outcome.row_duals, instance.row_duals) < 1e-3);
    }
  }
}

TEST_CASE("all six methods cross steep and flat regions to a far optimum") {
  for (const Case& example : closed_forms::far_from_the_start()) {
    expect_agreement(example.problem, example.optimum, kAllMethods);
  }
}

TEST_CASE("all six methods solve random mixtures of terms over six orders of magnitude") {
  for (problems::Seed seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const problems::Instance instance = problems::mixed_terms(24, 3, seed);
    expect_agreement(instance.problem, optimum_of(instance), kAllMethods);
  }
}

TEST_CASE("the default method solves an entropy problem of 100,000 variables") {
  const problems::Instance instance = problems::entropy(100'000, 1);
  const Outcome outcome =
      expect_agreement(instance.problem, optimum_of(instance), std::span(kPrimalDual).first(1));
  CHECK(outcome.iterations <= 25);
}

TEST_CASE("a domain that no natural point is in needs the caller's start") {
  Case example("hidden domain", 0);
  example.function(kObjective, closed_forms::ball_barrier(77)).cost(1);
  const double optimum = 77 * closed_forms::sum_of_powers(1) + closed_forms::least_over_ball(1);
  expect_agreement(example.problem, optimum, kAllMethods, {Vector(example.size(), 77.1)});
  for (const Method method : kAllMethods) {
    CHECK_THROWS_WITH_AS(Engine().solve(example.problem, settings_for(method)),
                         doctest::Contains("give one as the starting point"), Error);
  }
}

TEST_CASE("smooth problems with no optimum are never called optimal") {
  Case infeasible("exponentials below their least sum", 1);
  infeasible.cost(1).terms(0, TermKind::exponential, 1, 1).limits(-kInfinity, 4).bounds(0, kInfinity);
  Case outside("total outside the domain", 1);
  outside.terms(kObjective, TermKind::entropy, 1).total(-1, -1);
  Case unbounded("logarithms without end", 0);
  unbounded.terms(kObjective, TermKind::negative_log, 1);
  for (const Method method : kPrimalDual) {
    CHECK(Engine().solve(infeasible.problem, settings_for(method)).status == Status::infeasible);
    CHECK(Engine().solve(outside.problem, settings_for(method)).status == Status::infeasible);
    CHECK(Engine().solve(unbounded.problem, settings_for(method)).status != Status::optimal);
  }
}

}  // namespace
}  // namespace innerpath::core
