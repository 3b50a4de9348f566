#pragma once

#include "verify/cancellation.hpp"
#include "verify/linearisation.hpp"

namespace innerpath::core {

/// Checks that the objective improves without end along a direction, and that no limit or cone ever blocks
/// it.
class RayCheck {
 public:
  /// `point` must outlive it.
  explicit RayCheck(Linearisation& point)
      : point_(point), problem_(point.problem), limits_(point.limits), cones_(point.cones) {}

  /// Cleans the direction, and says whether it is a ray.
  bool run(MutableView ray);

 private:
  void list_sums();
  void drop_blocked_entries(MutableView ray) const;
  double gain(View ray) const;
  void drop_entry(const ConeList::Entry& entry, MutableView ray) const;
  bool drop_hidden_entries(const ConeList::Item& cone, MutableView ray) const;
  bool is_steep(View ray);
  void note_tangents(const ConeList::Item& cone);
  bool stays_in_cones(MutableView ray);
  bool is_proof(MutableView ray);

  Linearisation& point_;
  const ProblemData& problem_;
  const Limits& limits_;
  const ConeList& cones_;
  Cancellation rows_;  // A d, then each Q d
  Index sums_ = -1;    // until they are listed
  Vector entries_;     // of one cone
  Vector room_;
  Array<std::pair<Index, double>>
      tangents_;  // the members of cones whose boundaries the ray runs along, with sizes
};

}  // namespace innerpath::core
