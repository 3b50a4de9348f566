#include <doctest/doctest.h>

#include <cstdlib>

#include "cones/planted_cones.hpp"
#include "solver/conclusion.hpp"
#include "solver/engine.hpp"

namespace innerpath::core::planted {
namespace {

Outcome solve(const ProblemData& problem, const Point& start = {}) {
  Settings settings;
  settings.threads = 1;
  return Engine().solve(problem, settings, start);
}

/// Tries each kind of cone alone, and then all together. Set INNERPATH_TEST_SEEDS for a longer sweep.
template <class Check>
void for_each_instance(Recipe recipe, const Check& check) {
  const char* text = std::getenv("INNERPATH_TEST_SEEDS");
  const unsigned seeds = text != nullptr ? std::stoul(text) : 4;
  for (unsigned seed = 0; seed < seeds * (kAllKinds.size() + 1); ++seed) {
    const std::size_t kind = seed % (kAllKinds.size() + 1);
    recipe.kinds = kind < kAllKinds.size() ? std::vector{kAllKinds[kind]} : kAllKinds;
    std::rotate(recipe.kinds.begin(), recipe.kinds.begin() + seed % recipe.kinds.size(), recipe.kinds.end());
    INFO("seed ", seed, ", kind ", kind, ", mixed ", recipe.is_mixed, ", decades ", recipe.decades);
    check(recipe, make(recipe, seed));
  }
}

void check_status(Status status) {
  for (const bool is_mixed : {false, true}) {
    for (const double decades : {0, 6}) {
      for_each_instance({{}, status, is_mixed, false, decades},
                        [](const Recipe& recipe, const Instance& instance) {
                          CHECK(fault(recipe.status, instance, solve(instance.problem)) == "");
                        });
    }
  }
}

TEST_CASE("planted conic optima are found, in any units") {
  check_status(Status::optimal);
}

TEST_CASE("infeasible conic problems get a certificate, in any units") {
  check_status(Status::infeasible);
}

TEST_CASE("unbounded conic problems get a ray, in any units") {
  check_status(Status::unbounded);
}

TEST_CASE("cones mix with smooth terms") {
  for (const double decades : {0, 3}) {
    for_each_instance({{}, Status::optimal, true, true, decades},
                      [](const Recipe& recipe, const Instance& instance) {
                        CHECK(fault(recipe.status, instance, solve(instance.problem)) == "");
                      });
  }
}

TEST_CASE("a warm start from a conic optimum saves iterations") {
  int cold_iterations = 0;
  int warm_iterations = 0;
  for_each_instance({{}, Status::optimal, true}, [&](const Recipe& recipe, const Instance& instance) {
    const Outcome cold = solve(instance.problem);
    const Point given = starting_point(instance.problem, cold.x, cold.row_duals, cold.bound_duals);
    const Outcome warm = solve(instance.problem, given);
    CHECK(fault(recipe.status, instance, warm) == "");
    cold_iterations += cold.iterations;
    warm_iterations += warm.iterations + warm.fallback_iterations;
  });
  CHECK(warm_iterations < 0.7 * cold_iterations);
}

TEST_CASE("the conic checks reject a spoiled answer") {
  const Recipe recipe{kAllKinds};
  const Instance instance = make(recipe, 1);
  const Outcome outcome = solve(instance.problem);
  const auto spoiled = [&](const auto& spoil) {
    Outcome copy = outcome;
    spoil(copy);
    return fault(recipe.status, instance, copy);
  };
  CHECK(spoiled([](Outcome& o) { o.objective += 1e-3; }) == "not the optimum");
  CHECK(spoiled([](Outcome& o) { o.bound_duals[0] += 1e-3; }) == "not stationary");
  CHECK(spoiled([](Outcome& o) { fill(o.x, 10); }) == "x is outside a cone");
  CHECK(spoiled([](Outcome& o) { o.row_duals[0] = o.cone_duals[0] = -1; }) == "a dual is outside its cone");
}

}  // namespace
}  // namespace innerpath::core::planted
