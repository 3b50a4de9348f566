#include "linalg/dense.hpp"

#include <Eigen/Cholesky>

namespace innerpath::core {

bool is_positive_definite(MutableView matrix, Index order) {
  Eigen::Map<Eigen::MatrixXd> in_place(matrix.data(), order, order);
  // Eigen lets a pivot pass that is not a number.
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(in_place).info() == Eigen::Success &&
         in_place.diagonal().allFinite();
}

}  // namespace innerpath::core
