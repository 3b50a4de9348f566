#include "linalg/dense.hpp"

#include <Eigen/Cholesky>

namespace innerpath::core {

bool is_positive_definite(MutableView matrix, Index order) {
  Eigen::Map<Eigen::MatrixXd> in_place(matrix.data(), order, order);
  // Eigen lets a pivot pass that is not a number.
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(in_place).info() == Eigen::Success &&
         in_place.diagonal().allFinite();
}

Vector pivots_of(MutableView matrix, Index order) {
  Eigen::Map<Eigen::MatrixXd> in_place(matrix.data(), order, order);
  Vector held(order);
  Eigen::Map<Eigen::VectorXd> column(held.data(), order);
  // Eigen's own LDLT allocates, and takes its pivots from the diagonal as it was given.
  in_place.triangularView<Eigen::StrictlyUpper>() = in_place.transpose();
  Vector found;
  for (Index k = 0; k < order; ++k) {
    Eigen::Index next = 0;
    if (!(in_place.diagonal().cwiseAbs().maxCoeff(&next) > 0)) break;
    found.push_back(in_place(next, next));
    column = in_place.col(next);
    for (Index j = 0; j < order; ++j) in_place.col(j) -= column(j) / found.back() * column;
    in_place.row(next).setZero();
    in_place.col(next).setZero();
  }
  return found;
}

}  // namespace innerpath::core
