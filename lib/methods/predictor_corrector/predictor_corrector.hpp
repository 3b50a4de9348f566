#pragma once

#include "methods/predictor_corrector/self_dual.hpp"

namespace innerpath::core {

/// When the steps are those of the self-dual embedding.
enum class Embedding {
  /// After a few short steps in a row. Until then, separate primal and dual steps are longer and cheaper.
  when_needed,
  always,
};

/// Mehrotra's predictor-corrector (1992) with Gondzio's centrality correctors (1996), over any cones.
class PredictorCorrector final : public Strategy {
 public:
  explicit PredictorCorrector(const Context& context, Embedding embedding = Embedding::when_needed,
                              Goal goal = Goal::objective);

  Progress start(const Point& guess) override;
  Progress step() override;
  const Iterate& iterate() const override { return point_.iterate(); }
  MethodReport report() const override { return report_; }

 private:
  double take_plain_step();
  void find_least_barrier();
  void choose_steps();
  void predict();
  double centre() const;
  void correct(double barrier);
  void correct_centrality(double barrier);
  StepLengths step_lengths() const;

  bool is_start_too_small() const;
  void solve(Direction& direction, Target target);
  void refine(Direction& direction);
  StepLengths usable(StepLengths step) const;
  StepLengths step_of(const Direction& direction) const { return usable(direction.reach.boundary); }

  PrimalDual point_;
  Direction best_;
  Direction trial_;  // first the affine direction
  StepLengths affine_step_{0, 0};
  SelfDual self_dual_;
  bool is_embedded_;
  int most_correctors_;  // the more solves a factorisation is worth, the more
  bool is_factor_poor_ = false;
  double least_barrier_ = 0;
  double dual_residual_ = 0;      // before the last step
  double residual_at_entry_ = 0;  // to the embedding
  int rests_ = 0;
  int unchecked_steps_ = 0;
  int short_steps_ = 0;
  MethodReport report_;
};

}  // namespace innerpath::core
