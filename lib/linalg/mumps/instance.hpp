#pragma once

#include <dmumps_c.h>
#include <mpi.h>

#include <string>

#include "linalg/vector.hpp"

// Section numbers are those of the MUMPS 5.5.1 Users' guide.

namespace innerpath::core {

/// A symmetric matrix as MUMPS takes it on rank 0: each entry once, counted from 1 (section 5.2.2.1).
struct MumpsMatrix {
  std::vector<MUMPS_INT> row;
  std::vector<MUMPS_INT> column;
  Vector value;
  std::vector<MUMPS_INT> step;  // at which each node is eliminated
};

/// One rank's part of a MUMPS instance. Every rank makes the same calls, and sees the same status().
class Mumps {
 public:
  /// The factor goes to files in `folder`, unless that is empty.
  Mumps(MPI_Comm communicator, const std::string& folder);
  ~Mumps();
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  /// On rank 0 alone. The arrays must outlive the calls below; solve() overwrites `right` with the solution.
  void set_input(MumpsMatrix& matrix, MutableView right);

  void analyse();
  /// Grows the workspace for as long as pivoting needs more than the analysis foresaw.
  void factorise();
  void solve();

  /// Of the last call: negative on an error (section 8).
  int status() const { return global(1); }
  /// Throws what a negative status means.
  void require_success() const;

  Index null_pivots() const { return global(28); }
  Index negative_pivots() const { return global(12); }
  /// The workspace beyond the estimate, in percent.
  int spare_workspace() const { return data_.icntl[14 - 1]; }
  /// What the analysis expects this rank to need.
  double estimated_bytes() const;
  /// This rank's part of the last factor.
  double entries() const;

  static constexpr std::size_t kLongestFolder = sizeof(DMUMPS_STRUC_C::ooc_tmpdir) - 1;

 private:
  void set_controls(const std::string& folder);
  void run(int job);
  bool enlarge_workspace();
  // The manual's ICNTL, CNTL, INFO and INFOG, which count from 1 (section 9.1).
  MUMPS_INT& control(int k) { return data_.icntl[k - 1]; }
  double& real_control(int k) { return data_.cntl[k - 1]; }
  int local(int k) const { return data_.info[k - 1]; }
  int global(int k) const { return data_.infog[k - 1]; }

  DMUMPS_STRUC_C data_{};
  Vector kept_right_;
  bool is_out_of_core_;
  bool is_initialised_ = false;
};

}  // namespace innerpath::core
