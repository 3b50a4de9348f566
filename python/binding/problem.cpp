#include <nanobind/stl/tuple.h>

#include <tuple>
#include <vector>

#include "binding.hpp"

namespace innerpath::python {
namespace {

/// Layout, height, width, rows, columns and values, as in innerpath_matrix.
using Matrix = std::tuple<int, Index, Index, Indices, Indices, Values>;
using MaybeValues = std::optional<Values>;

innerpath_matrix view_of(const Matrix& matrix) {
  const auto& [layout, height, width, rows, columns, values] = matrix;
  const Index count = count_of(values);
  return {layout,
          height,
          width,
          count,
          whole(rows, layout == INNERPATH_CSR ? std::int64_t{height} + 1 : count),
          whole(columns, layout == INNERPATH_CSC ? std::int64_t{width} + 1 : count),
          values.data()};
}

/// A C setter whose arguments need no conversion, as a method.
template <class... Arguments>
auto edit_by(innerpath_code (*function)(innerpath_problem*, Arguments...)) {
  return [function](Problem& problem, Arguments... arguments) { problem.edit(function, arguments...); };
}

template <class Value>
auto read_by(Value (*function)(const innerpath_problem*)) {
  return [function](const Problem& problem) { return function(problem.get()); };
}

auto array_by(const double* (*function)(const innerpath_problem*), Index (Problem::*count)() const) {
  return [=](const Problem& problem) { return copy_of(function(problem.get()), (problem.*count)()); };
}

/// The texts from 0 up to the first that is NULL.
auto texts_by(const char* (*function)(const innerpath_problem*, Index)) {
  return [function](const Problem& problem) {
    nb::list texts;
    for (Index k = 0; const char* text = function(problem.get(), k); ++k) texts.append(text_of(text));
    return texts;
  };
}

/// `data` is a Python callable that the package keeps alive. It returns None, or a value and two arrays whose
/// lengths it has checked.
innerpath_reply evaluate(Index n, const double* x, double* value, double* gradient, double* hessian,
                         void* data) {
  return reply_of([&] {
    const nb::object reply = nb::handle(static_cast<PyObject*>(data))(copy_of(x, n));
    if (reply.is_none()) return INNERPATH_OUTSIDE_DOMAIN;
    const auto [number, first, second] = nb::cast<std::tuple<double, Values, Values>>(reply);
    *value = number;
    std::copy_n(first.data(), first.size(), gradient);
    std::copy_n(second.data(), second.size(), hessian);
    return INNERPATH_CONTINUE;
  });
}

nb::tuple csr_of(const innerpath_matrix& a) {
  return nb::make_tuple(copy_of(a.values, a.entry_count), copy_of(a.columns, a.entry_count),
                        copy_of(a.rows, a.row_count + 1));
}

/// Each sum of squares: its owner, its weight, its matrix and its targets.
nb::list squares_of(const Problem& problem) {
  nb::list all;
  for (Index owner = INNERPATH_OBJECTIVE; owner < problem.rows(); ++owner) {
    const auto [weight, matrix, targets] = innerpath_problem_squares(problem.get(), owner);
    if (matrix.row_count > 0)
      all.append(nb::make_tuple(owner, weight, csr_of(matrix), copy_of(targets, matrix.row_count)));
  }
  return all;
}

void clear_squares(Problem& problem) {
  const innerpath_matrix none{INNERPATH_TRIPLETS, 0, problem.variables(), 0, nullptr, nullptr, nullptr};
  for (Index owner = INNERPATH_OBJECTIVE; owner < problem.rows(); ++owner) {
    if (innerpath_problem_squares(problem.get(), owner).matrix.row_count > 0)
      problem.edit(innerpath_problem_set_squares, owner, 1.0, &none, nullptr);
  }
}

auto remove_by(innerpath_code (*function)(innerpath_problem*, Index, const Index*)) {
  return [function](Problem& problem, const Indices& listed) {
    problem.edit(function, count_of(listed), listed.data());
  };
}

/// The upper triangles of the owners in [first, last): where each starts, then rows, columns and values.
nb::tuple quadratics_of(const Problem& problem, Index first, Index last) {
  if (first < INNERPATH_OBJECTIVE || last > problem.rows()) throw nb::index_error("there is no such row");
  std::vector<Index> starts{0};
  for (Index owner = first; owner < last; ++owner) {
    starts.push_back(starts.back() +
                     innerpath_problem_quadratic(problem.get(), owner, nullptr, nullptr, nullptr));
  }
  std::vector<Index> rows(starts.back());
  std::vector<Index> columns(starts.back());
  const nb::object values = make_array<double>(starts.back(), [&](double* entries) {
    for (Index owner = first; owner < last; ++owner) {
      const Index at = starts[owner - first];
      innerpath_problem_quadratic(problem.get(), owner, rows.data() + at, columns.data() + at, entries + at);
    }
  });
  return nb::make_tuple(copy_of(starts.data(), static_cast<Index>(starts.size())),
                        copy_of(rows.data(), starts.back()), copy_of(columns.data(), starts.back()), values);
}

nb::list terms_of(const Problem& problem) {
  std::vector<innerpath_term> terms(innerpath_problem_terms(problem.get(), nullptr));
  innerpath_problem_terms(problem.get(), terms.data());
  nb::list all;
  for (const innerpath_term& t : terms)
    all.append(nb::make_tuple(t.owner, t.variable, t.kind, t.weight, t.parameter));
  return all;
}

nb::tuple cone_of(const Problem& problem, Index index) {
  const innerpath_cone cone = innerpath_problem_cone(problem.get(), index);
  return nb::make_tuple(cone.kind, cone.over, copy_of(cone.members, cone.size),
                        copy_of(cone.offsets, cone.size), copy_of(cone.weights, cone.weight_count));
}

nb::object cone_sizes_of(const Problem& problem) {
  const Index count = innerpath_problem_cone_count(problem.get());
  return make_array<Index>(count, [&](Index* sizes) {
    for (Index k = 0; k < count; ++k) sizes[k] = innerpath_problem_cone(problem.get(), k).size;
  });
}

void bind_whole_problem(nb::class_<Problem>& type) {
  type.def("reset", edit_by(innerpath_problem_reset))
      .def("assign", [](Problem& p, const Problem& source) { p.edit(innerpath_problem_copy, source.get()); })
      .def("take",
           [](Problem& p, Problem& source) {
             p.require_idle();
             source.require_idle();
             p.handle.swap(source.handle);
             ++p.revision;
           })
      .def("copy_conflict",
           [](Problem& p, const Solver& solver) { p.edit(innerpath_problem_copy_conflict, solver.idle()); })
      .def("read", [](Problem& p, const nb::bytes& path) { p.edit(innerpath_problem_read, path.c_str()); })
      .def("write",
           [](const Problem& p, const nb::bytes& path) {
             p.check_call(innerpath_problem_write(p.get(), path.c_str()));
           })
      .def("check_derivatives", [](Problem& p, const Values& x, double tolerance) {
        const Users::Guard in_use(p.users);
        p.check_call(innerpath_problem_check_derivatives(p.get(), whole(x, p.variables()), tolerance));
      });
}

void bind_setters(nb::class_<Problem>& type) {
  type.def("add_variable", edit_by(innerpath_problem_add_variable))
      .def("set_sense", edit_by(innerpath_problem_set_sense))
      .def("set_constant", edit_by(innerpath_problem_set_constant))
      .def("set_cost_of", edit_by(innerpath_problem_set_cost_of))
      .def("set_bounds_of", edit_by(innerpath_problem_set_bounds_of))
      .def("set_row_bounds_of", edit_by(innerpath_problem_set_row_bounds_of))
      .def("set_name", edit_by(innerpath_problem_set_name))
      .def("set_variable_name", edit_by(innerpath_problem_set_variable_name))
      .def("set_row_name", edit_by(innerpath_problem_set_row_name))
      .def("add_row",
           [](Problem& p, double lower, double upper, const Indices& variables, const Values& values) {
             const Index count = count_of(variables);
             p.edit(innerpath_problem_add_row, lower, upper, count, variables.data(), whole(values, count));
           })
      .def("set_costs",
           [](Problem& p, const Values& costs) {
             p.edit(innerpath_problem_set_costs, whole(costs, p.variables()));
           })
      .def("set_bounds",
           [](Problem& p, const Values& lower, const Values& upper) {
             p.edit(innerpath_problem_set_bounds, whole(lower, p.variables()), whole(upper, p.variables()));
           })
      .def("set_row_bounds",
           [](Problem& p, const Values& lower, const Values& upper) {
             p.edit(innerpath_problem_set_row_bounds, whole(lower, p.rows()), whole(upper, p.rows()));
           })
      .def("set_linear",
           [](Problem& p, const Matrix& matrix) {
             const innerpath_matrix view = view_of(matrix);
             p.edit(innerpath_problem_set_linear, &view);
           })
      .def("set_quadratic", [](Problem& p, Index owner, const Matrix& matrix, int triangle) {
        const innerpath_matrix view = view_of(matrix);
        p.edit(innerpath_problem_set_quadratic, owner, &view, triangle);
      });
}

void bind_edits(nb::class_<Problem>& type) {
  type.def("remove_variables", remove_by(innerpath_problem_remove_variables))
      .def("remove_rows", remove_by(innerpath_problem_remove_rows))
      .def("remove_cones", remove_by(innerpath_problem_remove_cones))
      .def("set_entry", edit_by(innerpath_problem_set_entry))
      .def("set_row",
           [](Problem& p, Index row, const Indices& variables, const Values& values) {
             const Index count = count_of(variables);
             p.edit(innerpath_problem_set_row, row, count, variables.data(), whole(values, count));
           })
      .def("set_quadratic_on", [](Problem& p, Index owner, const Indices& variables, const Matrix& matrix,
                                  int triangle) {
        const innerpath_matrix view = view_of(matrix);
        p.edit(innerpath_problem_set_quadratic_on, owner, whole(variables, view.row_count), &view, triangle);
      });
}

void bind_parts(nb::class_<Problem>& type) {
  type.def("clear_squares", clear_squares)
      .def("set_squares",
           [](Problem& p, Index owner, double weight, const Matrix& matrix, const Values& targets) {
             const innerpath_matrix view = view_of(matrix);
             p.edit(innerpath_problem_set_squares, owner, weight, &view, whole(targets, view.row_count));
           })
      .def("set_targets",
           [](Problem& p, Index owner, const Values& targets) {
             p.edit(innerpath_problem_set_targets, owner,
                    whole(targets, innerpath_problem_squares(p.get(), owner).matrix.row_count));
           })
      .def("clear_functions", edit_by(innerpath_problem_clear_functions))
      .def("clear_cones", edit_by(innerpath_problem_clear_cones))
      .def("clear_terms", [](Problem& p) { p.edit(innerpath_problem_set_terms, 0, nullptr); })
      .def("add_term",
           [](Problem& p, Index owner, Index variable, int kind, double weight, double parameter) {
             const innerpath_term term{owner, variable, kind, weight, parameter};
             p.edit(innerpath_problem_add_term, &term);
           })
      .def("add_function",
           [](Problem& p, Index owner, const Indices& variables, const Indices& rows, const Indices& columns,
              nb::handle function) {
             p.edit(innerpath_problem_add_function, owner, count_of(variables), variables.data(),
                    count_of(rows), rows.data(), whole(columns, count_of(rows)), evaluate, function.ptr());
           })
      .def("add_cone",
           [](Problem& p, int kind, int over, const Indices& members, const MaybeValues& offsets,
              const Values& weights) {
             const Index size = count_of(members);
             const innerpath_cone cone{
                 kind, over, size, members.data(), whole(offsets, size), count_of(weights), weights.data()};
             p.edit(innerpath_problem_add_cone, &cone);
           })
      .def("add_affine_cone",
           [](Problem& p, int kind, const Matrix& matrix, const MaybeValues& offsets, const Values& weights) {
             const innerpath_matrix view = view_of(matrix);
             p.edit(innerpath_problem_add_affine_cone, kind, &view, whole(offsets, view.row_count),
                    count_of(weights), weights.data());
           })
      .def("set_cone_offsets", [](Problem& p, Index cone, const Values& offsets) {
        p.edit(innerpath_problem_set_cone_offsets, cone,
               whole(offsets, innerpath_problem_cone(p.get(), cone).size));
      });
}

void bind_getters(nb::class_<Problem>& type) {
  type.def_ro("revision", &Problem::revision)
      .def_prop_ro("variable_count", &Problem::variables)
      .def_prop_ro("row_count", &Problem::rows)
      .def_prop_ro("cone_count", read_by(innerpath_problem_cone_count))
      .def("sense", read_by(innerpath_problem_sense))
      .def("constant", read_by(innerpath_problem_constant))
      .def("name", [](const Problem& p) { return text_of(innerpath_problem_name(p.get())); })
      .def("costs", array_by(innerpath_problem_costs, &Problem::variables))
      .def("lower", array_by(innerpath_problem_lower, &Problem::variables))
      .def("upper", array_by(innerpath_problem_upper, &Problem::variables))
      .def("row_lower", array_by(innerpath_problem_row_lower, &Problem::rows))
      .def("row_upper", array_by(innerpath_problem_row_upper, &Problem::rows))
      .def("warnings", texts_by(innerpath_problem_warning))
      .def("variable_names", texts_by(innerpath_problem_variable_name))
      .def("row_names", texts_by(innerpath_problem_row_name))
      .def("linear", [](const Problem& p) { return csr_of(innerpath_problem_linear(p.get())); })
      .def("squares", squares_of)
      .def("target_count",
           [](const Problem& p, Index owner) {
             return innerpath_problem_squares(p.get(), owner).matrix.row_count;
           })
      .def("quadratics", quadratics_of)
      .def("terms", terms_of)
      .def("cone", cone_of)
      .def("cone_sizes", cone_sizes_of);
}

}  // namespace

void bind_problem(nb::module_& module) {
  nb::class_<Problem> type(module, "Problem");
  type.def(nb::init<>());
  bind_whole_problem(type);
  bind_setters(type);
  bind_edits(type);
  bind_parts(type);
  bind_getters(type);
}

}  // namespace innerpath::python
