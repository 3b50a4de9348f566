#include <numeric>

#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

struct Surprise {
  int token;
};

Problem entropy_problem(const Function& function = negative_entropy(3)) {
  Problem problem = simplex();
  problem.add_function(kObjective, function);
  return problem;
}

/// The entropy, with `mischief` done to its results from the given call on.
Function faulty_entropy(int first_call,
                        const std::function<void(double&, Span<double>, Span<double>)>& mischief) {
  Function function = negative_entropy(3);
  function.evaluate = [=, sound = function.evaluate, calls = 0](Span<const double> x, double& value,
                                                                Span<double> gradient,
                                                                Span<double> hessian) mutable {
    const bool inside = sound(x, value, gradient, hessian);
    if (++calls >= first_call) mischief(value, gradient, hessian);
    return inside;
  };
  return function;
}

TEST_CASE("duals are shadow prices in either sense") {
  Problem problem = disc();
  const Result least = Solver().solve(problem);
  REQUIRE(least.status == Status::optimal);
  CHECK(least.objective == near(-9));
  CHECK(least.x[0] == near(0.6));
  CHECK(least.row_activity[0] == near(1));
  CHECK(least.row_duals[0] == near(-4));
  CHECK(least.ray.empty());

  problem.set_sense(Sense::maximise);
  problem.set_costs({6, 8});
  problem.set_quadratic(kObjective, Matrix::triplets(2, 2, {{0, 0, -2}, {1, 1, -2}}), Triangle::full);
  const Result most = Solver().solve(problem);
  CHECK(most.objective == near(9));
  CHECK(most.row_duals[0] == near(4));
}

TEST_CASE("a bad option is named, and the old options stay in force") {
  Options old = one_thread();
  old.max_iterations = 1;
  Solver solver(old);
  const auto refused = [&](const std::string& words, auto field, auto value) {
    Options options;
    options.tol_abs = 0;
    options.*field = value;
    check_error(ErrorCode::invalid_argument, words, [&] { solver.set_options(options); });
    CHECK(solver.options().max_iterations == 1);
    CHECK(solver.solve(disc()).status == Status::iteration_limit);
  };
  refused("method is 6", &Options::method, static_cast<Method>(6));
  refused("steps is -1", &Options::steps, static_cast<Steps>(-1));
  refused("tol_abs is -1e-09", &Options::tol_abs, -1e-9);
  refused("tol_rel is NaN", &Options::tol_rel, kNaN);
  refused("both 0", &Options::tol_rel, 0.0);
  refused("time_limit is NaN", &Options::time_limit, kNaN);
  refused("max_iterations is -1", &Options::max_iterations, -1);
  refused("threads is -2", &Options::threads, -2);
  refused("optimal_value is inf", &Options::optimal_value, kInfinity);
  refused("lower_bound is NaN", &Options::lower_bound, kNaN);
  refused("harmonic_constant is 0.5", &Options::harmonic_constant, 0.5);
}

TEST_CASE("a nonconvex row is refused by name, and the solver stays usable") {
  Problem problem = disc();
  problem.set_row_name(0, "radius");
  problem.set_quadratic(0, Matrix::triplets(2, 2, {{0, 0, 2}, {1, 1, -2}}), Triangle::upper);
  Solver solver;
  check_error(ErrorCode::nonconvex, "radius", [&] { solver.solve(problem); });
  CHECK(solver.solve(disc()).objective == near(-9));
}

TEST_CASE("problems with no variables or no rows solve") {
  Problem problem;
  problem.set_constant(3);
  Solver solver;
  const Result empty = solver.solve(problem);
  CHECK(empty.status == Status::optimal);
  CHECK(empty.objective == 3);
  problem.add_variable(1, 2, -1);
  CHECK(solver.solve(problem).objective == near(1));
}

