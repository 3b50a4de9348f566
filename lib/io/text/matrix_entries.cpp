#include "io/text/matrix_entries.hpp"

#include <numbers>
#include <numeric>

#include "io/text/cone_rules.hpp"
#include "io/text/words.hpp"
#include "linalg/packed.hpp"

namespace innerpath::core {

void PackedMatrices::declare(const LineReader& lines, Index order, Index others) {
  if (order == 0) lines.fail("a matrix must have an order of at least 1");
  const std::int64_t entries = packed_size(order) + size() + others;
  // Asking the system takes long, and a file may have very many small blocks.
  if (entries > next_check_) {
    if (const std::string fault = block_memory_fault(order, entries); !fault.empty())
      lines.fail(fault, ErrorKind::too_large);
    next_check_ = entries + entries / 16;
  }
  orders_.push_back(order);
  starts_.push_back(static_cast<Index>(entries - others));
}

PackedMatrices::Packed PackedMatrices::pack(const LineReader& lines, Index matrix, Index i, Index j,
                                            double value) const {
  if (i != j) value *= std::numbers::sqrt2;
  if (!std::isfinite(value)) lines.fail("a coefficient is infinite");
  return {starts_[matrix] + packed_place(order(matrix), std::max(i, j), std::min(i, j)), value};
}

void PackedMatrices::add_cones(ProblemData& problem, bool on_rows, View offsets) const {
  const Index first = (on_rows ? problem.rows() : problem.variables()) - size();
  for (Index k = 0; k < count(); ++k) {
    Cone cone{ConeKind::semidefinite, on_rows, Indices(starts_[k + 1] - starts_[k]),
              Vector(offsets.begin() + starts_[k], offsets.begin() + starts_[k + 1]), Vector()};
    std::iota(cone.members.begin(), cone.members.end(), first + starts_[k]);
    problem.cones.push_back(std::move(cone));
  }
}

double listed_entry(Index i, Index j, double packed) {
  if (i == j) return packed;
  // The product and the quotient both round, so the entry may be a neighbour of the quotient.
  const double quotient = packed / std::numbers::sqrt2;
  const auto packs = [&](double entry) { return entry * std::numbers::sqrt2 == packed; };
  for (const double side : {-kInfinity, kInfinity}) {
    const double neighbour = std::nextafter(quotient, side);
    if (packs(neighbour) &&
        (!packs(quotient) || number_text(neighbour).size() < number_text(quotient).size()))
      return neighbour;
  }
  return quotient;
}

}  // namespace innerpath::core
