#include "api/numbering.hpp"

namespace innerpath::core {

Serials Serials::keeping(const Indices& kept, Index count) const {
  if (length(kept) == count) return *this;
  Serials left;
  for (const Index k : kept) left.first_.push_back(of(k));
  left.next_ = of(count);
  return left;
}

Indices Serials::places_in(const Serials& earlier, Index earlier_count, Index count) const {
  Indices places(count, -1);
  for (Index k = 0, place = 0; k < count; ++k) {
    while (place < earlier_count && earlier.of(place) < of(k)) ++place;
    if (place < earlier_count && earlier.of(place) == of(k)) places[k] = place;
  }
  return places;
}

}  // namespace innerpath::core
