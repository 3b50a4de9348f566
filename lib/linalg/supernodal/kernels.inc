// The kernels, for vectors of kWidth doubles. Arrays of vectors are plain, since std::array drops the
// alignment. NOLINTBEGIN(modernize-avoid-c-arrays)

// A tile's sums take this many vectors in each of kWidth columns: three quarters of the registers.
constexpr Index kTileVectors = 3;
// Rows are taken this many at a time, so that a tall panel's working set stays in cache.
constexpr Index kRowChunk = 384;

/// Calls Kernel::run<count>, so that the loops over a block's columns unroll.
template <class Kernel, Index kCount = kWidth, class... Arguments>
INNERPATH_INLINED void with_count(Index count, Arguments&&... arguments) {
  if constexpr (kCount > 1) {
    if (count < kCount) return with_count<Kernel, kCount - 1>(count, arguments...);
  }
  Kernel::template run<kCount>(arguments...);
}

/// One update. Its columns are packed, and its rows have their windows.
struct Product {
  const double* source;  // at the first row
  std::ptrdiff_t stride;
  Index depth;
  const double* packed;
  Index columns;
  const Index* column_of;  // of the matrix
  double* target;          // where column 0 of the matrix would be
  std::ptrdiff_t target_stride;
};

/// packed = B D, with kWidth rows of B side by side. Adds sum_k B_jk^2 |D_k| to the magnitudes, if given.
INNERPATH_INLINED void pack(const Product& product, const double* b, const double* pivot, double* packed,
                            double* magnitude) {
  for (Index first = 0; first < product.columns; first += kWidth) {
    Vec size{};
    const Index count = std::min(kWidth, product.columns - first);
    for (Index k = 0; k < product.depth; ++k, packed += kWidth) {
      const Vec entries = keep_first(load(b + first + k * product.stride), count);
      store(packed, entries * pivot[k]);
      size += entries * entries * std::abs(pivot[k]);
    }
    double sizes[kWidth];
    store(sizes, size);
    for (Index j = 0; magnitude != nullptr && j < count; ++j)
      magnitude[product.column_of[first + j]] += sizes[j];
  }
}

/// Sums a tile in registers, and scatters it from there.
template <Index kVectors, Index kColumns>
INNERPATH_INLINED void subtract_tile(const Product& product, Index row, Index column, const Window* window) {
  Vec sum[kVectors][kColumns] = {};
  const double* source = product.source + row;
  const double* packed = product.packed + column * product.depth;
  for (Index k = 0; k < product.depth; ++k, source += product.stride, packed += kWidth) {
#pragma GCC unroll 8
    for (Index j = 0; j < kColumns; ++j) {
#pragma GCC unroll 3
      for (Index v = 0; v < kVectors; ++v) sum[v][j] += load(source + kWidth * v) * packed[j];
    }
  }
  const Index columns = product.columns - column;
#pragma GCC unroll 3
  for (Index v = 0; v < kVectors; ++v) {
    do {
      const Subtractor subtract(*window);
#pragma GCC unroll 8
      for (Index j = 0; j < kColumns; ++j) {
        if (j > kColumns / 2 && j >= columns) break;
        subtract(product.target + product.column_of[column + j] * product.target_stride, sum[v][j]);
      }
    } while (!window++->is_last);
  }
}

/// Entry (i, j) with j > i + skew lies above the diagonal, and may be skipped.
template <Index kVectors>
INNERPATH_INLINED void subtract_strip(const Product& product, Index row, Index skew, const Window* window) {
  for (Index column = 0; column < std::min(product.columns, row + kWidth * kVectors + skew);
       column += kWidth) {
    const Index left = product.columns - column;
    if (left > kWidth / 2) {
      subtract_tile<kVectors, kWidth>(product, row, column, window);
    } else if (kWidth > 4 && left > 2) {
      subtract_tile<kVectors, 4>(product, row, column, window);
    } else if (left > 1) {
      subtract_tile<kVectors, 2>(product, row, column, window);
    } else {
      subtract_tile<kVectors, 1>(product, row, column, window);
    }
  }
}

