#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

using List = std::vector<Index>;

/// Checks the claim member by member, on the conflict's own model.
void check_irreducible(const Conflict& conflict) {
  REQUIRE(conflict.result.status == Status::infeasible);
  CHECK(conflict.irreducible);
  const Problem& model = conflict.model;
  Solver solver(one_thread());
  CHECK(solver.solve(model).status == Status::infeasible);
  std::size_t members = 0;
  const auto check_without = [&](bool is_member, const auto& drop) {
    if (!is_member) return;
    Problem rest = model;
    drop(rest);
    CHECK(solver.solve(rest).status == Status::optimal);
    ++members;
  };
  for (Index j = 0; j < model.variable_count(); ++j) {
    check_without(model.lower()[j] > -kInfinity,
                  [&](Problem& p) { p.set_bounds_of(j, -kInfinity, p.upper()[j]); });
    check_without(model.upper()[j] < kInfinity,
                  [&](Problem& p) { p.set_bounds_of(j, p.lower()[j], kInfinity); });
  }
  for (Index i = 0; i < model.row_count(); ++i) {
    check_without(model.row_lower()[i] > -kInfinity,
                  [&](Problem& p) { p.set_row_bounds_of(i, -kInfinity, p.row_upper()[i]); });
    check_without(model.row_upper()[i] < kInfinity,
                  [&](Problem& p) { p.set_row_bounds_of(i, p.row_lower()[i], kInfinity); });
  }
  for (Index k = 0; k < model.cone_count(); ++k)
    check_without(true, [&](Problem& p) { p.remove_cones({k}); });
  CHECK(members == conflict.lower.size() + conflict.upper.size() + conflict.row_lower.size() +
                       conflict.row_upper.size() + conflict.cones.size());
}

/// x[0] >= 0 and x[k + 1] = x[k] + 1, so the last is at least `links`; but its upper bound is half less.
Problem chain(Index links) {
  Problem problem;
  problem.add_variable(0, 1);
  for (Index k = 0; k < links; ++k) problem.add_row(1, 1, {problem.add_variable(-50, 50, 1), k}, {1, -1});
  problem.set_bounds_of(links, -50, links - 0.5);
  return problem;
}

TEST_CASE("a conflict planted among quadratic rows and cones is found, and nothing else") {
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    Problem problem = random_qcqp(30, seed);
    const Index a = problem.add_variable(-9, 9);
    const Index b = problem.add_variable(-9, 9);
    const Index n = problem.variable_count();
    problem.add_row(-kInfinity, 100, {a, b, 0}, {1, 1, 1});
    const double unit = std::pow(10.0, static_cast<double>(seed) - 4);
    const Index line = problem.add_row(2 * unit, 50 * unit, {a, b}, {unit, unit});  // misses the unit disc
    problem.add_cone(ConeKind::second_order, Matrix::triplets(2, n, {{1, a, 1}}), {20, 0});
    List rows;
    List cones;
    if (seed % 2 == 0) {
      rows = {problem.add_row(-kInfinity, 1)};
      problem.set_quadratic_on(rows[0], {a, b}, twice_identity(), Triangle::upper);
    } else {
      cones = {problem.add_cone(ConeKind::second_order, Matrix::triplets(3, n, {{1, a, 1}, {2, b, 1}}),
                                {1, 0, 0})};
    }
    const Conflict conflict = Solver(one_thread()).conflict(problem);
    check_irreducible(conflict);
    CHECK(conflict.row_lower == List{line});
    CHECK(conflict.row_upper == rows);
    CHECK(conflict.cones == cones);
    CHECK(conflict.model.variable_count() == 2);
  }
}

TEST_CASE("of several conflicts among linear rows, one comes back irreducible") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    Problem problem(4, 0);
    for (int i = 0; i < 40; ++i)
      problem.add_row(1, kInfinity, {0, 1, 2, 3},
                      {normal(random), normal(random), normal(random), normal(random)});
    const Conflict conflict = Solver(one_thread()).conflict(problem);
    check_irreducible(conflict);
    CHECK(conflict.row_lower.size() == 5);
  }
}

TEST_CASE("a conflict has one side of each equality, and the message names the bounds first") {
  Problem problem = chain(20);
  problem.set_variable_name(20, "last");
  const Conflict conflict = Solver(one_thread()).conflict(problem);
  check_irreducible(conflict);
  CHECK(conflict.lower == List{0});
  CHECK(conflict.upper == List{20});
  CHECK(conflict.row_lower.size() == 20);
  CHECK(conflict.row_upper.empty());
  CHECK(conflict.model.variable_name(20) == "last");
  CHECK(conflict.result.message.find("upper bound of variable 'last'") < conflict.result.message.find("row"));
}

TEST_CASE("a feasible problem has no conflict, and an interrupted search keeps an infeasible set") {
  Solver solver(one_thread());
  const Conflict none = solver.conflict(disc());
  CHECK(none.result.objective == near(-9));
  CHECK((none.row_upper.empty() && !none.irreducible && none.model.variable_count() == 0));

  Problem problem = random_qcqp(30, 1);
  problem.add_row(5.5, kInfinity, {3, 4, 5}, {1, 1, 1});
  problem.add_row(-kInfinity, 1, {3, 4, 5}, {1, 1, 1});
  int starts = 0;
  solver.set_iteration_callback(
      [&](const Progress& now) { return (starts += now.iterations == 0 ? 1 : 0) < 2; });
  Options whole = one_thread();
  whole.presolve = false;
  solver.set_options(whole);
  const Conflict early = solver.conflict(problem);
  REQUIRE(early.result.status == Status::infeasible);
  CHECK(!early.irreducible);
  CHECK(Solver(one_thread()).solve(early.model).status == Status::infeasible);
}

TEST_CASE("relax moves the cheapest limit that may move, and solves with it") {
  const Problem problem = chain(4);
  Solver solver(one_thread());
  Relaxation relaxed = solver.relax(problem, {{3, 3, 3, 3, 3}, {1, 1, 1, 1, 2}, {}, {}});
  CHECK(relaxed.result.status == Status::optimal);
  CHECK(relaxed.changes.upper[4] == near(0.5));
  CHECK(relaxed.changes.lower == std::vector<double>(5));
  CHECK(relaxed.result.objective == near(10));

  relaxed = solver.relax(problem, {{}, {}, {kInfinity, 1, 2, 2}, {}});
  CHECK(relaxed.changes.row_lower[1] == near(-0.5));
  CHECK(relaxed.changes.upper[4] == 0);

  relaxed = solver.relax(problem, {{}, {}, {}, {1, 1, 1, 1}});  // these cannot help
  CHECK(relaxed.result.status == Status::infeasible);
  CHECK(relaxed.changes.row_upper == std::vector<double>(4));
  check_error(ErrorCode::invalid_argument, "row_lower[1] is 0", [&] {
    solver.relax(problem, {{}, {}, {1, 0, 1, 1}, {}});
  });
}

TEST_CASE("relax widens a quadratic row, and leaves a feasible problem alone") {
  Problem problem = disc();
  Solver solver(one_thread());
  CHECK(solver.relax(problem).changes.row_upper[0] == 0);
  problem.set_bounds_of(0, 2, kInfinity);
  const Relaxation relaxed = solver.relax(problem, {{}, {}, {}, {1}});
  CHECK(relaxed.result.status == Status::optimal);
  CHECK(relaxed.changes.row_upper[0] == near(3, 1e-4));
}

}  // namespace
}  // namespace innerpath::testing
