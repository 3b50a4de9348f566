// A conic point on its way down through the stages, and back.

#include <doctest/doctest.h>

#include "cones/planted_cones.hpp"
#include "solver/engine.hpp"
#include "support/dense.hpp"
#include "support/programs.hpp"
#include "support/small_problem.hpp"

namespace innerpath::core {
namespace {

/// Two faults can cancel on the way back, so the point must be an optimum of the Program too.
void check_stationary(const Program& program, const Point& point, double objective) {
  Evaluation at = program.make_evaluation();
  REQUIRE(program.evaluate(point.x, at));
  CHECK(at.value.back() / program.scaling().function.back() == doctest::Approx(objective).epsilon(1e-12));
  const Index n = program.variables();
  Vector balance(point.duals.begin(), point.duals.begin() + n);
  program.add_transposed(at, 1, View(point.duals).subspan(n), balance);
  CHECK(relative_error(balance, program.gradient(at)) < 1e-6);
  for (Index row = 0; row < program.rows(); ++row) {
    const double lower = program.limits().lower[n + row];
    if (program.is_equality(row)) CHECK(at.value[row] == doctest::Approx(lower).epsilon(1e-6));
  }
  for (const ConeRows& cone : program.cones()) {
    const auto product = [&](Index row) {
      return (at.value[row] - program.limits().lower[n + row]) * point.duals[n + row];
    };
    CHECK(std::abs(sum_over(cone.first, cone.first + cone.size, product)) <
          1e-5 * (1 + std::abs(at.value.back())));
  }
}

/// Returns how many variables the stages have added.
Index check_round_trip(const ProblemData& problem) {
  const Outcome outcome = Engine().solve(problem, {});
  REQUIRE(outcome.status == Status::optimal);
  const ConeList cones(problem);
  Point given = outcome.point;
  cones.move_duals_to_cones(problem, given);
  const Stages stages(problem, cones, {});
  const Point down = stages.forward(given);
  check_stationary(stages.program(), down, outcome.objective);

  Point up;
  stages.back(down, Claim::optimum, up);
  for (const auto part : {&Point::x, &Point::duals, &Point::cone_duals, &Point::auxiliary}) {
    REQUIRE((up.*part).size() == (given.*part).size());
    if (largest(given.*part) > 0) CHECK(relative_error(up.*part, given.*part) < 1e-12);
  }
  CHECK(stages.forward({given.x}).duals.empty());
  CHECK(stages.forward({{}, given.duals, given.cone_duals}).x.empty());
  return stages.program().variables() - problem.variables();
}

TEST_CASE("an optimum with any kind of cone goes down to an optimum, and comes back as it was") {
  Index added = 0;
  for (const ConeKind kind : planted::kAllKinds) {
    for (unsigned seed = 0; seed < 4; ++seed) {
      INFO("kind ", static_cast<int>(kind), ", seed ", seed);
      added +=
          check_round_trip(planted::make({{kind}, Status::optimal, seed % 2 == 1, false, 1}, seed).problem);
    }
  }
  CHECK(added > 0);
}

TEST_CASE("so does a maximum with a cone on variables, and one that is written as a row") {
  // x^2 + 4 y^2 <= t^2 and u + 1 >= v exp(x / v), with x + y >= 3 and v = y + 2.
  ProblemData problem =
      small::problem({{1, -kInfinity}, {0, -kInfinity}, {-2}, {-1, -kInfinity}, {0, -kInfinity}},
                     {{-kInfinity, {}, 0}, {3, {1, 1}}, {2, {0, -1, 0, 0, 1}, 2}});
  problem.maximise = true;
  problem.row_quadratic[0] = {{0, 0, 2}, {1, 1, 8}, {2, 2, -2}};
  problem.cones = {{ConeKind::exponential, false, {3, 4, 0}, {1, 0, 0}, {}}};
  REQUIRE(ConeList(problem).written_as_rows().size() == 1);
  check_round_trip(problem);
}

}  // namespace
}  // namespace innerpath::core
