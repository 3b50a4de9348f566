#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

/// With `extras`, variable 1, row 1 and cone 0 are further ones, which have every kind of part.
Problem model(bool extras) {
  Problem p;
  const Index x = p.add_variable(0, 4, 1);
  if (extras) p.add_variable(1, 2, 5);
  const Index y = p.add_variable(-1, 3, 2);
  p.set_variable_name(y, "y");
  p.add_row(0, 1, {x, y}, {1, 2});
  if (extras) {
    p.add_row(-kInfinity, 9, {x, 1}, {1, 1});
    p.set_entry(0, 1, 7);
    p.set_quadratic_on(1, {x, 1}, twice_identity(), Triangle::upper);
    p.add_term({1, x, TermKind::exponential});
    p.add_term({kObjective, 1, TermKind::entropy});
    p.add_cone({ConeKind::second_order, Over::variables, {1, x}});
  }
  const Index last = p.add_row(-kInfinity, 5);
  p.set_row_name(last, "last");
  p.set_quadratic_on(last, {y, x}, Matrix::triplets(2, 2, {{0, 0, 4}, {0, 1, 1}, {1, 1, 2}}),
                     Triangle::upper);
  p.add_term({last, y, TermKind::exponential});
  p.add_cone({ConeKind::second_order, Over::variables, {x, y}});
  return p;
}

TEST_CASE("removing cones, rows and variables leaves the problem that never had them") {
  Problem problem = model(true);
  const std::string before = contents_of(problem);
  check_error(ErrorCode::invalid_argument, "cone 0", [&] { problem.remove_variables({1}); });
  check_error(ErrorCode::invalid_argument, "rows[1] is 3", [&] { problem.remove_rows({0, 3}); });
  CHECK(contents_of(problem) == before);
  problem.remove_cones({0});
  problem.remove_rows({1});
  problem.remove_variables({1});
  CHECK(contents_of(problem) == contents_of(model(false)));
  CHECK(same_bits(Solver(one_thread()).solve(problem), Solver(one_thread()).solve(model(false))));
}

TEST_CASE("a small Q goes to its variables' places, in the upper triangle") {
  const Matrix q = model(false).quadratic(1);
  CHECK(q.rows == std::vector<Index>{0, 0, 1});
  CHECK(q.values == std::vector<double>{2, 1, 4});
  check_error(ErrorCode::invalid_argument, "variables", [] {
    model(false).set_quadratic_on(0, {1, 1}, twice_identity(), Triangle::upper);
  });
}

TEST_CASE("a new row or entry is seen by the next solve, and keeps the analysis if its pattern does") {
  Problem problem = simplex();
  Options options = one_thread();
  options.warm_start = true;
  Solver solver(options);
  problem.set_costs({1, 2, 3});
  CHECK(solver.solve(problem).objective == near(1));
  problem.set_entry(0, 2, 6);
  CHECK(solver.solve(problem).objective == near(0.5));
  problem.set_row(0, {2, 1, 0}, {1, 8, 1});
  const Result result = solver.solve(problem);
  CHECK(result.objective == near(0.25));
  CHECK(result.symbolic_analyses == 1);
  problem.set_row(0, {2}, {2});
  CHECK(solver.solve(problem).objective == near(1.5));
}

TEST_CASE("a warm start survives added and removed rows") {
  Problem problem = random_qcqp(60, 3);
  Options options = one_thread();
  options.warm_start = true;
  Solver solver(options);
  Result last = solver.solve(problem);
  int warm = 0;
  int cold = 0;
  for (Index k = 0; k < 8; ++k) {
    problem.add_row(-kInfinity, last.x[k] + last.x[k + 9] - 0.01, {k, k + 9}, {1, 1});
    if (k % 2 == 1) problem.remove_rows({k});
    last = solver.solve(problem);
    const Result expected = Solver(one_thread()).solve(problem);
    CHECK(last.objective == near(expected.objective));
    warm += last.iterations;
    cold += expected.iterations;
  }
  CHECK(warm < 0.8 * cold);
}

}  // namespace
}  // namespace innerpath::testing
