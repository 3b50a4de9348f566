// A libFuzzer target, built once for each reader. Any input must end in an Error, or in a problem that keeps
// ProblemData's promises and comes back from each writer with the same numbers.
#include <cstdlib>
#include <sstream>

#include "io/cbf/reader.hpp"
#include "io/lp/reader.hpp"
#include "io/mps/plain_cones.hpp"
#include "io/mps/reader.hpp"
#include "io/nl/reader.hpp"
#include "io/read.hpp"
#include "io/sdpa/reader.hpp"
#include "io/text/cone_rules.hpp"
#include "io/text/words.hpp"
#include "io/write.hpp"
#include "support/same_problem.hpp"

namespace innerpath::core {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void require_printable(std::string_view message) {
  require(std::none_of(message.begin(), message.end(), is_control));
}

void require_usable(const ProblemData& problem) {
  const Limits limits = limits_of(problem);
  for (const double lower : limits.lower) require(lower == -kInfinity || std::abs(lower) < kInfiniteBound);
  for (const double upper : limits.upper) require(upper == kInfinity || std::abs(upper) < kInfiniteBound);
  require(largest(problem.cost) < kInfinity && largest(problem.linear.value) < kInfinity);
  for (const auto* names : {&problem.variable_names, &problem.row_names}) {
    for (const std::string& name : *names) require(!name.empty() && normalised_line(name) == name);
  }
  for (const Cone& cone : problem.cones) {
    require(cone_shape_fault(cone.kind, cone.size(), cone.weights).empty());
    require(length(cone.offsets) == cone.size() && largest(cone.offsets) < kInfinity);
    for (const Index k : cone.members)
      require(k >= 0 && k < (cone.on_rows ? problem.rows() : problem.variables()));
  }
}

/// Nothing if the format cannot hold the problem.
std::optional<ProblemData> written_and_read(const ProblemData& problem,
                                            std::string (*text_of)(const ProblemData&)) {
  std::istringstream written;
  try {
    written.str(text_of(problem));
  } catch (const Error&) {
    return {};
  }
  return read_problem(written, "written");
}

void require_round_trip(const ProblemData& problem) {
  constexpr Index kQuickSize = 1000;
  if (problem.variables() + problem.rows() > kQuickSize) return;
  if (const auto back = written_and_read(problem, mps_text))
    require(same_numbers(with_plain_cones(problem), *back));
  // A first writing may move limits and cones into rows. A second has nothing left to move. The first may
  // also round the entries of a matrix, unless they came from a file as they are.
  const bool may_round = std::any_of(problem.cones.begin(), problem.cones.end(),
                                     [](const Cone& cone) { return cone.kind == ConeKind::semidefinite; });
  for (const auto text_of : {cbf_text, sdpa_text}) {
    const auto back = written_and_read(problem, text_of);
    if (!back) continue;
    const auto again = written_and_read(*back, text_of);
    require(again && same_numbers(*back, *again));
    require(may_round || text_of(*back) == text_of(problem));
  }
}

std::optional<ProblemData> read_or_refuse(const std::string& bytes) {
  std::istringstream stream(bytes);
  try {
    LineReader lines(stream, "input");
    lines.advance();
    ProblemData problem = INNERPATH_FUZZED_READER(lines);
    for (const std::string& warning : lines.warnings()) require_printable(warning);
    return problem;
  } catch (const Error& error) {
    require_printable(error.what());
    return {};
  }
}

}  // namespace
}  // namespace innerpath::core

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace innerpath::core;
  if (const std::optional<ProblemData> problem = read_or_refuse({data, data + size})) {
    require_usable(*problem);
    require_round_trip(*problem);
  }
  return 0;
}
