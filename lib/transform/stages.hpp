#pragma once

#include <memory>

#include "transform/presolve.hpp"
#include "transform/scaling.hpp"

namespace innerpath::core {

/// How a problem is to become a Program.
struct StageOptions : ScalingOptions {
  Presolving presolving = Presolving::keeping_pattern;
  Vector balancing_point{};  // for the exponential cones; or empty
};

/// The way from a problem down to the Program that the methods solve, and back.
class Stages {
 public:
  /// `problem` has no crossed limits, and must outlive it. `cones` are the problem's.
  Stages(const ProblemData& problem, const ConeList& cones, const StageOptions& options);

  const Program& program() const { return *program_; }
  /// True if presolve has changed the pattern, in a way that depends on the values.
  bool is_reduced() const { return is_reduced_; }

  /// From the problem to the Program. Not if it is reduced.
  Point forward(Point point) const;
  /// From the Program to the problem.
  void back(const Point& point, Claim claim, Point& out) const;
  /// How shifts of the problem's limits and cones reach the Program, in the units of the draft.
  Array<Link> links() const;
  /// Writes the certificate of infeasibility that a stage has found. False if none has.
  bool find_contradiction(Point& out) const;

 private:
  template <class Kind, class... Arguments>
  Kind& push(Arguments&&... arguments);

  Array<std::unique_ptr<Stage>> stack_;
  const Program* program_ = nullptr;
  Index sources_;  // the problem's limits and cone entries
  bool is_reduced_ = false;
};

}  // namespace innerpath::core
