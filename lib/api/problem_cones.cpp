// The cones of a problem.
#include <numbers>
#include <numeric>

#include "api/growth.hpp"
#include "api/handles.hpp"
#include "api/matrices.hpp"
#include "io/text/cone_rules.hpp"
#include "linalg/packed.hpp"

using namespace innerpath::core;

static_assert(static_cast<int>(ConeKind::second_order) == INNERPATH_SECOND_ORDER_CONE &&
              static_cast<int>(ConeKind::rotated) == INNERPATH_ROTATED_CONE &&
              static_cast<int>(ConeKind::exponential) == INNERPATH_EXPONENTIAL_CONE &&
              static_cast<int>(ConeKind::dual_exponential) == INNERPATH_DUAL_EXPONENTIAL_CONE &&
              static_cast<int>(ConeKind::power) == INNERPATH_POWER_CONE &&
              static_cast<int>(ConeKind::dual_power) == INNERPATH_DUAL_POWER_CONE &&
              static_cast<int>(ConeKind::semidefinite) == INNERPATH_SEMIDEFINITE_CONE);

namespace {

Vector checked_offsets(const double* offsets, Index size) {
  return offsets == nullptr ? Vector(size, 0.0) : finite_values(offsets, size, "offsets");
}

/// All of a cone but its members.
Cone checked_shape(innerpath_cone_kind kind, Index size, const double* offsets, Index weight_count,
                   const double* weights) {
  require_choice(kind, INNERPATH_SEMIDEFINITE_CONE, "kind");
  require_count(weight_count, "weight_count");
  Cone cone;
  cone.kind = static_cast<ConeKind>(kind);
  cone.weights = finite_values(weights, weight_count, "weights");
  if (const std::string fault = cone_shape_fault(cone.kind, size, cone.weights); !fault.empty())
    refuse(fault);
  cone.offsets = checked_offsets(offsets, size);
  return cone;
}

/// The cone's members are new free rows.
void append_with_rows(ProblemData& data, Cone cone, const SparseMatrix& rows) {
  const auto& [pattern, values] = rows;
  cone.members.resize(pattern.rows());
  std::iota(cone.members.begin(), cone.members.end(), data.rows());
  make_room_for_rows(data, pattern.rows(), values.size());
  data.cones.push_back(std::move(cone));
  for (Index row = 0; row < pattern.rows(); ++row) {
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      data.linear.pattern.index.push_back(pattern.index[k]);
      data.linear.value.push_back(values[k]);
    }
    close_row(data, {-kInfinity, kInfinity});
  }
}

/// A symmetric matrix as one sparse, packed column.
std::vector<Entry> packed_entries(const innerpath_matrix& matrix, innerpath_triangle triangle, Index order,
                                  const Argument& name) {
  try {
    std::vector<Entry> entries = checked_quadratic(&matrix, triangle, order);
    for (Entry& entry : entries) {
      const double scale = entry.row == entry.column ? 1 : std::numbers::sqrt2;
      entry = {packed_place(order, entry.column, entry.row), 0, scale * entry.value};
      if (std::isinf(entry.value)) refuse("an entry overflows when it is packed");
    }
    return entries;
  } catch (const Error& error) {
    throw Error(error.kind(), name.text() + ": " + error.what());
  }
}

}  // namespace

innerpath_code innerpath_problem_add_cone(innerpath_problem* problem, const innerpath_cone* cone) {
  return edit(problem, [&](ProblemData& data) {
    require_pointer(cone, "cone");
    require_choice(cone->over, INNERPATH_OVER_VARIABLES, "over");
    require_room(data.variables(), data.rows(), cone->size);
    Cone added = checked_shape(cone->kind, cone->size, cone->offsets, cone->weight_count, cone->weights);
    added.on_rows = cone->over == INNERPATH_OVER_ROWS;
    added.members =
        checked_indices(cone->members, cone->size, added.on_rows ? data.rows() : data.variables(), "members");
    // Terms and functions are not kept by row, so it is left to the solve to look for those.
    for (const Index member : added.members) {
      if (added.on_rows && !data.row_quadratic[member].empty())
        refuse_curved_member(data, length(data.cones), member);
    }
    data.cones.push_back(std::move(added));
  });
}

