#pragma once

#include "methods/primal_dual/primal_dual.hpp"
#include "solver/best_point.hpp"
#include "solver/monitor.hpp"
#include "transform/stages.hpp"
#include "verify/verifier.hpp"

namespace innerpath::core {

/// What the verifier has last looked at, in the caller's terms.
struct Findings {
  Point answer;
  Optimality errors;  // of the answer, unless that is a certificate
  Vector ray;
  Vector feasible_x;  // empty until one is known
  // Bounds on the optimum, as of a minimisation: the method's, and the best of the checked points'.
  double claimed_bound = -kInfinity;
  double proved_bound = -kInfinity;
};

/// Decides when a run ends. From the residuals it tells when a claim is worth taking to the verifier, which
/// alone can accept it, and when progress has ended.
class StoppingRule {
 public:
  /// All must outlive it. A run has stalled after `patience` iterations without progress.
  StoppingRule(const Stages& stages, NewtonSystem& system, const MethodSettings& settings, Verifier& verifier,
               Findings& findings, Goal goal, int patience);
  StoppingRule(const StoppingRule&) = delete;
  StoppingRule& operator=(const StoppingRule&) = delete;

  /// For the strategy that it is to judge.
  const Context& context() const { return context_; }

  std::optional<End> judge(const Iterate& iterate, const MethodReport& report);
  /// Of the last iterate. The errors are null unless the verifier has seen it.
  const Errors* checked() const { return is_checked_ ? &findings_.errors : nullptr; }
  Merit merit() const { return merit_; }

  /// Takes a point of the Program to the verifier.
  const Optimality& check(const Point& point);
  /// The end of a run whose last point has passed that check.
  End accept_optimum() { return hides_ray() ? End::ray : End::optimal; }

 private:
  Errors estimate(const Iterate& iterate);
  bool proves_feasible(const Iterate& iterate);
  bool proves_infeasible(const Iterate& iterate, const MethodReport& report);
  bool has_quadratics_alone() const;
  bool is_ray(const Point& direction);
  bool hides_ray();
  bool proves_ray(const Iterate& iterate);
  bool has_stalled(const Iterate& iterate, const MethodReport& report, const Errors& errors);

  const Stages& stages_;
  const Program& program_;
  Verifier& verifier_;
  Findings& findings_;
  Goal goal_;
  Tolerances tolerances_;
  double least_objective_ = 1;
  const Context context_;
  double largest_cost_;

  bool is_checked_ = false;
  bool has_waited_ = false;  // for a more central optimum
  Merit merit_;
  Point first_feasible_;
  Point scratch_;
  Vector previous_x_;
  double previous_excess_ = kInfinity;
  double previous_objective_ = kInfinity;
  double promising_share_;  // of the duals, that a certificate may leave uncancelled

  int patience_;
  int idle_iterations_ = 0;
  Errors marks_{kInfinity, kInfinity, kInfinity};  // the lowest errors that counted as progress
  double closed_gap_mark_ = kInfinity;  // that of the gap itself, once the barrier no longer stands for it
  double excess_mark_ = kInfinity;
  double dual_mark_ = 0;
};

}  // namespace innerpath::core
