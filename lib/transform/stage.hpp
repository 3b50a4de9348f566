#pragma once

#include "model/draft.hpp"
#include "model/point.hpp"

namespace innerpath::core {

/// A shift of the problem's limit or cone entry `source` is `coefficient` times as large a shift of `target`.
/// Each counts the stacked limits first, then the cones' entries.
struct Link {
  Index target;
  Index source;
  double coefficient;
};

/// One change of a Draft, which the constructor makes, and how to carry a point across it. A stage knows
/// nothing of the others. It judges nothing either: a fault in one can cost an answer, but not falsify it.
class Stage : public ArenaAllocated {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  /// Takes a starting point down. An empty part stays empty.
  virtual void forward(Point& point) const = 0;
  /// Brings a claim back up.
  virtual void back(Point& point, Claim claim) const = 0;
  /// Moves the links' targets down, for the derivatives of a solution. Those are taken without presolve.
  virtual void carry(Array<Link>& /*links*/) const {}
  /// Duals that may prove the draft infeasible as the stage found it, or null.
  virtual const Point* contradiction() const { return nullptr; }
};

}  // namespace innerpath::core