innerpath_code innerpath_problem_add_affine_cone(innerpath_problem* problem, innerpath_cone_kind kind,
                                                 const innerpath_matrix* matrix, const double* offsets,
                                                 innerpath_index weight_count, const double* weights) {
  return edit(problem, [&](ProblemData& data) {
    require_pointer(matrix, "matrix");
    const Index size = matrix->row_count;
    require_room(data.variables(), std::int64_t{data.rows()} + size,
                 std::int64_t{data.linear.pattern.size()} + matrix->entry_count);
    Cone added = checked_shape(kind, size, offsets, weight_count, weights);
    append_with_rows(data, std::move(added), checked_linear(matrix, size, data.variables()));
  });
}

innerpath_code innerpath_problem_add_matrix_inequality(
    innerpath_problem* problem, const innerpath_matrix* constant, innerpath_index count,
    const innerpath_index* variables, const innerpath_matrix* matrices, innerpath_triangle triangle) {
  return edit(problem, [&](ProblemData& data) {
    require_pointer(constant, "constant");
    const Index order = constant->row_count;
    require(order > 0, "constant.row_count", order, "at least 1");
    require_choice(triangle, INNERPATH_FULL, "triangle");
    require_count(count, "count");
    require_array(matrices, "matrices", count);
    const Indices listed = checked_indices(variables, count, data.variables(), "variables");
    require_distinct(listed, "variables");
    require_room(data.variables(), data.rows() + packed_size(order), data.linear.pattern.size());
    const auto size = static_cast<Index>(packed_size(order));
    if (const std::string fault = block_memory_fault(order, size); !fault.empty())
      throw Error(ErrorKind::too_large, fault);

    std::vector<Entry> entries;
    for (Index k = 0; k < count; ++k) {
      for (const Entry& entry : packed_entries(matrices[k], triangle, order, {"matrices", k}))
        entries.push_back({entry.row, listed[k], entry.value});
    }
    require_room(data.variables(), std::int64_t{data.rows()} + size,
                 data.linear.pattern.size() + static_cast<std::int64_t>(entries.size()));
    Cone added = checked_shape(INNERPATH_SEMIDEFINITE_CONE, size, nullptr, 0, nullptr);
    for (const Entry& entry : packed_entries(*constant, triangle, order, "constant"))
      added.offsets[entry.row] = entry.value;
    append_with_rows(data, std::move(added), compress(size, entries));
  });
}

innerpath_code innerpath_problem_set_cone_offsets(innerpath_problem* problem, innerpath_index cone,
                                                  const double* offsets) {
  return edit_vectors(problem, [&](ProblemData& data) {
    require_index(cone, length(data.cones), "cone");
    Vector& stored = data.cones[cone].offsets;
    offsets == nullptr ? fill(stored, 0) : replace_values(stored, offsets, "offsets");
  });
}

innerpath_code innerpath_problem_clear_cones(innerpath_problem* problem) {
  return edit(problem, [&](ProblemData& data) {
    problem->numbering.cones = problem->numbering.cones.keeping({}, length(data.cones));
    data.cones.clear();
  });
}

innerpath_index innerpath_problem_cone_count(const innerpath_problem* problem) {
  return problem == nullptr ? 0 : length(problem->data.cones);
}

innerpath_cone innerpath_problem_cone(const innerpath_problem* problem, innerpath_index cone) {
  if (cone < 0 || cone >= innerpath_problem_cone_count(problem)) return {};
  const Cone& stored = problem->data.cones[cone];
  return {static_cast<innerpath_cone_kind>(stored.kind),
          stored.on_rows ? INNERPATH_OVER_ROWS : INNERPATH_OVER_VARIABLES,
          stored.size(),
          stored.members.data(),
          stored.offsets.data(),
          length(stored.weights),
          stored.weights.data()};
}
