/// @file
/// How the C++ interface reports failure.
#pragma once

#include <exception>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>

#include "innerpath/innerpath.h"

namespace innerpath {

/// The kind of an Error.
enum class ErrorCode {
  invalid_argument = INNERPATH_INVALID_ARGUMENT,  ///< A bad index, size, number or option.
  file_error = INNERPATH_FILE_ERROR,              ///< A file cannot be opened, read or written.
  format_error = INNERPATH_FORMAT_ERROR,          ///< A malformed file, or a problem that one cannot hold.
  nonconvex = INNERPATH_NONCONVEX,                ///< The objective or a row is not convex.
  not_applicable = INNERPATH_NOT_APPLICABLE,      ///< The chosen method cannot take this problem.
  too_large = INNERPATH_TOO_LARGE,                ///< Past a limit on size, or the factor cannot fit.
  callback_error = INNERPATH_CALLBACK_ERROR,      ///< A function returned NaN or a wrong derivative.
  internal_error = INNERPATH_INTERNAL_ERROR,      ///< A fault in the library.
};

/// A failed call; what() names the cause. Running out of memory throws std::bad_alloc instead, and an
/// exception thrown by a callback reaches the caller as it is.
class Error : public std::runtime_error {
 public:
  /// An error of kind `code`.
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  /// Its kind.
  ErrorCode code() const noexcept { return code_; }

 private:
  ErrorCode code_;
};

namespace detail {

/// Holds a callback's exception while the library unwinds, as none may cross the C interface.
inline std::exception_ptr& exception_in_transit() {
  thread_local std::exception_ptr exception;
  return exception;
}

template <class Body>
innerpath_reply reply_of(const Body& body) noexcept {
  try {
    return body();
  } catch (...) {
    exception_in_transit() = std::current_exception();
    return INNERPATH_FAIL;
  }
}

inline void throw_on_failure(innerpath_code code, const char* message) {
  if (code == INNERPATH_OK) return;
  if (const auto exception = std::exchange(exception_in_transit(), nullptr))
    std::rethrow_exception(exception);
  if (code == INNERPATH_OUT_OF_MEMORY) throw std::bad_alloc();
  throw Error(static_cast<ErrorCode>(code), message);
}

template <class Handle>
Handle* allocated(Handle* handle) {
  if (handle == nullptr) throw std::bad_alloc();
  return handle;
}

inline void require_length(const char* name, std::size_t length, std::size_t expected) {
  if (length == expected) return;
  throw Error(ErrorCode::invalid_argument, std::string(name) + " has " + std::to_string(length) +
                                               " entries; it must have " + std::to_string(expected));
}

}  // namespace detail
}  // namespace innerpath
