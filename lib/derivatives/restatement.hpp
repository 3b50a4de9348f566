#pragma once

#include "derivatives/data_products.hpp"
#include "solver/outcome.hpp"
#include "solver/workspace.hpp"

namespace innerpath::core {

/// A problem taken down the stages, with the linear map that takes a Perturbation there. The transposed map
/// brings x and the duals back. All of it is in the draft's units, and in the Program's order.
class Restatement {
 public:
  /// `given` must outlive it, and `workspace` be left alone. Throws Error if `outcome` has another problem's
  /// sizes.
  Restatement(const ProblemData& given, const Outcome& outcome, Workspace& workspace,
              const Settings& settings);
  Restatement(const Restatement&) = delete;
  Restatement& operator=(const Restatement&) = delete;

  const Program& program() const { return stages_.program(); }
  /// [x; row duals] of the Program, in its own units.
  const Vector& solution() const { return solution_; }

  /// Completes the map at the solution of the Program, and writes that of the given problem. `unit` is one
  /// over the size of each variable. Returns a quadratic row that is at the apex of its cone, if there is
  /// one.
  std::optional<Index> linearise(View x, View duals, View unit, Perturbation& solution);

  void restate(const Perturbation& perturbation, MutableView tilt, MutableView shift) const;
  void restore(View x, View duals, Perturbation& response) const;

  /// For each shift of the given problem, its largest effect on a stacked entry of the Program times its
  /// `unit`.
  Perturbation largest_effects(View unit) const;
  /// The given constraint from which a stacked entry of the Program comes, for a message.
  std::string describe(Index k) const;

 private:
  Index limits() const { return given_.variables() + given_.rows(); }
  template <class Parts>
  auto& source_in(Parts& parts, const Link& link) const {
    return link.source < limits() ? parts.limits[link.source] : parts.cones[link.source - limits()];
  }

  std::optional<Index> link_recognised_rows(View x, View unit, Array<Link>& tilts);

  const ProblemData& given_;
  ConeList cones_;
  const Stages& stages_;
  Vector solution_;
  Array<Link> shifts_;
  Array<Link> tilts_;
};

}  // namespace innerpath::core
