#include "transform/scaling/magnitudes.hpp"

#include <doctest/doctest.h>

#include "problems/smooth_models.hpp"

namespace innerpath::core {
namespace {

Magnitudes magnitudes_for(const ProblemData& problem) {
  const Draft draft(problem, ConeList(problem));
  const Layout layout(draft);
  const Coefficients coefficients(draft, layout, {});
  return estimate_magnitudes(problem, layout, coefficients, {coefficients.offset, {}, {}});
}

TEST_CASE("estimated magnitudes change with the units as the optimum does") {
  for (const auto make :
       {problems::matrix_balancing, problems::network_utility, problems::geometric_program}) {
    const problems::Instance instance = make(60, 1);
    const problems::Instance restated = problems::in_other_units(instance, 9, 2);
    CAPTURE(instance.problem.name);
    const Magnitudes first = magnitudes_for(instance.problem);
    const Magnitudes second = magnitudes_for(restated.problem);
    for (Index j = 0; j < instance.problem.variables(); ++j) {
      const double unit = instance.optimal_point[j] / restated.optimal_point[j];
      REQUIRE(second.variable[j] * unit / first.variable[j] == doctest::Approx(1).epsilon(1e-2));
      REQUIRE(std::abs(second.point[j] * unit - first.point[j]) < 1e-2 * first.variable[j]);
    }
  }
}

TEST_CASE("the typical point is where a function's terms balance, and inside the bounds") {
  // 3 x + 12e10 / x, and 5 exp(2 y) + 5e8 exp(-2 y), and z log z above a bound that dwarfs its natural size.
  ProblemData problem(3, 0);
  problem.cost = {3, 0, 0};
  problem.lower[2] = 1e30;
  problem.separable = {{kObjective, 0, TermKind::power, 12e10, -1},
                       {kObjective, 1, TermKind::exponential, 5, 2},
                       {kObjective, 1, TermKind::exponential, 5e8, -2},
                       {kObjective, 2, TermKind::entropy, 1, 0}};
  const Magnitudes found = magnitudes_for(problem);
  CHECK(found.point[0] == doctest::Approx(2e5));
  CHECK(found.variable[1] == 0.5);
  CHECK(found.point[1] == doctest::Approx(std::log(1e8) / 4));
  CHECK(found.point[2] > 1e30);
}

}  // namespace
}  // namespace innerpath::core
