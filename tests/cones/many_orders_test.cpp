// Cones whose entries differ by many orders, as modelling tools write them. Each optimum is a closed form.
#include <doctest/doctest.h>

#include "solver/engine.hpp"

namespace innerpath::core {
namespace {

/// Five free variables x, then five t, whose sum is minimised.
class SeparableModel {
 public:
  static constexpr Index kSize = 5;

  /// of_x * x[j] + of_t * t[j] + constant.
  struct Affine {
    double of_x = 0;
    double of_t = 0;
    double constant = 0;
  };

  /// The x sum to between the limits, and each pair of an x and a t has a cone.
  SeparableModel(double least, double most, ConeKind kind, const std::array<Affine, 3>& entries,
                 const Vector& weights = {})
      : problem(2 * kSize, 3 * kSize + 1) {
    std::vector<Entry> terms;
    for (Index j = 0; j < kSize; ++j) {
      problem.cost[kSize + j] = 1;
      terms.push_back({3 * kSize, j, 1});
      Cone cone{kind, true, {}, {}, weights};
      for (Index i = 0; i < 3; ++i) {
        if (entries[i].of_x != 0) terms.push_back({3 * j + i, j, entries[i].of_x});
        if (entries[i].of_t != 0) terms.push_back({3 * j + i, kSize + j, entries[i].of_t});
        cone.members.push_back(3 * j + i);
        cone.offsets.push_back(entries[i].constant);
      }
      problem.cones.push_back(cone);
    }
    problem.linear = compress(problem.rows(), terms);
    problem.row_lower.back() = kSize * least;
    problem.row_upper.back() = kSize * most;
  }

  /// By symmetry all t are equal at an optimum.
  Outcome expect(double t, double accuracy, int most_iterations) const {
    Outcome outcome = Engine().solve(problem, {});
    CHECK(name_of(outcome.status) == "optimal");
    CHECK(std::abs(outcome.objective - kSize * t) <= kSize * accuracy);
    CHECK(outcome.iterations + outcome.fallback_iterations <= most_iterations);
    return outcome;
  }

  ProblemData problem;
};

TEST_CASE("squares, reciprocals and powers take few iterations at any size") {
  for (const double x : {1e-9, 1e-4, 1.0, 1e5, 1e9}) {
    CAPTURE(x);
    SeparableModel(x, x, ConeKind::second_order, {{{0, 1, 1}, {0, 1, -1}, {2, 0, 0}}})
        .expect(x * x, 1e-6 * x * x, 16);
    SeparableModel(-kInfinity, x, ConeKind::second_order, {{{1, 1, 0}, {0, 0, 2}, {1, -1, 0}}})
        .expect(1 / x, 1e-6 / x, 16);
    SeparableModel(x, x, ConeKind::power, {{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}}, {2, 1})
        .expect(std::pow(x, 1.5), 1e-6 * std::pow(x, 1.5), 16);
  }
}

TEST_CASE("a rotated cone that is written as a sum and a difference gets the caller's duals") {
  // t >= x^2 at x = 3: the costs give z0 + z1 = 1, and the dual is opposite to the entries (10, 8, 6).
  SeparableModel model(3, 3, ConeKind::second_order, {{{0, 1, 1}, {0, 1, -1}, {2, 0, 0}}});
  Engine engine;
  const Outcome cold = engine.solve(model.problem, {});
  for (Index i = 0; i < 3; ++i) {
    CHECK(cold.cone_duals[i] == doctest::Approx(Vector{5, -4, -3}[i]).epsilon(1e-4));
    CHECK(cold.row_duals[i] == cold.cone_duals[i]);
    CHECK(cold.row_activity[i] == doctest::Approx(Vector{9, 9, 6}[i]).epsilon(1e-4));
  }
  const Outcome warm = engine.solve(model.problem, {}, cold.point);
  CHECK(warm.iterations <= 2);
  CHECK(warm.symbolic_analyses == 1);

  SUBCASE("and its certificate") {
    model.problem.upper.assign(model.problem.upper.size(), 4);
    CHECK(name_of(engine.solve(model.problem, {}).status) == "infeasible");
  }
  SUBCASE("and its ray") {
    model.problem.maximise = true;
    CHECK(name_of(engine.solve(model.problem, {}).status) == "unbounded");
  }
}

TEST_CASE("exponential cones are balanced where their entries have gone") {
  for (const double x : {25.0, 40.0, 55.0}) {
    CAPTURE(x);
    SeparableModel(x, x, ConeKind::exponential, {{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}})
        .expect(std::exp(x), 1e-6 * std::exp(x), 120);
  }
  for (const double x : {1e-9, 1e11, 1e14}) {
    CAPTURE(x);
    SeparableModel(-kInfinity, x, ConeKind::exponential, {{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}})
        .expect(-std::log(x), 1e-6, 120);
  }
}

TEST_CASE("an optimum that is lost in the rounding of its terms is accepted") {
  for (int step = 0; step <= 40; ++step) {
    const double x = std::pow(10.0, -6 - step / 20.0);
    CAPTURE(x);
    SeparableModel model(-kInfinity, x, ConeKind::exponential, {{{1, 0, 1}, {0, 0, 1}, {0, -1, 0}}});
    std::fill_n(model.problem.lower.begin(), SeparableModel::kSize, 0);
    model.expect(-std::log1p(x), 1e-11, 60);
  }
}

TEST_CASE("a bound that a cone implies holds exactly") {
  // The x sum to 0, and each is under a root or in an entropy.
  for (const SeparableModel& model :
       {SeparableModel(0, 0, ConeKind::exponential, {{{0, 0, 1}, {1, 0, 0}, {0, -1, 0}}}),
        SeparableModel(0, 0, ConeKind::second_order, {{{1, 0, 1}, {1, 0, -1}, {0, 2, 0}}})}) {
    const Outcome outcome = Engine().solve(model.problem, {});
    CHECK(*std::min_element(outcome.x.begin(), outcome.x.begin() + SeparableModel::kSize) >= 0);
    CHECK(std::abs(outcome.objective) <= 1e-4);
  }
}

TEST_CASE("a fixed variable in a cone keeps its cost as its bound's dual") {
  ProblemData problem(3, 0);
  problem.cost = {2, -1, -3};
  problem.lower = {5, 0, -1};
  problem.upper = {5, 2, 1};
  problem.cones = {{ConeKind::second_order, false, {0, 1, 2}, {0, 0, 0}, {}}};
  Settings settings;
  settings.presolve = false;
  const Outcome outcome = Engine().solve(problem, settings);
  CHECK(name_of(outcome.status) == "optimal");
  CHECK(outcome.objective == doctest::Approx(5).epsilon(1e-7));
  CHECK(largest(outcome.cone_duals) <= 1e-7);
}

}  // namespace
}  // namespace innerpath::core
