#include <doctest/doctest.h>

#include <cstdlib>

#include "methods/runs.hpp"
#include "problems/families.hpp"
#include "support/judge.hpp"
#include "support/restatement.hpp"

namespace innerpath::core {
namespace {

using checker::Restatement;
using problems::Instance;
using problems::Seed;
using problems::Verdict;

Seed rounds() {
  const char* text = std::getenv("INNERPATH_TEST_SEEDS");
  return text != nullptr ? std::stoull(text) : 2;
}

/// Solves the restated problem, checks each bound on the way, and answers in the first units.
Outcome solve_restated(const Instance& instance, const Restatement& restatement, Method method) {
  Settings settings = settings_for(method);
  double overshoot = 0;
  settings.on_iteration = [&](const IterationInfo& info) {
    if (!info.lower_bound || !instance.optimal_value) return true;
    const double beyond = *info.lower_bound / restatement.objective - *instance.optimal_value;
    overshoot = std::max(overshoot, instance.problem.maximise ? -beyond : beyond);
    return true;
  };
  Outcome outcome = restatement.undo(Engine().solve(restatement.apply(instance.problem), settings));
  CHECK(overshoot <= 1e-9 * (1 + std::abs(instance.optimal_value.value_or(0))));
  return outcome;
}

TEST_CASE("every method finds the same x in any units and about another origin") {
  for (const Method method : kAllMethods) {
    for (const auto make : {problems::planted_qp, problems::banded}) {
      for (Seed seed = 1; seed <= rounds(); ++seed) {
        INFO(std::string(name_of(method)), ", seed ", seed);
        const Instance instance = make(30, seed);
        for (const double distance : {0, 10}) {
          CAPTURE(distance);
          Outcome outcome = solve_restated(instance, {instance.problem, seed, 9, distance}, method);
          CHECK(checker::judge(instance, Verdict::optimal, outcome) == "");
          CHECK(outcome.fallback_iterations == 0);
          add_scaled(outcome.x, -1, instance.optimal_point);
          CHECK(largest(outcome.x) <= 1e-3);
        }
      }
    }
  }
}

TEST_CASE("units hardly change the default method's iterations") {
  for (const problems::Family& family : problems::families()) {
    const Instance instance = family.make(100, 1);
    if (!instance.problem.separable.empty() || !instance.problem.functions.empty()) continue;
    INFO(std::string(family.name));
    const int plain = Engine().solve(instance.problem, {}).iterations;
    const auto check = [&](const Restatement& restatement) {
      const Outcome outcome = solve_restated(instance, restatement, Method::predictor_corrector);
      CHECK(checker::judge(instance, Verdict::optimal, outcome) == "");
      CHECK(std::abs(outcome.iterations + outcome.fallback_iterations - plain) <= 4);
    };
    check({instance.problem, 1, 9});
    for (const double factor : {1e-9, 1e9}) {
      for (const int part : {0, 1, 2}) {
        INFO("factor ", factor, " on part ", part);
        Restatement restatement(instance.problem, 1, 0);
        if (part == 0) restatement.objective = factor;
        if (part > 0) fill(part == 1 ? restatement.variable : restatement.row, factor);
        check(restatement);
      }
    }
  }
}

TEST_CASE("in any units a solve by any method proves each planted verdict") {
  const std::vector<problems::Recipe> recipes = problems::all_recipes();
  const Seed count = rounds() * recipes.size();
  for (Seed seed = 0; seed < count; ++seed) {
    const problems::Recipe& recipe = recipes[seed % recipes.size()];
    const Instance instance = problems::awkward(recipe, seed);
    for (const Method method : {Method::predictor_corrector, kAllMethods[1 + seed % 5]}) {
      INFO(recipe.name(), ", seed ", seed, ", ", std::string(name_of(method)));
      const Outcome outcome = solve_restated(instance, {instance.problem, seed, 8}, method);
      CHECK(checker::judge(instance, recipe.verdict, outcome) == "");
    }
  }
}

}  // namespace
}  // namespace innerpath::core
