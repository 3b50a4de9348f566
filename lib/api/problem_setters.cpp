// Each setter checks and allocates first, and changes the problem last, so that a failure changes nothing.
#include "api/checks.hpp"
#include "api/growth.hpp"
#include "api/handles.hpp"
#include "api/matrices.hpp"

using namespace innerpath::core;

namespace {

void replace_bounds(Vector& stored_lower, Vector& stored_upper, const double* lower, const double* upper) {
  const auto bounds_of = [&](Index k) {
    return checked_bounds(lower == nullptr ? -kInfinity : lower[k], upper == nullptr ? kInfinity : upper[k],
                          k);
  };
  for (Index k = 0; k < length(stored_lower); ++k) bounds_of(k);
  for (Index k = 0; k < length(stored_lower); ++k) {
    const Interval bounds = bounds_of(k);
    stored_lower[k] = bounds.lower;
    stored_upper[k] = bounds.upper;
  }
}

void replace_bounds_of(Vector& stored_lower, Vector& stored_upper, const Argument& argument, Index index,
                       double lower, double upper) {
  require_index(index, length(stored_lower), argument);
  const Interval bounds = checked_bounds(lower, upper);
  stored_lower[index] = bounds.lower;
  stored_upper[index] = bounds.upper;
}

void replace_name(std::vector<std::string>& names, Index count, const Argument& argument, Index index,
                  const char* name) {
  require_index(index, count, argument);
  require_pointer(name, "name");
  std::string text = name;
  names.resize(count);
  names[index] = std::move(text);
}

}  // namespace

innerpath_code innerpath_problem_reset(innerpath_problem* problem, innerpath_index variable_count,
                                       innerpath_index row_count) {
  return edit(problem, [&](ProblemData& data) {
    require_count(variable_count, "variable_count");
    require_count(row_count, "row_count");
    require_room(variable_count, row_count, 0);
    Numbering numbering = Numbering::first();
    data = ProblemData(variable_count, row_count);
    problem->numbering = std::move(numbering);
    problem->warnings.clear();
  });
}

innerpath_code innerpath_problem_copy(innerpath_problem* problem, const innerpath_problem* source) {
  return guarded(problem, [&](innerpath_problem& handle) {
    require_pointer(source, "source");
    handle = innerpath_problem{source->data, source->warnings, handle.error, source->numbering};
  });
}

innerpath_code innerpath_problem_add_variable(innerpath_problem* problem, double lower, double upper,
                                              double cost) {
  return edit(problem, [&](ProblemData& data) {
    const Interval bounds = checked_bounds(lower, upper);
    require_finite(cost, "cost");
    require_room(data.variables() + 1, data.rows(), data.linear.pattern.size());
    make_room(1, data.cost, data.lower, data.upper);
    if (!data.variable_names.empty()) data.variable_names.emplace_back();
    data.cost.push_back(cost);
    data.lower.push_back(bounds.lower);
    data.upper.push_back(bounds.upper);
  });
}

innerpath_code innerpath_problem_add_row(innerpath_problem* problem, double lower, double upper,
                                         innerpath_index count, const innerpath_index* variables,
                                         const double* values) {
  return edit(problem, [&](ProblemData& data) {
    SparseMatrix& linear = data.linear;
    const Interval bounds = checked_bounds(lower, upper);
    require_count(count, "count");
    require_room(data.variables(), data.rows() + 1, std::int64_t{linear.pattern.size()} + count);
    const std::vector<Entry> entries = checked_row(data.rows(), count, variables, values, data.variables());
    make_room_for_rows(data, 1, entries.size());
    for (const Entry& entry : entries) {
      linear.pattern.index.push_back(entry.column);
      linear.value.push_back(entry.value);
    }
    close_row(data, bounds);
  });
}

innerpath_code innerpath_problem_set_sense(innerpath_problem* problem, innerpath_sense sense) {
  return edit(problem, [&](ProblemData& data) {
    require_choice(sense, INNERPATH_MAXIMISE, "sense");
    data.maximise = sense == INNERPATH_MAXIMISE;
  });
}

innerpath_code innerpath_problem_set_constant(innerpath_problem* problem, double constant) {
  return edit_vectors(problem, [&](ProblemData& data) {
    require_finite(constant, "constant");
    data.constant = constant;
  });
}

innerpath_code innerpath_problem_set_costs(innerpath_problem* problem, const double* costs) {
  return edit_vectors(problem, [&](ProblemData& data) { replace_values(data.cost, costs, "costs"); });
}

innerpath_code innerpath_problem_set_cost_of(innerpath_problem* problem, innerpath_index variable,
                                             double cost) {
  return edit_vectors(problem, [&](ProblemData& data) {
    require_index(variable, data.variables(), "variable");
    require_finite(cost, "cost");
    data.cost[variable] = cost;
  });
}

innerpath_code innerpath_problem_set_bounds(innerpath_problem* problem, const double* lower,
                                            const double* upper) {
  return edit_vectors(problem,
                      [&](ProblemData& data) { replace_bounds(data.lower, data.upper, lower, upper); });
}

innerpath_code innerpath_problem_set_bounds_of(innerpath_problem* problem, innerpath_index variable,
                                               double lower, double upper) {
  return edit_vectors(problem, [&](ProblemData& data) {
    replace_bounds_of(data.lower, data.upper, "variable", variable, lower, upper);
  });
}

innerpath_code innerpath_problem_set_row_bounds(innerpath_problem* problem, const double* lower,
                                                const double* upper) {
  return edit_vectors(
      problem, [&](ProblemData& data) { replace_bounds(data.row_lower, data.row_upper, lower, upper); });
}

innerpath_code innerpath_problem_set_row_bounds_of(innerpath_problem* problem, innerpath_index row,
                                                   double lower, double upper) {
  return edit_vectors(problem, [&](ProblemData& data) {
    replace_bounds_of(data.row_lower, data.row_upper, "row", row, lower, upper);
  });
}

innerpath_code innerpath_problem_set_linear(innerpath_problem* problem, const innerpath_matrix* matrix) {
  return edit(problem, [&](ProblemData& data) {
    data.linear = checked_linear(matrix, data.rows(), data.variables());
  });
}

innerpath_code innerpath_problem_set_quadratic(innerpath_problem* problem, innerpath_index owner,
                                               const innerpath_matrix* matrix, innerpath_triangle triangle) {
  return edit(problem, [&](ProblemData& data) {
    require_owner(owner, data, "owner");
    data.quadratic(owner) = checked_quadratic(matrix, triangle, data.variables());
  });
}

innerpath_code innerpath_problem_set_name(innerpath_problem* problem, const char* name) {
  return edit_vectors(problem, [&](ProblemData& data) {
    require_pointer(name, "name");
    data.name = name;
  });
}

innerpath_code innerpath_problem_set_variable_name(innerpath_problem* problem, innerpath_index variable,
                                                   const char* name) {
  return edit_vectors(problem, [&](ProblemData& data) {
    replace_name(data.variable_names, data.variables(), "variable", variable, name);
  });
}

innerpath_code innerpath_problem_set_row_name(innerpath_problem* problem, innerpath_index row,
                                              const char* name) {
  return edit_vectors(
      problem, [&](ProblemData& data) { replace_name(data.row_names, data.rows(), "row", row, name); });
}
