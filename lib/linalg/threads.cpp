#include "linalg/threads.hpp"

#include <omp.h>
#include <pthread.h>

#include <cctype>
#include <cstdlib>
#include <ctime>

#include "linalg/host_limits.hpp"
#include "linalg/process_lock.hpp"

namespace innerpath::core {
namespace {

// A team may be behind by this share of its age, so it tries its threads again now and then.
constexpr double kAffordableLoss = 0.02;

/// Time that the calling thread has spent running.
double busy_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// What the environment asks for each OpenMP thread: a number, then B, K, M or G, by default K. Or 0.
std::size_t openmp_stack_bytes() {
  const char* text = std::getenv("OMP_STACKSIZE");
  if (text == nullptr) text = std::getenv("GOMP_STACKSIZE");
  if (text == nullptr) return 0;
  char* unit = nullptr;
  const std::size_t amount = std::strtoull(text, &unit, 10);
  while (*unit == ' ') ++unit;
  const int letter = std::toupper(static_cast<unsigned char>(*unit));
  return amount << (letter == 'B' ? 0 : letter == 'M' ? 20 : letter == 'G' ? 30 : 10);
}

/// How many of `wanted` more threads can exist at once. Each waits at `gate` until the last has been tried.
int count_startable(int wanted, const pthread_attr_t& attributes, std::unique_lock<std::mutex>& gate) {
  const auto wait = [](void* mutex) -> void* {
    const std::lock_guard pass(*static_cast<std::mutex*>(mutex));
    return nullptr;
  };
  pthread_t thread{};
  if (wanted == 0 || pthread_create(&thread, &attributes, wait, gate.mutex()) != 0) {
    gate.unlock();
    return 0;
  }
  const int others = count_startable(wanted - 1, attributes, gate);
  pthread_join(thread, nullptr);
  return others + 1;
}

/// OpenMP ends the process if it cannot start a thread, so threads like its own are tried first.
int startable_threads(int wanted) {
  constexpr std::size_t kRuntimeBytes = 4 << 20;  // it also ends the process if it cannot allocate
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return 0;
  if (const std::size_t stack = openmp_stack_bytes()) pthread_attr_setstacksize(&attributes, stack);
  std::mutex mutex;
  std::unique_lock gate(mutex);
  const int count = count_startable(wanted, attributes, gate);
  std::size_t stack = 0;
  pthread_attr_getstacksize(&attributes, &stack);
  pthread_attr_destroy(&attributes);
  return can_map(kRuntimeBytes + count * stack) ? count : 0;
}

}  // namespace

int usable_threads(int requested) {
  // GNU OpenMP would wait for the threads that the parent had.
  if (requested == 1 || omp_in_parallel() != 0 || is_forked_thread()) return 1;
  if (requested <= 0) {
    static const double quota = std::ceil(processor_quota());
    requested = static_cast<int>(std::min<double>(omp_get_max_threads(), quota));
  }
  return std::clamp(requested, 1, omp_get_num_procs());
}

int Team::start() {
  if (size_ == 1 || is_forked_thread()) return 1;
  if (started_ == 0) {
    const int startable = 1 + startable_threads(size_ - 1);
#pragma omp parallel num_threads(startable)
    if (omp_get_thread_num() == 0) started_ = omp_get_num_threads();
  }
  return started_;
}

double Team::shared_dot(View a, View b) {
  const auto by_range = [=](Index begin, Index end) {
    return core::dot(a.subspan(begin, end - begin), b.subspan(begin));
  };
  return reduce(length(a), kInfinity, by_range, std::plus());
}

double Team::shared_largest(View a) {
  const auto by_range = [=](Index begin, Index end) { return core::largest(a.subspan(begin, end - begin)); };
  return reduce(length(a), kInfinity, by_range,
                [](double first, double second) { return std::max(first, second); });
}

void Team::run(const void* body, void (*call)(const void*, int)) {
  using Seconds = std::chrono::duration<double>;
  if (size_ == 1) return call(body, 0);
  const int threads = start();
  const auto started = std::chrono::steady_clock::now();
  if (threads == 1 || seconds_saved_ < -kAffordableLoss * Seconds(started - formed_).count()) {
    for (int part = 0; part < size_; ++part) call(body, part);
    return;
  }
  double busy = 0;
#pragma omp parallel for num_threads(threads) schedule(static) reduction(+ : busy)
  for (int part = 0; part < size_; ++part) {
    busy -= busy_seconds();
    call(body, part);
    busy += busy_seconds();
  }
  seconds_saved_ += busy - Seconds(std::chrono::steady_clock::now() - started).count();
}

}  // namespace innerpath::core
