#include "methods/primal/primal_method.hpp"

#include <utility>

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

// A start's equalities may be off by this share of the size of x.
constexpr double kStartingResidual = 1e-9;
// Long steps perturb the limits once phase one has a slack this thin, relative to its limit. The perturbation
// ends at this share of the levels: small, since large multipliers may price it, but far enough above their
// rounding for a slack to keep some digits.
constexpr double kThinInterior = 1e-6;
constexpr double kFinalPerturbation = 1e-12;
// mu waits while tau is this multiple of its schedule: next to the boundary, x could no longer follow tau.
constexpr double kMostLag = 10;

// Roughly centred: the squared decrement is at most this much, plus this much for each side, and no slack
// changes by so large a share that its multiplier turns negative.
constexpr double kCentredDecrement = 0.5;
constexpr double kCentredDecrementPerSide = 0.05;
constexpr double kCentredChange = 0.9;
// A long step's level stays this share of the gap below the bound: at the optimum, it jams against curved
// rows. And one new level lowers mu by this factor at most.
constexpr double kLevelMargin = 0.1;
constexpr double kSteepestFall = 0.01;

// The last central point has this share of the tolerance as its gap.
constexpr double kGapShare = 0.5;
// No gap is asked for below this share of the objective, where rounding hides it.
constexpr double kFinestGap = 100 * kEpsilon;
// The multipliers get no better past this decrement, or after this many steps towards that point.
constexpr double kConverged = 1e-5;
constexpr double kQuadratic = 0.1;
constexpr int kMostFinishingSteps = 20;
// If they do not pass the caller's test even so, mu falls by this factor, this many times at most.
constexpr double kTightening = 0.1;
constexpr int kMostTightenings = 6;

}  // namespace

PrimalMethod::PrimalMethod(const Context& context)
    : context_(context),
      set_(context.program),
      point_(set_),
      model_(context, point_),
      stepper_(set_, point_, model_),
      phase_one_(context),
      dual_bound_(context.program),
      lagrangian_bound_(context.program),
      offset_(context.program.size()) {
  require(count() > 0, "an inequality or a bound");
  require(optimal_value() || lower_bound(), "the optimal value or a lower bound");
}

void PrimalMethod::require(bool holds, std::string_view what) const {
  if (!holds && is_textbook()) refuse_textbook(context_.settings, what);
}

void PrimalMethod::reject_given_value(std::string_view reason) const {
  throw Error(ErrorKind::invalid_argument, std::string("the given ") +
                                               (optimal_value() ? "optimal value" : "lower bound") +
                                               " is wrong: " + std::string(reason));
}

std::optional<double> PrimalMethod::in_program_units(std::optional<double> value) const {
  if (!value) return std::nullopt;
  return *value * context_.program.scaling().function.back();
}

std::optional<double> PrimalMethod::harmonic_constant() const {
  return context_.program.is_quadratic() ? context_.settings.harmonic_constant.value_or(1)
                                         : context_.settings.harmonic_constant;
}

double PrimalMethod::tolerance() const {
  const double f = objective();
  const double constant = context_.program.problem().constant * context_.program.scaling().function.back();
  return std::max(gap_tolerance_at(context_, f), kFinestGap * (std::abs(f) + std::abs(constant) + kEpsilon));
}

Progress PrimalMethod::start(const Point& guess) {
  if (guess.x.empty() || !place(guess.x, guess.duals)) {
    const Progress progress = phase_one_.start(guess.x);
    first_size_ = largest(phase_one_.iterate().x);
    return progress;
  }
  first_size_ = largest(guess.x);
  enter(mu_at_scale(context_.program, point_.iterate(), count()));
  return Progress::moved;
}

/// False unless x is strictly feasible.
bool PrimalMethod::place(View x, View duals) {
  if (!point_.move_to(x)) return false;
  const double allowed = kStartingResidual * (1 + largest(x));
  for (const Index k : set_.equalities()) {
    if (std::abs(point_.residual(k)) > allowed) return false;
  }
  point_.set_duals(duals);
  return true;
}

Progress PrimalMethod::step_outside() {
  const Progress progress = phase_one_.step();
  report_.step_length = phase_one_.step_length();
  report_.barrier = phase_one_.mu();
  const Iterate& point = phase_one_.iterate();
  if (progress == Progress::moved && phase_one_.has_arrived() && place(point.x, point.duals)) {
    enter(phase_one_.mu());
  } else if (!is_textbook() && (progress != Progress::moved || phase_one_.is_stuck() ||
                                phase_one_.thinnest_slack() < kThinInterior)) {
    return enter_perturbed_set() ? Progress::moved : Progress::stalled;
  }
  return progress;
}

/// Phase one's point is interior to the set whose limits are off by its residuals.
bool PrimalMethod::enter_perturbed_set() {
  phase_one_.find_offset(offset_);
  set_.perturb(offset_);
  if (!place(phase_one_.iterate().x, phase_one_.iterate().duals)) return false;
  for (Index k = 0; k < length(offset_); ++k) {
    final_tau_ = std::min(
        final_tau_, kFinalPerturbation * (1 + std::abs(point_.iterate().activity(k))) / std::abs(offset_[k]));
  }
  enter(phase_one_.mu());
  return true;
}

/// tau falls as a power of mu, so that both arrive together. After that it falls faster.
double PrimalMethod::scheduled_tau() const {
  if (is_finishing()) return final_tau_ * std::pow(kTightening, 2 * tightenings_);
  const double way = std::log(first_mu_ / potential_.mu(objective())) / std::log(first_mu_ / finest_mu_);
  return std::pow(final_tau_, std::clamp(way, 0.0, 1.0));
}

