#pragma once

#include "linalg/dispatch.hpp"

namespace innerpath::core {

/// kWidth doubles that the compiler keeps in vector registers.
template <int kWidth>
struct Register {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores a dependent attribute on an alias
  typedef double Type __attribute__((vector_size(kWidth * sizeof(double))));
};

/// The same at any address. A packed struct keeps its alignment of one through aliases, templates and
/// references, where Clang drops an `aligned` attribute.
template <int kWidth>
struct __attribute__((packed, may_alias)) Unaligned {
  typename Register<kWidth>::Type value;
};

template <int kWidth = 4>
INNERPATH_INLINED const Unaligned<kWidth>* lanes(const double* at) {
  return reinterpret_cast<const Unaligned<kWidth>*>(at);
}

template <int kWidth = 4>
INNERPATH_INLINED Unaligned<kWidth>* lanes(double* at) {
  return reinterpret_cast<Unaligned<kWidth>*>(at);
}

}  // namespace innerpath::core
