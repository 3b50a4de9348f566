#pragma once

#include "methods/lagrangian_bound.hpp"
#include "methods/primal/dual_bound.hpp"
#include "methods/primal/phase_one.hpp"
#include "methods/primal/stepper.hpp"

namespace innerpath::core {

/// What the three primal methods do alike: find a strictly feasible start, keep the bounds on the optimum,
/// and settle on one central point once the gap is within the tolerance.
class PrimalMethod : public Strategy {
 public:
  Progress start(const Point& guess) final;
  Progress step() final;
  const Iterate& iterate() const final { return is_inside_ ? point_.iterate() : phase_one_.iterate(); }
  MethodReport report() const final { return report_; }
  /// These two are what a step works on, once phase one has ended.
  const FeasibleSet& feasible_set() const { return set_; }
  const Potential& potential() const { return potential_; }

 protected:
  explicit PrimalMethod(const Context& context);

  /// That of f - level in the multiplicative barrier.
  virtual double exponent() const = 0;
  /// Called at the first interior point, once the potential has its first level.
  virtual void begin() {}
  /// One iteration, with plane() ready: a new level, a step, or both.
  virtual void advance() = 0;

  bool is_textbook() const { return context_.settings.steps == Steps::textbook; }
  /// With textbook steps, throws Error(not_applicable) unless `holds`.
  void require(bool holds, std::string_view what) const;
  // The caller's values, in the program's units. Long steps find their own, which cannot be wrong.
  std::optional<double> optimal_value() const { return in_program_units(context_.settings.optimal_value); }
  std::optional<double> lower_bound() const { return in_program_units(context_.settings.lower_bound); }
  /// The optimal value if it is given, else the lower bound, else -infinity.
  double given_bound() const { return optimal_value().value_or(lower_bound().value_or(-kInfinity)); }
  std::optional<double> harmonic_constant() const;

  /// m, the number of inequalities.
  double count() const { return set_.count(); }
  double objective() const { return point_.objective(); }
  const NewtonPlane& plane() const { return model_.plane(); }
  /// Whether the point is near enough to the centre for a long step to the next.
  bool is_roughly_centred() const;
  /// That, and a perturbed set has kept pace.
  bool may_lower_mu() const;
  /// Whether mu is as small as the tolerance asks. A paper's algorithm has then stopped, and the remaining
  /// steps sharpen the multipliers.
  bool is_finishing() const { return potential_.mu(objective()) <= finest_mu_; }

  /// The gap that the caller accepts.
  double tolerance() const;
  /// The best value that is known or thought to lie below the optimum, the present dual bound included.
  double best_bound();
  void prove(double bound) { report_.lower_bound = std::max(report_.lower_bound, bound); }
  void set_level(double level);
  void keep_mu_above(double floor);
  /// For long steps: keeps the level a little below the best bound, and raises it only near the centre.
  void follow_bound();

  /// By `textbook_rule` while a paper's algorithm runs, and as a long step otherwise.
  void search(const PlaneDirection& direction, SearchRule textbook_rule = kExactSearch);
  void move(const PlaneDirection& direction, double step) { count_step(stepper_.move(direction, step)); }

  const Context context_;
  FeasibleSet set_;
  InteriorPoint point_;
  NewtonModel model_;
  Potential potential_;
  MethodReport report_;

 private:
  std::optional<double> in_program_units(std::optional<double> value) const;
  bool place(View x, View duals);
  Progress step_outside();
  bool enter_perturbed_set();
  double scheduled_tau() const;
  /// `mu` is that of a central point nearby.
  void enter(double mu);
  void update_potential();
  Progress judge_finish();
  Progress judge(const MethodReport& before) const;
  void count_step(double step);
  [[noreturn]] void reject_given_value(std::string_view reason) const;

  Stepper stepper_;
  PhaseOne phase_one_;
  DualBound dual_bound_;
  LagrangianBound lagrangian_bound_;
  Vector offset_;
  bool is_inside_ = false;
  double first_size_ = 0;  // of x, before phase one can carry it off along a level set
  double first_mu_ = 0;
  double final_tau_ = 1;
  double estimate_ = -kInfinity;  // the best dual bound, proved or not, that f has not passed
  double mu_floor_ = 0;           // the method's own
  double finest_mu_ = 0;          // from the tolerance
  double last_decrement_ = kInfinity;
  int finishing_steps_ = 0;
  int tightenings_ = 0;
};

}  // namespace innerpath::core
