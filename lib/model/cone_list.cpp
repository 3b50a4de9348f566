#include "model/cone_list.hpp"

#include <utility>

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

/// The one entry of sign * Q that is not a positive square, if the row is x'Qx/2 alone, against a limit of 0.
const Entry* odd_entry(const ProblemData& problem, Index row, double sign) {
  const SparseMatrix& a = problem.linear;
  if ((sign > 0 ? problem.row_upper : problem.row_lower)[row] != 0 ||
      std::isfinite((sign > 0 ? problem.row_lower : problem.row_upper)[row]) ||
      largest(View(a.value).subspan(a.pattern.start[row], a.pattern.count(row))) > 0) {
    return nullptr;
  }
  const Entry* odd = nullptr;
  bool has_square = false;
  for (const Entry& entry : problem.row_quadratic[row]) {
    if (entry.value == 0) continue;
    const bool is_square = entry.row == entry.column && sign * entry.value > 0;
    if (!is_square && odd != nullptr) return nullptr;
    if (!is_square) odd = &entry;
    has_square = has_square || is_square;
  }
  if (odd == nullptr || !has_square) return nullptr;
  for (const Entry& entry : problem.row_quadratic[row]) {
    if (entry.value != 0 && &entry != odd && (entry.row == odd->row || entry.row == odd->column))
      return nullptr;
  }
  return odd;
}

bool has_smooth_part(const ProblemData& problem, Index row) {
  const auto is_own = [&](const auto& term) { return term.owner == row; };
  return std::any_of(problem.separable.begin(), problem.separable.end(), is_own) ||
         std::any_of(problem.squares.begin(), problem.squares.end(), is_own) ||
         std::any_of(problem.functions.begin(), problem.functions.end(), is_own);
}

/// For each variable: 1 if it cannot be negative, -1 if it cannot be positive, and otherwise 0.
Vector signs_of(const ProblemData& problem) {
  const Limits limits = limits_of(problem);
  const auto sign_of = [&](Index k) {
    return limits.lower[k] >= 0 ? 1.0 : limits.upper[k] <= 0 ? -1.0 : 0.0;
  };
  Vector signs(problem.variables());
  for (Index j = 0; j < problem.variables(); ++j) signs[j] = sign_of(j);
  const Array<char> curved = curved_rows(problem);
  const SparseMatrix& a = problem.linear;
  for (Index row = 0; row < problem.rows(); ++row) {
    const Index k = a.pattern.start[row];
    if (curved[row] != 0 || a.pattern.count(row) != 1 || a.value[k] == 0 || signs[a.pattern.index[k]] != 0)
      continue;
    signs[a.pattern.index[k]] = std::copysign(1.0, a.value[k]) * sign_of(problem.variables() + row);
  }
  return signs;
}

[[noreturn]] void refuse_for_sign(const ProblemData& problem, Index row, Index variable) {
  throw Error(ErrorKind::nonconvex, "the problem is not convex: " + problem.describe_owner(row) +
                                        " would be a second-order cone, but " +
                                        problem.describe_variable(variable) +
                                        " may take either sign; give it a lower bound of 0");
}

}  // namespace

ConeList::ConeList(const ProblemData& problem) : stated(length(problem.cones)) {
  for (const Cone& cone : problem.cones) {
    cones.push_back({cone.kind, length(entries), cone.size(), -1, cone.weights});
    for (Index i = 0; i < cone.size(); ++i)
      entries.push_back({cone.stacked(i, problem.variables()), 1, cone.offsets[i]});
  }
  stated_entries = length(entries);

  Vector signs;
  for (Index row = 0; row < problem.rows(); ++row) {
    const double sign = problem.row_upper[row] < kInfinity ? 1 : -1;
    const auto* odd = problem.row_quadratic[row].empty() ? nullptr : odd_entry(problem, row, sign);
    if (odd == nullptr || has_smooth_part(problem, row)) continue;
    if (signs.empty()) signs = signs_of(problem);
    const double first = signs[odd->row];
    const double second = signs[odd->column];
    const double weight = -sign * odd->value;
    if (weight * first * second < 0 || (weight < 0 && first * second == 0)) continue;
    if (first * second == 0) refuse_for_sign(problem, row, first == 0 ? odd->row : odd->column);

    const double root = std::sqrt(0.5 * std::abs(weight));
    const Index head = length(entries);
    const bool is_rotated = odd->row != odd->column;
    entries.push_back({odd->row, first * root, 0});
    if (is_rotated) entries.push_back({odd->column, second * root, 0});
    for (const auto& square : problem.row_quadratic[row]) {
      if (square.value != 0 && &square != odd)
        entries.push_back({square.row, std::sqrt(0.5 * sign * square.value), 0});
    }
    cones.push_back(
        {is_rotated ? ConeKind::rotated : ConeKind::second_order, head, length(entries) - head, row, {}});
  }
}

double ConeList::normal(const Item& cone, Index i, View x) const {
  const Index heads = cone.kind == ConeKind::rotated ? 2 : 1;
  const Entry& entry = entries[cone.first + (i < heads ? heads - 1 - i : i)];
  return (i < heads ? 2 : -2) * entry.coefficient * x[entry.member];
}

void ConeList::move_duals_to_cones(const ProblemData& problem, Point& point) const {
  for (const Item& cone : written_as_rows()) {
    const double lambda =
        sign_of(problem, cone) * std::exchange(point.duals[problem.variables() + cone.row], 0);
    for (Index i = 0; i < cone.size && !point.x.empty(); ++i)
      point.cone_duals[cone.first + i] += lambda * normal(cone, i, point.x);
  }
}

}  // namespace innerpath::core
