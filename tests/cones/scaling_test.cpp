#include <doctest/doctest.h>

#include <deque>

#include "cones/nonsymmetric.hpp"
#include "methods/primal_dual/primal_dual.hpp"
#include "problems/random.hpp"
#include "support/dense.hpp"
#include "support/programs.hpp"

namespace innerpath::core {
namespace {

/// A problem whose last rows are cones as the methods take them, so that no lowering chooses for it.
struct Lowered {
  ProblemData problem;
  Array<ConeRows> cones{};
};

ScaledProgram unscaled(const Lowered& given) {
  Draft draft(given.problem, ConeList(given.problem));
  draft.cone_rows = given.cones;
  return {draft, {.equilibrates = false}};
}

/// A primal-dual point on a problem as it stands, with nothing between it and the cones.
struct Bench {
  explicit Bench(Lowered lowered)
      : given(std::move(lowered)),
        stage(unscaled(given)),
        system(system_for(stage.program())),
        point({stage.program(), system, settings}, Goal::objective, RowScaling::nesterov_todd),
        affine(point.make_direction()),
        corrected(affine),
        centred(affine) {}

  void solve(Direction& direction, const Target& target) {
    point.solve(direction, target);
    point.refine_fully(direction);
  }
  /// The three directions of one iteration.
  void find_directions() { find_directions(point.barrier()); }
  void find_directions(double mu) {
    REQUIRE(point.factorise());
    solve(affine, {});
    solve(corrected, {Target::Kind::corrected, &affine, 0.3 * mu, 1, {1, 1}});
    solve(centred, {Target::Kind::centred, &corrected, 0.3 * mu, 0, {0.9, 0.8}, 0.4 * mu, 0.6 * mu});
  }

  Lowered given;
  ScaledProgram stage;
  NewtonSystem system;
  MethodSettings settings;
  PrimalDual point;
  Direction affine;
  Direction corrected;
  Direction centred;
};

/// Dense rows over two variables, in one cone.
Lowered one_cone(ConeRows cone, const std::vector<Vector>& rows, Vector apex) {
  ProblemData problem(2, cone.size);
  problem.cost = {1, -2};
  std::vector<Entry> entries;
  for (Index i = 0; i < cone.size; ++i)
    entries.insert(entries.end(), {{i, 0, rows[i][0]}, {i, 1, rows[i][1]}});
  problem.linear = compress(cone.size, entries);
  problem.row_lower = std::move(apex);
  return {problem, {cone}};
}

doctest::Approx near(double value) {
  return doctest::Approx(value).epsilon(1e-9);
}

TEST_CASE("a quadratic row takes the steps of the explicit second-order cone") {
  // a'x + |L x|^2 / 2 <= 3, with a = (1, 0.5) and L = [2 1; 0 1]; that is, (3 - a'x, L x, 1) is in the cone.
  ProblemData quadratic(2, 1);
  quadratic.cost = {1, -2};
  quadratic.linear = compress(1, std::vector<Entry>{{0, 0, 1}, {0, 1, 0.5}});
  quadratic.row_quadratic[0] = {{0, 0, 4}, {0, 1, 2}, {1, 1, 2}};
  quadratic.row_upper[0] = 3;
  Bench row({quadratic});
  Bench cone(one_cone({ConeKind::rotated, 0, 4}, {{-1, -0.5}, {2, 1}, {0, 1}, {0, 0}}, {-3, 0, 0, -1}));

  // At x = (1, 1), L x = (3, 1). The row is violated; its slack is 2, and its multiplier 0.5.
  row.point.assign([](Variables& v) { v.iterate.x = {1, 1}, v.slack = {2}, v.multiplier = {0.5}; });
  cone.point.assign([](Variables& v) {
    v.iterate.x = {1, 1}, v.slack = {7, 3, 1, 1}, v.multiplier = {0.5, -1.5, -0.5, 3.5};
  });

  for (int iteration = 0; iteration < 4; ++iteration) {
    CAPTURE(iteration);
    CHECK(row.point.barrier() == near(cone.point.barrier()));
    row.find_directions();
    cone.find_directions();
    for (const auto direction : {&Bench::affine, &Bench::corrected, &Bench::centred}) {
      for (const Index j : {0, 1}) CHECK((row.*direction).solution[j] == near((cone.*direction).solution[j]));
    }
    const StepLengths own = row.centred.reach.boundary;
    const StepLengths boundary = cone.centred.reach.boundary;
    CHECK(own.primal == near(boundary.primal));
    CHECK(own.dual == near(boundary.dual));
    const StepLengths step{0.4 * boundary.primal, 0.3 * boundary.dual};
    row.point.move(row.centred, step);
    cone.point.move(cone.centred, step);
    CHECK(row.point.multiplier()[0] == near(cone.point.multiplier()[0]));
  }
}

/// Second-order cones of one size, each on two variables of its own, at a random point inside. A cone's data
/// depend on its seed alone.
struct SeparateCones : Bench {
  SeparateCones(Index cone_size, const Indices& seeds) : Bench(make(cone_size, seeds)), size(cone_size) {
    point.assign([&](Variables& v) {
      for (Index c = 0; c < length(seeds); ++c) {
        problems::Random random(100 + seeds[c]);
        for (const Index j : {0, 1}) v.iterate.x[2 * c + j] = random.normal();
        for (Vector* values : {&v.slack, &v.multiplier}) {
          Vector inside = random.normals(size);
          inside.back() = random.uniform(0.5, 2);
          inside[0] = dot(inside, inside) / (2 * inside.back());
          for (Index i = 0; i < size; ++i) (*values)[side(c, i)] = inside[i];
        }
      }
    });
  }

