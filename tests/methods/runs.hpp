#pragma once

#include <doctest/doctest.h>

#include <array>

#include "methods/strategy.hpp"
#include "problems/instance.hpp"
#include "solver/engine.hpp"
#include "support/programs.hpp"

/// The two ways in which the tests run a method: a whole solve, or a step at a time.
namespace innerpath::core {

inline constexpr std::array kAllMethods{Method::predictor_corrector, Method::iri_imai,
                                        Method::value_estimation,    Method::potential_reduction,
                                        Method::path_following,      Method::target_following};

inline Settings settings_for(Method method, Steps steps = Steps::long_steps) {
  Settings settings;
  settings.method = method;
  settings.steps = steps;
  settings.threads = 1;
  return settings;
}

inline double optimum_of(const problems::Instance& instance) {
  REQUIRE(instance.optimal_value);
  return instance.optimal_value.value_or(0);
}

/// Solves, and checks the answer and every bound on the way against the optimum. The method must find it
/// itself, with no restart.
inline Outcome expect_optimum(const ProblemData& problem, double optimum, Settings settings,
                              const Point& start = {}, Engine* engine = nullptr) {
  INFO(problem.name, " by ", std::string(name_of(settings.method)));
  const double sense = problem.maximise ? -1 : 1;
  double overshoot = 0;
  settings.on_iteration = [&, callback = settings.on_iteration](const IterationInfo& info) {
    overshoot = std::max(overshoot, sense * (info.lower_bound.value_or(optimum) - optimum));
    return !callback || callback(info);
  };
  Outcome outcome =
      engine ? engine->solve(problem, settings, start) : Engine().solve(problem, settings, start);
  CHECK(name_of(outcome.status) == "optimal");
  CHECK(std::abs(outcome.objective - optimum) <= 1e-7 * (1 + std::abs(optimum)));
  CHECK(outcome.fallback_iterations == 0);
  CHECK(overshoot == 0);
  CHECK(outcome.symbolic_analyses == 1);
  return outcome;
}

/// A strategy on an unscaled problem, to be stepped by hand.
struct Run {
  Run(const ProblemData& problem, const MethodSettings& given)
      : stages(as_given(problem)),
        program(stages.program()),
        system(system_for(program)),
        settings(given),
        strategy(make_strategy({program, system, settings})) {}

  const Iterate& point() const { return strategy->iterate(); }

  Stages stages;
  const Program& program;
  NewtonSystem system;
  MethodSettings settings;
  std::unique_ptr<Strategy> strategy;
};

}  // namespace innerpath::core
