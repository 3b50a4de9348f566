// Vectors of four doubles, in one register or two. A `count` may exceed the width.

constexpr Index kWidth = 4;
using Vec = double __attribute__((vector_size(kWidth * sizeof(double))));

INNERPATH_INLINED Vec load(const double* at) {
  Vec v;
  __builtin_memcpy(&v, at, sizeof v);
  return v;
}

INNERPATH_INLINED void store(double* at, Vec v) {
  __builtin_memcpy(at, &v, sizeof v);
}

/// The other lanes are zero.
INNERPATH_INLINED Vec keep_first(Vec v, Index count) {
  return Vec{0, 1, 2, 3} < static_cast<double>(count) ? v : Vec{};
}

/// The other lanes are zero, and are not read.
INNERPATH_INLINED Vec load_first(const double* at, Index count) {
  return count >= kWidth ? load(at) : Vec{at[0], count > 1 ? at[1] : 0, count > 2 ? at[2] : 0, 0};
}

INNERPATH_INLINED void store_first(double* at, Vec v, Index count) {
  if (count >= kWidth) return store(at, v);
  for (Index l = 0; l < kWidth - 1; ++l) {
    if (l < count) at[l] = v[l];
  }
}

INNERPATH_INLINED Vec gather(const double* x, const Index* at) {
  return Vec{x[at[0]], x[at[1]], x[at[2]], x[at[3]]};
}

INNERPATH_INLINED double sum_of(Vec v) {
  return (v[0] + v[2]) + (v[1] + v[3]);
}

/// Subtracts one window of any vector from any column.
struct Subtractor {
  INNERPATH_INLINED explicit Subtractor(Window own) : window(own) {}

  INNERPATH_INLINED void operator()(double* column, Vec v) const {
    double* at = column + window.row;
    if (window.mask == (1 << kWidth) - 1) return store(at, load(at) - v);
    Index lane = window.lane;
    for (unsigned mask = window.mask; mask != 0; mask &= mask - 1) at[std::countr_zero(mask)] -= v[lane++];
  }

  Window window;
};