TEST_CASE("every value can change between solves on one analysis") {
  Problem problem = disc();
  problem.add_row(-kInfinity, kInfinity, {0, 1}, {1, 0});
  Options options;
  SUBCASE("cold") {}
  SUBCASE("warm") {
    options.warm_start = true;
  }
  Solver solver(options);
  const auto expect = [&](Status status, double objective = 0) {
    const Result result = solver.solve(problem);
    CAPTURE(objective);
    CHECK(name_of(result.status) == name_of(status));
    if (status == Status::optimal) CHECK(result.objective == near(objective));
    CHECK(result.ray.size() == (status == Status::unbounded ? 2 : 0));
    CHECK(result.symbolic_analyses == 1);
  };
  expect(Status::optimal, -9);
  problem.set_row_bounds_of(0, -kInfinity, kInfinity);
  expect(Status::optimal, -25);
  problem.set_bounds({}, {1, 2});
  expect(Status::optimal, -17);
  problem.set_bounds_of(0, 0, 0);
  expect(Status::optimal, -12);
  problem.set_bounds({}, {});
  problem.set_row_bounds_of(1, 1, 1);
  expect(Status::optimal, -21);
  problem.set_linear(Matrix::triplets(2, 2, {{1, 0, 0}, {1, 1, 1}}));
  expect(Status::optimal, -16);
  problem.set_cost_of(0, -2);
  expect(Status::optimal, -8);
  problem.set_quadratic(kObjective, Matrix::triplets(2, 2, {{0, 0, 0}, {1, 1, 4}}), Triangle::upper);
  expect(Status::unbounded);
  problem.set_row_bounds_of(0, -kInfinity, 0.25);
  expect(Status::infeasible);
  problem.set_row_bounds_of(0, -kInfinity, 5);
  expect(Status::optimal, -10);
}

TEST_CASE("a new pattern gets a new analysis") {
  Options options;
  options.warm_start = true;
  Solver solver(options);
  Problem problem = disc();
  solver.solve(problem);
  problem.add_row(0, 0, {0}, {1});
  const Result result = solver.solve(problem);
  CHECK(result.objective == near(-7));
  CHECK(result.symbolic_analyses == 2);
}

TEST_CASE("all six methods agree, on one analysis") {
  const Problem problem = random_qcqp(20, 1);
  const double optimum = Solver().solve(problem).objective;
  Solver solver;
  for (const Method method : kMethods) {
    CAPTURE(name_of(method));
    solver.set_options(one_thread(method));
    const Result result = solver.solve(problem);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == near(optimum));
    CHECK(solver.fallback_iterations() == 0);
    CHECK(result.symbolic_analyses == 1);
  }
}

TEST_CASE("a cold solve does not depend on what the solver did before") {
  const Problem problem = random_qcqp(30, 2);
  Solver solver(one_thread());
  const Result first = solver.solve(problem);
  Problem other = problem;
  other.set_cost_of(3, 1e3);
  solver.solve(other);
  CHECK(same_bits(solver.solve(problem), first));
}

TEST_CASE("a start near the answer saves iterations, and a poor one still reaches it") {
  Problem problem = random_qcqp(40, 3);
  Options warm = one_thread();
  warm.warm_start = true;
  Solver solver(warm);
  const Result before = solver.solve(problem);
  problem.set_cost_of(5, problem.costs()[5] + 0.01);
  const Result cold = Solver(one_thread()).solve(problem);

  const Result from_last = solver.solve(problem);
  CHECK(from_last.objective == near(cold.objective));
  CHECK(from_last.iterations < cold.iterations);
  CHECK(same_bits(Solver(one_thread()).solve_from(problem, before.x, before.row_duals, before.bound_duals),
                  from_last));
  CHECK(solver.solve_from(problem, std::vector<double>(40, 100.0)).objective == near(cold.objective));
  CHECK(solver.solve_from(problem, {}, before.row_duals).objective == near(cold.objective));

  check_error(ErrorCode::invalid_argument, "x has 1 entries", [&] { solver.solve_from(problem, {1}); });
  check_error(ErrorCode::invalid_argument, "row_duals[0] is NaN",
              [&] { solver.solve_from(disc(), {}, {kNaN}); });
}

TEST_CASE("limits and the callback end a solve with a whole point") {
  const Problem problem = random_qcqp(20, 4);
  Options options = one_thread();
  Solver solver;
  Status expected = Status::unsolved;
  int iterations = 3;
  SUBCASE("iteration limit") {
    options.max_iterations = iterations;
    expected = Status::iteration_limit;
  }
  SUBCASE("time limit") {
    options.time_limit = 0;
    iterations = 0;
    expected = Status::time_limit;
  }
  SUBCASE("callback") {
    solver.set_iteration_callback([](const Progress& progress) { return progress.iterations < 3; });
    expected = Status::interrupted;
  }
  solver.set_options(options);
  const Result result = solver.solve(problem);
  CHECK(result.status == expected);
  CHECK(result.iterations == iterations);
  CHECK(result.row_duals.size() == 21);
  REQUIRE(result.x.size() == 20);
  const std::vector<double> costs = problem.costs();
  CHECK(result.objective == near(std::inner_product(costs.begin(), costs.end(), result.x.begin(), 0.0)));
}

