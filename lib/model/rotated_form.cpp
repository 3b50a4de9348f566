#include "model/rotated_form.hpp"

#include <utility>

namespace innerpath::core {
namespace {

bool are_sum_and_difference(const SparseMatrix& linear, Index a, Index b) {
  const auto of_a = linear.pattern.row(a);
  const auto of_b = linear.pattern.row(b);
  if (!std::equal(of_a.begin(), of_a.end(), of_b.begin(), of_b.end())) return false;
  for (Index k = 0; k < length(of_a); ++k) {
    const double value = linear.value[linear.pattern.start[a] + k];
    if (value != 0 && std::abs(value) == std::abs(linear.value[linear.pattern.start[b] + k])) return true;
  }
  return false;
}

/// For each row, how many cones and limits it has.
Indices count_uses(const ProblemData& problem) {
  Indices uses(problem.rows());
  for (Index row = 0; row < problem.rows(); ++row)
    uses[row] = static_cast<Index>(problem.row_lower[row] > -kInfinity || problem.row_upper[row] < kInfinity);
  for (const Cone& cone : problem.cones) {
    for (Index i = 0; cone.on_rows && i < cone.size(); ++i) ++uses[cone.members[i]];
  }
  return uses;
}

/// (a, b) becomes (a + b, (a - b) / 2).
void rotate_pair(double& a, double& b) {
  const double sum = a + b;
  b = 0.5 * (a - b);
  a = sum;
}

}  // namespace

std::optional<RotatedForm> RotatedForm::of(const ProblemData& given) {
  Array<Pair> pairs;
  Indices uses;
  for (Index c = 0, first = 0; c < length(given.cones); first += given.cones[c++].size()) {
    const Cone& cone = given.cones[c];
    if (cone.kind != ConeKind::second_order || !cone.on_rows) continue;
    for (Index i = 1; i < cone.size(); ++i) {
      if (!are_sum_and_difference(given.linear, cone.members[0], cone.members[i])) continue;
      if (uses.empty()) uses = count_uses(given);
      if (uses[cone.members[0]] == 1 && uses[cone.members[i]] == 1) pairs.push_back({c, first, i});
      break;
    }
  }
  if (pairs.empty()) return std::nullopt;
  return RotatedForm(given, std::move(pairs));
}

/// An entry that cancels stays in the pattern.
RotatedForm::RotatedForm(ProblemData given, Array<Pair> pairs)
    : problem_(std::move(given)), pairs_(std::move(pairs)) {
  SparseMatrix& linear = problem_.linear;
  for (const Pair& pair : pairs_) {
    Cone& cone = problem_.cones[pair.cone];
    cone.kind = ConeKind::rotated;
    std::rotate(&cone.members[1], &cone.members[pair.partner], &cone.members[pair.partner] + 1);
    std::rotate(&cone.offsets[1], &cone.offsets[pair.partner], &cone.offsets[pair.partner] + 1);
    rotate_pair(cone.offsets[0], cone.offsets[1]);
    for (Index k = 0; k < linear.pattern.count(cone.members[0]); ++k) {
      rotate_pair(linear.value[linear.pattern.start[cone.members[0]] + k],
                  linear.value[linear.pattern.start[cone.members[1]] + k]);
    }
  }
}

void RotatedForm::from_given(Point& point) const {
  for (const Pair& pair : pairs_) {
    if (pair.first + pair.partner >= length(point.cone_duals)) return;
    double* dual = &point.cone_duals[pair.first];
    std::rotate(dual + 1, dual + pair.partner, dual + pair.partner + 1);
    rotate_pair(dual[0], dual[1]);
    dual[0] /= 2;
    dual[1] *= 2;
  }
}

void RotatedForm::to_given(Point& point) const {
  for (const Pair& pair : pairs_) {
    double* dual = &point.cone_duals[pair.first];
    dual[1] /= 2;
    rotate_pair(dual[0], dual[1]);
    dual[1] *= 2;
    std::rotate(dual + 1, dual + 2, dual + pair.partner + 1);
  }
}

}  // namespace innerpath::core
