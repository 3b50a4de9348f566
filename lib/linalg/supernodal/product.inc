// The product of two square matrices, for vectors of kWidth doubles. NOLINTBEGIN(modernize-avoid-c-arrays)

// A strip of A has this many rows and columns. It stays in the first cache while B streams past it.
constexpr Index kStripRows = 3 * kWidth;
constexpr Index kStripDepth = 160;

/// Copies `count` rows of `depth` columns, and fills them up with zeros to kVectors vectors.
template <Index kVectors>
INNERPATH_INLINED void pack_rows(const double* from, std::ptrdiff_t stride, Index count, Index depth,
                                 double* to) {
  for (Index k = 0; k < depth; ++k, from += stride, to += kVectors * kWidth) {
    for (Index v = 0; v < kVectors; ++v) store(to + v * kWidth, load_first(from + v * kWidth, count - v * kWidth));
  }
}

void pack_factor(const SquareProduct& product, int part, int parts) {
  const Index n = product.order;
  for (Index j = part * kWidth; j < n; j += parts * kWidth)
    pack_rows<1>(product.b + j, n, n - j, n, product.packed + static_cast<std::ptrdiff_t>(j) * n);
}

template <Index kVectors>
INNERPATH_INLINED void multiply_strip(const SquareProduct& product, Index row) {
  const std::ptrdiff_t n = product.order;
  const Index rows = std::min(kVectors * kWidth, product.order - row);
  const Index columns = product.is_symmetric ? row + rows : product.order;
  const Index begin = product.shape == Shape::upper ? row : 0;
  const Index end = product.shape == Shape::lower ? row + rows : product.order;
  alignas(sizeof(Vec)) double strip[kVectors * kWidth * kStripDepth];
  for (Index first = begin; first < end; first += kStripDepth) {
    const Index depth = std::min(kStripDepth, end - first);
    pack_rows<kVectors>(product.a + first * n + row, n, rows, depth, strip);
    for (Index column = 0; column < columns; column += kWidth) {
      Vec sum[kWidth][kVectors] = {};
      const double* packed = product.packed + column * n + first * kWidth;
      double* out = product.out + column * n + row;
      for (Index j = 0; j < kWidth; ++j) {
        for (Index v = 0; v < kVectors; ++v) __builtin_prefetch(out + j * n + v * kWidth, 1);
      }
      for (Index k = 0; k < depth; ++k, packed += kWidth) {
#pragma GCC unroll 8
        for (Index j = 0; j < kWidth; ++j) {
#pragma GCC unroll 3
          for (Index v = 0; v < kVectors; ++v) sum[j][v] += load(strip + (k * kVectors + v) * kWidth) * packed[j];
        }
      }
#pragma GCC unroll 8
      for (Index j = 0; j < kWidth; ++j, out += n) {
        if (column + j >= n) break;
#pragma GCC unroll 3
        for (Index v = 0; v < kVectors; ++v) {
          const Index count = v + 1 < kVectors ? kWidth : rows - v * kWidth;
          const Vec before = first == begin ? Vec{} : load_first(out + v * kWidth, count);
          store_first(out + v * kWidth, before + sum[j][v], count);
        }
      }
    }
  }
}

void multiply_squares(const SquareProduct& given, int part, int parts) {
  const SquareProduct product = given;
  for (Index row = part * kStripRows; row < product.order; row += parts * kStripRows) {
    const Index left = product.order - row;
    if (left > 2 * kWidth) {
      multiply_strip<3>(product, row);
    } else if (left > kWidth) {
      multiply_strip<2>(product, row);
    } else {
      multiply_strip<1>(product, row);
    }
  }
}

// NOLINTEND(modernize-avoid-c-arrays)
