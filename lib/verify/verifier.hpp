#pragma once

#include "verify/infeasibility.hpp"
#include "verify/optimality.hpp"
#include "verify/ray.hpp"

namespace innerpath::core {

/// The source of every verdict and bound. A check cleans the claim in place, and judges what it leaves.
class Verifier {
 public:
  /// `problem` is the caller's, and `cones` are its. Both must outlive it unchanged.
  Verifier(const ProblemData& problem, const ConeList& cones, Tolerances tolerances)
      : functions_(problem, cones, tolerances.relative),
        optimality_(functions_, tolerances),
        infeasibility_(functions_),
        ray_(functions_) {}
  Verifier(const Verifier&) = delete;
  Verifier& operator=(const Verifier&) = delete;

  const ProblemData& problem() const { return functions_.problem; }
  /// At the x of the last check of a point or a certificate.
  const Linearisation& functions() const { return functions_; }

  Optimality check_optimality(Point& answer) { return optimality_.run(answer); }
  /// Of the duals, with the curved rows' tangents at x.
  bool proves_infeasible(Point& answer, Margin margin) { return infeasibility_.run(answer, margin); }
  /// The rows and bounds that carry most of that proof.
  std::string name_conflict() const { return infeasibility_.name_conflict(); }
  /// The problem is unbounded if it has a feasible point too.
  bool is_ray(MutableView direction) { return ray_.run(direction); }
  /// Checks a claim that has passed on another form of the problem, with these `errors`. They become the
  /// worse of the two forms', which is all that decides an optimum. False if a certificate or a ray fails
  /// here.
  bool confirms(Claim claim, Point& answer, MutableView ray, Optimality& errors);

 private:
  Linearisation functions_;
  OptimalityCheck optimality_;
  InfeasibilityCheck infeasibility_;
  RayCheck ray_;
};

}  // namespace innerpath::core