  static Lowered make(Index size, const Indices& seeds) {
    Lowered all{ProblemData(2 * length(seeds), size * length(seeds))};
    std::vector<Entry> entries;
    for (Index c = 0; c < length(seeds); ++c) {
      problems::Random random(seeds[c]);
      all.cones.push_back({ConeKind::rotated, c * size, size});
      for (const Index j : {2 * c, 2 * c + 1}) all.problem.cost[j] = random.normal();
      for (Index row = c * size; row < (c + 1) * size; ++row) {
        all.problem.row_lower[row] = random.normal();
        for (const Index j : {2 * c, 2 * c + 1}) entries.push_back({row, j, random.normal()});
      }
    }
    all.problem.linear = compress(all.problem.rows(), entries);
    return all;
  }

  const ConeLayout::Extent& extent(Index c) const { return point.cones().layout().cones[c]; }
  Index side(Index c, Index i) const { return extent(c).side(i); }

  /// All that belongs to one cone: its point, how far that is inside, and its part of the three directions.
  Vector state_of(Index c) const {
    Vector state;
    const auto add = [&](const Vector& of_sides) {
      for (Index i = 0; i < size; ++i) state.push_back(of_sides[side(c, i)]);
    };
    Vector shift(point.size());
    point.cones().measure_violation(point.slack(), Space::primal, shift);
    add(shift);
    add(point.slack());
    add(point.multiplier());
    for (const Direction* direction : {&affine, &corrected, &centred}) {
      state.insert(state.end(), {direction->solution[2 * c], direction->solution[2 * c + 1]});
      add(direction->slack);
      add(direction->multiplier);
    }
    return state;
  }

