#include "linalg/mumps/ranks.hpp"

#include <chrono>
#include <new>
#include <thread>

#include "linalg/blas.hpp"
#include "linalg/error.hpp"
#include "linalg/host_limits.hpp"

namespace innerpath::core {
namespace {

/// MPI's own wait spins, and would take a core from rank 0 while that reads, orders and iterates. Sleeping
/// for a small share of the time waited so far delays a task by no more than that share.
void wait_idly(MPI_Request& request) {
  constexpr int kShare = 16;
  constexpr std::chrono::nanoseconds kLongestNap = std::chrono::milliseconds(5);
  constexpr std::chrono::nanoseconds kShortestNap = std::chrono::microseconds(20);
  const auto started = std::chrono::steady_clock::now();
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    const std::chrono::nanoseconds nap = (std::chrono::steady_clock::now() - started) / kShare;
    if (nap >= kShortestNap) std::this_thread::sleep_for(std::min(nap, kLongestNap));
  }
}

}  // namespace

Ranks::Ranks(MPI_Comm communicator) {
  int size = 0;
  MPI_Comm_size(communicator, &size);
  room_.resize(size);
  usage_.resize(size);
  if (MPI_Comm_dup(communicator, &communicator_) != MPI_SUCCESS) {
    throw Error(ErrorKind::invalid_argument, "the communicator cannot be duplicated");
  }
  // MUMPS does not look at MPI's return codes, so after a lost message it would wait for ever.
  MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(communicator_, &rank_);
  MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine_);
}

void Ranks::serve() {
  while (is_open()) {
    std::array<int, 2> order{};
    MPI_Request request{};
    MPI_Ibcast(order.data(), 2, MPI_INT, 0, communicator_, &request);
    wait_idly(request);
    carry_out(static_cast<Task>(order[0]), order[1], 0);
  }
}

void Ranks::lead(Task task, int instance, double own_bytes) {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (!is_open() || has_ended != 0) {
    if (task == Task::release || task == Task::close) return;
    throw Error(ErrorKind::invalid_argument,
                "the solver's ranks have been released; attach others, or choose another factorisation");
  }
  std::array order{static_cast<int>(task), instance};
  MPI_Request request{};
  MPI_Ibcast(order.data(), 2, MPI_INT, 0, communicator_, &request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  carry_out(task, instance, own_bytes);
}

int Ranks::open(const std::string& folder) {
  folder_[folder.copy(folder_.data(), Mumps::kLongestFolder)] = '\0';
  lead(Task::open, ++opened_);
  if (!instances_.contains(opened_)) throw std::bad_alloc();
  return opened_;
}

void Ranks::carry_out(Task task, int instance, double own_bytes) {
  switch (task) {
    case Task::open:
      return open_together(instance);
    case Task::analyse:
      instances_.at(instance).analyse();
      return gather_room(instances_.at(instance).estimated_bytes() + own_bytes);
    case Task::factorise:
      instances_.at(instance).factorise();
      return gather_usage(instances_.at(instance));
    case Task::solve:
      return instances_.at(instance).solve();
    case Task::release:
      instances_.erase(instance);
      return;
    case Task::close:
      while (!instances_.empty()) instances_.erase(instances_.begin());  // in one order on every rank
      MPI_Comm_free(&machine_);
      MPI_Comm_free(&communicator_);
      return;
  }
}

void Ranks::open_together(int instance) {
  MPI_Bcast(folder_.data(), length(folder_), MPI_CHAR, 0, communicator_);
  has_blas_ = has_blas_ || reserve_blas_buffer();
  int is_ready = static_cast<int>(has_blas_);
  MPI_Allreduce(MPI_IN_PLACE, &is_ready, 1, MPI_INT, MPI_MIN, communicator_);
  if (is_ready != 0) instances_.try_emplace(instance, communicator_, folder_.data());
}

/// The ranks on one machine divide its memory in proportion to their needs.
void Ranks::gather_room(double needed) {
  double on_machine = 0;
  MPI_Allreduce(&needed, &on_machine, 1, MPI_DOUBLE, MPI_SUM, machine_);
  Room room{needed, kInfinity, {}};
  if (needed > 0) {
    const FreeMemory free = free_memory("", needed / on_machine);
    room.free = free.bytes;
    std::string_view(free.limit).copy(room.limit.data(), room.limit.size() - 1);
  }
  MPI_Gather(&room, sizeof(Room), MPI_BYTE, room_.data(), sizeof(Room), MPI_BYTE, 0, communicator_);
}

void Ranks::gather_usage(const Mumps& mumps) {
  const Usage usage{mumps.entries(), peak_memory()};
  MPI_Gather(&usage, sizeof(Usage), MPI_BYTE, usage_.data(), sizeof(Usage), MPI_BYTE, 0, communicator_);
}

}  // namespace innerpath::core