TEST_CASE("the log and the callback see each iteration, also after the solver has moved") {
  std::vector<std::string> lines;
  std::vector<Progress> seen;
  Solver first;
  first.set_log([&](std::string_view line) { lines.emplace_back(line); });
  first.set_iteration_callback([&](const Progress& progress) {
    seen.push_back(progress);
    return true;
  });
  Solver solver = std::move(first);
  const Result result = solver.solve(disc());
  REQUIRE(seen.size() == static_cast<std::size_t>(result.iterations) + 1);
  CHECK(seen.front().iterations == 0);
  CHECK(seen.back().objective == near(-9));
  CHECK(lines.size() >= seen.size());
  for (const std::string& line : lines) CHECK(line.find('\n') == std::string::npos);

  lines.clear();
  solver.set_log(nullptr);
  solver.solve(disc());
  CHECK(lines.empty());
}

TEST_CASE("separable terms and a callback give the same optimum, and both can be replaced") {
  Problem problem = entropy_problem();
  Solver solver;
  CHECK(solver.solve(problem).objective == near(simplex_entropy_optimum()));
  problem.clear_functions();
  for (const Index j : {0, 1, 2}) problem.add_term({kObjective, j, TermKind::entropy});
  const Result first = solver.solve(problem);
  CHECK(first.objective == near(simplex_entropy_optimum()));

  std::vector<Term> terms = problem.terms();
  for (Term& term : terms) term.weight = 2;
  problem.set_terms(terms);
  const Result second = solver.solve(problem);
  CHECK(second.objective == near(-2 * std::log(1 + std::exp(-0.5) + std::exp(-1.0))));
  CHECK(second.symbolic_analyses == first.symbolic_analyses);
  problem.set_terms({});
  CHECK(solver.solve(problem).objective == near(0));
}

TEST_CASE("a callback's exception reaches the caller as it is, and the solver stays usable") {
  Solver solver;
  Problem problem = entropy_problem();
  SUBCASE("function") {
    problem =
        entropy_problem(faulty_entropy(3, [](double&, Span<double>, Span<double>) { throw Surprise{7}; }));
  }
  SUBCASE("log") {
    solver.set_log([](std::string_view) { throw Surprise{7}; });
  }
  SUBCASE("iteration callback") {
    solver.set_iteration_callback(
        [](const Progress& p) { return p.iterations < 2 ? true : throw Surprise{7}; });
  }
  CHECK_THROWS_AS(solver.solve(problem), Surprise);
  check_error(ErrorCode::invalid_argument, "row is 9", [&] { problem.set_row_name(9, ""); });
  solver.set_log(nullptr);
  solver.set_iteration_callback(nullptr);
  CHECK(solver.solve(entropy_problem()).objective == near(simplex_entropy_optimum()));
}

TEST_CASE("NaN from a function is an error under every method") {
  for (const Method method : kMethods) {
    CAPTURE(name_of(method));
    Solver solver(one_thread(method));
    const auto refused = [&](const std::string& part, const Function& function) {
      check_error(ErrorCode::callback_error, "NaN in its " + part,
                  [&] { solver.solve(entropy_problem(function)); });
    };
    refused("value", faulty_entropy(1, [](double& value, Span<double>, Span<double>) { value = kNaN; }));
    refused("gradient", faulty_entropy(3, [](double&, Span<double> g, Span<double>) { g[1] = kNaN; }));
    refused("Hessian", faulty_entropy(4, [](double&, Span<double>, Span<double> h) { h[2] = kNaN; }));
  }
}

TEST_CASE("a callback may use another solver, but not its own") {
  Solver solver;
  solver.set_iteration_callback([](const Progress&) { return Solver().solve(disc()).objective == near(-9); });
  CHECK(solver.solve(disc()).status == Status::optimal);
  solver.set_iteration_callback([&](const Progress&) { return solver.solve(disc()).x.empty(); });
  check_error(ErrorCode::invalid_argument, "solver is in use", [&] { solver.solve(disc()); });
}

TEST_CASE("the derivative checker passes right formulas and names a wrong one") {
  CHECK_NOTHROW(entropy_problem().check_derivatives({0.2, 0.3, 0.5}));
  const Problem wrong =
      entropy_problem(faulty_entropy(1, [](double&, Span<double>, Span<double> h) { h[1] *= 1.1; }));
  check_error(ErrorCode::callback_error, "Hessian", [&] { wrong.check_derivatives({0.2, 0.3, 0.5}); });
  CHECK_NOTHROW(wrong.check_derivatives({0.2, 0.3, 0.5}, 0.5));
  check_error(ErrorCode::invalid_argument, "domain", [&] { wrong.check_derivatives({-1, 1, 1}); });
  check_error(ErrorCode::invalid_argument, "tolerance is 0", [&] { wrong.check_derivatives({1, 1, 1}, 0); });
}

}  // namespace
}  // namespace innerpath::testing
