#include "solver/ranges.hpp"

#include <array>
#include <charconv>

namespace innerpath::core {
namespace {

constexpr double kExtremeRatio = 1e10;

/// The nonzero, finite magnitudes of one kind of datum.
struct Range {
  /// A magnitude, and its place in the stacked vector [x; rows].
  struct End {
    double size;
    Index place = -1;
  };

  void include(double value, Index place) {
    const double size = std::abs(value);
    if (size == 0 || size == kInfinity) return;
    if (size < least.size) least = {size, place};
    if (size > most.size) most = {size, place};
  }
  double ratio() const { return most.size / least.size; }

  const char* kind;
  End least{kInfinity};
  End most{0};
};

std::string describe_end(const ProblemData& problem, Range::End end) {
  std::array<char, 16> digits{};
  const auto written =
      std::to_chars(digits.data(), digits.data() + digits.size(), end.size, std::chars_format::scientific, 0);
  const Index n = problem.variables();
  return std::string(digits.data(), written.ptr) + " in " +
         (end.place < n ? problem.describe_variable(end.place) : problem.describe_owner(end.place - n));
}

}  // namespace

std::string describe_extreme_range(const ProblemData& problem) {
  const Index n = problem.variables();
  std::array<Range, 3> ranges = {{{"coefficients"}, {"costs"}, {"limits"}}};
  auto& [coefficients, costs, limits] = ranges;
  for (Index j = 0; j < n; ++j) {
    costs.include(problem.cost[j], j);
    limits.include(problem.lower[j], j);
    limits.include(problem.upper[j], j);
  }
  for (Index row = 0; row < problem.rows(); ++row) {
    for (Index k = problem.linear.pattern.start[row]; k < problem.linear.pattern.start[row + 1]; ++k)
      coefficients.include(problem.linear.value[k], n + row);
    limits.include(problem.row_lower[row], n + row);
    limits.include(problem.row_upper[row], n + row);
  }
  const Range& widest = *std::max_element(
      ranges.begin(), ranges.end(), [](const Range& a, const Range& b) { return a.ratio() < b.ratio(); });
  if (widest.ratio() < kExtremeRatio) return {};
  return std::string("the ") + widest.kind + " range from " + describe_end(problem, widest.least) + " to " +
         describe_end(problem, widest.most);
}

}  // namespace innerpath::core
