#include "linalg/blas.hpp"

#include <dlfcn.h>
#include <omp.h>

#include <cstring>

#include "linalg/host_limits.hpp"
#include "linalg/process_lock.hpp"

// Declared here because distributions disagree on where OpenBLAS's cblas.h lives.
extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb,
            const double* beta, double* c, const int* ldc);
void dsymv_(const char* triangle, const int* n, const double* alpha, const double* a, const int* lda,
            const double* x, const int* incx, const double* beta, double* y, const int* incy);
void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info);
// This one is Fortran, which takes the lengths of its strings last.
void dsyevd_(const char* job, const char* triangle, const int* n, double* a, const int* lda, double* values,
             double* work, const int* lwork, int* iwork, const int* liwork, int* info, std::size_t job_length,
             std::size_t triangle_length);
// NOLINTEND(readability-identifier-naming)
int openblas_get_parallel();
int openblas_get_num_threads();
void openblas_set_num_threads(int threads);
char* openblas_get_corename();
char* openblas_get_config();
}

namespace innerpath::core {
namespace {

constexpr int kPthreadBuild = 1;
constexpr int kOpenMpBuild = 2;

constexpr double kOne = 1;

// OpenBLAS's BUFFER_SIZE is 128 MiB on x86-64 and less elsewhere. A mapping adds some pages.
constexpr std::size_t kBufferBytes = std::size_t{129} << 20;

/// The functions of the OpenBLAS that this library was linked with. The loader would bind these names to the
/// first BLAS in the process, which may be slow or take 64-bit integers. A search that starts from our own
/// file sees only our dependencies.
struct OpenBlas {
  OpenBlas() {
    Dl_info self{};
    if (dladdr(&kBufferBytes, &self) == 0) return;
    void* library = dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    if (library == nullptr) {  // we are part of the program itself
      dlerror();
      return;
    }
    const auto bind = [&]<class Function>(Function*& function, const char* name) {
      if (void* found = dlsym(library, name)) function = reinterpret_cast<Function*>(found);
    };
    bind(dgemm, "dgemm_");
    bind(dsymv, "dsymv_");
    bind(dpotrf, "dpotrf_");
    bind(dsyevd, "dsyevd_");
    bind(get_parallel, "openblas_get_parallel");
    bind(get_num_threads, "openblas_get_num_threads");
    bind(set_num_threads, "openblas_set_num_threads");
    bind(get_corename, "openblas_get_corename");
    bind(get_config, "openblas_get_config");
    dlclose(library);
  }

  bool takes_int() const { return std::strstr(get_config(), "USE64BITINT") == nullptr; }

  decltype(&dgemm_) dgemm = dgemm_;
  decltype(&dsymv_) dsymv = dsymv_;
  decltype(&dpotrf_) dpotrf = dpotrf_;
  decltype(&dsyevd_) dsyevd = dsyevd_;
  decltype(&openblas_get_parallel) get_parallel = openblas_get_parallel;
  decltype(&openblas_get_num_threads) get_num_threads = openblas_get_num_threads;
  decltype(&openblas_set_num_threads) set_num_threads = openblas_set_num_threads;
  decltype(&openblas_get_corename) get_corename = openblas_get_corename;
  decltype(&openblas_get_config) get_config = openblas_get_config;
  bool is_usable = false;
};

const OpenBlas& openblas() {
  static const OpenBlas functions = [] {
    OpenBlas found;
    found.is_usable = found.takes_int();
    return found;
  }();
  return functions;
}

// The pthread build has one thread count for the whole process, so concurrent solves must share the duty:
// the first to arrive saves it and the last to leave restores it. Nothing outlasts the solves.
struct BlasUsers {
  int callers = 0;
  int saved_threads = 1;
} blas_users;

}  // namespace

SerialBlas::SerialBlas(int callers) : callers_(callers), openmp_threads_(omp_get_max_threads()) {
  const OpenBlas& blas = openblas();
  // The OpenMP build follows this setting, which belongs to the calling thread alone.
  omp_set_num_threads(1);
  const std::lock_guard lock(process_mutex(Shared::blas_threads));
  if (blas_users.callers == 0) {
    blas_users.saved_threads = blas.get_parallel() == kPthreadBuild ? blas.get_num_threads() : 1;
  }
  blas_users.callers += callers_;
  // After a fork, setting the count starts OpenBLAS's own threads again, and each maps a buffer.
  const int restarted = is_forked_thread() ? blas_users.saved_threads - 1 : 0;
  is_usable_ = blas.is_usable && can_map(kBufferBytes * (blas_users.callers + restarted));
  if (is_usable_ && blas_users.saved_threads > 1 && blas.get_num_threads() > 1) blas.set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  const OpenBlas& blas = openblas();
  omp_set_num_threads(openmp_threads_);
  const std::lock_guard lock(process_mutex(Shared::blas_threads));
  blas_users.callers -= callers_;
  if (blas_users.callers == 0 && blas_users.saved_threads > 1 && blas.get_num_threads() == 1) {
    blas.set_num_threads(blas_users.saved_threads);
  }
}

bool reserve_blas_buffer() {
  constexpr int kSide = 128;  // a smaller product takes a path without the buffer
  const SerialBlas blas;
  if (!blas.is_usable()) return false;
  const Vector factor(kSide * kSide);
  Vector product(kSide * kSide);
  openblas().dgemm("N", "T", &kSide, &kSide, &kSide, &kOne, factor.data(), &kSide, factor.data(), &kSide,
                   &kOne, product.data(), &kSide);
  return true;
}

bool is_default_blas() {
  return openblas().dgemm == &dgemm_;
}

void blas_symmetric_times(Index order, const double* matrix, const double* in, double* out) {
  const int stride = 1;
  std::fill_n(out, order, 0.0);  // OpenBLAS would multiply what is there by zero
  openblas().dsymv("L", &order, &kOne, matrix, &order, in, &stride, &kOne, out, &stride);
}

bool blas_cholesky(Index order, double* matrix) {
  int info = 0;
  openblas().dpotrf("L", &order, matrix, &order, &info);
  return info == 0;
}

bool blas_eigenvalues(double* matrix, bool with_vectors, MutableView values, MutableView work,
                      std::span<int> integers) {
  const int order = length(values);
  const int work_size = length(work);
  const int integer_count = length(integers);
  int info = 0;
  openblas().dsyevd(with_vectors ? "V" : "N", "L", &order, matrix, &order, values.data(), work.data(),
                    &work_size, integers.data(), &integer_count, &info, 1, 1);
  return info == 0;
}

std::string describe_blas() {
  const int build = openblas().get_parallel();
  const char* flavour = build == kPthreadBuild ? "pthread" : build == kOpenMpBuild ? "OpenMP" : "serial";
  return std::string("OpenBLAS (") + flavour + " build, " + openblas().get_corename() + " kernels)";
}

}  // namespace innerpath::core
