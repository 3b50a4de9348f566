#include <filesystem>
#include <innerpath/eigen.hpp>

#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

using Dense = Eigen::MatrixXd;

Dense random_matrix(Index rows, Index columns, double density = 1) {
  std::mt19937 random(rows + columns);
  std::uniform_real_distribution<double> uniform(0, 1);
  return Dense::NullaryExpr(rows, columns,
                            [&] { return uniform(random) < density ? uniform(random) - 0.5 : 0; });
}

Problem boxed(Index n) {
  Problem problem(n, 1);
  problem.set_bounds(Eigen::VectorXd::Constant(n, -1), Eigen::VectorXd::Constant(n, 1));
  problem.set_costs(Eigen::VectorXd::LinSpaced(n, -1, 2));
  return problem;
}

TEST_CASE("a sum of squares has the optimum and the multiplier of its expansion, whatever its shape") {
  for (const auto& [m, n, density] :
       {std::tuple{300, 6, 1.0}, {20, 20, 1.0}, {4, 80, 1.0}, {120, 60, 0.05}}) {
    for (const Index owner : {kObjective, 0}) {
      const Dense f = random_matrix(m, n, density);
      CAPTURE(f.rows());
      CAPTURE(owner);
      const Eigen::VectorXd g = random_matrix(m, 1);
      Problem own = boxed(n);
      Problem expanded = own;
      own.set_squares(owner, f, g, 3);
      expanded.set_quadratic(owner, Dense(6 * f.transpose() * f), Triangle::full);
      if (owner == kObjective) {
        expanded.set_costs(Eigen::VectorXd::LinSpaced(n, -1, 2) - 6 * f.transpose() * g);
        expanded.set_constant(3 * g.squaredNorm());
      } else {
        own.set_row_bounds_of(0, -kInfinity, 3 * g.squaredNorm() + 1);
        expanded.set_linear(Dense(-6 * g.transpose() * f));
        expanded.set_row_bounds_of(0, -kInfinity, 1);
      }
      const Result result = Solver(one_thread()).solve(own);
      const Result expected = Solver(one_thread()).solve(expanded);
      REQUIRE(result.status == Status::optimal);
      CHECK((std::ssize(result.x) == n && result.row_duals.size() == 1));
      CHECK(result.objective == near(expected.objective));
      CHECK(result.row_duals[0] == near(expected.row_duals[0], 1e-4));
    }
  }
}

TEST_CASE("a fit whose F'F would lose its digits keeps them") {
  Dense f = random_matrix(200, 3);
  f.col(2) = f.col(1) + 1e-6 * f.col(2);
  const Eigen::Vector3d x(1, -200, 201);
  Problem problem(3, 0);
  problem.set_squares(kObjective, f, f * x, 1e12);
  const Result result = Solver(one_thread()).solve(problem);
  CHECK(result.x[2] == near(201, 1e-5));
}

TEST_CASE("new targets and a new F of the same pattern keep the analysis, and a file holds the sum") {
  Dense f = random_matrix(50, 4);
  Problem problem(4, 0);
  problem.set_squares(kObjective, f);
  Options options = one_thread();
  options.warm_start = true;
  Solver solver(options);
  for (const double size : {1, 2, 3}) {
    if (size == 3) problem.set_squares(kObjective, f *= 2);
    problem.set_targets(kObjective, f * Eigen::Vector4d::Constant(size));
    const Result result = solver.solve(problem);
    CHECK(result.x[3] == near(size));
    CHECK(result.symbolic_analyses == 1);
  }
  CHECK(problem.squares(kObjective).targets.size() == 50);
  const std::string path =
      std::filesystem::temp_directory_path() / ("squares-" + std::to_string(std::random_device()()) + ".mps");
  problem.write(path);
  CHECK(Solver(one_thread()).solve(Problem::read(path)).x[3] == near(3));
  std::filesystem::remove(path);
}

TEST_CASE("a sum of squares of the wrong sign or shape is refused by name") {
  Problem problem = boxed(2);
  check_error(ErrorCode::invalid_argument, "no sum of squares", [&] { problem.set_targets(0, {1}); });
  check_error(ErrorCode::invalid_argument, "matrix is 2 by 3",
              [&] { problem.set_squares(0, random_matrix(2, 3)); });
  problem.set_squares(0, random_matrix(3, 2));
  problem.set_row_bounds_of(0, 1, kInfinity);
  check_error(ErrorCode::nonconvex, "row 0", [&] { Solver().solve(problem); });
  problem.set_squares(0, Matrix(0, 2));
  CHECK(problem.squares(0).matrix.row_count == 0);
}

TEST_CASE("a tall y = F x that a model states has the same duals with and without presolve") {
  const Index m = 400;
  Dense a(m, 5 + m);
  a << random_matrix(m, 5), -Dense::Identity(m, m);
  Problem problem(5 + m, m);
  problem.set_linear(a);
  const Eigen::VectorXd g = random_matrix(m, 1);
  problem.set_row_bounds(g, g);
  problem.set_bounds_of(0, 0.5, 1);
  Eigen::VectorXd diagonal = Eigen::VectorXd::Ones(5 + m);
  diagonal.head(5).setZero();
  problem.set_quadratic(kObjective, Dense(diagonal.asDiagonal()), Triangle::full);
  Options whole = one_thread();
  whole.presolve = false;
  const Result expected = Solver(whole).solve(problem);
  const Result result = Solver(one_thread()).solve(problem);
  REQUIRE(result.status == Status::optimal);
  CHECK((as_eigen(result.row_duals) - as_eigen(expected.row_duals)).norm() < 1e-6);
}

TEST_CASE("softplus has the optimum of its formula, far from the origin too") {
  for (const double share : {0.25, 1e-4, 0.999}) {  // log(1 + exp(2 x)) - 2 share x
    Problem problem(1, 0);
    problem.set_costs({-2 * share});
    problem.add_term({kObjective, 0, TermKind::softplus, 1, 2});
    CHECK(Solver(one_thread()).solve(problem).x[0] == near(std::log(share / (1 - share)) / 2, 1e-4));
  }
  Problem far(1, 0);
  far.set_bounds({5000}, {});
  far.add_term({kObjective, 0, TermKind::softplus});
  CHECK(Solver(one_thread()).solve(far).objective == near(5000));
}

}  // namespace
}  // namespace innerpath::testing
