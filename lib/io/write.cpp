#include "io/write.hpp"

#include "io/cbf/writer.hpp"
#include "io/mps/writer.hpp"
#include "io/sdpa/writer.hpp"
#include "io/text/words.hpp"
#include "model/squares.hpp"

namespace innerpath::core {

void write_problem(const ProblemData& problem, const std::string& path) {
  if (!problem.squares.empty()) return write_problem(lifted(problem), path);
  if (ends_in(path, ".dat-s") || ends_in(path, ".dat-s.gz")) {
    require_sdpa_can_hold(problem);
    return write_file(path, [&](const Sink& sink) { emit_sdpa(problem, sink); });
  }
  if (!ends_in(path, ".cbf") && !ends_in(path, ".cbf.gz")) return write_mps(problem, path);
  require_cbf_can_hold(problem);
  write_file(path, [&](const Sink& sink) { emit_cbf(problem, sink); });
}

void write_mps(const ProblemData& problem, const std::string& path) {
  require_mps_can_hold(problem);
  write_file(path, [&](const Sink& sink) { emit_mps(problem, sink); });
}

std::string mps_text(const ProblemData& problem) {
  require_mps_can_hold(problem);
  std::string all;
  emit_mps(problem, [&](std::string_view text) { all += text; });
  return all;
}

std::string cbf_text(const ProblemData& problem) {
  require_cbf_can_hold(problem);
  std::string all;
  emit_cbf(problem, [&](std::string_view text) { all += text; });
  return all;
}

std::string sdpa_text(const ProblemData& problem) {
  require_sdpa_can_hold(problem);
  std::string all;
  emit_sdpa(problem, [&](std::string_view text) { all += text; });
  return all;
}

}  // namespace innerpath::core
