#include "linalg/supernodal/kernels.hpp"

#include <array>

#include "linalg/supernodal/registers.hpp"

namespace innerpath::core {

using Quad = Register<4>::Type;

void pack_scaled(const Block& b, const double* pivot, double* packed, double* magnitude) {
  dispatched([&] {
    for (Index row = 0; row < b.rows; row += 4) {
      Quad size = {};
      const double* source = b.data + row;
      for (Index k = 0; k < b.depth; ++k, source += b.stride, packed += 4) {
        lanes(packed)->value = lanes(source)->value * pivot[k];
        size += lanes(source)->value * lanes(source)->value * std::abs(pivot[k]);
      }
      lanes(magnitude + row)->value = size;
    }
  });
}

void copy_scaled(const Block& b, const double* pivot, double* scaled, double* magnitude) {
  dispatched([&] {
    std::fill_n(magnitude, b.rows, 0.0);
    const double* source = b.data;
    for (Index k = 0; k < b.depth; ++k, source += b.stride, scaled += b.rows) {
#pragma omp simd
      for (Index row = 0; row < b.rows; ++row) {
        scaled[row] = source[row] * pivot[k];
        magnitude[row] += std::abs(scaled[row] * source[row]);
      }
    }
  });
}

void finish_columns(double* panel, Index stride, Index begin, Index end, Index first, Index last,
                    const double* pivot) {
  dispatched([=] {
    for (Index j = first; j < last; ++j) {
      double* column = panel + j * stride;
      // Earlier columns of the group; a missing one stands in with weight zero.
      std::array<double, 3> weight{};
      std::array<const double*, 3> earlier{column, column, column};
      for (Index k = first; k < j; ++k) {
        earlier[k - first] = panel + k * stride;
        weight[k - first] = earlier[k - first][j] * pivot[k];
      }
      const double inverse = 1 / pivot[j];
#pragma omp simd
      for (Index i = begin; i < end; ++i) {
        column[i] =
            (column[i] - weight[0] * earlier[0][i] - weight[1] * earlier[1][i] - weight[2] * earlier[2][i]) *
            inverse;
      }
    }
  });
}

void solve_forward(const Block& panel, const Index* rows, double* x, double* scratch) {
  dispatched([=] {
    const Index width = panel.depth;
    double* own = x + rows[0];
    for (Index i = 0; i < width; ++i) scratch[i] = own[i];
    for (Index i = width; i < panel.rows; ++i) scratch[i] = x[rows[i]];
    Index j = 0;
    for (; j + 4 <= width; j += 4) {
      const double* c0 = panel.data + j * panel.stride;
      const double* c1 = c0 + panel.stride;
      const double* c2 = c1 + panel.stride;
      const double* c3 = c2 + panel.stride;
      const double x0 = own[j] = scratch[j];
      const double x1 = own[j + 1] = scratch[j + 1] - c0[j + 1] * x0;
      const double x2 = own[j + 2] = scratch[j + 2] - c0[j + 2] * x0 - c1[j + 2] * x1;
      const double x3 = own[j + 3] = scratch[j + 3] - c0[j + 3] * x0 - c1[j + 3] * x1 - c2[j + 3] * x2;
      for (Index i = j + 4; i < panel.rows; i += 4) {
        lanes(scratch + i)->value -= lanes(c0 + i)->value * x0 + lanes(c1 + i)->value * x1 +
                                     lanes(c2 + i)->value * x2 + lanes(c3 + i)->value * x3;
      }
    }
    for (; j < width; ++j) {
      const double* column = panel.data + j * panel.stride;
      const double value = own[j] = scratch[j];
      for (Index i = j + 1; i < panel.rows; i += 4)
        lanes(scratch + i)->value -= lanes(column + i)->value * value;
    }
    for (Index i = width; i < panel.rows; ++i) x[rows[i]] = scratch[i];
  });
}

void solve_backward(const Block& panel, const Index* rows, double* x, double* scratch) {
  dispatched([=] {
    const Index width = panel.depth;
    double* own = x + rows[0];
    for (Index i = width; i < panel.rows; ++i) scratch[i] = x[rows[i]];
    lanes(scratch + panel.rows)->value = Quad{};  // so that reading past a column adds nothing
    Index j = width;
    while (j % 4 != 0) {
      const double* column = panel.data + --j * panel.stride;
      Quad sum = {};
      for (Index i = j + 1; i < panel.rows; i += 4)
        sum += lanes(column + i)->value * lanes(scratch + i)->value;
      scratch[j] = own[j] -= (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }
    while (j > 0) {
      j -= 4;
      const double* c0 = panel.data + j * panel.stride;
      const double* c1 = c0 + panel.stride;
      const double* c2 = c1 + panel.stride;
      const double* c3 = c2 + panel.stride;
      Quad s0 = {};
      Quad s1 = {};
      Quad s2 = {};
      Quad s3 = {};
      for (Index i = j + 4; i < panel.rows; i += 4) {
        s0 += lanes(c0 + i)->value * lanes(scratch + i)->value;
        s1 += lanes(c1 + i)->value * lanes(scratch + i)->value;
        s2 += lanes(c2 + i)->value * lanes(scratch + i)->value;
        s3 += lanes(c3 + i)->value * lanes(scratch + i)->value;
      }
      const double x3 = own[j + 3] -= (s3[0] + s3[1]) + (s3[2] + s3[3]);
      const double x2 = own[j + 2] -= (s2[0] + s2[1]) + (s2[2] + s2[3]) + c2[j + 3] * x3;
      const double x1 = own[j + 1] -= (s1[0] + s1[1]) + (s1[2] + s1[3]) + c1[j + 3] * x3 + c1[j + 2] * x2;
      const double x0 = own[j] -=
          (s0[0] + s0[1]) + (s0[2] + s0[3]) + c0[j + 3] * x3 + c0[j + 2] * x2 + c0[j + 1] * x1;
      lanes(scratch + j)->value = Quad{x0, x1, x2, x3};
    }
  });
}

}  // namespace innerpath::core
