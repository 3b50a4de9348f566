#include "methods/following/path_following.hpp"

#include "methods/following/artificial_problem.hpp"
#include "methods/following/feasible_start.hpp"
#include "methods/following/follower.hpp"
#include "methods/paper_parameters.hpp"
#include "methods/primal_dual/starting_point.hpp"

namespace innerpath::core {
namespace {

// After this many enlargements, K and lambda are beyond what double precision can resolve.
constexpr int kMostEnlargements = 4;

/// Definition 2.1: y |psi'''(y)| <= M max(x/y, y/x)^p psi''(x) for all positive x and y.
struct Smoothness {
  double m = 0;
  double p = 0;
};

/// None for a term outside the paper's class.
std::optional<Smoothness> smoothness_of(const SeparableTerm& term) {
  if (curvature_sign(term) == 0) return Smoothness{};
  switch (term.kind) {
    case TermKind::entropy:
      return Smoothness{1, 1};
    case TermKind::negative_log:
      return Smoothness{2, 2};
    case TermKind::power:
      return Smoothness{std::abs(term.parameter - 2), std::abs(term.parameter - 2)};
    case TermKind::exponential:
    case TermKind::softplus:
      break;
  }
  return std::nullopt;
}

/// (3.1.a), with the paper's sign of the step reversed.
double centring_equation(double product, double target, double /*cut*/) {
  return target - product;
}

/// Algorithm 3.3. Every iterate is theta-centred: in the problem itself if the caller gives a start from
/// which its central path can be reached, and otherwise in the artificial problem.
class TextbookPathFollowing final : public Follower {
 public:
  explicit TextbookPathFollowing(const Context& context)
      : Follower(context),
        phase_one_(point_, centring_equation),
        direction_(point_.make_direction()),
        artificial_(point_) {
    require_linear_rows();
    const Smoothness smoothness = objective_smoothness();
    require_bounded_variables();
    choose_parameters(smoothness);
  }

  Progress start(const Point& guess) override {
    if (guess.x.empty() || point_.size() == 0) return start_artificial();
    const bool is_feasible = phase_one_.take_as_given(guess);
    if (!is_feasible && !choose_start(point_, guess)) return start_artificial();
    const double proximity = find_nearest_centre();
    stage_ = is_feasible && proximity <= theta_ ? Stage::own_problem : Stage::centring;
    report_.in_phase_one = stage_ == Stage::centring;
    return arrive(mu_, proximity);
  }

  Progress step() override {
    report_.in_phase_one = stage_ == Stage::centring;
    if (stage_ == Stage::centring) return centre();
    return stage_ == Stage::own_problem ? step_in_own_problem() : step_in_artificial_problem();
  }

 private:
  enum class Stage { centring, own_problem, artificial_problem };

  /// (3.4) and (3.6). Theorem 4.5 holds for any smaller values too.
  void choose_parameters(Smoothness smoothness) {
    const Context& context = point_.context();
    const double widest = std::min({1 / (2 * (1 + smoothness.m)), 1 / (4 * (smoothness.p + 1)), 1.0 / 8});
    theta_ = context.settings.theta.value_or(widest);
    require_range(context, "theta", theta_, theta_ > 0 && theta_ <= widest,
                  "0 < theta <= " + text_of(widest) + " for this objective (Theorem 4.5)");
    const double deepest = theta_ - 2 * theta_ * theta_;
    delta_ = context.settings.delta.value_or(deepest);
    require_range(context, "delta", delta_, delta_ > 0 && delta_ <= deepest,
                  "0 < delta <= theta - 2 theta^2 = " + text_of(deepest) + " (Theorem 4.5)");
  }

  /// Sets mu to the value at which |XZe - mu e| / mu is least, and returns that.
  double find_nearest_centre() {
    const double squares = sum_over(
        0, point_.size(), [&](Index k) { return std::pow(point_.slack()[k] * point_.multiplier()[k], 2); });
    mu_ = squares / dot(point_.slack(), point_.multiplier());
    return distance_from_centre(point_, mu_);
  }

  Progress centre() {
    const double step_length = phase_one_.centre();
    if (!(step_length > 0)) return start_artificial();
    const double proximity = find_nearest_centre();
    if (step_length == 1 && phase_one_.is_feasible() && proximity <= theta_) stage_ = Stage::own_problem;
    return arrive_by(step_length, mu_, proximity);
  }

