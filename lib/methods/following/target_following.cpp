#include "methods/following/target_following.hpp"

#include <numeric>

#include "methods/following/feasible_start.hpp"
#include "methods/following/follower.hpp"
#include "methods/paper_parameters.hpp"
#include "methods/primal_dual/starting_point.hpp"

namespace innerpath::core {
namespace {

// The step count grows with the root of sigma, so phase one goes on centring until sigma is this small.
constexpr double kCentredSpread = 4;
// Lemma 4 needs n >= 4; a smaller problem takes the cut of that size.
constexpr Index kLeastSize = 4;
// The share of the way to the boundary, for the rare full step that a non-quadratic objective forbids.
constexpr double kDamping = 0.9;
// Long steps keep weights within this factor of their mean: a side with a tiny one would block every step.
constexpr double kWidestWeight = 3;

/// Newton's equation for sqrt(xz) = sqrt(mu r), with v = sqrt(xz):  z dx + x dz = 2 v (sqrt(mu r) - v).
double square_root_equation(double product, double target) {
  return 2 * (std::sqrt(product * target) - product);
}

/// r = x0 z0 / mu0.
void weigh(const PrimalDual& point, MutableView weights) {
  const double mu = point.barrier();
  for (Index k = 0; k < point.size(); ++k) weights[k] = point.slack()[k] * point.multiplier()[k] / mu;
}

/// sigma = max(r) / min(r).
double spread_of(View weights) {
  if (weights.empty()) return 1;
  const auto [least, most] = std::minmax_element(weights.begin(), weights.end());
  return *most / *least;
}

/// |sqrt(mu r) - v| / min sqrt(mu r).
double proximity_of(const PrimalDual& point, double mu, View weights) {
  if (weights.empty()) return 0;
  const double sum = sum_over(0, point.size(), [&](Index k) {
    const double distance = std::sqrt(mu * weights[k]) - std::sqrt(point.slack()[k] * point.multiplier()[k]);
    return distance * distance;
  });
  return std::sqrt(sum / (mu * *std::min_element(weights.begin(), weights.end())));
}

/// For a cut below 1/4, the square-root direction closes the gap before a full step has removed the
/// residuals. Shortening it to match keeps an infeasible point from reaching the boundary early.
double long_equation(double product, double target, double cut) {
  return square_root_equation(product, target) / std::max(1.0, 2 * (1 - std::sqrt(cut)));
}

/// The paper's algorithm. Unlike the paper's, each direction also removes the dual residual, which z + dz
/// leaves on an objective that is not quadratic.
class TextbookTargetFollowing final : public Follower {
 public:
  explicit TextbookTargetFollowing(const Context& context)
      : Follower(context),
        phase_one_(point_, long_equation),
        weights_(point_.size()),
        direction_(point_.make_direction()) {
    require_linear_rows();
  }

  Progress start(const Point& guess) override {
    has_start_ = phase_one_.take_as_given(guess);
    if (!has_start_ && !choose_start(point_, guess)) return Progress::stalled;
    report_.in_phase_one = !has_start_;
    fix_weights();
    if (has_start_) choose_theta();
    return arrive(mu_, proximity_of(point_, mu_, weights_));
  }

  Progress step() override {
    report_.in_phase_one = !has_start_;
    if (!has_start_) return seek_start();
    if (!point_.factorise()) return Progress::stalled;
    mu_ *= 1 - theta_;
    for (Index k = 0; k < point_.size(); ++k) {
      direction_.target[k] =
          square_root_equation(point_.slack()[k] * point_.multiplier()[k], mu_ * weights_[k]);
    }
    point_.solve(direction_);
    point_.refine_fully(direction_);
    const StepLengths boundary = point_.step_to_boundary(direction_);
    const double longest = std::min(boundary.primal, boundary.dual);
    const double step = longest > 1 ? 1 : kDamping * longest;
    const double taken = step * point_.move(direction_, {step, step});
    return arrive_by(taken, mu_, proximity_of(point_, (1 - theta_) * mu_, weights_));
  }

 private:
  void fix_weights() {
    mu_ = point_.barrier();
    weigh(point_, weights_);
  }

  /// Its range depends on the weights, so it is known only once there is a start.
  void choose_theta() {
    const double most = 1 / (5 * std::sqrt(std::max(point_.size(), kLeastSize) * spread_of(weights_)));
    theta_ = point_.context().settings.theta.value_or(most);
    if (theta_ > 0 && theta_ <= most) return;
    require_range(point_.context(), "theta", theta_, false,
                  "0 < theta <= 1 / (5 sqrt(n sigma)) = " + text_of(most) + " from this start (Lemma 4)");
  }

  Progress seek_start() {
    const double step_length = phase_one_.centre();
    if (!(step_length > 0)) return Progress::no_interior;
    fix_weights();
    has_start_ = step_length == 1 && phase_one_.is_feasible() && spread_of(weights_) <= kCentredSpread;
    if (has_start_) choose_theta();
    return arrive_by(step_length, mu_, proximity_of(point_, mu_, weights_));
  }

  FeasibleStart phase_one_;
  bool has_start_ = false;
  Vector weights_;
  double theta_ = 0;
  double mu_ = 0;
  Direction direction_;
};

/// The same direction and weights from any start, with deep cuts of mu and damped steps.
class LongTargetFollowing final : public Follower {
 public:
  explicit LongTargetFollowing(const Context& context)
      : Follower(context), long_step_(point_, long_equation) {
    if (const std::optional<double> theta = context.settings.theta) {
      require_range(context, "theta", *theta, *theta > 0 && *theta < 1, "0 < theta < 1");
      long_step_.fixed_cut = 1 - *theta;
    }
  }

  Progress start(const Point& guess) override {
    if (!choose_start(point_, guess)) return Progress::stalled;
    Vector& weights = long_step_.weights;
    weigh(point_, weights);
    for (double& weight : weights) weight = std::clamp(weight, 1 / kWidestWeight, kWidestWeight);
    const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / length(weights);
    for (double& weight : weights) weight /= mean;
    return arrive(point_.barrier(), proximity_of(point_, point_.barrier(), weights));
  }

  Progress step() override {
    const double step_length = long_step_.advance();
    return arrive_by(step_length, point_.barrier(),
                     proximity_of(point_, point_.barrier(), long_step_.weights));
  }

 private:
  LongStep long_step_;
};

}  // namespace

std::unique_ptr<Strategy> make_target_following(const Context& context) {
  if (context.settings.steps == Steps::textbook) return std::make_unique<TextbookTargetFollowing>(context);
  return std::make_unique<LongTargetFollowing>(context);
}

}  // namespace innerpath::core
