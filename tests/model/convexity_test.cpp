#include "model/convexity.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "linalg/error.hpp"
#include "problems/random.hpp"

namespace innerpath::core {
namespace {

std::string warning_on(const ProblemData& problem) {
  return require_convex(problem, ConeList(problem)).warning;
}

/// Why the problem is refused; empty if it is not.
std::string refusal(const ProblemData& problem) {
  try {
    warning_on(problem);
    return {};
  } catch (const Error& error) {
    CHECK(error.kind() == ErrorKind::nonconvex);
    return error.what();
  }
}

bool says(const ProblemData& problem, const std::string& words) {
  return refusal(problem).find(words) != std::string::npos;
}

bool is_accepted(Index size, const Quadratic& q) {
  ProblemData problem(size, 0);
  problem.objective_quadratic = q;
  return refusal(problem).empty();
}

/// A path's second differences, shifted to have this least eigenvalue, with variables of many scales.
Quadratic path_with_eigenvalue(Index size, double least, double decades) {
  Vector scale = problems::Random(1).uniforms(size, -decades, decades);
  for (double& entry : scale) entry = std::pow(10.0, entry);
  Quadratic q;
  for (Index j = 0; j < size; ++j) {
    q.push_back({j, j, (2 * std::cos(std::numbers::pi / (size + 1)) + least) * scale[j] * scale[j]});
    if (j + 1 < size) q.push_back({j, j + 1, -scale[j] * scale[j + 1]});
  }
  return q;
}

TEST_CASE("the sign of the least eigenvalue decides, at dense and sparse sizes and in any units") {
  for (const Index size : {2, 3, 30, 64, 65, 200}) {
    for (const double decades : {0, 3}) {
      CAPTURE(size);
      CAPTURE(decades);
      CHECK(is_accepted(size, path_with_eigenvalue(size, 1e-4, decades)));
      CHECK(is_accepted(size, path_with_eigenvalue(size, 0, decades)));
      CHECK(!is_accepted(size, path_with_eigenvalue(size, -1e-4, decades)));
    }
  }
}

TEST_CASE("a singular matrix that a file has rounded to seven digits is accepted") {
  for (const Index size : {10, 100}) {
    CAPTURE(size);
    problems::Random random(size);
    const Vector u = random.normals(size);
    const Vector v = random.normals(size);
    Quadratic q;
    for (Index i = 0; i < size; ++i) {
      for (Index j = i; j < size; ++j) {
        q.push_back({i, j, (u[i] * u[j] + v[i] * v[j]) * (1 + random.uniform(-5e-7, 5e-7))});
      }
    }
    CHECK(is_accepted(size, q));
  }
}

TEST_CASE("zeros are convex, but a product of two variables without their squares is not") {
  CHECK(is_accepted(2, {{0, 0, 0}, {0, 1, 0}}));
  CHECK(!is_accepted(2, {{0, 0, 1}, {1, 1, -1e-9}}));
  CHECK(!is_accepted(2, {{0, 1, 1}}));
  CHECK(!is_accepted(2, {{0, 0, 1}, {0, 1, 1e-7}}));
  CHECK(is_accepted(2, {{0, 0, 1}, {0, 1, 1e-9}}));  // the missing square would be 1e-18
}

TEST_CASE("a steep term hides no saddle, in another block or in its own") {
  CHECK(!is_accepted(2, {{0, 0, 1e14}, {1, 1, -1}}));
  CHECK(!is_accepted(2, {{0, 0, 1e18}, {0, 1, 1}, {1, 1, -1}}));
  CHECK(!is_accepted(3, {{0, 1, 3}, {2, 2, 1e14}}));
  CHECK(!is_accepted(3, {{0, 0, 1e14}, {0, 1, 1}, {1, 1, 1}, {1, 2, 2}, {2, 2, 1}}));
}

TEST_CASE("a variance that rounding has made negative is accepted, beside several assets") {
  const auto with_riskless = [](double variance, double covariance) {
    return Quadratic{{0, 0, variance}, {0, 1, covariance}, {0, 2, -covariance}, {1, 1, 1e-4}, {2, 2, 4e-4}};
  };
  CHECK(is_accepted(3, with_riskless(-1e-22, 1e-22)));
  CHECK(is_accepted(3, with_riskless(-4e-16, 2e-16)));  // of returns near 1
  CHECK(!is_accepted(3, with_riskless(-1e-12, 1e-22)));
  CHECK(!is_accepted(3, with_riskless(-1e-22, 1e-10)));
}

TEST_CASE("a product is convex if an equality makes it a square, in any units") {
  for (const double unit : {1e-6, 1.0, 1e6}) {
    // x^2 + x y, where y = slope * x.
    const auto along = [&](double slope) {
      ProblemData problem(2, 1);
      problem.objective_quadratic = {{0, 0, 2}, {0, 1, unit}};
      problem.linear = compress(1, std::vector<Entry>{{0, 0, slope}, {0, 1, -unit}});
      problem.row_lower[0] = problem.row_upper[0] = 0;
      return problem;
    };
    CHECK(warning_on(along(0.5)).find("not along the equalities") != std::string::npos);
    CHECK(says(along(-1.5), "not convex"));
    ProblemData loose = along(0.5);
    loose.row_upper[0] = 1;
    CHECK(says(loose, "not convex"));
  }
}

TEST_CASE("a covariance that only its printed decimals make indefinite is accepted, with a warning") {
  constexpr Index kAssets = 20;
  problems::Random random(5);
  const Vector u = random.uniforms(kAssets, 0.1, 0.3);
  const Vector v = random.uniforms(kAssets, -0.1, 0.1);
  const auto printed = [&](double places, double error) {
    ProblemData problem(kAssets, 0);
    for (Index i = 0; i < kAssets; ++i) {
      for (Index j = i; j < kAssets; ++j) {
        const double exact = u[i] * u[j] + v[i] * v[j] - (i == j ? error : 0);
        problem.objective_quadratic.push_back(
            {i, j, places > 0 ? std::round(exact * places) / places : exact});
      }
    }
    return problem;
  };
  CHECK(warning_on(printed(0, 0)).empty());
  CHECK(warning_on(printed(1e5, 0)).find("the objective is indefinite") != std::string::npos);
  CHECK(!refusal(printed(1e5, 2e-4)).empty());
  CHECK(!refusal(printed(0, 1e-5)).empty());
}

TEST_CASE("the objective must bend as its sense asks") {
  ProblemData problem(1, 0);
  problem.objective_quadratic = {{0, 0, -1}};
  CHECK(says(problem, "the objective is minimised, but its quadratic part is not convex"));
  problem.maximise = true;
  CHECK(refusal(problem).empty());
  problem.objective_quadratic = {{0, 0, 1}};
  CHECK(says(problem, "the objective is maximised, but its quadratic part is not concave"));
}

TEST_CASE("a row must bend as its limits ask, and a refusal names it") {
  ProblemData problem(2, 2);
  problem.row_names = {"bowl", "dome"};
  problem.row_quadratic = {{{0, 0, 1}, {1, 1, 1}}, {{1, 1, -1}}};
  CHECK(refusal(problem).empty());
  problem.row_upper[0] = 1;
  problem.row_lower[1] = -1;
  CHECK(refusal(problem).empty());
  problem.row_upper[1] = 1;
  CHECK(says(problem, "row 'dome' is curved, so it may have only one finite limit"));
  problem.row_lower[1] = -kInfinity;
  CHECK(says(problem, "row 'dome' has an upper limit, but its quadratic part is not convex"));
}

TEST_CASE("separable terms are judged by kind and weight, and functions by their row's limits alone") {
  ProblemData problem(2, 1);
  problem.separable = {{kObjective, 0, TermKind::entropy, 1, 0}, {kObjective, 1, TermKind::power, -1, 0.5}};
  CHECK(refusal(problem).empty());
  problem.separable[1].weight = 1;
  CHECK(says(problem, "its term in variable 1 is not convex"));

  problem.separable.clear();
  problem.functions.emplace_back().owner = 0;
  problem.row_upper[0] = 1;
  CHECK(refusal(problem).empty());
  problem.row_lower[0] = 0;
  CHECK(says(problem, "row 0 is curved"));
}

}  // namespace
}  // namespace innerpath::core
