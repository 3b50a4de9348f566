#include <doctest/doctest.h>

#include <utility>

#include "linalg/error.hpp"
#include "solver/engine.hpp"
#include "support/programs.hpp"

namespace innerpath::core {
namespace {

doctest::Approx about(double value, double accuracy = 1e-7) {
  return doctest::Approx(value).epsilon(accuracy);
}

Outcome solved(const ProblemData& problem, Method method = Method::predictor_corrector) {
  Settings settings;
  settings.threads = 1;
  settings.method = method;
  return Engine().solve(problem, settings);
}

Cone on_variables(ConeKind kind, Indices members, Vector weights = {}) {
  Vector offsets(members.size(), 0.0);
  return {kind, false, std::move(members), std::move(offsets), std::move(weights)};
}

/// The least t with 4 x^2 + y^2 <= 9 t^2 and 2 x + y = 6: t = sqrt(2), at x = 1.5 and y = 3.
ProblemData cone_as_row() {
  ProblemData problem(3, 2);
  problem.cost = {0, 0, 1};
  problem.lower[2] = 0;
  problem.row_quadratic[0] = {{0, 0, 8}, {1, 1, 2}, {2, 2, -18}};
  problem.linear = compress(2, std::vector<Entry>{{1, 0, 2}, {1, 1, 1}});
  problem.row_upper = {0, 6};
  problem.row_lower[1] = 6;
  return problem;
}

TEST_CASE("a quadratic row that is a cone is solved, and gets its multiplier") {
  ProblemData problem = cone_as_row();
  double sign = 1;
  SUBCASE("as it is") {}
  SUBCASE("negated, with a lower limit") {
    for (Entry& entry : problem.row_quadratic[0]) entry.value = -entry.value;
    problem.row_lower[0] = std::exchange(problem.row_upper[0], kInfinity);
    sign = -1;
  }
  SUBCASE("as a maximum over t <= 0") {
    problem.maximise = true;
    problem.upper[2] = std::exchange(problem.lower[2], -kInfinity);
    sign = -1;
  }
  const Outcome outcome = solved(problem);
  REQUIRE(outcome.status == Status::optimal);
  CHECK(std::abs(outcome.objective) == about(std::sqrt(2.0)));
  CHECK(outcome.x[0] == about(1.5));
  REQUIRE(outcome.row_duals.size() == 2);
  CHECK(outcome.row_duals[0] == about(-sign / (18 * std::sqrt(2.0))));
  CHECK(outcome.row_activity[0] == about(0, 1e-6));
  CHECK(largest(outcome.bound_duals) < 1e-7);
  CHECK(outcome.cone_duals.empty());
}

TEST_CASE("a quadratic row that is a rotated cone gets its multiplier") {
  // The least y + 4 z with x^2 <= 3 y z and x >= 6 is 8 sqrt(3), at y = 4 z.
  ProblemData problem(3, 1);
  problem.cost = {0, 1, 4};
  problem.lower = {6, 0, 0};
  problem.row_quadratic[0] = {{0, 0, 2}, {1, 2, -3}};
  problem.row_upper[0] = 0;
  const Outcome outcome = solved(problem);
  REQUIRE(outcome.status == Status::optimal);
  CHECK(outcome.objective == about(8 * std::sqrt(3.0)));
  CHECK(outcome.row_duals[0] == about(-1 / (3 * std::sqrt(3.0))));
}

TEST_CASE("at its apex such a row has no multiplier, and the bound duals hold the cone's") {
  ProblemData problem = cone_as_row();
  problem.cost[0] = 0.1;
  problem.row_lower[1] = -kInfinity;
  const Outcome outcome = solved(problem);
  REQUIRE(outcome.status == Status::optimal);
  CHECK(largest(outcome.x) < 1e-7);
  const double slope = 8 * outcome.x[0] * outcome.row_duals[0] + 2 * outcome.row_duals[1];
  CHECK(slope + outcome.bound_duals[0] == about(0.1));
}

TEST_CASE("such a row can be infeasible or unbounded") {
  ProblemData problem = cone_as_row();
  problem.upper[2] = 1.4;
  CHECK(solved(problem).status == Status::infeasible);
  problem.upper[2] = kInfinity;
  problem.cost = {1, 0, 0.1};
  CHECK(solved(problem).status == Status::unbounded);
}

TEST_CASE("without its sign such a row is refused, and the refusal says why") {
  ProblemData problem = cone_as_row();
  problem.variable_names = {"x", "y", "t"};
  problem.lower[2] = -1;
  CHECK_THROWS_WITH_AS(solved(problem), doctest::Contains("variable 't' may take either sign"), Error);
  problem.lower[2] = 0;
  problem.row_upper[0] = 1;  // a hyperboloid of one sheet
  CHECK_THROWS_WITH_AS(solved(problem), doctest::Contains("quadratic part is not convex"), Error);
}

/// The least 3 x + 4 y on a disc, multiplied out.
ProblemData disc(double x, double y, double radius) {
  ProblemData problem(2, 1);
  problem.cost = {3, 4};
  problem.row_quadratic[0] = {{0, 0, 2}, {1, 1, 2}};
  problem.linear = compress(1, std::vector<Entry>{{0, 0, -2 * x}, {0, 1, -2 * y}});
  problem.row_upper[0] = radius * radius - x * x - y * y;
  return problem;
}

TEST_CASE("a disc is solved far from the origin, and with no interior") {
  for (const double far : {1.0, 1e3, 1e5, 1e7}) {
    CAPTURE(far);
    const Outcome outcome = solved(disc(-4 * far, 3 * far, 2));
    CHECK(outcome.status == Status::optimal);
    CHECK(outcome.objective == about(-10, 1e-6));
  }
  for (const double x : {0.0, 2.0, -50.0}) {
    CAPTURE(x);
    const Outcome outcome = solved(disc(x, 7, 0));
    CHECK(outcome.status == Status::optimal);
    CHECK(outcome.objective == about(3 * x + 28, 1e-6));
  }
}

TEST_CASE("cones too short to curve are linear") {
  ProblemData problem(6, 0);
  problem.cost = {1, 1, 2, 1, 1, 3};
  problem.cones = {on_variables(ConeKind::second_order, {0}), on_variables(ConeKind::rotated, {1, 2}),
                   on_variables(ConeKind::power, {3, 4}, {1, 2}),
                   on_variables(ConeKind::second_order, {0, 5})};
  problem.cones.back().offsets = {2, 0};
  problem.lower[5] = -4;
  const Outcome outcome = solved(problem);
  REQUIRE(outcome.status == Status::optimal);
  CHECK(outcome.objective == about(2 - 12));
  REQUIRE(outcome.cone_duals.size() == 7);
  CHECK(outcome.cone_duals[2] == about(2));
  CHECK(outcome.cone_duals[5] == about(1));
}

TEST_CASE("a direction that only grazes a cone is no ray") {
  // |(t, x)| <= t forces x = 0, but a slope of 1e-6 misses it by only 1e-12.
  ProblemData problem(2, 0);
  problem.cost = {0, -1};
  problem.cones = {on_variables(ConeKind::second_order, {0, 0, 1})};
  CHECK(solved(problem).status != Status::unbounded);
  // Along (1, 1, 0) on the boundary, this cost does fall.
  problem.cost = {-1, 0};
  CHECK(solved(problem).status == Status::unbounded);
}

TEST_CASE("a cone that is infeasible by itself gets its certificate, though the cost has a ray") {
  ProblemData problem(2, 0);
  problem.cost = {0, -1};
  for (const ConeKind kind : {ConeKind::second_order, ConeKind::exponential, ConeKind::power}) {
    problem.cones = {on_variables(kind, {0, 0, 0}, kind == ConeKind::power ? Vector{1, 2} : Vector{})};
    problem.cones[0].offsets = {-2, 0, 0};
    CHECK(solved(problem).status == Status::infeasible);
  }
}

TEST_CASE("a power cone's weights may differ by more than the precision") {
  ProblemData problem(3, 0);
  problem.cost = {0, 0, -1};
  problem.upper = {2, 3, kInfinity};
  problem.cones = {on_variables(ConeKind::power, {0, 1, 2}, {1e17, 1})};
  CHECK(solved(problem).objective == about(-2));
}

TEST_CASE("a fixed variable in a row that is a cone gets its true slope as its dual") {
  ProblemData problem(3, 1);
  problem.cost = {1, 1, 1};
  problem.lower = {2, 0, -kInfinity};
  problem.upper[1] = problem.row_upper[0] = 0;
  problem.row_quadratic[0] = {{0, 1, -1}, {2, 2, 2}};
  const Outcome outcome = solved(problem);
  CHECK(outcome.objective == about(2, 1e-6));
  CHECK(outcome.bound_duals[1] - outcome.x[0] * outcome.row_duals[0] == about(1));
}

TEST_CASE("a long cone makes a factor of its own length") {
  // The least t with |x - 1| <= t and sum x = 0 is the root of the length.
  constexpr Index kLength = 10'000;
  ProblemData problem(kLength + 1, 1);
  problem.cost[0] = 1;
  Cone& cone = problem.cones.emplace_back(on_variables(ConeKind::second_order, {0}));
  std::vector<Entry> entries;
  for (Index j = 1; j <= kLength; ++j) {
    cone.members.push_back(j);
    cone.offsets.push_back(-1);
    entries.push_back({0, j, 1});
  }
  problem.linear = compress(1, entries);
  problem.row_lower[0] = problem.row_upper[0] = 0;
  CHECK(solved(problem).objective == about(100));
  CHECK(factor_entries(system_for(as_given(problem).program())) < 15 * kLength);
}

TEST_CASE("the papers' methods refuse a cone, and point to the default") {
  for (const Method method : {Method::iri_imai, Method::value_estimation, Method::potential_reduction,
                              Method::path_following, Method::target_following}) {
    CHECK_THROWS_WITH_AS(solved(cone_as_row(), method), doctest::Contains("predictor-corrector"), Error);
  }
}

TEST_CASE("a kept workspace gives the answers of a new one, on one analysis") {
  ProblemData problem = disc(1, 2, 3);
  problem.cones = {on_variables(ConeKind::exponential, {0, 1, 1})};
  problem.cones[0].offsets = {9, 4, 0};
  Settings settings;
  settings.threads = 1;
  Engine engine;
  const auto solve_again = [&] {
    const Outcome outcome = engine.solve(problem, settings);
    CHECK(outcome.status == Status::optimal);
    CHECK(outcome.x == solved(problem).x);
    return outcome.symbolic_analyses;
  };
  CHECK(solve_again() == 1);
  problem.cost = {-1, 2};
  problem.cones[0].offsets[0] = 5;
  problem.linear.value[0] = -1;
  problem.row_quadratic[0][1].value = 3;
  CHECK(solve_again() == 1);

  // A change of curvature, or of the side that is limited, is judged anew.
  problem.row_quadratic[0][1].value = -3;
  CHECK_THROWS_AS(engine.solve(problem, settings), Error);
  CHECK_THROWS_AS(engine.solve(problem, settings), Error);
  problem.row_quadratic[0][1].value = 3;
  problem.row_lower[0] = -100;
  CHECK_THROWS_AS(engine.solve(problem, settings), Error);
  problem.row_lower[0] = -kInfinity;
  problem.row_quadratic[0] = {{0, 0, 2}, {0, 1, 1}, {1, 1, 2}};
  CHECK(solve_again() == 2);
}

}  // namespace
}  // namespace innerpath::core