void PrimalMethod::enter(double mu) {
  is_inside_ = true;
  first_mu_ = mu;
  potential_.exponent = exponent();
  if (is_textbook()) {
    potential_.level = given_bound();
  } else {
    // No bound is known until a centre has been reached, so mu waits for that.
    potential_.level = objective() - potential_.exponent * mu;
    mu_floor_ = mu;
    set_.truncate_barrier(first_size_, point_.slack());
  }
  begin();
  update_potential();
}

Progress PrimalMethod::step() {
  report_.in_phase_one = !is_inside_;
  if (!is_inside_) return step_outside();
  const bool was_finishing = is_finishing();
  if (was_finishing) model_.thaw();
  if (!model_.linearise(potential_.mu(objective()))) return Progress::stalled;
  report_.barrier = plane().mu;
  report_.step_length = 0;
  if (was_finishing) best_bound();
  const MethodReport before = report_;
  advance();
  if (!harmonic_constant()) prove(lagrangian_bound_.at(point_.iterate()));
  update_potential();
  return was_finishing ? judge_finish() : judge(before);
}

/// Brings up to date all that depends on the objective's new value.
void PrimalMethod::update_potential() {
  const double f = objective();
  if (is_textbook() && f < given_bound() - tolerance()) reject_given_value("a feasible point does better");
  if (f < estimate_) estimate_ = -kInfinity;
  finest_mu_ = kGapShare * std::pow(kTightening, tightenings_) * tolerance() / std::max(1.0, count());
  keep_mu_above(mu_floor_);
  // A level that f has passed was no bound. It goes as far below f again.
  if (f < potential_.level && !is_finishing()) {
    set_level(f - std::max(potential_.level - f, potential_.exponent * plane().mu));
  }
  report_.potential = potential_.value(f) + point_.barrier();
}

Progress PrimalMethod::judge_finish() {
  // Newton's method converges quadratically there, so a decrement that fails to halve is rounding.
  const double decrement = plane().decrement();
  const double last = std::exchange(last_decrement_, decrement);
  const bool has_settled =
      decrement < kConverged || (std::max(decrement, last) < kQuadratic && decrement > last / 2);
  if (has_settled || report_.step_length == 0 || ++finishing_steps_ > kMostFinishingSteps) {
    finishing_steps_ = 0;
    last_decrement_ = kInfinity;
    if (++tightenings_ > kMostTightenings) return Progress::stalled;
    update_potential();
  }
  return Progress::moved;
}

Progress PrimalMethod::judge(const MethodReport& before) const {
  if (report_.bound_updates > before.bound_updates || is_finishing()) return Progress::moved;
  const Progress stuck = is_textbook() && stepper_.is_blocked() ? Progress::no_interior : Progress::stalled;
  if (!is_textbook()) return report_.step_length > 0 ? Progress::moved : stuck;
  // At the optimal value the potential has no minimum.
  if (optimal_value() && plane().decrement() < kConverged) reject_given_value("no feasible point reaches it");
  return report_.potential < before.potential ? Progress::moved : stuck;
}

bool PrimalMethod::is_roughly_centred() const {
  return plane().newton_square <= kCentredDecrement + kCentredDecrementPerSide * count() &&
         model_.largest_change() < kCentredChange;
}

bool PrimalMethod::may_lower_mu() const {
  return is_roughly_centred() && set_.tau() <= kMostLag * scheduled_tau();
}

double PrimalMethod::best_bound() {
  const DualBound::Result bound = dual_bound_.at(point_, model_, harmonic_constant());
  prove(bound.proved);
  estimate_ = std::max(estimate_, bound.estimate);
  // A perturbed set may reach below the program's optimum.
  return set_.tau() > 0 ? estimate_ : std::max(estimate_, report_.lower_bound);
}

void PrimalMethod::set_level(double level) {
  if (level == potential_.level) return;
  potential_.level = level;
  ++report_.bound_updates;
}

void PrimalMethod::keep_mu_above(double floor) {
  mu_floor_ = floor;
  potential_.least_mu = std::max(finest_mu_, floor);
}

void PrimalMethod::follow_bound() {
  if (!may_lower_mu()) return;
  const double bound = best_bound();
  // The gap is about m mu, so a wider margin than exponent / m - 1 would not lower mu at all.
  const double margin = std::min(kLevelMargin, (potential_.exponent / count() - 1) / 2);
  set_level(std::max(potential_.level, bound - margin * (objective() - bound)));
  keep_mu_above(kSteepestFall * plane().mu);
}

void PrimalMethod::search(const PlaneDirection& direction, SearchRule textbook_rule) {
  // tau waits for the centre, since the correction that lowers it is measured by the slacks before the step.
  stepper_.aim_at(is_roughly_centred() ? scheduled_tau() : set_.tau(), is_finishing() || set_.tau() > 0);
  const bool is_published = is_textbook() && !is_finishing();
  const double step = stepper_.search(direction, potential_, is_published ? textbook_rule : kLongSearch);
  if (step > 0 || is_textbook() || is_finishing()) {
    count_step(step);
  } else {
    // Rounding has hidden the descent. The damped Newton step needs no search.
    move({.newton = 1}, 1 / (1 + plane().decrement()));
  }
}

void PrimalMethod::count_step(double step) {
  report_.step_length = step;
  ++report_.newton_steps;
}

}  // namespace innerpath::core
