#pragma once

#include <array>
#include <new>
#include <string_view>

#include "api/numbering.hpp"
#include "conflict/conflict.hpp"
#include "innerpath/innerpath.h"
#include "linalg/error.hpp"
#include "model/problem_data.hpp"
#include "solver/engine.hpp"

namespace innerpath::core {

/// Why a call failed. It has a fixed size, so that it can also report that memory ran out.
class LastError {
 public:
  const char* text() const { return text_.data(); }
  /// Call in a catch block: keeps the exception's message and returns its code.
  innerpath_code record_current_exception() noexcept;

 private:
  innerpath_code record(innerpath_code code, std::string_view message) noexcept;

  /// Room for a long path and a sentence.
  static constexpr std::size_t kCapacity = 2048;
  std::array<char, kCapacity> text_{};
};

/// Runs body(*handle) at the edge of the library, where exceptions become codes.
template <class Handle, class Body>
innerpath_code guarded(Handle* handle, const Body& body) noexcept {
  if (handle == nullptr) return INNERPATH_INVALID_ARGUMENT;
  try {
    body(*handle);
    return INNERPATH_OK;
  } catch (...) {
    return handle->error.record_current_exception();
  }
}

template <class Handle>
Handle* create_handle() noexcept {
  try {
    return new Handle;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

/// False on `alternative`, the one reply besides INNERPATH_CONTINUE that `callback` may give.
inline bool continues(innerpath_reply reply, innerpath_reply alternative, const char* callback) {
  if (reply == INNERPATH_CONTINUE || reply == alternative) return reply == INNERPATH_CONTINUE;
  throw Error(ErrorKind::callback, std::string(callback) + " failed: it replied " + std::to_string(reply));
}

}  // namespace innerpath::core

struct innerpath_problem {
  innerpath::core::ProblemData data;
  std::vector<std::string> warnings;  // from reading a file
  mutable innerpath::core::LastError error;
  innerpath::core::Numbering numbering = innerpath::core::Numbering::first();
  innerpath::core::Revision revision = innerpath::core::Revision::first();
};

struct innerpath_result {
  innerpath::core::Outcome outcome;
  innerpath::core::Indices cone_ends;  // where each cone's part of outcome.cone_duals ends
  bool is_final = false;
};

struct innerpath_solver {
  innerpath::core::Engine engine;
  innerpath::core::Settings settings;
  bool warm_start = false;
  innerpath_log log = nullptr;
  void* log_data = nullptr;
  innerpath_iteration_callback on_iteration = nullptr;
  void* iteration_data = nullptr;
  bool is_solving = false;
  innerpath_result result;
  innerpath::core::Numbering numbering;               // of the problem that the result is of
  std::optional<innerpath::core::Conflict> conflict;  // of that problem, if it has been sought
  innerpath::core::LastError error;
};

namespace innerpath::core {

/// Runs body(data) on a problem, guarded. It changes nothing but costs, limits, offsets, the constant or
/// names.
template <class Body>
innerpath_code edit_vectors(innerpath_problem* problem, const Body& body) noexcept {
  return guarded(problem, [&](innerpath_problem& handle) { body(handle.data); });
}

/// The same for any other change.
template <class Body>
innerpath_code edit(innerpath_problem* problem, const Body& body) noexcept {
  if (problem != nullptr) problem->revision.advance();
  return edit_vectors(problem, body);
}

}  // namespace innerpath::core
