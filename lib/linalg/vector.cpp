#include "linalg/vector.hpp"

#include <Eigen/Core>

namespace innerpath::core {
namespace {

Eigen::Map<const Eigen::VectorXd> head_of(View a, Index count) {
  return {a.data(), count};
}

}  // namespace

void add_scaled(MutableView y, double factor, View x) {
  Eigen::Map<Eigen::VectorXd>(y.data(), length(y)) += factor * head_of(x, length(y));
}

double dot(View a, View b) {
  return head_of(a, length(a)).dot(head_of(b, length(a)));
}

double largest(View a) {
  const double most = a.empty() ? 0 : head_of(a, length(a)).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
  return std::isnan(most) ? kInfinity : most;
}

}  // namespace innerpath::core