/// `place` gives each row's position in the target; null for the same as in the source, from `first` on.
void subtract(const Product product, Index rows, Index skew, const Index* row_of, const Index* place,
              Index first) {
  for (Index row = 0; row < rows; row += kTileVectors * kWidth) {
    const Index count = std::min(rows - row, kTileVectors * kWidth);
    Window windows[kTileVectors * kWidth];
    Window* window = windows;
    for (Index begin = row; begin < row + count; begin += kWidth) {
      const Index lanes = std::min(kWidth, rows - begin);
      const Index top = place == nullptr ? first + begin : place[row_of[begin]];
      if (place == nullptr || place[row_of[begin + lanes - 1]] - top < lanes) {
        *window++ = {top, static_cast<std::uint8_t>((1 << lanes) - 1), 0, true};
        continue;
      }
      Window own{top, 1, 0, false};
      for (Index lane = 1; lane < lanes; ++lane) {
        const Index at = place[row_of[begin + lane]];
        *window = own;
        if (at - own.row >= kWidth) {
          ++window;
          own = {at, 0, static_cast<std::uint8_t>(lane), false};
        }
        own.mask |= 1 << (at - own.row);
      }
      own.is_last = true;
      *window++ = own;
    }
    if (count > 2 * kWidth) {
      subtract_strip<3>(product, row, skew, windows);
    } else if (count > kWidth) {
      subtract_strip<2>(product, row, skew, windows);
    } else {
      subtract_strip<1>(product, row, skew, windows);
    }
  }
}

void update(const Block& source, Range rows, Range columns, const Block& target, Scratch& scratch) {
  const Product product{source.data + rows.begin,
                        source.stride,
                        source.columns,
                        scratch.packed.data(),
                        columns.end - columns.begin,
                        source.rows + columns.begin,
                        target.data - std::ptrdiff_t{target.rows[0]} * target.stride,
                        target.stride};
  pack(product, source.data + columns.begin, scratch.pivots.value + source.rows[0], scratch.packed.data(),
       rows.begin == columns.begin ? scratch.pivots.magnitude : nullptr);
  subtract(product, rows.end - rows.begin, rows.begin - columns.begin, source.rows + rows.begin,
           source.rows == target.rows ? nullptr : scratch.position.data(), rows.begin);
}

/// Finishes at most kWidth columns from `first` on, which have had the updates of all earlier columns.
struct Finish {
  template <Index kCount>
  static void run(const Block& panel, Index first, Range rows, Pivots& pivots) {
    const std::ptrdiff_t stride = panel.stride;
    double* data = panel.data + first * stride;
    const Index column = panel.rows[first];
    double lower[kCount][kCount];  // of the diagonal block, by columns
    double inverse[kCount];
#pragma GCC unroll 8
    for (Index j = 0; j < kCount; ++j) {
#pragma GCC unroll 8
      for (Index i = j; i < kCount; ++i) lower[j][i] = data[j * stride + first + i];
    }
#pragma GCC unroll 8
    for (Index j = 0; j < kCount; ++j) {
      inverse[j] =
          1 / (rows.begin <= first ? pivots.accept(column + j, lower[j][j]) : pivots.value[column + j]);
      if (rows.begin > first) continue;
#pragma GCC unroll 8
      for (Index k = j + 1; k < kCount; ++k) {
        const double multiplier = lower[j][k] * inverse[j];
        pivots.magnitude[column + k] += std::abs(multiplier * lower[j][k]);
#pragma GCC unroll 8
        for (Index i = k; i < kCount; ++i) lower[k][i] -= multiplier * lower[j][i];
        data[j * stride + first + k] = lower[j][k] = multiplier;
      }
    }
    for (Index row = std::max(rows.begin, panel.is_diagonal ? panel.columns : first + kCount); row < rows.end;
         row += kWidth) {
      Vec v[kCount];
#pragma GCC unroll 8
      for (Index j = 0; j < kCount; ++j) {
        v[j] = keep_first(load(data + j * stride + row), rows.end - row);
#pragma GCC unroll 8
        for (Index k = 0; k < j; ++k) v[j] -= v[k] * lower[k][j];
      }
#pragma GCC unroll 8
      for (Index j = 0; j < kCount; ++j)
        store_first(data + j * stride + row, v[j] * inverse[j], rows.end - row);
    }
  }
};

