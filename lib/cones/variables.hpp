#pragma once

#include "model/iterate.hpp"
#include "model/sides.hpp"

namespace innerpath::core {

/// The point of an infeasible-start primal-dual method. Slacks and multipliers have one entry for each Side,
/// and lie inside their cones. A slack need not equal the distance to its limit.
struct Variables {
  Variables(const Program& program, Index sides)
      : iterate(program), slack(sides, 1.0), multiplier(sides, 1.0) {}

  Iterate iterate;
  Vector slack;
  Vector multiplier;
};

struct StepLengths {
  double primal;
  double dual;
  Index primal_blocker = -1;  // the first side of the cone whose boundary is met there, if any
  Index dual_blocker = -1;
};

inline double shorter(StepLengths step) {
  return std::min(step.primal, step.dual);
}

/// How far a direction can be followed, and what that does to the complementarity s'z.
struct Reach {
  double change_after(StepLengths step) const {
    return step.dual * s_dz +
           step.primal * (ds_z + step.dual * ds_dz - step.primal * (curvature_z + step.dual * curvature_dz));
  }

  /// Of two sets of cones together.
  friend Reach join(Reach a, const Reach& b) {
    if (b.boundary.primal < a.boundary.primal)
      a.boundary = {b.boundary.primal, a.boundary.dual, b.boundary.primal_blocker, a.boundary.dual_blocker};
    if (b.boundary.dual < a.boundary.dual)
      a.boundary = {a.boundary.primal, b.boundary.dual, a.boundary.primal_blocker, b.boundary.dual_blocker};
    for (const auto sum : {&Reach::ds_z, &Reach::s_dz, &Reach::ds_dz, &Reach::curvature_z,
                           &Reach::curvature_dz, &Reach::hidden_dual_step})
      a.*sum += b.*sum;
    return a;
  }

  StepLengths boundary;
  double ds_z = 0;
  double s_dz = 0;
  double ds_dz = 0;
  double curvature_z = 0;
  double curvature_dz = 0;
  /// The residuals times the steps, as far as a Direction does not show that: dx times the Q h that quadratic
  /// rows add to the dual residual, and the part of the steps that semidefinite cones keep scaled.
  double hidden_dual_step = 0;
};

/// A Newton direction, with the right side that gave it.
struct Direction {
  Direction(const Program& program, Index sides, std::size_t own_values)
      : target(sides),
        right(program.size()),
        solution(program.size()),
        slack(sides),
        multiplier(sides),
        curvature(sides),
        own(own_values) {}

  /// The right side of the linearised complementarity. On a half-line it is the wanted value of
  /// multiplier * d_slack + slack * d_multiplier, and in a cone the sum of the two scaled steps.
  Vector target;
  Buffer<double> right;     // of the Newton system
  Buffer<double> solution;  // [dx; -dy]
  Vector slack;
  Vector multiplier;
  Vector curvature;    // dx' H dx / 2 of each side's row
  Buffer<double> own;  // what the blocks keep beside these
  // As its Target had them.
  double residuals = 1;
  double longest = 2;
  Reach reach{};
};

/// The slacks and multipliers along a direction. A loop that holds one by value can be vectorised.
class Path {
 public:
  Path(const Variables& variables, const Direction& direction)
      : slack_(variables.slack.data()),
        multiplier_(variables.multiplier.data()),
        d_slack_(direction.slack.data()),
        d_multiplier_(direction.multiplier.data()),
        curvature_(direction.curvature.data()) {}

  /// A step t along a curved row changes its slack by t d_slack - t^2 curvature, so that it leaves 1 - t of
  /// the row's residual.
  double slack(Index k, double step) const { return slack_[k] + step * (d_slack_[k] - step * curvature_[k]); }
  double multiplier(Index k, double step) const { return multiplier_[k] + step * d_multiplier_[k]; }
  double product(Index k, StepLengths step) const { return slack(k, step.primal) * multiplier(k, step.dual); }

 private:
  const double* slack_;
  const double* multiplier_;
  const double* d_slack_;
  const double* d_multiplier_;
  const double* curvature_;
};

}  // namespace innerpath::core
