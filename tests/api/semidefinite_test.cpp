#include <innerpath/eigen.hpp>

#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

const double kRootTwo = std::sqrt(2.0);

void check_near(const std::vector<double>& found, const std::vector<double>& expected, double tolerance) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) CHECK(found[k] == near(expected[k], tolerance));
}

TEST_CASE("semidefinite: a matrix is packed by the columns of its lower triangle, and comes back") {
  const Eigen::Matrix3d matrix{{1, 2, 3}, {2, 4, 5}, {3, 5, 6}};
  const std::vector<double> packed = pack_symmetric(matrix.reshaped());
  check_near(packed, {1, 2 * kRootTwo, 3 * kRootTwo, 4, 5 * kRootTwo, 6}, 1e-15);
  check_near(unpack_symmetric(packed), {1, 2, 3, 2, 4, 5, 3, 5, 6}, 1e-15);
  CHECK(order_of_packed(320400) == 800);
  CHECK(pack_symmetric({1, 1e-17, 0, 1}).size() == 3);
  check_error(ErrorCode::invalid_argument, "not symmetric: entry (1, 0)", [] {
    pack_symmetric({1, 2, 0, 1});
  });
  check_error(ErrorCode::invalid_argument, "entries, not 3", [] { pack_symmetric({1, 2, 3}); });
  check_error(ErrorCode::invalid_argument, "entries, not 4", [] { unpack_symmetric({1, 2, 3, 4}); });
}

TEST_CASE("semidefinite: a matrix inequality is the same cone from either triangle or from both") {
  const Eigen::Matrix3d constant{{1, 0, 2}, {0, 0, 0}, {2, 0, 0}};
  const Eigen::Matrix3d slope{{0, 0, 0}, {0, 3, 4}, {0, 4, 0}};
  for (const Triangle triangle : {Triangle::upper, Triangle::lower, Triangle::full}) {
    const auto part = [&](const Eigen::Matrix3d& whole) -> Eigen::Matrix3d {
      if (triangle == Triangle::upper) return whole.triangularView<Eigen::Upper>();
      if (triangle == Triangle::lower) return whole.triangularView<Eigen::Lower>();
      return whole;
    };
    Problem problem(3, 1);
    CHECK(problem.add_matrix_inequality(part(constant), {2, 0}, {part(slope), part(constant)}, triangle) ==
          0);
    const Cone cone = problem.cone(0);
    CHECK((cone.kind == ConeKind::semidefinite && cone.over == Over::rows));
    CHECK(cone.members == std::vector<Index>{1, 2, 3, 4, 5, 6});
    CHECK(cone.offsets == pack_symmetric(constant.reshaped()));
    CHECK(problem.linear().rows == std::vector<Index>{0, 0, 1, 1, 2, 3, 4, 4});
    CHECK(problem.linear().columns == std::vector<Index>{0, 0, 2, 2});
    CHECK(problem.linear().values == std::vector<double>{1, 2 * kRootTwo, 3, 4 * kRootTwo});
  }
}

TEST_CASE("semidefinite: a bad cone is refused by its fault, and changes nothing") {
  Problem problem(2, 0);
  const Matrix zero(2, 2);
  const Matrix upper = Matrix::triplets(2, 2, {{0, 1, 1}});
  const auto refuses = [&](const std::string& words, const Matrix& constant,
                           const std::vector<Index>& variables, const std::vector<Matrix>& matrices) {
    check_error(ErrorCode::invalid_argument, words,
                [&] { problem.add_matrix_inequality(constant, variables, matrices, Triangle::full); });
  };
  refuses("constant.row_count", Matrix(0, 0), {}, {});
  refuses("constant: matrix is 2 by 3", Matrix(2, 3), {}, {});
  refuses("matrices[1]: matrix is stated to be full", zero, {0, 1}, {zero, upper});
  refuses("matrices[0]: matrix is 3 by 3", zero, {0}, {Matrix(3, 3)});
  refuses("overflows", Matrix::triplets(2, 2, {{0, 1, 1.7e308}, {1, 0, 1.7e308}}), {}, {});
  refuses("matrices has 1 entries", zero, {0, 1}, {zero});
  refuses("variables[0]", zero, {2}, {zero});
  refuses("variables", zero, {1, 1}, {zero, zero});
  for (const Index order : {30000, 100000}) {
    check_error(ErrorCode::too_large, "",
                [&] { problem.add_matrix_inequality(Matrix(order, order), {}, {}, Triangle::full); });
  }
  check_error(ErrorCode::invalid_argument, "such as 3 or 6, not 4",
              [&] { problem.add_cone(ConeKind::semidefinite, Matrix(4, 2)); });
  CHECK((problem.cone_count() == 0 && problem.row_count() == 0));
}

