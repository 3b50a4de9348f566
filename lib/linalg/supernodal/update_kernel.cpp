// subtract_packed(), where a factorisation spends most of its time.

#include "linalg/supernodal/kernels.hpp"
#include "linalg/supernodal/registers.hpp"

namespace innerpath::core {
namespace {

/// One call's arguments.
struct Task {
  Block a;
  const double* packed;
  Index columns;
  Index skew;
  Scatter target;
};

/// One tile of kWidth * kVectors rows by kColumns columns, summed in registers and scattered from there.
template <int kWidth, int kVectors, int kColumns>
INNERPATH_INLINED void subtract_tile(const Task& task, Index row, Index column) {
  using Lanes = typename Register<kWidth>::Type;
  const Block& a = task.a;
  Lanes sum[kVectors][kColumns] = {};  // NOLINT(modernize-avoid-c-arrays): std::array drops the alignment
  const double* source = a.data + row;
  const double* packed = task.packed + column * a.depth;
  const std::ptrdiff_t next_group = 4 * a.depth;
  for (Index k = 0; k < a.depth; ++k, source += a.stride, packed += 4) {
#pragma GCC unroll 8
    for (int j = 0; j < kColumns; ++j) {
      const double factor = packed[j / 4 * next_group + j % 4];
#pragma GCC unroll 6
      for (int v = 0; v < kVectors; ++v) sum[v][j] += lanes<kWidth>(source + kWidth * v)->value * factor;
    }
  }
  const Scatter& target = task.target;
#pragma GCC unroll 6
  for (int v = 0; v < kVectors; ++v) {
    const Index* place = target.row + row + kWidth * v;
    const Index rows = a.rows - row - kWidth * v;
    const bool adjacent = rows >= kWidth && place[kWidth - 1] == place[0] + kWidth - 1;
#pragma GCC unroll 8
    for (int j = 0; j < kColumns; ++j) {
      if (column + j >= task.columns) break;
      double* out = target.data + static_cast<std::ptrdiff_t>(target.column[column + j]) * target.stride;
      if (adjacent) {
        lanes<kWidth>(out + place[0])->value -= sum[v][j];
        continue;
      }
#pragma GCC unroll 8
      for (int i = 0; i < kWidth; ++i) {
        // Vectors of eight are always full, and those of four are never empty.
        if (kWidth == 8 || (kWidth == 4 && i == 0) || i < rows) out[place[i]] -= sum[v][j][i];
      }
    }
  }
}

template <int kWidth, int kVectors>
INNERPATH_INLINED void subtract_strip(const Task& task, Index row) {
  const Index reach = std::min(task.columns, row + kWidth * kVectors + task.skew);
  Index column = 0;
  if constexpr (kWidth == 8) {
    for (; column + 4 < reach; column += 8) subtract_tile<kWidth, kVectors, 8>(task, row, column);
  }
  for (; column < reach; column += 4) subtract_tile<kWidth, kVectors, 4>(task, row, column);
}

/// Strips of twelve rows, then one of eight or four.
template <int kWidth>
INNERPATH_INLINED void subtract_strips(const Task& task, Index row) {
  for (; task.a.rows - row > 8; row += 12) subtract_strip<kWidth, 12 / kWidth>(task, row);
  if (task.a.rows - row > 4) {
    subtract_strip<kWidth, 8 / kWidth>(task, row);
  } else if (task.a.rows > row) {
    subtract_strip<kWidth, 4 / kWidth>(task, row);
  }
}

#if defined(__x86_64__)

// Wide registers lower the clock of some processors, so they are kept for updates of this depth and size.
constexpr Index kWideDepth = 8;
constexpr Index kWideWork = 4000;

void subtract_sse2(Task task) {
  for (Index row = 0; row < task.a.rows; row += 4) subtract_strip<2, 2>(task, row);
}

__attribute__((target("fma"))) void subtract_fma(Task task, Index row) {
  subtract_strips<4>(task, row);
}

/// Returns the number of rows done: a multiple of eight.
__attribute__((target("avx512f"))) Index subtract_avx512(Task task) {
  Index row = 0;
  for (; task.a.rows - row >= 24; row += 24) subtract_strip<8, 3>(task, row);
  if (task.a.rows - row < 16) return row;
  subtract_strip<8, 2>(task, row);
  return row + 16;
}

void subtract_natively(const Task& task) {
  if (!__builtin_cpu_supports("fma")) return subtract_sse2(task);
  const bool wide = task.a.depth >= kWideDepth &&
                    std::int64_t{task.a.rows} * task.columns * task.a.depth >= kWideWork &&
                    __builtin_cpu_supports("avx512f");
  subtract_fma(task, wide ? subtract_avx512(task) : 0);
}

#else

/// NEON has 32 registers of two doubles, and a tile's sums take 24 of them.
void subtract_natively(Task task) {
  subtract_strips<2>(task, 0);
}

#endif

}  // namespace

void subtract_packed(const Block& a, const double* packed, Index columns, Index skew, const Scatter& target) {
  subtract_natively({a, packed, columns, skew, target});
}

}  // namespace innerpath::core
