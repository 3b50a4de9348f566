#pragma once

#include <memory>

#include "transform/presolve.hpp"
#include "transform/scaling.hpp"

namespace innerpath::core {

/// How a problem is to become a Program.
struct StageOptions : ScalingOptions {
  Presolving presolving = Presolving::keeping_pattern;
  bool may_form_gram = false;   // F'F, which can lose digits
  bool may_split_cones = true;  // semidefinite ones, by their zeros
  bool drops_costs = false;     // in a search for any feasible point
  Vector balancing_point{};     // for the exponential cones; or empty
  bool may_resume = false;      // the answer may then depend on earlier solves, as it does in a warm start

  /// True if the Program depends on the problem alone.
  bool is_plain() const {
    return equilibrates && !keeps_fixed_variables && !drops_costs && point.empty() && balancing_point.empty();
  }
};

/// The way from a problem down to the Program that the methods solve, and back.
class Stages {
 public:
  /// What later stages of the same matrices can take over, if both are plain and neither is reduced.
  struct Remains {
    ScaledProgram::Remains program;
    bool needs_presolve;
  };

  /// `problem` has no crossed limits, and must outlive it. `cones` are the problem's.
  Stages(const ProblemData& problem, const ConeList& cones, const StageOptions& options,
         Remains* last = nullptr);
  Remains dismantle() && { return {std::move(*scaled_).dismantle(), needs_presolve_}; }

  const Program& program() const { return scaled_->program(); }
  /// True if the Program has the layout and the scaled matrices of the last.
  bool is_resumed() const { return scaled_->is_resumed(); }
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
  ScaledProgram* scaled_ = nullptr;
  Index sources_;  // the problem's limits and cone entries
  bool is_reduced_ = false;
  bool needs_presolve_ = true;
};

}  // namespace innerpath::core
