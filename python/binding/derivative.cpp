#include <innerpath/derivative.h>
#include <nanobind/stl/array.h>

#include "binding.hpp"

namespace innerpath::python {
namespace {

// The fields of the two C structs, in order. The package sizes them.
using DataArrays = std::array<std::optional<Array<double>>, 8>;
using SolutionArrays = std::array<std::optional<Array<double>>, 4>;

double* entries_of(const std::optional<Array<double>>& array) {
  return array ? array->data() : nullptr;
}

template <class Struct, class Arrays>
Struct struct_of(const Arrays& arrays) {
  return std::apply([](const auto&... array) { return Struct{entries_of(array)...}; }, arrays);
}

class Derivative {
 public:
  Derivative(Solver& solver, Problem& problem, bool lenient) : solver_(solver) {
    innerpath_solver* handle = solver.idle();
    const Users::Guard being_read(problem.users);
    run([&] { return innerpath_derivative_prepare(handle_.get(), handle, problem.get(), lenient ? 1 : 0); });
  }

  int status() const { return innerpath_derivative_status(handle_.get()); }
  nb::str message() const { return text_of(innerpath_derivative_message(handle_.get())); }

  void forward(const DataArrays& data, const SolutionArrays& solution) {
    const auto in = struct_of<innerpath_data_arrays>(data);
    const auto out = struct_of<innerpath_solution_arrays>(solution);
    run([&] { return innerpath_derivative_forward(handle_.get(), &in, &out); });
  }

  void reverse(const SolutionArrays& solution, const DataArrays& data) {
    const auto in = struct_of<innerpath_solution_arrays>(solution);
    const auto out = struct_of<innerpath_data_arrays>(data);
    run([&] { return innerpath_derivative_reverse(handle_.get(), &in, &out); });
  }

 private:
  /// Every call uses the solver's factor.
  template <class Call>
  void run(const Call& call) {
    solver_.idle();
    const Users::Guard in_use(solver_.users);
    const innerpath_code code = without_gil(call);
    check(code, innerpath_derivative_error(handle_.get()));
  }

  Solver& solver_;
  Owner<innerpath_derivative> handle_ = own(innerpath_derivative_create(), innerpath_derivative_destroy);
};

}  // namespace

void bind_derivative(nb::module_& module) {
  nb::class_<Derivative>(module, "Derivative")
      .def(nb::init<Solver&, Problem&, bool>(), nb::keep_alive<1, 2>())
      .def("status", &Derivative::status)
      .def("message", &Derivative::message)
      .def("forward", &Derivative::forward)
      .def("reverse", &Derivative::reverse);
}

}  // namespace innerpath::python