  /// (3.1) and (3.2).
  Progress step_in_own_problem() {
    if (!point_.factorise()) return Progress::stalled;
    mu_ *= 1 - delta_ / std::sqrt(point_.size());
    for (Index k = 0; k < point_.size(); ++k)
      direction_.target[k] = mu_ - point_.slack()[k] * point_.multiplier()[k];
    point_.solve(direction_);
    point_.refine_fully(direction_);
    if (!take_full_step(point_, direction_, {})) return Progress::stalled;
    return arrive_by(1, mu_, distance_from_centre(point_, mu_));
  }

  Progress start_artificial() {
    stage_ = Stage::artificial_problem;
    mu_ = artificial_.start(theta_);
    return mu_ > 0 ? arrive(mu_, artificial_.proximity(mu_)) : Progress::stalled;
  }

  Progress step_in_artificial_problem() {
    report_.in_phase_one = artificial_.is_too_small();
    if (report_.in_phase_one) {
      if (++enlargements_ > kMostEnlargements) return Progress::stalled;
      artificial_.enlarge();
      return start_artificial();
    }
    mu_ *= 1 - delta_ / std::sqrt(artificial_.size());
    if (!artificial_.step(mu_)) return Progress::stalled;
    return arrive_by(1, mu_, artificial_.proximity(mu_));
  }

  /// (2.2).
  Smoothness objective_smoothness() const {
    const Program& program = point_.program();
    const ProblemData& problem = program.problem();
    for (const SmoothFunction& function : problem.functions) {
      if (function.owner == kObjective)
        refuse("a separable or quadratic objective, and this one has a callback");
    }
    Smoothness most;
    for (const SeparableTerm& term : problem.separable) {
      if (term.owner != kObjective || program.is_removed(term.variable)) continue;
      const std::optional<Smoothness> own = smoothness_of(term);
      if (!own) {
        refuse("terms whose curvature grows no faster than a power, and " +
               problem.describe_variable(term.variable) + " has an exponential");
      }
      if (own->m > 0 && program.limits().lower[term.variable] < 0) {
        refuse("x >= 0 under a power, and " + problem.describe_variable(term.variable) + " may be negative");
      }
      most = {std::max(most.m, own->m), std::max(most.p, own->p)};
    }
    return most;
  }

  void require_bounded_variables() const {
    const Program& program = point_.program();
    for (Index j = 0; j < program.variables(); ++j) {
      if (!program.limits().is_free(j) || program.is_removed(j)) continue;
      refuse("a bound on every variable, and " + program.problem().describe_variable(j) + " is free");
    }
  }

  Stage stage_ = Stage::artificial_problem;
  FeasibleStart phase_one_;
  Direction direction_;
  ArtificialProblem artificial_;
  double theta_ = 0;
  double delta_ = 0;
  double mu_ = 0;
  int enlargements_ = 0;
};

/// The same direction from any start, for the most rewarding mu that a wide neighbourhood allows.
class LongPathFollowing final : public Follower {
 public:
  explicit LongPathFollowing(const Context& context)
      : Follower(context), long_step_(point_, centring_equation) {
    if (const std::optional<double> delta = context.settings.delta) {
      const double root = std::sqrt(std::max(1, point_.size()));
      require_range(context, "delta", *delta, *delta > 0 && *delta < root,
                    "0 < delta < sqrt(n) = " + text_of(root));
      long_step_.fixed_cut = 1 - *delta / root;
    }
  }

  Progress start(const Point& guess) override {
    return choose_start(point_, guess)
               ? arrive(point_.barrier(), distance_from_centre(point_, point_.barrier()))
               : Progress::stalled;
  }

  Progress step() override {
    const double step_length = long_step_.advance();
    return arrive_by(step_length, point_.barrier(), distance_from_centre(point_, point_.barrier()));
  }

 private:
  LongStep long_step_;
};

}  // namespace

std::unique_ptr<Strategy> make_path_following(const Context& context) {
  if (context.settings.steps == Steps::textbook) return std::make_unique<TextbookPathFollowing>(context);
  return std::make_unique<LongPathFollowing>(context);
}

}  // namespace innerpath::core
