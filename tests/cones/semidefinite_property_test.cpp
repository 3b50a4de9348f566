#include <doctest/doctest.h>

#include <cstdlib>

#include "cones/planted_matrices.hpp"
#include "solver/conclusion.hpp"
#include "solver/engine.hpp"

namespace innerpath::core::planted {
namespace {

Outcome solve_on(Engine& engine, const ProblemData& problem, const Point& start = {}) {
  Settings settings;
  settings.threads = 1;
  return engine.solve(problem, settings, start);
}

Outcome solve_anew(const ProblemData& problem, const Point& start = {}) {
  Engine engine;
  return solve_on(engine, problem, start);
}

/// Tries each form, alone and among other constraints. Set INNERPATH_TEST_SEEDS for a longer sweep.
template <class Check>
void for_each_form(MatrixRecipe recipe, const Check& check) {
  const char* text = std::getenv("INNERPATH_TEST_SEEDS");
  const unsigned seeds = text != nullptr ? std::stoul(text) : 2;
  for (unsigned seed = 0; seed < seeds * kForms.size(); ++seed) {
    recipe.form = kForms[seed % kForms.size()];
    for (const bool is_mixed : {false, true}) {
      recipe.is_mixed = is_mixed;
      INFO("seed ", seed, ", form ", seed % kForms.size(), ", rank ", static_cast<int>(recipe.rank),
           ", mixed ", is_mixed, ", decades ", recipe.decades);
      check(make(recipe, seed));
    }
  }
}

void check_verdicts(Status status, Rank rank, Objective objective = Objective::plain) {
  for (const double decades : {0, 3}) {
    for_each_form({.status = status, .rank = rank, .objective = objective, .decades = decades},
                  [&](const Instance& instance) {
                    CHECK(fault(status, instance, solve_anew(instance.problem)) == "");
                  });
  }
}

TEST_CASE("planted semidefinite optima are found, with or without strict complementarity") {
  check_verdicts(Status::optimal, Rank::full);
  check_verdicts(Status::optimal, Rank::low);
}

TEST_CASE("infeasible semidefinite problems get a certificate, also one with rows of zeros") {
  check_verdicts(Status::infeasible, Rank::zero_rows);
  check_verdicts(Status::infeasible, Rank::full);
}

TEST_CASE("unbounded semidefinite problems get a ray, also one with rows of zeros") {
  check_verdicts(Status::unbounded, Rank::full);
  check_verdicts(Status::unbounded, Rank::zero_rows);
}

// The least change of their data can undo these verdicts, so none is owed.
TEST_CASE("where every proof is singular, a verdict is still never false") {
  for (const Status status : {Status::infeasible, Status::unbounded}) {
    int verdicts = 0;
    for_each_form({.status = status, .rank = Rank::low, .decades = 3}, [&](const Instance& instance) {
      const Outcome outcome = solve_anew(instance.problem);
      if (outcome.status > Status::unbounded) return;
      ++verdicts;
      CHECK(fault(status, instance, outcome) == "");
    });
    CHECK(verdicts > 0);
  }
}

TEST_CASE("semidefinite cones mix with a squared norm, and with smooth terms") {
  for (const Objective objective : {Objective::squared_norm, Objective::smooth}) {
    CAPTURE(static_cast<int>(objective));
    check_verdicts(Status::optimal, Rank::full, objective);
    check_verdicts(Status::infeasible, Rank::full, objective);
  }
}

TEST_CASE("a warm start from a semidefinite optimum saves iterations") {
  int cold_iterations = 0;
  int warm_iterations = 0;
  for_each_form({}, [&](const Instance& instance) {
    const Outcome cold = solve_anew(instance.problem);
    const Outcome warm = solve_anew(
        instance.problem, starting_point(instance.problem, cold.x, cold.row_duals, cold.bound_duals));
    CHECK(fault(Status::optimal, instance, warm) == "");
    cold_iterations += cold.iterations;
    warm_iterations += warm.iterations + warm.fallback_iterations;
  });
  CHECK(warm_iterations < 0.7 * cold_iterations);
}

TEST_CASE("the checks reject a matrix that is indefinite off its diagonal alone") {
  const Instance instance = make(MatrixRecipe{.form = Form::variable}, 1);
  const Outcome outcome = solve_anew(instance.problem);
  REQUIRE(fault(Status::optimal, instance, outcome) == "");
  Outcome spoiled = outcome;
  spoiled.x[instance.problem.cones[0].members[1]] += 10;
  CHECK(fault(Status::optimal, instance, spoiled) == "x is outside a cone");
  spoiled = outcome;
  spoiled.cone_duals[1] += 10;
  CHECK(fault(Status::optimal, instance, spoiled) == "a dual is outside its cone");
}

}  // namespace
}  // namespace innerpath::core::planted
