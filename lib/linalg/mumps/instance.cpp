#include "linalg/mumps/instance.hpp"

#include <new>

#include "linalg/blas.hpp"
#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

// JOB (section 5.1.1).
constexpr int kInitialise = -1;
constexpr int kTerminate = -2;
constexpr int kAnalyse = 1;
constexpr int kFactorise = 2;
constexpr int kSolve = 3;

/// The errors for which section 8 says to raise ICNTL(14): a work array or a message buffer is too small.
bool wants_workspace(int status) {
  return status == -8 || status == -9 || status == -11 || status == -14 || status == -17 || status == -20;
}

}  // namespace

Mumps::Mumps(MPI_Comm communicator, const std::string& folder) : is_out_of_core_(!folder.empty()) {
  data_.comm_fortran = static_cast<MUMPS_INT>(MPI_Comm_c2f(communicator));  // section 9.2
  data_.par = 1;  // rank 0 takes its share of the factor (section 5.1.4)
  data_.sym = 2;  // symmetric indefinite (section 5.2.1)
  run(kInitialise);
  is_initialised_ = status() >= 0;
  set_controls(folder);
}

Mumps::~Mumps() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (is_initialised_ && has_ended == 0) run(kTerminate);  // which deletes the files too (section 5.8)
}

void Mumps::set_controls(const std::string& folder) {
  // Print nothing (section 6.1).
  control(1) = control(2) = control(3) = control(4) = 0;

  // Our own ordering, which knows the condensed forms and has METIS; it needs the sequential analysis
  // (section 5.4.2).
  control(7) = 1;
  control(28) = 1;
  // The matrix is equilibrated already and has a full diagonal: no matching, no scaling (sections 5.3.1 and
  // 5.3.2). The caller refines, against the matrix without its regularisation (section 5.6).
  control(6) = 0;
  control(8) = 0;
  control(10) = 0;

  // A quasi-definite matrix has a factor in any order. The default threshold of 0.01 would delay the pivot of
  // nearly every active row; this one delays those that would cost half the digits (section 3.9).
  real_control(1) = 1e-8;
  // Go on past a null pivot row (section 5.10). The default threshold is relative to the matrix's norm, which
  // the barrier drives to 1e20. A negative one is absolute (section 6.2), and this lies below any
  // regularisation.
  control(24) = 1;
  real_control(3) = -1e-20;
  // Split the root among the ranks, since ScaLAPACK would stop at a null pivot (sections 5.10 and 6.1).
  control(13) = 1;

  // Section 5.8.
  control(22) = is_out_of_core_ ? 1 : 0;
  if (is_out_of_core_) {
    data_.ooc_tmpdir[folder.copy(data_.ooc_tmpdir, kLongestFolder)] = '\0';
    const std::string_view prefix = "innerpath";
    data_.ooc_prefix[prefix.copy(data_.ooc_prefix, prefix.size())] = '\0';
  }
}

void Mumps::set_input(MumpsMatrix& matrix, MutableView right) {
  data_.n = static_cast<MUMPS_INT>(matrix.step.size());
  data_.nnz = static_cast<MUMPS_INT8>(matrix.value.size());  // the 64-bit count (section 2.8.2)
  data_.irn = matrix.row.data();
  data_.jcn = matrix.column.data();
  data_.a = matrix.value.data();
  data_.perm_in = matrix.step.data();
  kept_right_.resize(right.size());
  data_.rhs = right.data();  // dense, on rank 0 (sections 5.14.1 and 5.14.5)
}

void Mumps::run(int job) {
  const SerialBlas blas;  // the ranks are the parallelism
  data_.job = job;
  dmumps_c(&data_);
}

void Mumps::analyse() {
  run(kAnalyse);
}

/// Section 5.9. All ranks double it, so they agree on when to stop; in the end an allocation fails.
bool Mumps::enlarge_workspace() {
  constexpr int kMostSpare = std::numeric_limits<int>::max() / 2;
  if (!wants_workspace(status()) || control(14) >= kMostSpare) return false;
  control(14) = 2 * std::max(control(14), 1);
  return true;
}

void Mumps::factorise() {
  do {
    run(kFactorise);
  } while (enlarge_workspace());
}

/// A solve works in what the factorisation has left of its arrays, so that must be repeated with larger ones.
/// A failed solve may have overwritten the right side.
void Mumps::solve() {
  const MutableView right(data_.rhs, kept_right_.size());
  copy(right, kept_right_);
  for (run(kSolve); enlarge_workspace(); run(kSolve)) {
    factorise();
    if (status() < 0) return;
    copy(kept_right_, right);
  }
}

void Mumps::require_success() const {
  if (status() >= 0) return;
  if (status() == -5 || status() == -7 || status() == -13) throw std::bad_alloc();
  if (status() == -90) {
    throw Error(ErrorKind::file, std::string(data_.ooc_tmpdir) +
                                     ": cannot keep the factor there; on every rank it must be a folder that "
                                     "can be written and has room");
  }
  const std::string error = "MUMPS failed with INFOG(1) = " + std::to_string(status()) +
                            ", INFOG(2) = " + std::to_string(global(2));
  if (status() == -51 || wants_workspace(status())) throw Error(ErrorKind::too_large, error);
  throw std::logic_error(error);
}

double Mumps::estimated_bytes() const {
  return 1e6 * local(is_out_of_core_ ? 17 : 15);  // section 5.9
}

double Mumps::entries() const {
  return local(27) < 0 ? -1e6 * local(27) : local(27);  // a large count is in millions (section 7.1)
}

}  // namespace innerpath::core
