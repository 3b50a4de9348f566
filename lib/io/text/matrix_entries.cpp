#include "io/text/matrix_entries.hpp"

#include <numbers>

#include "io/text/size_limits.hpp"
#include "io/text/words.hpp"
#include "linalg/host_limits.hpp"
#include "linalg/packed.hpp"

namespace innerpath::core {

void PackedMatrices::declare(const LineReader& lines, Index order, Index others) {
  if (order == 0) lines.fail("a matrix must have an order of at least 1");
  const std::int64_t entries = packed_size(order) + size() + others;
  const double bytes = kBytesPerPackedEntry * static_cast<double>(entries);
  const auto refuse = [&](const std::string& cause) {
    lines.fail("a semidefinite block of order " + std::to_string(order) + " is too large: " +
                   (entries > packed_size(order) ? "with those before it, it " : "it ") + cause,
               ErrorKind::too_large);
  };
  if (bytes > std::max(room_, kBytesThatAlwaysFit)) {
    const FreeMemory free = free_memory();
    room_ = free.bytes;
    if (bytes > room_) {
      refuse("needs about " + megabytes(bytes) + " of memory, but " + free.limit + " has " +
             megabytes(room_) + " free");
    }
  }
  if (static_cast<std::uint64_t>(entries) > kMostPackedEntries)
    refuse("has more entries than the limit of " + std::to_string(kMostPackedEntries));
  orders_.push_back(order);
  starts_.push_back(static_cast<Index>(entries - others));
}

PackedMatrices::Packed PackedMatrices::pack(const LineReader& lines, Index matrix, Index i, Index j,
                                            double value) const {
  if (i != j) value *= std::numbers::sqrt2;
  if (!std::isfinite(value)) lines.fail("a coefficient is infinite");
  return {first(matrix) + packed_place(order(matrix), std::max(i, j), std::min(i, j)), value};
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