  Index size;
};

/// One iteration of the cones together and of each alone, with one mu and one step.
void check_same_iteration(SeparateCones& together, std::deque<SeparateCones>& alone) {
  const double mu = together.point.barrier();
  together.find_directions(mu);
  const StepLengths boundary = together.centred.reach.boundary;
  const StepLengths step{0.4 * boundary.primal, 0.3 * boundary.dual};
  double mean = 0;
  double mean_after = 0;
  StepLengths least{2, 2};
  for (Index c = 0; c < length(alone); ++c) {
    CAPTURE(c);
    SeparateCones& one = alone[c];
    one.find_directions(mu);
    CHECK(relative_error(together.state_of(c), one.state_of(0)) < 1e-9);
    mean += one.point.barrier() / length(alone);
    mean_after += one.point.barrier_after(one.centred, step) / length(alone);
    const StepLengths own = one.centred.reach.boundary;
    if (own.primal < least.primal) least = {own.primal, least.dual, together.side(c, 0), least.dual_blocker};
    if (own.dual < least.dual) least = {least.primal, own.dual, least.primal_blocker, together.side(c, 0)};
    one.point.move(one.centred, step);
  }
  CHECK(mu == near(mean));
  CHECK(together.point.barrier_after(together.centred, step) == near(mean_after));
  CHECK(boundary.primal == near(least.primal));
  CHECK(boundary.dual == near(least.dual));
  CHECK(boundary.primal_blocker == least.primal_blocker);
  CHECK(boundary.dual_blocker == least.dual_blocker);
  together.point.move(together.centred, step);
}

TEST_CASE("second-order cones in lanes take the steps that each takes alone") {
  for (const Index size : {3, 6, kLongestInLanes}) {
    CAPTURE(size);
    const Indices seeds{1, 2, 3, 4, 5, 6, 7, 8, 9};
    SeparateCones together(size, seeds);
    std::deque<SeparateCones> alone;
    for (const Index seed : seeds) alone.emplace_back(size, Indices{seed});
    REQUIRE(together.extent(7).stride == kLanes<Lanes>);
    REQUIRE(together.extent(8).stride == 1);
    for (int iteration = 0; iteration < 4; ++iteration) {
      CAPTURE(iteration);
      check_same_iteration(together, alone);
    }
  }
}

/// -F'(s), by differences of the barrier's definition.
Triple barrier_slope(const NonsymmetricKind& kind, const Triple& s, double alpha) {
  const auto barrier = [&](const Triple& p) {
    if (kind.kind == ConeKind::exponential) return -std::log((p.v * std::log(p.w / p.v) - p.u) * p.w * p.v);
    return -std::log(std::pow(p.w, 2 * alpha) * std::pow(p.v, 2 - 2 * alpha) - p.u * p.u) -
           (1 - alpha) * std::log(p.w) - alpha * std::log(p.v);
  };
  const auto along = [&](const Triple& d) { return (barrier(s - 1e-6 * d) - barrier(s + 1e-6 * d)) / 2e-6; };
  return {along({1, 0, 0}), along({0, 1, 0}), along({0, 0, 1})};
}

bool is_close(const Triple& a, const Triple& b) {
  return (a - b).dot(a - b) < 1e-14 * b.dot(b);
}

TEST_CASE("a nonsymmetric cone's identity and shadow invert its barrier's gradient") {
  for (const NonsymmetricKind* kind : {&kExponentialCone, &kPowerCone}) {
    for (const double alpha : {0.03, 0.5, 0.8}) {
      const ConeRows rows{kind->kind, 0, 3, alpha};
      const Triple e{kind->identity(rows, 0), kind->identity(rows, 1), kind->identity(rows, 2)};
      CHECK(is_close(barrier_slope(*kind, e, alpha), e));
      for (const Triple s : {Triple{0.3, 2, 1}, Triple{-0.5, 0.7, 0.6}, Triple{1.05, 3, 1.1}}) {
        CHECK(is_close(kind->shadow(barrier_slope(*kind, s, alpha), alpha), s));
      }
    }
  }
}

TEST_CASE("the affine direction of every cone takes s'z to zero, to first order") {
  for (const ConeKind kind : {ConeKind::rotated, ConeKind::exponential, ConeKind::power}) {
    Bench bench(one_cone({kind, 0, 3, 0.3}, {{1, 2}, {-1, 1}, {0.5, 0.3}}, {0, -2, -1}));
    bench.point.assign([&](Variables& v) {
      v.slack = {0.5, kind == ConeKind::rotated ? 0.2 : 3, 1};
      v.multiplier = {kind == ConeKind::rotated ? 2 : -0.4, 1, 2};
    });
    bench.find_directions();
    const PrimalDual& point = bench.point;
    CHECK(dot(point.slack(), bench.affine.multiplier) + dot(point.multiplier(), bench.affine.slack) ==
          near(-dot(point.slack(), point.multiplier())));
    // A step leaves 1 - t of the residuals.
    const double step = 0.5 * std::min(1.0, shorter(bench.corrected.reach.boundary));
    const double primal = point.primal_residual();
    const double dual = largest(point.iterate().residuals.dual);
    bench.point.move(bench.corrected, {step, step});
    CHECK(point.primal_residual() == near((1 - step) * primal));
    CHECK(largest(point.iterate().residuals.dual) == near((1 - step) * dual));
  }
}

}  // namespace
}  // namespace innerpath::core
