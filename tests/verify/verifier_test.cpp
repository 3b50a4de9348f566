#include "verify/verifier.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "support/small_problem.hpp"
#include "verify/cone_membership.hpp"

namespace innerpath::core {
namespace {

/// `duals` are those of the rows' limits. What is not given is zero.
Point claim(const ProblemData& problem, const Vector& x, const Vector& duals, const Vector& cone_duals = {}) {
  Point point{Vector(problem.variables()), Vector(problem.variables() + problem.rows()), cone_duals};
  copy(x, point.x);
  copy(duals, MutableView(point.duals).subspan(point.x.size()));
  return point;
}

Optimality judge(const ProblemData& problem, const Vector& x, const Vector& duals,
                 const Vector& cone_duals = {}, Tolerances tolerances = {}) {
  const ConeList cones(problem);
  Point point = claim(problem, x, duals, cone_duals);
  return Verifier(problem, cones, tolerances).check_optimality(point);
}

bool refutes(const ProblemData& problem, const Vector& duals, const Vector& cone_duals = {}) {
  const ConeList cones(problem);
  Point point = claim(problem, {}, duals, cone_duals);
  return Verifier(problem, cones, {}).proves_infeasible(point, Margin::data);
}

bool escapes(const ProblemData& problem, Vector ray) {
  const ConeList cones(problem);
  return Verifier(problem, cones, {}).is_ray(ray);
}

TEST_CASE("an optimum passes, and a wrong point fails, whatever the unit of the objective") {
  for (const double unit : {1e-12, 1.0, 1e12}) {
    CAPTURE(unit);
    const ProblemData problem = small::problem({{unit}, {2 * unit}}, {{1, {1, 1}}});
    CHECK(judge(problem, {1, 0}, {unit}).excess() <= 1);
    CHECK(judge(problem, {0.999, 0.001}, {unit}).gap_excess > 1);
    CHECK(judge(problem, {0.999, 0}, {unit}).primal_excess > 1);
    CHECK(judge(problem, {1, 0}, {1.001 * unit}).dual_excess > 1);
  }
}

TEST_CASE("without a relative tolerance, the gap is that of the duals as they are rounded") {
  // The first variable's slope is 1 + 2^-60, and its dual 1. On a bound of 2^40 that leaves 2^-20.
  const ProblemData problem = small::problem({{1, 0x1p40}, {0x1p-60}}, {{0, {-1, 1}, 0}});
  const Optimality found = judge(problem, {0x1p40, 0x1p40}, {0x1p-60}, {}, {1e-9, 0});
  CHECK(found.gap == 0x1p-20);
  CHECK(found.gap_excess > 1);
  CHECK(judge(problem, {0x1p40, 0x1p40}, {0x1p-60}).excess() <= 1);
}

TEST_CASE("a small slope counts in the gap as far as its variable can travel") {
  const Optimality found = judge(small::problem({{1e8, 1}, {-1e-3, 0, 1e9}}), {1, 0}, {});
  CHECK(found.gap == doctest::Approx(1e6));
  CHECK(found.worst_gap == 1);
  CHECK(judge(small::problem({{1e8, 1}, {-1e-3}}), {1, 0}, {}).worst_dual == 1);
}

TEST_CASE("a size borrowed from other columns never excuses a column's whole cost") {
  const ProblemData problem =
      small::problem({{1e-10, -kInfinity}, {1, -kInfinity}}, {{1, {0, 1}}, {0, {-1e3, 1e-9}}});
  CHECK(judge(problem, {0, 1}, {1, 0}).dual_excess > 1);
}

TEST_CASE("large terms excuse their rounding, but no violation of a small limit") {
  const ProblemData problem = small::problem({{0, 1e12}, {}}, {{2, {-1, 1}}});
  CHECK(judge(problem, {1e12, 1e12 + 2 - 1e-3}, {0}).primal_excess <= 1);
  CHECK(judge(problem, {1e12, 1e12 + 1}, {0}).primal_excess > 1);
}

TEST_CASE("a bound never passes the optimum, and duals that do not balance prove none") {
  // Minimise t - 1e6 x with x^2 <= t. The least is -2.5e11.
  ProblemData problem = small::problem({{-1e6, -kInfinity}, {1, -kInfinity}}, {{-kInfinity, {0, -1}, 0}});
  problem.row_quadratic[0] = {{0, 0, 2}};
  CHECK(judge(problem, {1, 2}, {-1}).bound == -kInfinity);
  const double bound = judge(problem, {5e5, 2.6e11}, {-1}).bound;
  CHECK(bound <= -2.5e11);
  CHECK(bound == doctest::Approx(-2.5e11));
}

TEST_CASE("a certificate must cancel in every column, however small its entries there") {
  ProblemData problem = small::chain(40, 2, 0, kInfinity);
  problem.lower[0] = 1;
  Vector duals;
  for (int k = 0; k < 40; ++k) duals.push_back(std::ldexp(1.0, -k));
  CHECK_FALSE(refutes(problem, duals));
  problem.upper.back() = 1e12;  // below 2^40
  CHECK(refutes(problem, duals));
}

TEST_CASE("a certificate is cleaned of noise and polished") {
  const std::vector<small::Variable> free(3, {0, -kInfinity});
  CHECK(refutes(small::problem(free, {{2, {1, 1}}, {-1, {-1, -1}}, {0, {1, 0, 1}}}), {1, 1 + 1e-6, 1e-9}));
  CHECK_FALSE(refutes(small::problem(free, {{2, {1, 1}}, {-1, {-1, -1 - 1e-10}}}), {1, 1}));
}

TEST_CASE("a ray must meet no row and no curvature, however faint") {
  ProblemData problem = small::chain(40, 2, -kInfinity, 0);
  problem.cost.back() = -1;
  Vector ray;
  for (int k = 0; k <= 40; ++k) ray.push_back(std::ldexp(1.0, k));
  CHECK(escapes(problem, ray));
  problem.objective_quadratic = {{0, 0, 1e-30}};
  CHECK_FALSE(escapes(problem, ray));
  problem.objective_quadratic.clear();
  problem.upper[0] = 1;
  CHECK_FALSE(escapes(problem, ray));
}

TEST_CASE("each cone holds its boundary, pairs with its dual, and takes in a point from outside") {
  struct Case {
    ConeKind kind;
    Vector weights;
    Vector member;  // on the boundary
    Vector normal;  // there
  };
  const double e = std::numbers::e;
  const std::vector<Case> cases = {{ConeKind::second_order, {}, {5, 3, 4}, {5, -3, -4}},
                                   {ConeKind::rotated, {}, {2, 4, 4}, {4, 2, -4}},
                                   {ConeKind::exponential, {}, {e * e, 1, 2}, {1, e * e, -e * e}},
                                   {ConeKind::power, {1, 3}, {16, 1, 2}, {1.0 / 32, 1.5, -1}}};
  for (const Case& each : cases) {
    CAPTURE(static_cast<int>(each.kind));
    const ConeList::Item cone{each.kind, 0, 3, -1, each.weights};
    CHECK(std::abs(dot(each.member, each.normal)) < 1e-13);
    for (const bool is_dual : {false, true}) {
      const ConeSet set = is_dual ? ConeSet::dual_of(cone) : ConeSet::of(cone);
      Vector v = is_dual ? each.normal : each.member;
      const Vector room(3, 1.0);
      CHECK(set.is_within(v, room, 1e-13));
      v[0] *= 0.999;
      CHECK_FALSE(set.is_within(v, room, 1e-6));
      CHECK(set.distance(v, room, 0) < 0.02);
      set.move_inside(v);
      CHECK(set.is_within(v, room, 1e-13));
    }
  }
}

/// Minimises t with |(x, y)| <= t, as a cone on three rows, for x >= 3 and y >= 4.
ProblemData shortest_vector() {
  ProblemData problem = small::problem({{1, -kInfinity}, {0, 3}, {0, 4}},
                                       {{-kInfinity, {1}}, {-kInfinity, {0, 1}}, {-kInfinity, {0, 0, 1}}});
  problem.cones = {{ConeKind::second_order, true, {0, 1, 2}, {0, 0, 0}, {}}};
  return problem;
}

TEST_CASE("a conic optimum needs a point in the cone and a complementary dual in the dual cone") {
  const ProblemData problem = shortest_vector();
  const Vector dual = {1, -0.6, -0.8};
  CHECK(judge(problem, {5, 3, 4}, {}, dual).excess() <= 1);
  CHECK(judge(problem, {4.999, 3, 4}, {}, dual).primal_excess > 1);
  CHECK(judge(problem, {5.001, 3, 4}, {}, dual).gap_excess > 1);
  const Vector outside = {1, -1, -1};
  CHECK(judge(problem, {7, 3, 4}, {}, outside).excess() > 1);
}

TEST_CASE("conic certificates and rays lie in their cones") {
  ProblemData problem = shortest_vector();
  const Vector dual = {1, -0.6, -0.8};
  const Vector outside = {1, -1, -1};
  problem.upper[0] = 4.9;
  CHECK(refutes(problem, {}, dual));
  problem.upper[0] = 5.1;
  CHECK_FALSE(refutes(problem, {}, dual));
  CHECK_FALSE(refutes(problem, {}, outside));

  problem.upper[0] = kInfinity;
  problem.cost = {1, -1, -1};
  CHECK(escapes(problem, {5, 3, 4}));
  problem.cost = {1, -0.7, -0.7};
  CHECK_FALSE(escapes(problem, {1, 1, 1}));
}

}  // namespace
}  // namespace innerpath::core
