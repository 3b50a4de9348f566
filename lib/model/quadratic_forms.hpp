#pragma once

#include "linalg/dispatch.hpp"
#include "linalg/lanes.hpp"

namespace innerpath::core {

/// Where the Q of one function lies, or those of four consecutive rows with one shape. A Q is stated on its
/// function's slots of the Jacobian, so that Q x lands on the gradient and nothing has size n for each row.
struct FormBlock {
  Index function;          // the first
  Index lanes;             // how many
  Index size;              // slots of each
  Index slot;              // the first, in the Jacobian
  Index place;             // the same in an Evaluation, and in any array like it
  Index shape;             // its first row of the shapes
  Index first_value;       // its first entry off the diagonal
  std::uint64_t bits = 0;  // the shape again, if it is small: bit kLongestInRegisters i + j

  bool operator==(const FormBlock&) const = default;
};

/// A longer row fills the vector registers by itself.
inline constexpr Index kLongestInLanes = 16;

inline constexpr Index kLongestInRegisters = 8;

/// The Q of a FormBlock, with one function in each lane of T. The values of four functions alternate.
template <class T>
struct Form : FormBlock {
  static constexpr bool kIsInLanes = kLanes<T> != 1;

  /// Entry i of a dense vector, on each function's support.
  T gather(const double* x, Index i) const {
    return is_range ? x[variable[0] + i] : core::gather<T>(x, variable + i, size);
  }
  void scatter_add(double* x, Index i, T value) const {
    if (!is_range) return core::scatter_add(x, variable + i, size, value);
    x[variable[0] + i] += lane(value, 0);
  }
  /// This block's part of an array like an Evaluation's, whose lanes alternate as the values do.
  T* own(double* values) const { return &in_place<T>(values + place); }
  const T* own(const double* values) const { return &in_place<T>(values + place); }
  Index entries() const { return start[size] - start[0]; }

  /// A dense vector on the support. That of four short rows is read once, and held in lanes.
  class Near {
   public:
    Near(const Form& form, const double* x) : x_(x), variable_(form.variable), is_range_(form.is_range) {
      for (Index i = 0; kIsInLanes && i < form.size; ++i) held_[i] = form.gather(x, i);
    }
    T operator[](Index i) const { return kIsInLanes ? held_[i] : *from(i); }
    const double* from(Index i) const { return x_ + (is_range_ ? variable_[0] + i : variable_[i]); }

   private:
    const double* x_;
    const Index* variable_;
    bool is_range_;
    std::array<T, (kIsInLanes ? kLongestInLanes : 1)> held_;
  };
  Near near(const double* x) const { return {*this, x}; }

  /// out = Q x, on the support; or that less its diagonal's part. Returns x' out.
  T multiply(const Near& x, T* out, bool with_diagonal = true) const {
    if (kIsInLanes && size <= kLongestInRegisters) return multiply_short(x, out, with_diagonal);
    for (Index i = 0; i < size; ++i) out[i] = with_diagonal ? diagonal[i] * x[i] : 0;
    const T* value = upper;
    for (Index i = 0, rest = entries(); rest > 0; ++i) {
      const Index count = start[i + 1] - start[i];
      const Index* j = column + start[i];
      const T own = x[i];
      T sum = 0;
      if (is_dense_run(j, count)) {
        if constexpr (kLanes<T> == 1) sum = multiply_run(count, value, x.from(*j), own, out + *j);
      } else {
        for (Index k = 0; k < count; ++k) {
          sum += value[k] * x[j[k]];
          out[j[k]] += value[k] * own;
        }
      }
      out[i] += sum;
      value += count;
      rest -= count;
    }
    return sum_in_lanes<T>(0, size, [&](Index i) { return out[i] * x[i]; });
  }

  const Index* variable;  // of each slot
  const Index* start;     // the shape: the strict upper triangle, by rows
  const Index* column;
  const T* diagonal;
  const T* upper;
  bool is_range = false;  // one function on adjacent variables, whose loops need no index

 private:
  T multiply_short(const Near& x, T* out, bool with_diagonal) const {
    std::array<T, kLongestInRegisters> sum;
    sum.fill(0);
    const T* value = upper;
    T square = 0;
#pragma GCC unroll 8
    for (Index i = 0; i < kLongestInRegisters; ++i) {
      if (i == size) break;
      if (with_diagonal) sum[i] += diagonal[i] * x[i];
#pragma GCC unroll 8
      for (Index j = i + 1; j < kLongestInRegisters; ++j) {
        if (j == size) break;
        if ((bits >> (kLongestInRegisters * i + j) & 1) == 0) continue;
        sum[i] += *value * x[j];
        sum[j] += *value++ * x[i];
      }
      out[i] = sum[i];
      square += sum[i] * x[i];
    }
    return square;
  }

  /// On adjacent variables, which need no index: out += own * value, and returns value' x.
  static double multiply_run(Index count, const double* value, const double* x, double own, double* out) {
    std::array<Lanes, 2> sums{};
    by_lanes(0, count, [&]<class U>(U, Index k) {
      sums = {sums[1], sums[0] + widened(load<U>(value + k) * load<U>(x + k))};
      store(out + k, load<U>(out + k) + own * load<U>(value + k));
    });
    return sum_of(sums[0] + sums[1]);
  }

  bool is_dense_run(const Index* j, Index count) const {
    return kLanes<T> == 1 && count >= kLongestInLanes && variable[j[count - 1]] - variable[*j] == count - 1;
  }
};

}  // namespace innerpath::core
