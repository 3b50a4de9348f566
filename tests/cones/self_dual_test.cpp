// The self-dual embedding by itself: no presolve before it, and no stopping rule or polish after it.

#include <doctest/doctest.h>

#include "cones/planted_cones.hpp"
#include "methods/predictor_corrector/predictor_corrector.hpp"
#include "problems/awkward.hpp"
#include "support/programs.hpp"
#include "verify/verifier.hpp"

namespace innerpath::core {
namespace {

constexpr int kMostEmbeddedSteps = 30;
// The Program's units bring the duals of an optimum near 1.
constexpr double kBoundedDual = 1e4;

struct EmbeddedRun {
  explicit EmbeddedRun(const ProblemData& problem)
      : cones(problem),
        stages(problem, cones, {{}, Presolving::none}),
        program(stages.program()),
        system(system_for(program)),
        method({program, system, settings}, Embedding::always) {}

  /// False if the steps run out first.
  template <class Condition>
  bool reaches(const Condition& holds) {
    REQUIRE(method.start({}) == Progress::moved);
    for (int steps = 0; steps < kMostEmbeddedSteps && method.step() == Progress::moved; ++steps) {
      REQUIRE(method.report().is_embedded);
      if (holds(method.iterate())) return true;
    }
    return false;
  }

  ConeList cones;
  Stages stages;
  const Program& program;
  NewtonSystem system;
  MethodSettings settings;
  PredictorCorrector method;
};

void check_optimum(const ProblemData& problem, double optimum) {
  EmbeddedRun run(problem);
  Verifier verifier(problem, run.cones, {});
  CHECK(run.reaches([&](const Iterate& iterate) {
    REQUIRE(largest(iterate.duals) < kBoundedDual);
    Point answer;
    run.stages.back(iterate, Claim::optimum, answer);
    return verifier.check_optimality(answer).excess() <= 1;
  }));
  CHECK(verifier.functions().value.back().value() == doctest::Approx(optimum).epsilon(1e-7));
}

/// With linear rows, the duals prove that every feasible point has an entry this large.
double excluded_size(const Program& program, const Iterate& iterate) {
  double contradiction = 0;
  for (Index k = 0; k < program.size(); ++k) {
    const double dual = iterate.duals[k];
    const bool is_lower = dual > 0 || program.is_conic(k - program.variables());
    if (dual != 0) contradiction += dual * (is_lower ? program.limits().lower : program.limits().upper)[k];
  }
  Vector rest(iterate.duals.begin(), iterate.duals.begin() + program.variables());
  program.add_transposed(iterate.at, 1, iterate.row_duals(), rest);
  return contradiction / sum_over(0, length(rest), [&](Index j) { return std::abs(rest[j]); });
}

/// A quadratic row's dual has a part that the iterate does not show, so there only the growth is checked.
void check_divergence(const ProblemData& problem) {
  EmbeddedRun run(problem);
  CHECK(run.reaches([&](const Iterate& iterate) {
    return largest(iterate.duals) > kBoundedDual * kBoundedDual &&
           (run.program.has_curved_rows() || excluded_size(run.program, iterate) > 1e4);
  }));
}

template <class Check>
void for_each_quadratic(problems::Verdict verdict, const Check& check) {
  for (const problems::Shape shape : {problems::Shape::lp, problems::Shape::qp, problems::Shape::qcqp}) {
    for (problems::Seed seed = 0; seed < 8; ++seed) {
      const problems::Recipe recipe{.shape = shape, .verdict = verdict, .maximise = seed % 2 == 1};
      INFO(recipe.name(), ", seed ", seed);
      check(problems::awkward(recipe, seed));
    }
  }
}

template <class Check>
void for_each_conic(Status status, const Check& check) {
  for (const ConeKind kind : planted::kAllKinds) {
    for (unsigned seed = 0; seed < 4; ++seed) {
      INFO("kind ", static_cast<int>(kind), ", seed ", seed);
      check(planted::make({{kind}, status, seed % 2 == 1}, seed));
    }
  }
}

TEST_CASE("the embedding alone reaches the optimum of an LP, a QP or a QCQP") {
  for_each_quadratic(problems::Verdict::optimal, [](const problems::Instance& instance) {
    check_optimum(instance.problem, instance.optimal_value.value_or(kInfinity));
  });
}

TEST_CASE("the embedding alone reaches the optimum with each kind of cone") {
  for_each_conic(Status::optimal, [](const planted::Instance& instance) {
    check_optimum(instance.problem, instance.optimum);
  });
}

TEST_CASE("on an infeasible LP, QP or QCQP the embedding's duals diverge") {
  for_each_quadratic(problems::Verdict::infeasible,
                     [](const problems::Instance& instance) { check_divergence(instance.problem); });
}

TEST_CASE("so they do with each kind of cone") {
  for_each_conic(Status::infeasible,
                 [](const planted::Instance& instance) { check_divergence(instance.problem); });
}

}  // namespace
}  // namespace innerpath::core
