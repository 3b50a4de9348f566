#include "io/text/cone_rules.hpp"

#include <array>
#include <numeric>

#include "io/text/size_limits.hpp"
#include "linalg/error.hpp"
#include "linalg/host_limits.hpp"
#include "linalg/packed.hpp"

namespace innerpath::core {

std::string describe_cone_kind(ConeKind kind) {
  constexpr std::array kKindNames{"a second-order", "a rotated",    "an exponential", "a dual exponential",
                                  "a power",        "a dual power", "a semidefinite"};
  return std::string(kKindNames[static_cast<std::size_t>(kind)]) + " cone";
}

std::string cone_shape_fault(ConeKind kind, Index size, View weights) {
  const auto fault = [&](const std::string& rule) { return describe_cone_kind(kind) + " " + rule; };
  const bool is_power = kind == ConeKind::power || kind == ConeKind::dual_power;
  if (is_power == weights.empty()) return fault(is_power ? "needs at least one weight" : "takes no weights");
  if (!std::all_of(weights.begin(), weights.end(), [](double weight) { return weight > 0; }) ||
      std::accumulate(weights.begin(), weights.end(), 0.0) == kInfinity) {
    return fault("needs positive weights with a finite sum");
  }
  if (kind == ConeKind::exponential || kind == ConeKind::dual_exponential) {
    return size == 3 ? "" : fault("has size 3, not " + std::to_string(size));
  }
  if (kind == ConeKind::semidefinite && size > 0 && packed_size(order_of(size)) != size) {
    const Index order = order_of(size);
    return fault("holds one triangle of a matrix, so its size is n (n + 1) / 2, such as " +
                 std::to_string(packed_size(order)) + " or " + std::to_string(packed_size(order + 1)) +
                 ", not " + std::to_string(size));
  }
  const Index least = std::max(kind == ConeKind::rotated ? 2 : 1, length(weights));
  if (size >= least) return {};
  return fault((is_power ? "with " + std::to_string(least) + " weights " : std::string()) +
               "has a size of at least " + std::to_string(least) + ", not " + std::to_string(size));
}

std::string block_memory_fault(Index order, std::int64_t entries) {
  const auto fault = [&](const std::string& cause) {
    return "a semidefinite block of order " + std::to_string(order) +
           " is too large: " + (entries > packed_size(order) ? "with those before it, it " : "it ") + cause;
  };
  const double bytes = kBytesPerPackedEntry * static_cast<double>(entries);
  if (!has_room(bytes)) {
    const FreeMemory free = free_memory();
    return fault("needs about " + megabytes(bytes) + " of memory, and " + free.limit + " leaves " +
                 megabytes(free.bytes));
  }
  if (static_cast<std::uint64_t>(entries) <= kMostPackedEntries) return {};
  return fault("has more entries than the limit of " + std::to_string(kMostPackedEntries));
}

void refuse_curved_member(const ProblemData& problem, Index cone, Index row) {
  throw Error(ErrorKind::invalid_argument, problem.describe_owner(row) + " is in cone " +
                                               std::to_string(cone) +
                                               " but is not linear; the rows of a cone must be linear");
}

void require_linear_cone_rows(const ProblemData& problem) {
  const bool has_terms = !problem.separable.empty() || !problem.functions.empty() || !problem.squares.empty();
  const Array<char> curved = has_terms && !problem.cones.empty() ? curved_rows(problem) : Array<char>();
  const auto is_curved = [&](Index row) {
    return has_terms ? curved[row] != 0 : !problem.row_quadratic[row].empty();
  };
  for (Index k = 0; k < length(problem.cones); ++k) {
    for (const Index member : problem.cones[k].members) {
      if (problem.cones[k].on_rows && is_curved(member)) refuse_curved_member(problem, k, member);
    }
  }
}

}  // namespace innerpath::core
