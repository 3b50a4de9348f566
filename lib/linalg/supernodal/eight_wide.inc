// The operations of four_wide.inc on eight doubles, with the masks of AVX-512.

constexpr Index kWidth = 8;
using Vec = double __attribute__((vector_size(kWidth * sizeof(double))));

INNERPATH_INLINED __mmask8 first_lanes(Index count) {
  return static_cast<__mmask8>(_bzhi_u32(~0U, std::min(count, kWidth)));
}

INNERPATH_INLINED Vec load(const double* at) {
  return _mm512_loadu_pd(at);
}

INNERPATH_INLINED void store(double* at, Vec v) {
  _mm512_storeu_pd(at, v);
}

INNERPATH_INLINED Vec keep_first(Vec v, Index count) {
  return _mm512_maskz_mov_pd(first_lanes(count), v);
}

INNERPATH_INLINED Vec load_first(const double* at, Index count) {
  return _mm512_maskz_loadu_pd(first_lanes(count), at);
}

INNERPATH_INLINED void store_first(double* at, Vec v, Index count) {
  _mm512_mask_storeu_pd(at, first_lanes(count), v);
}

INNERPATH_INLINED Vec gather(const double* x, const Index* at) {
  return Vec{x[at[0]], x[at[1]], x[at[2]], x[at[3]], x[at[4]], x[at[5]], x[at[6]], x[at[7]]};
}

INNERPATH_INLINED double sum_of(Vec v) {
  const auto half = __builtin_shufflevector(v, v, 0, 1, 2, 3) + __builtin_shufflevector(v, v, 4, 5, 6, 7);
  const auto quarter = __builtin_shufflevector(half, half, 0, 1) + __builtin_shufflevector(half, half, 2, 3);
  return quarter[0] + quarter[1];
}

struct Subtractor {
  INNERPATH_INLINED explicit Subtractor(Window window)
      : lanes(
            _mm512_maskz_expand_epi64(window.mask, _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) + window.lane)),
        row(window.row),
        mask(window.mask) {}

  INNERPATH_INLINED void operator()(double* column, Vec v) const {
    _mm512_mask_storeu_pd(
        column + row, mask,
        _mm512_maskz_loadu_pd(mask, column + row) - _mm512_maskz_permutexvar_pd(mask, lanes, v));
  }

  __m512i lanes;
  Index row;
  __mmask8 mask;
};
