#include <doctest/doctest.h>

#include <cstdlib>

#include "methods/runs.hpp"
#include "support/judge.hpp"

namespace innerpath::core {
namespace {

using problems::Instance;
using problems::Recipe;
using problems::Seed;
using problems::Verdict;

/// Seeds for each recipe. Set INNERPATH_TEST_SEEDS for a longer sweep.
Seed seed_count() {
  const char* text = std::getenv("INNERPATH_TEST_SEEDS");
  return text != nullptr ? std::stoull(text) : 10;
}

Outcome solve(Engine& engine, const ProblemData& problem, bool presolve,
              Method method = Method::predictor_corrector) {
  Settings settings;
  settings.method = method;
  settings.threads = 1;
  settings.presolve = presolve;
  return engine.solve(problem, settings);
}

/// Calls check(instance, seed) on problems of every recipe with this verdict.
template <class Check>
void for_each_instance(Verdict verdict, Check check) {
  const std::vector<Recipe> recipes = problems::all_recipes();
  for (std::size_t k = 0; k < recipes.size(); ++k) {
    if (recipes[k].verdict != verdict) continue;
    for (Seed round = 0; round < seed_count(); ++round) {
      const Seed seed = round * recipes.size() + k;
      INFO(recipes[k].name(), ", seed ", seed);
      check(problems::awkward(recipes[k], seed), seed);
    }
  }
}

/// No method may be wrong. The default may miss no problem, and each of the others one in a hundred. For
/// those, an optimum that the restart has found is a miss.
void check_verdicts(Verdict verdict) {
  for (const Method method : kAllMethods) {
    CAPTURE(name_of(method));
    int runs = 0;
    int misses = 0;
    for_each_instance(verdict, [&](const Instance& instance, Seed) {
      for (const bool presolve : {true, false}) {
        CAPTURE(presolve);
        Engine engine;
        const Outcome outcome = solve(engine, instance.problem, presolve, method);
        const std::string fault = checker::judge(instance, verdict, outcome);
        const bool was_helped =
            fault.empty() && verdict == Verdict::optimal && outcome.fallback_iterations > 0;
        ++runs;
        if (method != Method::predictor_corrector && (was_helped || fault.starts_with("missed"))) {
          ++misses;
        } else {
          CHECK(fault == "");
        }
      }
    });
    CHECK(100 * misses <= runs);
  }
}

TEST_CASE("the judge accepts a proof, and rejects each kind of false one") {
  // Minimise -x over 0 <= x, with one row x.
  Instance instance;
  instance.problem = ProblemData(1, 1);
  ProblemData& problem = instance.problem;
  problem.cost = {-1};
  problem.lower = {0};
  problem.linear = compress(1, std::vector<Entry>{{0, 0, 1}});
  const auto accepts = [&](Verdict verdict, Status status, double x, double y, double z) {
    Outcome outcome;
    outcome.status = status;
    outcome.objective = -x;
    outcome.x = {x};
    outcome.row_duals = {y};
    outcome.bound_duals = {z};
    outcome.ray = {1};
    return checker::judge(instance, verdict, outcome).empty();
  };
  CHECK(accepts(Verdict::unbounded, Status::unbounded, 0, 0, 0));
  CHECK_FALSE(accepts(Verdict::unbounded, Status::unbounded, -1, 0, 0));
  CHECK_FALSE(accepts(Verdict::optimal, Status::unbounded, 0, 0, 0));

  problem.row_upper = {2};
  CHECK(accepts(Verdict::optimal, Status::optimal, 2, -1, 0));
  CHECK_FALSE(accepts(Verdict::optimal, Status::inaccurate, 2, -1, 0));
  CHECK_FALSE(accepts(Verdict::optimal, Status::optimal, 1, -1, 0));
  CHECK_FALSE(accepts(Verdict::optimal, Status::optimal, 0, 0, -1));
  CHECK_FALSE(accepts(Verdict::unbounded, Status::unbounded, 0, 0, 0));
  CHECK_FALSE(accepts(Verdict::infeasible, Status::infeasible, 0, -1, 1));

  problem.row_upper = {-2};
  CHECK(accepts(Verdict::infeasible, Status::infeasible, 0, -1, 1));
  CHECK_FALSE(accepts(Verdict::infeasible, Status::infeasible, 0, -1, 0));
}

TEST_CASE("random feasible problems reach their planted optima, with and without presolve") {
  check_verdicts(Verdict::optimal);
}

TEST_CASE("random infeasible problems get certificates, with and without presolve") {
  check_verdicts(Verdict::infeasible);
}

TEST_CASE("random unbounded problems get rays, with and without presolve") {
  check_verdicts(Verdict::unbounded);
}

/// Fixes some variables at the planted optimum, which stays optimal.
Instance with_fixed_variables(Instance instance, problems::Random& random) {
  for (Index j = 0; j < instance.problem.variables(); ++j) {
    if (random.chance(0.5)) instance.problem.lower[j] = instance.problem.upper[j] = instance.optimal_point[j];
  }
  return instance;
}

/// Pulls the limits of the linear rows apart and boxes the variables, so that few reductions apply.
/// The planted point stays feasible, but not optimal.
Instance with_room(Instance instance) {
  ProblemData& problem = instance.problem;
  for (Index j = 0; j < problem.variables(); ++j) {
    const double room = 1 + std::abs(instance.optimal_point[j]);
    problem.lower[j] = instance.optimal_point[j] - room;
    problem.upper[j] = instance.optimal_point[j] + room;
  }
  for (double& limit : problem.row_lower) limit -= 1;
  for (double& limit : problem.row_upper) limit += 1;
  instance.optimal_value.reset();
  return instance;
}

/// Zeroes the coefficients of the first linear row, in place, and asks it to be 1. Nothing if there is none.
std::optional<Instance> with_impossible_row(Instance instance) {
  ProblemData& problem = instance.problem;
  for (Index row = 0; row < problem.rows(); ++row) {
    if (!problem.row_quadratic[row].empty()) continue;
    const Pattern& pattern = problem.linear.pattern;
    fill(MutableView(problem.linear.value).subspan(pattern.start[row], pattern.count(row)), 0);
    problem.row_lower[row] = problem.row_upper[row] = 1;
    return instance;
  }
  return std::nullopt;
}

Index removed_by_presolve(const ProblemData& problem) {
  const Limits limits = Presolved(problem).draft.limits;
  Index count = 0;
  for (Index k = 0; k < problem.variables() + problem.rows(); ++k) {
    count += static_cast<Index>(k < problem.variables() ? limits.is_fixed(k) : limits.is_free(k));
  }
  return count;
}

TEST_CASE("updates that switch reductions on and off share one analysis") {
  int instances = 0;
  int switched = 0;
  for_each_instance(Verdict::optimal, [&](const Instance& instance, Seed seed) {
    Engine engine;
    const auto check = [&](const std::string& update, const Instance& updated, Verdict verdict,
                           bool presolve) {
      CAPTURE(update);
      Outcome outcome = solve(engine, updated.problem, presolve);
      CHECK(checker::judge(updated, verdict, outcome) == "");
      CHECK(outcome.symbolic_analyses <= 1);
      return outcome;
    };
    problems::Random random(seed);
    const Instance fixed = with_fixed_variables(instance, random);
    const Instance roomy = with_room(instance);
    check("fixed variables", fixed, Verdict::optimal, true);
    check("room", roomy, Verdict::optimal, true);
    if (const auto impossible = with_impossible_row(instance)) {
      check("impossible row", *impossible, Verdict::infeasible, true);
    }
    check("no presolve", roomy, Verdict::optimal, false);
    CHECK(check("back to the first data", instance, Verdict::optimal, true).symbolic_analyses == 1);
    ++instances;
    switched += static_cast<int>(removed_by_presolve(fixed.problem) > removed_by_presolve(roomy.problem));
  });
  CHECK(2 * switched > instances);
}

}  // namespace
}  // namespace innerpath::core
