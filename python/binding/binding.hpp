// The module innerpath._core: the C interface, with arrays for pointers and exceptions for codes. It is
// private. The package converts and checks arguments first; only what memory safety needs is checked again
// here.
#pragma once

#include <innerpath/conflict.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <thread>

namespace innerpath::python {

namespace nb = nanobind;
using Index = innerpath_index;

template <class T>
using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Values = Array<const double>;
using Indices = Array<const Index>;

/// Raises the exception that a callback left pending, or else the one that goes with `code`.
void check(innerpath_code code, const char* message);
/// Bytes that are not UTF-8, as in a path or a damaged file, are replaced.
nb::str text_of(const char* text);

/// Takes a new reference that Python's C interface returned, or raises its exception.
inline nb::object taken(PyObject* object) {
  if (object == nullptr) throw nb::python_error();
  return nb::steal(object);
}

template <class T>
Index count_of(const Array<T>& array) {
  if (array.size() > INT32_MAX) check(INNERPATH_TOO_LARGE, "an array has more than 2^31 entries");
  return static_cast<Index>(array.size());
}

template <class T>
T* whole(const Array<T>& array, std::int64_t count) {
  if (count_of(array) != count) throw nb::value_error("an array has the wrong length");
  return array.data();
}

template <class T>
T* whole(const std::optional<Array<T>>& array, std::int64_t count) {
  return array ? whole(*array, count) : nullptr;
}

/// A new NumPy array, after fill(its entries).
template <class T, class Fill>
nb::object make_array(Py_ssize_t count, const Fill& fill) {
  auto entries = std::make_unique<T[]>(static_cast<std::size_t>(count));
  fill(entries.get());
  const nb::capsule owner(entries.get(), [](void* data) noexcept { delete[] static_cast<T*>(data); });
  return nb::ndarray<nb::numpy, T, nb::ndim<1>>(entries.release(), {static_cast<std::size_t>(count)}, owner)
      .cast();
}

template <class T>
nb::object copy_of(const T* values, Index count) {
  return make_array<T>(count, [&](T* entries) { std::copy_n(values, count, entries); });
}

/// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack. That would abort
/// the process at the library's edge, so the thread sleeps instead, as Python itself has it do from 3.14 on.
[[noreturn]] inline void sleep_until_exit() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

/// body(), which calls the library and throws nothing, while other threads run.
template <class Body>
innerpath_code without_gil(const Body& body) {
  PyThreadState* state = PyEval_SaveThread();
  const innerpath_code code = body();
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    sleep_until_exit();
  }
  return code;
}

/// No exception may cross the C interface, so one that is raised is left pending in Python, where check()
/// finds it.
template <class Body>
innerpath_reply reply_or_failure(const Body& body) {
  if (PyErr_Occurred() != nullptr) return INNERPATH_FAIL;
  try {
    return body();
  } catch (nb::python_error& error) {
    error.restore();
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return INNERPATH_FAIL;
}

/// Runs a callback's body with the GIL held.
template <class Body>
innerpath_reply reply_of(const Body& body) noexcept {
  try {
    const PyGILState_STATE state = PyGILState_Ensure();
    const innerpath_reply reply = reply_or_failure(body);
    PyGILState_Release(state);
    return reply;
  } catch (...) {
    sleep_until_exit();
  }
}

template <class Handle>
using Owner = std::unique_ptr<Handle, void (*)(Handle*)>;

template <class Handle>
Owner<Handle> own(Handle* handle, void (*destroy)(Handle*)) {
  if (handle == nullptr) throw std::bad_alloc();
  return {handle, destroy};
}

/// Counts the calls that use a handle without the GIL. Other threads and callbacks run meanwhile, and get an
/// exception if they try to change it.
class Users {
 public:
  class Guard {
   public:
    explicit Guard(Users& users) : users_(users) { ++users_.count_; }
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;
    ~Guard() { --users_.count_; }

   private:
    Users& users_;
  };

  void require_none(const char* message) const {
    if (count_ > 0) throw std::runtime_error(message);
  }

 private:
  int count_ = 0;
};

struct Problem {
  const innerpath_problem* get() const { return handle.get(); }
  Index variables() const { return innerpath_problem_variable_count(get()); }
  Index rows() const { return innerpath_problem_row_count(get()); }
  void require_idle() const { users.require_none("the problem cannot change while it is in use"); }

  template <class Function, class... Arguments>
  void edit(Function function, Arguments... arguments) {
    require_idle();
    check_call(function(handle.get(), arguments...));
    ++revision;
  }
  void check_call(innerpath_code code) const { check(code, innerpath_problem_error(get())); }

  Owner<innerpath_problem> handle = own(innerpath_problem_create(), innerpath_problem_destroy);
  Users users;
  std::int64_t revision = 0;
};

struct Solver {
  innerpath_solver* idle() const {
    users.require_none("the solver is in use; it serves one call at a time");
    return handle.get();
  }
  void check_call(innerpath_code code) const { check(code, innerpath_solver_error(handle.get())); }

  Owner<innerpath_solver> handle = own(innerpath_solver_create(), innerpath_solver_destroy);
  Users users;
};

void bind_problem(nb::module_& module);
void bind_solver(nb::module_& module);
void bind_derivative(nb::module_& module);

}  // namespace innerpath::python