TEST_CASE("semidefinite: a matrix variable finds an eigenvector, and its dual is the rest of the spectrum") {
  Problem problem(3, 0);
  problem.add_cone({ConeKind::semidefinite, Over::variables, {0, 1, 2}});
  problem.add_row(1, 1, {0, 1, 2}, pack_symmetric({1, 0, 0, 1}));
  Solver solver;
  for (const double sign : {1.0, -1.0}) {
    problem.set_costs(pack_symmetric({3, sign, sign, 3}));
    const Result result = solver.solve(problem);
    CHECK(result.objective == near(2));
    check_near(unpack_symmetric(result.x), {0.5, -sign / 2, -sign / 2, 0.5}, 1e-4);
    check_near(unpack_symmetric(solver.cone_duals(0)), {1, sign, sign, 1}, 1e-4);
    CHECK(result.symbolic_analyses == 1);
  }
}

/// Minimises t with t I - A semidefinite, where A joins each of `order` points to the next by `weight`.
Problem largest_eigenvalue_of_path(Index order, double weight) {
  Eigen::MatrixXd path = Eigen::MatrixXd::Zero(order, order);
  path.diagonal(1).setConstant(-weight);
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(order, order);
  Problem problem(1, 0);
  problem.set_costs({1});
  problem.add_matrix_inequality(path, {0}, {identity}, Triangle::upper);
  return problem;
}

TEST_CASE("semidefinite: new offsets and costs keep the analysis, and a warm start saves iterations") {
  std::array<int, 2> iterations{};
  for (const bool warm_start : {false, true}) {
    Options options = one_thread();
    options.warm_start = warm_start;
    Solver solver(options);
    Problem problem = largest_eigenvalue_of_path(5, 1);
    for (int tick = 0; tick < 6; ++tick) {
      const double weight = 1 + 0.01 * tick;
      problem.set_cone_offsets(0, largest_eigenvalue_of_path(5, weight).cone(0).offsets);
      problem.set_costs({weight});
      const Result result = solver.solve(problem);
      CHECK(name_of(result.status) == "optimal");
      CHECK(result.objective == near(weight * weight * std::sqrt(3.0)));
      CHECK(result.symbolic_analyses == 1);
      iterations[warm_start ? 1 : 0] += result.iterations + solver.fallback_iterations();
    }
  }
  CHECK(iterations[1] < iterations[0]);
}

TEST_CASE("semidefinite: new offsets may join the blocks of a matrix, and part them again") {
  for (const bool warm_start : {false, true}) {
    Options options = one_thread();
    options.warm_start = warm_start;
    Solver solver(options);
    Problem problem = largest_eigenvalue_of_path(5, 0);
    for (const double weight : {0, 1, 0, 2}) {
      problem.set_cone_offsets(0, largest_eigenvalue_of_path(5, weight).cone(0).offsets);
      const Result result = solver.solve(problem);
      CHECK(name_of(result.status) == "optimal");
      CHECK(result.objective == near(weight * std::sqrt(3.0)));
    }
  }
}

TEST_CASE("semidefinite: the other methods and the derivatives refuse the cone by name") {
  const Problem problem = largest_eigenvalue_of_path(3, 1);
  for (const Method method : kMethods) {
    if (method == Method::predictor_corrector) continue;
    check_error(ErrorCode::not_applicable, "no semidefinite one",
                [&] { Solver(one_thread(method)).solve(problem); });
  }
  Solver solver(one_thread());
  REQUIRE(solver.solve(problem).status == Status::optimal);
  check_error(ErrorCode::not_applicable, "semidefinite cone cannot be differentiated",
              [&] { const Derivative derivative(solver, problem); });
}

