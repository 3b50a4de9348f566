#include <cmath>
#include <cstring>

#include "binding.hpp"

namespace innerpath::python {

nb::str text_of(const char* text) {
  const auto length = static_cast<Py_ssize_t>(std::strlen(text));
  return nb::borrow<nb::str>(taken(PyUnicode_DecodeUTF8(text, length, "replace")));
}

void check(innerpath_code code, const char* message) {
  if (PyErr_Occurred() == nullptr) {
    if (code == INNERPATH_OK) return;
    const nb::object kind = nb::module_::import_("innerpath._errors").attr("exception_for")(code);
    PyErr_SetObject(kind.ptr(), text_of(message).ptr());
  }
  throw nb::python_error();
}

namespace {

/// The names of an enumeration's constants, from 0 on.
nb::tuple names_by(const char* (*name_of)(int)) {
  nb::list names;
  for (int value = 0; const char* name = name_of(value); ++value) names.append(name);
  return nb::tuple(names);
}

/// Whether an array needs no conversion and holds no bad number. On a short one, NumPy's calls for this take
/// as long as a solve.
bool is_vector(nb::handle array, Py_ssize_t size, bool finite) {
  Py_buffer view;
  if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    return false;
  }
  const auto* values = static_cast<const double*>(view.buf);
  const auto is_good = [&](double value) { return finite ? std::isfinite(value) : !std::isnan(value); };
  const bool is_ready = view.ndim == 1 && view.shape[0] == size && std::strcmp(view.format, "d") == 0 &&
                        std::all_of(values, values + size, is_good);
  PyBuffer_Release(&view);
  return is_ready;
}

}  // namespace
}  // namespace innerpath::python

NB_MODULE(_core, module) {  // NOLINT: the macro's own names and parameters
  using namespace innerpath::python;
  nb::set_leak_warnings(false);  // a daemon thread keeps its solver and its problem to the end
  module.attr("VERSION") = innerpath_version();
  module.attr("STATUSES") = names_by(innerpath_status_name);
  module.attr("METHODS") = names_by(innerpath_method_name);
  module.attr("STEPS") = names_by(innerpath_steps_name);
  module.attr("FACTORISATIONS") = names_by(innerpath_factorisation_name);
  module.attr("PARAMETERS") = names_by(innerpath_parameter_name);
  module.def("is_vector", is_vector);
  bind_problem(module);
  bind_solver(module);
  bind_derivative(module);
}
