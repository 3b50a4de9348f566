#pragma once

#include <array>
#include <optional>

#include "methods/primal/interior_point.hpp"
#include "methods/primal/potential.hpp"

namespace innerpath::core {

/// The points origin + t d + t^2 e. It is a ray unless a second-order correction e follows the curved rows.
struct Arc {
  const InteriorPoint& origin;
  View change;        // d, and the slopes of the rows and the objective along it
  View correction;    // the same for e; empty on a ray
  View second_order;  // d' H d / 2 for each function

  void locate(double step, MutableView x) const;
};

struct SearchRule {
  double kept;       // the share of its slack that each side must retain
  double tolerance;  // on the step, and on the slope as a share of the first
  bool on_arc;       // otherwise the search is on a ray
};

/// The one that the papers' proofs assume.
inline constexpr SearchRule kExactSearch{.kept = 0, .tolerance = 1e-6, .on_arc = false};
/// After a deep cut of mu, an exact search runs so close to curved rows that later steps creep along them.
/// These two stop short of that, and an arc may go closer than a ray.
inline constexpr SearchRule kGuardedSearch{.kept = 0.1, .tolerance = 1e-6, .on_arc = false};
inline constexpr SearchRule kLongSearch{.kept = 0.05, .tolerance = 1e-2, .on_arc = true};

/// Minimises a potential along an arc. On a quadratic program every function is a polynomial in the step,
/// so trials cost no evaluation.
class LineSearch {
 public:
  /// `set` must outlive it.
  explicit LineSearch(const FeasibleSet& set);

  /// The best step, or 0 if none descends. `guess` is the step that Newton's model expects.
  double minimise(const Arc& arc, const Potential& potential, SearchRule rule, double guess);

 private:
  struct Quartic {
    std::array<double, 5> coefficient;

    Derivatives at(double t) const;
  };

  /// The potential at one step.
  struct Probe {
    double mu;
    double slope;
    double curvature;

    bool is_flat_beside(const Probe& start, double tolerance) const;
  };

  void expand(const Arc& arc);
  Quartic expansion(const Arc& arc, Index entry, double value, double sign) const;
  bool evaluate(const Arc& arc, double step);
  std::optional<Probe> probe(const Arc& arc, const Potential& potential, double kept, double step);

  const FeasibleSet& set_;
  const Program& program_;
  const Array<Side>& sides_;
  std::vector<Quartic> slack_;
  Quartic objective_{};
  Iterate point_;
  Vector tangent_;  // and the slopes along it, at point_
  Vector cross_;    // d' H e and e' H e / 2, for each function
  Vector second_order_;
};

}  // namespace innerpath::core
