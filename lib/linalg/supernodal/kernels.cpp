// The kernels are compiled once for each instruction set, so that the default build runs on any machine.

#include "linalg/supernodal/kernels.hpp"

#include <array>
#include <bit>

#include "linalg/dispatch.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#define INNERPATH_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define INNERPATH_BEGIN_TARGET(name) \
  INNERPATH_PRAGMA(clang attribute push(__attribute__((target(name))), apply_to = function))
#define INNERPATH_END_TARGET INNERPATH_PRAGMA(clang attribute pop)
#else
#define INNERPATH_BEGIN_TARGET(name) INNERPATH_PRAGMA(GCC push_options) INNERPATH_PRAGMA(GCC target(name))
#define INNERPATH_END_TARGET INNERPATH_PRAGMA(GCC pop_options)
#endif

namespace innerpath::core {
namespace {

/// Some of one vector's entries, which land in adjacent rows of a target: the first is in `lane`, and they
/// go to the rows from `row` on that `mask` has a bit for.
struct Window {
  Index row;
  std::uint8_t mask;
  std::uint8_t lane;
  bool is_last;  // of its vector
};

namespace portable {
constexpr Index kLargestEigenOrder = 8;
#include "linalg/supernodal/four_wide.inc"
#include "linalg/supernodal/kernels.inc"
}  // namespace portable

#ifdef __x86_64__

INNERPATH_BEGIN_TARGET("avx2,fma")
namespace avx2 {
constexpr Index kLargestEigenOrder = 192;
#include "linalg/supernodal/four_wide.inc"
#include "linalg/supernodal/kernels.inc"
}  // namespace avx2
INNERPATH_END_TARGET

INNERPATH_BEGIN_TARGET("avx512f,avx2,fma,bmi2")
namespace avx512 {
constexpr Index kLargestEigenOrder = 384;
#include "linalg/supernodal/eight_wide.inc"
#include "linalg/supernodal/kernels.inc"
}  // namespace avx512
INNERPATH_END_TARGET

#endif

}  // namespace

std::span<const Kernels> available_kernels() {
#ifdef __x86_64__
  static constexpr std::array kAll{avx512::kKernels, avx2::kKernels, portable::kKernels};
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return std::span(kAll).last(!has_avx2 ? 1 : __builtin_cpu_supports("avx512f") ? 3 : 2);
#else
  return {&portable::kKernels, 1};
#endif
}

}  // namespace innerpath::core
