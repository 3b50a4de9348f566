#pragma once

#include <string>

#include "verify/cancellation.hpp"
#include "verify/linearisation.hpp"

namespace innerpath::core {

/// How firm a contradiction must be.
enum class Margin {
  rounding,  // no point is feasible
  data,      // nor would one be, if the limits had been printed to more than twelve digits
};

/// Farkas' lemma on the rows' tangent planes at x, which convex rows lie behind.
class InfeasibilityCheck {
 public:
  /// `point` must outlive it.
  explicit InfeasibilityCheck(Linearisation& point) : point_(point), problem_(point.problem) {}

  /// Cleans the duals, chooses the bound duals anew, and says whether they are a
  /// proof.
  bool run(Point& answer, Margin margin);
  /// The rows and bounds that carry most of the last contradiction.
  std::string name_conflict() const;

 private:
  /// The sum of duals times limits, and the magnitudes of its terms.
  struct Contradiction {
    double value = 0;
    double terms = 0;
  };

  void list_sums(const Point& answer);
  Contradiction contradiction(View x);
  bool is_steep(double contradiction) const;
  bool is_proof(Point& answer, Margin margin);

  Linearisation& point_;
  const ProblemData& problem_;
  Cancellation columns_;  // J'y, with the duals of the cones on variables
  Vector duals_;          // of the rows' limits, then of the cones
  Vector weight_;

  Vector share_;  // stacked
};

}  // namespace innerpath::core
