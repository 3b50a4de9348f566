// Removing parts of a problem, and changing single rows and entries.
#include "api/checks.hpp"
#include "api/growth.hpp"
#include "api/handles.hpp"
#include "api/matrices.hpp"

using namespace innerpath::core;

namespace {

/// Takes the listed indices out of `kept`, which holds all. Returns, for each index, whether it has gone.
Array<char> take_out(Indices& kept, Index count, const Index* listed, const char* name) {
  require_count(count, "count");
  Array<char> is_gone(kept.size());
  for (const Index k : checked_indices(listed, count, length(kept), name)) is_gone[k] = 1;
  std::erase_if(kept, [&](Index k) { return is_gone[k] != 0; });
  return is_gone;
}

void require_in_no_cone(const ProblemData& data, const Array<char>& is_gone, bool of_rows) {
  for (Index c = 0; c < length(data.cones); ++c) {
    for (const Index member : data.cones[c].members) {
      if (data.cones[c].on_rows != of_rows || is_gone[member] == 0) continue;
      refuse((of_rows ? data.describe_owner(member) : data.describe_variable(member)) +
             " is a member of cone " + std::to_string(c) + "; remove that cone first");
    }
  }
}

void keep(innerpath_problem& problem, const Selection& kept) {
  Numbering numbering = problem.numbering.keeping(kept, problem.data);
  problem.data = select(problem.data, kept);
  problem.numbering = std::move(numbering);
}

/// Puts `entries` in place of a matrix's entries [begin, end), which lie in one row.
void splice(ProblemData& data, Index row, Index begin, Index end, const std::vector<Entry>& entries) {
  auto& [pattern, values] = data.linear;
  const Index growth = length(entries) - (end - begin);
  require_room(data.variables(), data.rows(), std::int64_t{pattern.size()} + growth);
  make_room(std::max(growth, 0), pattern.index, values);
  const auto resize = [&](auto& list) {
    growth > 0 ? list.insert(list.begin() + end, growth, 0)
               : list.erase(list.begin() + end + growth, list.begin() + end);
  };
  resize(pattern.index);
  resize(values);
  for (Index later = row + 1; growth != 0 && later <= data.rows(); ++later) pattern.start[later] += growth;
  for (Index k = 0; k < length(entries); ++k) {
    pattern.index[begin + k] = entries[k].column;
    values[begin + k] = entries[k].value;
  }
}

}  // namespace

innerpath_code innerpath_problem_remove_variables(innerpath_problem* problem, innerpath_index count,
                                                  const innerpath_index* variables) {
  return edit(problem, [&](ProblemData& data) {
    Selection kept = Selection::whole(data);
    require_in_no_cone(data, take_out(kept.variables, count, variables, "variables"), false);
    if (count > 0 && !data.functions.empty())
      refuse("the problem has functions, which read x by its indices; remove them first");
    keep(*problem, kept);
  });
}

innerpath_code innerpath_problem_remove_rows(innerpath_problem* problem, innerpath_index count,
                                             const innerpath_index* rows) {
  return edit(problem, [&](ProblemData& data) {
    Selection kept = Selection::whole(data);
    require_in_no_cone(data, take_out(kept.rows, count, rows, "rows"), true);
    keep(*problem, kept);
  });
}

innerpath_code innerpath_problem_remove_cones(innerpath_problem* problem, innerpath_index count,
                                              const innerpath_index* cones) {
  return edit(problem, [&](ProblemData& data) {
    Selection kept = Selection::whole(data);
    take_out(kept.cones, count, cones, "cones");
    keep(*problem, kept);
  });
}

innerpath_code innerpath_problem_set_row(innerpath_problem* problem, innerpath_index row,
                                         innerpath_index count, const innerpath_index* variables,
                                         const double* values) {
  return edit(problem, [&](ProblemData& data) {
    require_index(row, data.rows(), "row");
    require_count(count, "count");
    const Indices& start = data.linear.pattern.start;
    splice(data, row, start[row], start[row + 1],
           checked_row(row, count, variables, values, data.variables()));
  });
}

innerpath_code innerpath_problem_set_entry(innerpath_problem* problem, innerpath_index row,
                                           innerpath_index variable, double value) {
  return edit(problem, [&](ProblemData& data) {
    require_index(row, data.rows(), "row");
    require_index(variable, data.variables(), "variable");
    require_finite(value, "value");
    const Pattern& pattern = data.linear.pattern;
    const auto own = pattern.row(row);
    const auto [first, last] = std::equal_range(own.begin(), own.end(), variable);
    const auto place = [&](auto at) { return pattern.start[row] + static_cast<Index>(at - own.begin()); };
    splice(data, row, place(first), place(last), {{row, variable, value}});
  });
}

innerpath_code innerpath_problem_set_quadratic_on(innerpath_problem* problem, innerpath_index owner,
                                                  const innerpath_index* variables,
                                                  const innerpath_matrix* matrix,
                                                  innerpath_triangle triangle) {
  return edit(problem, [&](ProblemData& data) {
    require_owner(owner, data, "owner");
    require_pointer(matrix, "matrix");
    require_count(matrix->row_count, "matrix.row_count");
    Indices listed = checked_indices(variables, matrix->row_count, data.variables(), "variables");
    Quadratic q = checked_quadratic(matrix, triangle, matrix->row_count);
    for (Entry& entry : q) {
      const auto [i, j] = std::minmax(listed[entry.row], listed[entry.column]);
      entry = {i, j, entry.value};
    }
    require_distinct(std::move(listed), "variables");
    sort_and_merge(q);
    data.quadratic(owner) = std::move(q);
  });
}
