#pragma once

#include <type_traits>

#include "linalg/vector.hpp"

namespace innerpath::core {

/// Four doubles in one vector register. A formula that is written for a type T, either this or double, serves
/// four rows or cones at a time, and then those that are left over.
struct Lanes {
  // Clang lowers the alignment only if the attribute is on the name.
  using Register __attribute__((aligned(sizeof(double)))) =
      double __attribute__((vector_size(4 * sizeof(double))));
  struct Mask {
    using Bits = decltype(Register{} < Register{});
    Mask(const Bits& given) : bits(given) {}
    // So that code with AVX and code without it pass a Mask alike, where Clang has not inlined a call.
    Mask(const Mask& other) : bits(other.bits) {}  // NOLINT(modernize-use-equals-default)
    Mask& operator=(const Mask&) = delete;
    ~Mask() = default;

    Bits bits;
  };

  Lanes() = default;
  Lanes(double value) : all{value, value, value, value} {}
  Lanes(double a, double b, double c, double d) : all{a, b, c, d} {}
  explicit Lanes(const Register& values) : all(values) {}
  // GCC would copy the struct in halves, through the stack.
  Lanes(const Lanes& other) : all(other.all) {}  // NOLINT(modernize-use-equals-default)
  Lanes& operator=(const Lanes& other) {         // NOLINT(modernize-use-equals-default)
    all = other.all;
    return *this;
  }
  ~Lanes() = default;

  friend Lanes operator+(Lanes a, Lanes b) { return Lanes(a.all + b.all); }
  friend Lanes operator-(Lanes a, Lanes b) { return Lanes(a.all - b.all); }
  friend Lanes operator*(Lanes a, Lanes b) { return Lanes(a.all * b.all); }
  friend Lanes operator/(Lanes a, Lanes b) { return Lanes(a.all / b.all); }
  friend Mask operator<(Lanes a, Lanes b) { return {a.all < b.all}; }
  friend Mask operator>(Lanes a, Lanes b) { return b < a; }
  Lanes operator-() const { return Lanes(-all); }
  Lanes& operator+=(Lanes b) { return *this = *this + b; }
  Lanes& operator-=(Lanes b) { return *this = *this - b; }

  Register all;
};
static_assert(alignof(Lanes) == alignof(double), "Lanes are read in place, from any entry of an array");

template <class T>
inline constexpr Index kLanes = sizeof(T) / sizeof(double);

inline Lanes select(const Lanes::Mask& mask, Lanes a, Lanes b) {
  return Lanes(mask.bits ? a.all : b.all);
}
inline double select(bool mask, double a, double b) {
  return mask ? a : b;
}
inline bool any(const Lanes::Mask& mask) {
  const auto half = __builtin_shufflevector(mask.bits, mask.bits, 0, 1) |
                    __builtin_shufflevector(mask.bits, mask.bits, 2, 3);
  return (half[0] | half[1]) != 0;
}
inline bool any(bool mask) {
  return mask;
}
inline double lane(Lanes a, Index k) {
  return a.all[k];
}
inline double lane(double a, Index /*k*/) {
  return a;
}

template <class T>
T lesser(T a, std::type_identity_t<T> b) {
  return select(a < b, a, b);
}
template <class T>
T greater(T a, std::type_identity_t<T> b) {
  return select(a > b, a, b);
}
template <class T>
T magnitude(T a) {
  return greater(a, -a);
}
inline double square_root(double a) {
  return std::sqrt(a);
}
inline Lanes square_root(Lanes a) {
  return {std::sqrt(a.all[0]), std::sqrt(a.all[1]), std::sqrt(a.all[2]), std::sqrt(a.all[3])};
}

/// For a running sum, or a running maximum that is never negative.
inline Lanes widened(Lanes a) {
  return a;
}
inline Lanes widened(double a) {
  return {a, 0, 0, 0};
}
inline double sum_of(Lanes a) {
  return (a.all[0] + a.all[2]) + (a.all[1] + a.all[3]);
}
inline double largest_of(Lanes a) {
  return std::max(std::max(a.all[0], a.all[2]), std::max(a.all[1], a.all[3]));
}

/// Lane l is value_of(l).
template <class T, class ValueOf>
T from_lanes(const ValueOf& value_of) {
  if constexpr (kLanes<T> == 1) {
    return value_of(0);
  } else {
    return {value_of(0), value_of(1), value_of(2), value_of(3)};
  }
}

/// The T, or the record of several, that is stored from `values` on. A record of Lanes takes the room of four
/// records of doubles.
template <class Record>
Record& in_place(double* values) {
  return *reinterpret_cast<Record*>(values);
}
template <class Record>
const Record& in_place(const double* values) {
  return *reinterpret_cast<const Record*>(values);
}

template <class T>
T load(const double* values) {
  return in_place<T>(values);
}
template <class T>
void store(double* values, T a) {
  in_place<T>(values) = a;
}
template <class T>
T load(const double* values, Index stride) {
  return from_lanes<T>([=](Index l) { return values[l * stride]; });
}
template <class T>
void store(double* values, Index stride, T a) {
  for (Index l = 0; l < kLanes<T>; ++l) values[l * stride] = lane(a, l);
}
template <class T>
T gather(const double* values, const Index* index, Index stride = 1) {
  return from_lanes<T>([=](Index l) { return values[index[l * stride]]; });
}
/// Lanes may share an index.
template <class T>
void scatter_add(double* values, const Index* index, Index stride, T a) {
  for (Index l = 0; l < kLanes<T>; ++l) values[index[l * stride]] += lane(a, l);
}

/// Calls body(T{}, k) for entries k to k + kLanes<T> - 1, until [begin, end) is covered.
template <class Body>
void by_lanes(Index begin, Index end, const Body& body) {
  for (; begin + kLanes<Lanes> <= end; begin += kLanes<Lanes>) body(Lanes{}, begin);
  for (; begin < end; ++begin) body(0.0, begin);
}

/// The sum of term(i) over [begin, end), in each lane.
template <class T, class Term>
T sum_in_lanes(Index begin, Index end, const Term& term) {
  if constexpr (kLanes<T> == 1) {
    return sum_over(begin, end, term);
  } else {
    T sum = 0;
    for (Index i = begin; i < end; ++i) sum += term(i);
    return sum;
  }
}

}  // namespace innerpath::core
