// The sums of squares of a problem.
#include "api/checks.hpp"
#include "api/handles.hpp"
#include "api/matrices.hpp"

using namespace innerpath::core;

namespace {

/// Where the owner's sum is, or belongs.
template <class Squares>
auto place_of_owner(Squares& squares, Index owner) {
  return std::partition_point(squares.begin(), squares.end(),
                              [&](const SumOfSquares& sum) { return sum.owner < owner; });
}

void replace_targets(Vector& stored, const double* targets) {
  for (Index k = 0; targets != nullptr && k < length(stored); ++k)
    require(std::abs(targets[k]) < kInfiniteBound, {"targets", k}, targets[k], "a number below 1e20 in size");
  targets == nullptr ? fill(stored, 0) : copy({targets, stored.size()}, stored);
}

}  // namespace

innerpath_code innerpath_problem_set_squares(innerpath_problem* problem, innerpath_index owner, double weight,
                                             const innerpath_matrix* matrix, const double* targets) {
  return edit(problem, [&](ProblemData& data) {
    require_owner(owner, data, "owner");
    require_finite(2 * weight, "weight");
    require_pointer(matrix, "matrix");
    require_count(matrix->row_count, "matrix.row_count");
    SumOfSquares sum{owner, weight, checked_linear(matrix, matrix->row_count, data.variables()),
                     Vector(matrix->row_count)};
    replace_targets(sum.targets, targets);
    auto place = place_of_owner(data.squares, owner);
    if (place == data.squares.end() || place->owner != owner) place = data.squares.emplace(place);
    *place = std::move(sum);
    if (place->targets.empty()) data.squares.erase(place);
  });
}

innerpath_code innerpath_problem_set_targets(innerpath_problem* problem, innerpath_index owner,
                                             const double* targets) {
  return edit_vectors(problem, [&](ProblemData& data) {
    require_owner(owner, data, "owner");
    const auto place = place_of_owner(data.squares, owner);
    if (place == data.squares.end() || place->owner != owner)
      refuse(data.describe_owner(owner) + " has no sum of squares");
    replace_targets(place->targets, targets);
  });
}

innerpath_squares innerpath_problem_squares(const innerpath_problem* problem, innerpath_index owner) {
  if (problem == nullptr) return {};
  const auto place = place_of_owner(problem->data.squares, owner);
  if (place == problem->data.squares.end() || place->owner != owner) return {};
  return {place->weight, view_of_csr(place->matrix, problem->data.variables()), place->targets.data()};
}