/// X_00 <= room and X_01 = 1 need X_11 >= 1 / room. Here X is T Y T', for a T of small integers with an
/// inverse of such, so that no single entry shows it.
Problem with_far_points_alone(double room, Over over, unsigned seed) {
  std::mt19937 random(seed);
  Eigen::Matrix3d lower = Eigen::Matrix3d::Identity();
  Eigen::Matrix3d upper = lower;
  for (const auto& [i, j] : {std::pair(1, 0), {2, 0}, {2, 1}}) {
    lower(i, j) = static_cast<double>(random() % 3) - 1;
    upper(j, i) = static_cast<double>(random() % 5) - 2;
  }
  const Eigen::Matrix3d t = upper * lower;
  const auto unit = [&](Index i, Index j) -> Eigen::Matrix3d {
    return t.col(i) * t.col(j).transpose() + t.col(j) * t.col(i).transpose();
  };
  Problem problem(over == Over::rows ? 2 : 6, 0);
  if (over == Over::rows) {
    const Eigen::Matrix3d constant = 2 * unit(0, 1) + unit(2, 2);
    problem.add_matrix_inequality(constant, {0, 1}, {unit(0, 0), unit(1, 1)}, Triangle::full);
    problem.add_row(-kInfinity, room, {0}, {1});
    problem.set_costs({0, 1});
    return problem;
  }
  const std::vector<Index> all{0, 1, 2, 3, 4, 5};
  problem.add_cone({ConeKind::semidefinite, over, all});
  problem.add_row(-kInfinity, 2 * room, all, pack_symmetric(unit(0, 0).reshaped()));
  problem.add_row(2, 2, all, pack_symmetric(unit(0, 1).reshaped()));
  problem.set_costs(pack_symmetric(unit(1, 1).reshaped()));
  return problem;
}

TEST_CASE("semidefinite: a problem whose points are all far away is not called infeasible") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    for (const Over over : {Over::rows, Over::variables}) {
      const auto status_with = [&](double room) {
        return name_of(Solver(one_thread()).solve(with_far_points_alone(room, over, seed)).status);
      };
      INFO("seed ", seed, ", on rows ", over == Over::rows);
      CHECK(status_with(1e-8) != "infeasible");
      CHECK(status_with(1e-10) != "infeasible");
    }
  }
}

TEST_CASE("semidefinite: nor is its twin of order 2, written as a second-order cone") {
  for (const double p : {-3, -2, 1, 2}) {
    for (const double q : {-2, -1, 2, 3}) {
      INFO("p ", p, ", q ", q);
      const Eigen::Matrix2d t{{1 + p * q, p}, {q, 1}};
      const auto entries = [&](const Eigen::Matrix2d& y) -> Eigen::Vector3d {
        const Eigen::Matrix2d x = t * y * t.transpose();
        return {x(0, 0) + x(1, 1), x(0, 0) - x(1, 1), 2 * x(0, 1)};
      };
      Eigen::Matrix<double, 3, 2> slopes;
      slopes << entries(Eigen::Matrix2d{{1, 0}, {0, 0}}), entries(Eigen::Matrix2d{{0, 0}, {0, 1}});
      Problem problem(2, 0);
      problem.set_costs({0, 1});
      problem.add_cone(ConeKind::second_order, slopes, entries(Eigen::Matrix2d{{0, 1}, {1, 0}}));
      problem.add_row(-kInfinity, 1e-9, {0}, {1});
      CHECK(name_of(Solver(one_thread()).solve(problem).status) != "infeasible");
    }
  }
}

TEST_CASE("semidefinite: a bound just below the largest eigenvalue is infeasible") {
  for (const double miss : {1e-2, 1e-4, 1e-6}) {
    CAPTURE(miss);
    Problem problem = largest_eigenvalue_of_path(5, 1);
    problem.set_bounds_of(0, -kInfinity, std::sqrt(3.0) - miss);
    CHECK(name_of(Solver(one_thread()).solve(problem).status) == "infeasible");
  }
}

TEST_CASE("semidefinite: three correlations that no matrix has are a conflict with its diagonal") {
  // The entries (1, 0), (2, 0) and (2, 1) are at the places 1, 2 and 5, and the diagonal at 0, 4, 7 and 9.
  Problem problem(10, 0);
  problem.add_cone(ConeKind::semidefinite, Matrix::triplets(3, 10, {{1, 8, 1}}), {5, 0, 5});
  const Index matrix =
      problem.add_cone({ConeKind::semidefinite, Over::variables, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}});
  const Index first = problem.row_count();
  for (const Index j : {0, 4, 7, 9}) problem.add_row(1, 1, {j}, {1});
  for (const Index j : {1, 2, 3}) problem.add_row(0.8, 0.9, {j}, {1 / kRootTwo});
  const Index opposed = problem.add_row(-0.9, -0.8, {5}, {1 / kRootTwo});
  const Conflict conflict = Solver(one_thread()).conflict(problem);
  CHECK(conflict.irreducible);
  CHECK(conflict.cones == std::vector<Index>{matrix});
  CHECK(conflict.row_lower == std::vector<Index>{first + 4, first + 5});
  CHECK(conflict.row_upper == std::vector<Index>{first, first + 1, first + 2, opposed});
  CHECK(Solver(one_thread()).solve(conflict.model).status == Status::infeasible);
}

}  // namespace
}  // namespace innerpath::testing
