#pragma once

#include <benchmark/benchmark.h>

#include <functional>

#include "problems/families.hpp"
#include "stopwatch.hpp"
#include "transform/stages.hpp"

namespace innerpath::bench {

/// One point of a sweep.
struct Case {
  std::string family;
  core::Index size;
  int threads;

  problems::Instance generate() const { return problems::generate(family, size, 1); }
};

using Body = std::function<void(benchmark::State&, const Case&)>;

/// Registers GROUP/FAMILY/threads=T/SIZE on one and two threads.
/// A body that throws is reported as an error.
void sweep(const std::string& group, const std::string& family, const core::Indices& sizes, const Body& body);

/// The same over the seven QCQP families, with a complexity fit: from 100 variables to 1,000,000 where the
/// factor is sparse.
void sweep_families(const std::string& group, const Body& body);

/// The benchmark loop. Beside the mean it reports `best`, the least seconds of one call.
template <class Work>
void time_calls(benchmark::State& state, Work work) {
  double best = core::kInfinity;
  for ([[maybe_unused]] auto iteration : state) {
    const Stopwatch stopwatch;
    work();
    best = std::min(best, stopwatch.seconds());
  }
  state.counters["best"] = best;
}

/// The way to the problem as the methods see it, without presolve.
core::Stages scaled(const core::ProblemData& problem, int threads);

/// Each program defines this, and shares main().
void register_benchmarks();

}  // namespace innerpath::bench
