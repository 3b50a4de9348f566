#include "micro/sweep.hpp"

namespace innerpath::bench {
namespace {

void register_series(const std::string& group, const std::string& family, const core::Indices& sizes,
                     const Body& body, benchmark::BigO fit) {
  const std::string prefix = group + "/" + family + "/threads=";
  for (const int threads : {1, 2}) {
    const auto run = [=](benchmark::State& state) {
      state.SetComplexityN(state.range(0));
      try {
        body(state, {family, static_cast<core::Index>(state.range(0)), threads});
      } catch (const std::exception& error) {
        state.SkipWithError(error.what());
      }
    };
    auto* registered = benchmark::RegisterBenchmark((prefix + std::to_string(threads)).c_str(), run);
    for (const core::Index size : sizes) registered->Arg(size);
    registered->UseRealTime()->Unit(benchmark::kMillisecond)->Complexity(fit);
  }
}

}  // namespace

void sweep(const std::string& group, const std::string& family, const core::Indices& sizes,
           const Body& body) {
  // No fit: Google Benchmark 1.7 crashes on fitting a series whose every run failed, as a short one's may.
  register_series(group, family, sizes, body, benchmark::oNone);
}

void sweep_families(const std::string& group, const Body& body) {
  for (const char* family : {"scattered", "scattered_eq", "portfolio"}) {
    register_series(group, family, {100, 300, 1'000, 2'000}, body, benchmark::oAuto);
  }
  for (const char* family : {"banded", "torsion", "steering", "ball"}) {
    core::Indices sizes{100, 1'000, 10'000, 100'000, 1'000'000};
    if (std::string_view(family) == "banded")
      sizes.insert(sizes.end() - 1, 200'000);  // it has a target for memory
    register_series(group, family, sizes, body, benchmark::oAuto);
  }
}

core::Stages scaled(const core::ProblemData& problem, int threads) {
  core::StageOptions options;
  options.presolving = core::Presolving::none;
  options.threads = threads;
  return {problem, core::ConeList(problem), options};
}

}  // namespace innerpath::bench

int main(int argc, char** argv) {
  innerpath::bench::register_benchmarks();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}