void factorise(const Block& panel, Range rows, Scratch& scratch) {
  for (Index top = rows.begin; top < rows.end; top += kRowChunk) {
    const Index end = std::min(rows.end, top + kRowChunk);
    for (Index first = 0; first < panel.columns; first += kWidth) {
      const Index last = std::min(first + kWidth, panel.columns);
      if (first > 0 && !panel.is_diagonal)
        update({panel.data, panel.stride, first, panel.rows}, {std::max(top, first), end}, {first, last},
               panel, scratch);
      with_count<Finish>(last - first, panel, first, Range{top, end}, scratch.pivots);
    }
  }
}

/// Columns from `first` on. `sums` gathers L2 x1.
struct Forward {
  template <Index kCount>
  INNERPATH_INLINED static void run(const Block& panel, Index first, double* own, double* sums) {
    const std::ptrdiff_t stride = panel.stride;
    const double* data = panel.data + first * stride;
    double x[kCount];
#pragma GCC unroll 8
    for (Index j = 0; j < kCount; ++j) {
      x[j] = own[first + j];
#pragma GCC unroll 8
      for (Index k = 0; k < j; ++k) x[j] -= data[k * stride + first + j] * x[k];
      own[first + j] = x[j];
    }
    for (Index row = first + kCount; kCount == kWidth && !panel.is_diagonal && row < panel.columns;
         row += kWidth)
      store_first(own + row, load(own + row) - product(x, data + row, stride), panel.columns - row);
    for (Index row = panel.columns; row < stride; row += kWidth)
      store(sums + row, product(x, data + row, stride) + (first > 0 ? load(sums + row) : Vec{}));
  }

  template <Index kCount>
  INNERPATH_INLINED static Vec product(const double (&x)[kCount], const double* data, std::ptrdiff_t stride) {
    Vec sum = load(data) * x[0];
#pragma GCC unroll 8
    for (Index j = 1; j < kCount; ++j) sum += load(data + j * stride) * x[j];
    return sum;
  }
};

void solve_forward(const Block& panel, double* x, double* sums) {
  for (Index first = 0; first < panel.columns; first += kWidth)
    with_count<Forward>(panel.columns - first, panel, first, x + panel.rows[0], sums);
  for (Index row = panel.columns; row < panel.stride; ++row) x[panel.rows[row]] -= sums[row];
}

/// Columns from `first` on. `below` holds x2.
struct Backward {
  template <Index kCount>
  INNERPATH_INLINED static void run(const Block& panel, Index first, const double* pivots, double* own,
                                    const double* below) {
    const std::ptrdiff_t stride = panel.stride;
    const double* data = panel.data + first * stride;
    Vec sum[kCount] = {};
    for (Index row = panel.columns; row < panel.stride; row += kWidth)
      add(sum, data + row, stride, load(below + row), panel.stride - row);
    for (Index row = first + kCount; kCount == kWidth && !panel.is_diagonal && row < panel.columns;
         row += kWidth)
      add(sum, data + row, stride, load(own + row), panel.columns - row);
    double x[kCount];
#pragma GCC unroll 8
    for (Index j = kCount - 1; j >= 0; --j) {
      x[j] = own[first + j] / pivots[first + j] - sum_of(sum[j]);
#pragma GCC unroll 8
      for (Index k = kCount - 1; k > j; --k) x[j] -= data[j * stride + first + k] * x[k];
      own[first + j] = x[j];
    }
  }

  template <Index kCount>
  INNERPATH_INLINED static void add(Vec (&sum)[kCount], const double* data, std::ptrdiff_t stride, Vec x,
                                    Index count) {
    x = keep_first(x, count);
#pragma GCC unroll 8
    for (Index j = 0; j < kCount; ++j) sum[j] += load(data + j * stride) * x;
  }
};

void solve_backward(const Block& panel, const double* pivots, double* x, double* below) {
  for (Index row = panel.columns; row < panel.stride; row += kWidth)
    store(below + row, gather(x, panel.rows + row));
  for (Index first = (panel.columns - 1) / kWidth * kWidth; first >= 0; first -= kWidth)
    with_count<Backward>(panel.columns - first, panel, first, pivots + panel.rows[0], x + panel.rows[0],
                         below);
}

#include "linalg/supernodal/product.inc"
#include "linalg/supernodal/rotations.inc"

constexpr Kernels kKernels{update,         factorise,         solve_forward,      solve_backward,
                           pack_factor,    multiply_squares,  reflect_both_sides, reflect_columns,
                           rotate_columns, kLargestEigenOrder};

// NOLINTEND(modernize-avoid-c-arrays)
