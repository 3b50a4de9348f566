#include <innerpath/eigen.hpp>

#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

using Numbers = std::vector<double>;

TEST_CASE("Eigen vectors arrive entry for entry, whatever their stride") {
  const Eigen::Matrix2d table{{1, 2}, {3, 4}};
  Problem problem(2, 0);
  problem.set_costs(table.row(0));
  CHECK(problem.costs() == Numbers{1, 2});
  problem.set_costs(-table.diagonal());
  CHECK(problem.costs() == Numbers{-1, -4});
  CHECK(Values(table.col(1)).data() == &table(0, 1));
  const Numbers stored{5, 6};
  problem.set_costs(table * as_eigen(stored));
  CHECK(problem.costs() == Numbers{17, 39});
  check_error(ErrorCode::invalid_argument, "costs has 3",
              [&] { problem.set_costs(Eigen::Vector3d::Ones()); });
}

TEST_CASE("sparse Eigen matrices keep their explicit zeros, and dense ones lose them") {
  Eigen::SparseMatrix<double> by_column(2, 3);  // left uncompressed
  by_column.insert(1, 2) = 4;
  by_column.insert(0, 1) = 3;
  by_column.insert(0, 0) = 0;
  const Eigen::SparseMatrix<double, Eigen::RowMajor, long> by_row = by_column;
  Problem problem(3, 2);
  const auto stored = [&](const Matrix& matrix) {
    problem.set_linear(matrix);
    return problem.linear().values;
  };
  CHECK(stored(by_column) == Numbers{0, 3, 4});
  CHECK(stored(2 * by_row) == Numbers{0, 6, 8});
  CHECK(problem.linear().columns == std::vector<Index>{0, 1, 2});
  CHECK(stored(Eigen::MatrixXd(by_column)) == Numbers{3, 4});
  check_error(ErrorCode::invalid_argument, "matrix is 3 by 2", [&] { stored(by_column.transpose()); });
}

}  // namespace
}  // namespace innerpath::testing
