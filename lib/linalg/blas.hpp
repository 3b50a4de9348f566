#pragma once

#include <string>

#include "linalg/vector.hpp"

namespace innerpath::core {

/// Keeps OpenBLAS on the calling thread while it lives, then restores the caller's setting. The library
/// divides the work itself; the BLAS's own threads would fight it for the same cores.
class SerialBlas {
 public:
  /// `callers` threads may be inside the BLAS at once.
  explicit SerialBlas(int callers = 1);
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;

  /// False if the BLAS must not be called. OpenBLAS maps a buffer for each caller, and where there is no
  /// address space for it, tries again for ever.
  bool is_usable() const { return is_usable_; }

 private:
  int callers_;
  bool is_usable_ = false;
  int openmp_threads_;
};

/// Makes OpenBLAS map its buffer now, before another library takes the address space that is left. False if
/// it cannot.
bool reserve_blas_buffer();

/// True if a plain call of dgemm_, such as CHOLMOD makes, reaches our OpenBLAS and not a BLAS of the host's.
bool is_default_blas();

// These take the lower triangle of a symmetric matrix, stored by columns. The caller holds a usable
// SerialBlas.
void blas_symmetric_times(Index order, const double* matrix, const double* in, double* out);
bool blas_cholesky(Index order, double* matrix);
/// LAPACK's dsyevd. The order is the length of `values`.
bool blas_eigenvalues(double* matrix, bool with_vectors, MutableView values, MutableView work,
                      std::span<int> integers);

/// The BLAS in use, for the log.
std::string describe_blas();

}  // namespace innerpath::core
