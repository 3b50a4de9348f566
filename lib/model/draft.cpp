#include "model/draft.hpp"

namespace innerpath::core {

Draft::Draft(const ProblemData& given, ConeList given_cones)
    : problem(given),
      cost(given.cost),
      limits(limits_of(given)),
      cones(std::move(given_cones)),
      is_left_out(limits.lower.size(), 0) {
  quadratics.reserve(given.rows() + 1);
  for (Index owner = kObjective; owner < given.rows(); ++owner)
    quadratics.emplace_back(given.quadratic(owner));
  for (const ConeList::Item& cone : cones.written_as_rows()) {
    const Index k = variables() + cone.row;
    quadratics[cone.row + 1] = {};
    limits.lower[k] = -kInfinity;
    limits.upper[k] = kInfinity;
    is_left_out[k] = 1;
  }
}

void Draft::add_variables(Index count) {
  const Index n = variables();
  cost.resize(n + count);
  limits.lower.insert(limits.lower.begin() + n, count, -kInfinity);
  limits.upper.insert(limits.upper.begin() + n, count, kInfinity);
  is_left_out.insert(is_left_out.begin() + n, count, 0);
  for (ConeList::Entry& entry : cones.entries) entry.member += entry.member >= n ? count : 0;
}

void Draft::add_row(double lower, double upper) {
  limits.lower.push_back(lower);
  limits.upper.push_back(upper);
  is_left_out.push_back(0);
}

}  // namespace innerpath::core
