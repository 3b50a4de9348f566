#include "curvature.hpp"

#include <Eigen/SparseCholesky>

namespace innerpath::cli {
namespace {

// The diagonal grows by the first share of itself, and by the second of the terms that may have cancelled in
// it.
constexpr double kShareOfDiagonal = 1e-6;
constexpr double kShareOfTerms = 1e-9;

/// Those terms are not known. In log f, a root or a quotient they are about g^2 / f or g / x.
double hidden_terms(double x, double value, double slope) {
  return (value == 0 ? 0 : slope * slope / std::abs(value)) + (x == 0 ? 0 : std::abs(slope / x));
}

}  // namespace

struct CurvatureTest::Factor {
  Eigen::SparseMatrix<double> matrix;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper> ldl;
};

CurvatureTest::CurvatureTest(const Blocks& pattern) : factor_(std::make_unique<Factor>()) {
  const Index size = pattern.start.back();
  std::vector<Eigen::Triplet<double>> entries;
  for (Index j = 0; j < size; ++j) {
    entries.emplace_back(j, j, 0);
    for (Index k = pattern.column_start[j]; k < pattern.column_start[j + 1]; ++k)
      entries.emplace_back(pattern.row[k], j, 0);
  }
  factor_->matrix.resize(size, size);
  factor_->matrix.setFromTriplets(entries.begin(), entries.end());
  factor_->ldl.analyzePattern(factor_->matrix);
}

CurvatureTest::~CurvatureTest() = default;

std::optional<std::size_t> CurvatureTest::find_wrong(const Blocks& at) {
  auto& [matrix, ldl] = *factor_;
  for (std::size_t function = 0; function < at.sign.size(); ++function) {
    for (Index j = at.start[function]; j < at.start[function + 1]; ++j) {
      // Both columns ascend, so the diagonal is last.
      double* column = matrix.valuePtr() + matrix.outerIndexPtr()[j];
      double& diagonal = matrix.valuePtr()[matrix.outerIndexPtr()[j + 1] - 1] = 0;
      for (Index k = at.column_start[j]; k < at.column_start[j + 1]; ++k)
        *column++ = at.sign[function] * at.hessian[k];
      diagonal += kShareOfDiagonal * std::abs(diagonal) +
                  kShareOfTerms * hidden_terms(at.x[j], at.value[function], at.gradient[j]) +
                  std::sqrt(std::numeric_limits<double>::min());
    }
  }
  ldl.factorize(matrix);
  const Eigen::VectorXd pivots = ldl.vectorD();
  const auto wrong = std::find_if(pivots.begin(), pivots.end(), [](double pivot) { return pivot <= 0; });
  if (wrong == pivots.end()) return std::nullopt;
  const Index variable = ldl.permutationPinv().indices()[wrong - pivots.begin()];
  return std::upper_bound(at.start.begin(), at.start.end(), variable) - at.start.begin() - 1;
}

}  // namespace innerpath::cli
