#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <new>
#include <span>
#include <vector>

#include "linalg/arena.hpp"

namespace innerpath::core {

/// Takes its memory from the current Arena. Unless it `kClears`, new values are left as they are found.
template <class Value, bool kClears>
struct Allocator {
  // NOLINTBEGIN(readability-identifier-naming): the standard's names
  using value_type = Value;
  template <class Other>
  struct rebind {
    using other = Allocator<Other, kClears>;
  };
  // NOLINTEND(readability-identifier-naming)

  Allocator() = default;
  template <class Other>
  explicit Allocator(const Allocator<Other, kClears>& /*other*/) {}

  // NOLINTNEXTLINE(bugprone-sizeof-expression): a Value may be a pointer
  Value* allocate(std::size_t count) { return static_cast<Value*>(Arena::allocate(count * sizeof(Value))); }
  void deallocate(Value* values, std::size_t /*count*/) { Arena::release(values); }
  void construct(Value* place) requires(!kClears) { new (place) Value; }
  bool operator==(const Allocator&) const = default;
};

/// For whatever grows with the problem.
template <class Value>
using Array = std::vector<Value, Allocator<Value, true>>;
/// An array that is not cleared, which saves a pass, and takes no memory until it is written.
template <class Value>
using Buffer = std::vector<Value, Allocator<Value, false>>;

using Index = std::int32_t;
using Indices = Array<Index>;
using Vector = Array<double>;
using View = std::span<const double>;
using MutableView = std::span<double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

template <class Container>
Index length(const Container& container) {
  return static_cast<Index>(container.size());
}

/// The sum of term(k) over [begin, end). A long one goes by blocks, which keeps its rounding error small, and
/// in lanes that do not wait for each other.
template <class Term>
inline double sum_over(Index begin, Index end, const Term& term) {
  constexpr Index kBlock = 128;
  constexpr Index kParts = 8;
  double sum = 0;
  while (end - begin >= 2 * kParts) {
    std::array<double, kParts> lanes{};
    for (const Index last = begin + std::min(kBlock, end - begin) - kParts; begin <= last; begin += kParts) {
#pragma omp simd
      for (Index lane = 0; lane < kParts; ++lane) lanes[lane] += term(begin + lane);
    }
    sum += ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) + ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]));
  }
  double rest = 0;
  for (Index k = begin; k < end; ++k) rest += term(k);
  return sum + rest;
}

/// Sums over the length of `a`; `b` may be longer.
double dot(View a, View b);

/// The infinity norm; infinite if an entry is NaN.
double largest(View a);

/// y += factor x, over the length of `y`.
void add_scaled(MutableView y, double factor, View x);

inline void fill(MutableView a, double value) {
  std::fill(a.begin(), a.end(), value);
}

inline void copy(View from, MutableView to) {
  std::copy(from.begin(), from.end(), to.begin());
}

}  // namespace innerpath::core
