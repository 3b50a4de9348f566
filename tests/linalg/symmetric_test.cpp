#include <doctest/doctest.h>

#include <Eigen/Core>
#include <random>

#include "linalg/eigenvalues.hpp"
#include "linalg/products.hpp"

namespace innerpath::core {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

MutableSquare square_of(MatrixXd& matrix) {
  return {matrix.data(), static_cast<Index>(matrix.rows())};
}

MatrixXd random_square(Index n, std::mt19937& random) {
  std::normal_distribution<double> normal;
  MatrixXd matrix(n, n);
  for (double& entry : MutableView(matrix.data(), square_size(n))) entry = normal(random);
  return matrix;
}

double largest_entry(const MatrixXd& matrix) {
  return largest({matrix.data(), static_cast<std::size_t>(matrix.size())});
}

/// Plain loops, which compile in a fraction of the time of Eigen's product.
MatrixXd times_transpose(const MatrixXd& a, const MatrixXd& b) {
  MatrixXd product = MatrixXd::Zero(a.rows(), a.rows());
  for (Index j = 0; j < a.rows(); ++j) {
    for (Index k = 0; k < a.rows(); ++k) product.col(j) += a.col(k) * b(j, k);
  }
  return product;
}

/// A dense one, then those that stall or split an eigenvalue method: zero, the identity, rank one, a tight
/// cluster, graded entries, and Wilkinson's tridiagonal matrix.
std::vector<MatrixXd> symmetric_samples(Index n, std::mt19937& random) {
  const MatrixXd a = random_square(n, random);
  const MatrixXd dense = a + a.transpose();
  MatrixXd graded = dense;
  MatrixXd wilkinson = MatrixXd::Zero(n, n);
  for_each_packed(n, [&](Index, Index i, Index j) {
    graded(j, i) = graded(i, j) = dense(i, j) * std::pow(1e-30, static_cast<double>(i + j) / n);
    wilkinson(j, i) = wilkinson(i, j) = i == j ? std::abs(i - n / 2) : static_cast<int>(i == j + 1);
  });
  const MatrixXd identity = MatrixXd::Identity(n, n);
  return {dense,  0 * dense, identity,       MatrixXd::Ones(n, n), identity + 1e-14 * dense,
          graded, wilkinson, 1e-200 * dense, 1e200 * dense};
}

void check_decomposition(const MatrixXd& matrix, View values, const MatrixXd& vectors) {
  const Index n = length(values);
  const double rounding = 16 * n * kEpsilon;
  const MatrixXd weighted = vectors * Eigen::Map<const VectorXd>(values.data(), n).asDiagonal();
  CHECK(std::is_sorted(values.begin(), values.end()));
  CHECK(largest_entry(times_transpose(vectors, vectors) - MatrixXd::Identity(n, n)) <= rounding);
  CHECK(largest_entry(times_transpose(weighted, vectors) - matrix) <= rounding * largest_entry(matrix));
}

TEST_CASE("the QL method decomposes hard matrices with each set of kernels") {
  std::mt19937 random(1);  // NOLINT(cert-msc*)
  for (const Kernels& kernels : available_kernels()) {
    ImplicitQl method(70, kernels);
    for (const Index n : {70, 1, 2, 3, 8, 9, 17, 33}) {
      CAPTURE(n);
      for (const MatrixXd& matrix : symmetric_samples(n, random)) {
        MatrixXd vectors = matrix.triangularView<Eigen::Lower>();
        Vector values(n);
        REQUIRE(method.solve(square_of(vectors), largest_entry(matrix), true, values));
        check_decomposition(matrix, values, vectors);
      }
    }
  }
}

TEST_CASE("eigenvalues are right on both sides of the change to LAPACK") {
  std::mt19937 random(2);  // NOLINT(cert-msc*)
  const Index last_own = available_kernels().front().largest_eigen_order;
  Eigenvalues eigenvalues(last_own + 1);
  for (const Index n : {last_own + 1, last_own}) {
    const MatrixXd matrix = symmetric_samples(n, random).front();
    MatrixXd vectors = matrix;
    check_decomposition(matrix, eigenvalues.find(square_of(vectors), true), vectors);
    vectors(n - 1, 0) = kInfinity;
    CHECK(std::isnan(eigenvalues.find(square_of(vectors), false).front()));
  }
}

TEST_CASE("Lanczos's method bounds the least eigenvalue closely from below") {
  std::mt19937 random(3);  // NOLINT(cert-msc*)
  Eigenvalues eigenvalues(120);
  for (const Index n : {2, 5, 30, 120}) {
    MatrixXd matrix = symmetric_samples(n, random).front() - 3 * MatrixXd::Identity(n, n);
    const double bound = eigenvalues.least(square_of(matrix), -1e-3);
    const double least = eigenvalues.find(square_of(matrix), false).front();
    CHECK(bound <= least * (1 - 1e-12));
    CHECK(bound >= least * 1.01);
  }
}

TEST_CASE("products of squares match plain loops for each shape and team") {
  std::mt19937 random(4);  // NOLINT(cert-msc*)
  Team team(2);
  Products products(170);
  for (const Index n : {1, 7, 8, 25, 170}) {
    CAPTURE(n);
    products.set_team(n > 8 ? &team : nullptr);
    for (const Shape shape : {Shape::full, Shape::lower, Shape::upper}) {
      MatrixXd a = random_square(n, random);
      if (shape == Shape::lower) a.triangularView<Eigen::StrictlyUpper>().setZero();
      if (shape == Shape::upper) a.triangularView<Eigen::StrictlyLower>().setZero();
      MatrixXd b = random_square(n, random);
      MatrixXd out(n, n);
      products.multiply(square_of(a), square_of(b), square_of(out), shape);
      CHECK(largest_entry(out - times_transpose(a, b)) < 1e-12);
    }
  }
}

TEST_CASE("a congruence is right for a dense or a sparse matrix, whole or at some entries") {
  std::mt19937 random(5);  // NOLINT(cert-msc*)
  constexpr Index kOrder = 27;
  Products products(kOrder);
  MatrixXd a = random_square(kOrder, random);
  MatrixXd transposed = a.transpose();
  for (MatrixXd x : {symmetric_samples(kOrder, random)[0], symmetric_samples(kOrder, random)[2]}) {
    x(5, 1) = x(1, 5) = 2;
    MatrixXd product = times_transpose(times_transpose(a, x), a);
    Vector packed(packed_size(kOrder));
    Vector expected = packed;
    Vector found = packed;
    pack(square_of(x), packed);
    pack(square_of(product), expected);

    pack(products.congruence(square_of(a), packed), found);
    add_scaled(found, -1, expected);
    CHECK(largest(found) < 1e-11);

    const std::array<PackedEntry, 3> entries{{{0, 0, 0}, {4, 4, 0}, {kOrder + 1, 2, 1}}};
    products.congruence_at(square_of(a), square_of(transposed), packed, entries, found);
    for (Index k = 0; k < 3; ++k) CHECK(found[k] == doctest::Approx(expected[entries[k].place]));
  }
}

}  // namespace
}  // namespace innerpath::core
