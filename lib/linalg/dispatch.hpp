#pragma once

#include <type_traits>

#define INNERPATH_INLINED __attribute__((always_inline)) inline

namespace innerpath::core {

// Without optimisation a second form gains nothing, and with a sanitizer a flattened one takes minutes to
// compile.
#if !defined(__OPTIMIZE__) || defined(__SANITIZE_ADDRESS__)

template <class Body, class... Arguments>
auto dispatched(const Body& body, Arguments... arguments) {
  return body(arguments...);
}

#elif defined(__x86_64__) && !defined(__AVX2__)

template <class Body, class... Arguments>
__attribute__((target("avx2,fma"), flatten)) auto with_avx2(const Body& body, Arguments... arguments) {
  const Body own = body;  // so that no store can change what it has captured by value
  return own(arguments...);
}

/// body(arguments...), for a loop. It is compiled twice, and takes the form with AVX2 and fused multiply-adds
/// if the processor has them. So the default build runs on any x86-64 machine.
template <class Body, class... Arguments>
auto dispatched(const Body& body, Arguments... arguments) {
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return with_avx2(body, arguments...);
  return body(arguments...);
}

#else

template <class Body, class... Arguments>
__attribute__((flatten)) auto dispatched(const Body& body, Arguments... arguments) {
  const Body own = body;
  return own(arguments...);
}

#endif

/// Calls body(count), with a constant if it is one of kCounts, so that the loops over it unroll.
template <int... kCounts, class Body>
void unrolled(int count, const Body& body) {
  if (!((count == kCounts && (body(std::integral_constant<int, kCounts>{}), true)) || ...)) body(count);
}

}  // namespace innerpath::core
