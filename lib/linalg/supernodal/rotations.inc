// The parts of the symmetric eigenvalue problem that take vectors of kWidth doubles.
// NOLINTBEGIN(modernize-avoid-c-arrays)

/// Calls Kernel::run<vectors>(row, arguments...) on strips that cover the rows from `begin` to `end`.
template <class Kernel, class... Arguments>
INNERPATH_INLINED void by_strips(Index begin, Index end, const Arguments&... arguments) {
  for (Index row = begin / kWidth * kWidth; row < end; row += 4 * kWidth)
    with_count<Kernel, 4>((end - row + kWidth - 1) / kWidth, row, arguments...);
}

struct ReflectBothSides {
  template <Index kVectors>
  INNERPATH_INLINED static void run(Index row, const Padded& a, Index first, const double* v, const double* w,
                                    const double* next, double* image) {
    Vec own_v[kVectors];
    Vec own_w[kVectors];
    Vec sum[kVectors] = {};
    for (Index i = 0; i < kVectors; ++i) {
      own_v[i] = load(v + row + i * kWidth);
      own_w[i] = load(w + row + i * kWidth);
    }
    double* column = a.column(first) + row;
    for (Index j = first, end = a.order, stride = a.stride; j < end; ++j, column += stride) {
      const double of_v = w[j];
      const double of_w = v[j];
      const double weight = next[j];
#pragma GCC unroll 4
      for (Index i = 0; i < kVectors; ++i) {
        const Vec entries = load(column + i * kWidth) - own_v[i] * of_v - own_w[i] * of_w;
        store(column + i * kWidth, entries);
        sum[i] += entries * weight;
      }
    }
    for (Index i = 0; i < kVectors; ++i) store(image + row + i * kWidth, sum[i]);
  }
};

void reflect_both_sides(const Padded& a, Index first, const double* v, const double* w, const double* next,
                        double* image) {
  by_strips<ReflectBothSides>(first, a.order, a, first, v, w, next, image);
}

struct ReflectColumns {
  template <Index kVectors>
  INNERPATH_INLINED static void run(Index row, const Padded& z, const Padded& reflectors) {
    const Index n = z.order;
    const std::ptrdiff_t stride = z.stride;
    double* strip = z.values + row;
    // Until a reflector reaches the strip's rows, these are still the identity's. Each pass applies one
    // reflector, and takes the products with the next.
    Vec sum[kVectors] = {};
    for (Index k = std::min(n - 1, row + kVectors * kWidth); k >= 0; --k) {
      const double* v = reflectors.column(k);
      const double* next = reflectors.column(std::max(k - 1, 0));
      Vec next_sum[kVectors];
      for (Index i = 0; i < kVectors; ++i) next_sum[i] = load(strip + k * stride + i * kWidth) * next[k];
      for (Index j = k + 1; j < n; ++j) {
        const double weight = v[j];
        const double next_weight = next[j];
#pragma GCC unroll 4
        for (Index i = 0; i < kVectors; ++i) {
          double* at = strip + j * stride + i * kWidth;
          const Vec entries = load(at) - sum[i] * weight;
          store(at, entries);
          next_sum[i] += entries * next_weight;
        }
      }
      for (Index i = 0; i < kVectors; ++i) sum[i] = next_sum[i];
    }
  }
};

void reflect_columns(const Padded& z, const Padded& reflectors) {
  by_strips<ReflectColumns>(0, z.order, z, reflectors);
}

/// The column that two rotations in a row share stays in registers.
struct RotateColumns {
  template <Index kVectors>
  INNERPATH_INLINED static void run(Index row, const Padded& z, std::span<const Range> sweeps,
                                    const double* rotation) {
    const std::ptrdiff_t stride = z.stride;
    for (const Range sweep : sweeps) {
      double* column = z.column(sweep.end) + row;
      Vec carried[kVectors];
      for (Index i = 0; i < kVectors; ++i) carried[i] = load(column + i * kWidth);
      for (Index j = sweep.end; j > sweep.begin; --j, column -= stride, rotation += 2) {
        const double cosine = rotation[0];
        const double sine = rotation[1];
#pragma GCC unroll 4
        for (Index i = 0; i < kVectors; ++i) {
          const Vec left = load(column - stride + i * kWidth);
          store(column + i * kWidth, sine * left + cosine * carried[i]);
          carried[i] = cosine * left - sine * carried[i];
        }
      }
      for (Index i = 0; i < kVectors; ++i) store(column + i * kWidth, carried[i]);
    }
  }
};

void rotate_columns(const Padded& z, std::span<const Range> sweeps, const double* rotations) {
  by_strips<RotateColumns>(0, z.order, z, sweeps, rotations);
}

// NOLINTEND(modernize-avoid-c-arrays)
