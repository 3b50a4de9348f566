#include "methods/following/artificial_problem.hpp"

namespace innerpath::core {
namespace {

// First guesses, as multiples of the largest limit and of the gradient. The step count grows only with
// their logarithms, so they are generous.
constexpr double kFirstLambda = 10;
constexpr double kFirstCost = 1e3;
constexpr double kEnlargement = 1e3;
// When the guesses suffice, u and the multiplier of t stay comparable to lambda and K. Otherwise they fall
// with mu.
constexpr double kVanished = 1e-5;

double largest_limit(const Limits& limits) {
  double most = 1;
  for (const Vector* side : {&limits.lower, &limits.upper}) {
    for (const double limit : *side) most = std::isfinite(limit) ? std::max(most, std::abs(limit)) : most;
  }
  return most;
}

/// Such a side is the paper's x_j. Any other is the slack variable of one more equality.
bool is_variables_first_side(const PrimalDual& point, Index k) {
  const Index index = point.sides()[k].index;
  return index < point.program().variables() && (k == 0 || point.sides()[k - 1].index != index);
}

}  // namespace

bool take_full_step(PrimalDual& point, const Direction& direction, View dual_excess) {
  if (!(shorter(point.step_to_boundary(direction)) > 1) || point.move(direction, {1, 1}) < 1) return false;
  return point.program().is_quadratic() || point.assign([&](Variables& variables) {
    for (Index k = 0; k < point.size(); ++k) {
      if (!is_variables_first_side(point, k)) continue;
      const Index j = point.sides()[k].index;
      const double residual = point.iterate().residuals.dual[j] + (dual_excess.empty() ? 0 : dual_excess[j]);
      variables.multiplier[k] += point.sides()[k].sign * residual;
    }
  });
}

double distance_from_centre(const PrimalDual& point, double mu) {
  return std::sqrt(sum_over(0, point.size(), [&](Index k) {
    const double deviation = point.slack()[k] * point.multiplier()[k] / mu - 1;
    return deviation * deviation;
  }));
}

ArtificialProblem::ArtificialProblem(PrimalDual& point)
    : point_(point),
      lambda_(kFirstLambda * largest_limit(point.program().limits())),
      relative_cost_(kFirstCost),
      sum_gradient_(point.program().size(), 0.0),
      change_(point.size()),
      priced_gradient_(point.program().variables()),
      direction_(point.make_direction()),
      with_price_doubled_(direction_),
      removal_(direction_) {
  const Program& program = point.program();
  for (Index k = 0; k < point.size(); ++k) sum_gradient_[point.sides().index[k]] += point.sides().sign[k];
  program.add_transposed(point.iterate().at, 1, View(sum_gradient_).subspan(program.variables()),
                         sum_gradient_);
}

double ArtificialProblem::start(double theta) {
  const Program& program = point_.program();
  const bool is_defined = point_.assign([&](Variables& variables) {
    for (Index k = 0; k < point_.size(); ++k) {
      const Side side = point_.sides()[k];
      if (is_variables_first_side(point_, k))
        variables.iterate.x[side.index] = side.limit + side.sign * lambda_;
    }
  });
  if (!is_defined) return 0;
  const View gradient = program.gradient(point_.iterate().at);
  const double slope = std::sqrt(dot(gradient, gradient));
  cost_ = relative_cost_ * (1 + slope);
  const double mu = lambda_ * std::hypot(slope, cost_) / theta;

  sum_slack_ = {lambda_, mu / lambda_};
  artificial_ = {lambda_, sum_slack_.multiplier + cost_};
  point_.assign([&](Variables& variables) {
    fill(variables.iterate.duals, 0);
    fill(variables.slack, lambda_);
    for (Index k = 0; k < point_.size(); ++k) {
      const Side side = point_.sides()[k];
      variables.multiplier[k] =
          sum_slack_.multiplier + (is_variables_first_side(point_, k) ? side.sign * gradient[side.index] : 0);
    }
  });
  return mu;
}

/// Solves for change_ with t removed, and with the dual residual removed unless `dual_excess` offsets it.
ArtificialProblem::Border ArtificialProblem::solve(Direction& direction, View dual_excess) {
  const Program& program = point_.program();
  const Iterate& iterate = point_.iterate();
  copy(change_, direction.target);
  point_.solve(direction, {Target::Kind::given}, dual_excess);
  point_.refine_fully(direction);
  Border border{0, 0};
  for (Index k = 0; k < point_.size(); ++k) {
    border.slacks += direction.slack[k];
    border.price += column_times_t(k) * direction.multiplier[k];
  }
  for (Index k = program.variables(); k < program.size(); ++k) {
    const double residual =
        program.limits().is_fixed(k) ? program.limits().lower[k] - iterate.activity(k) : 0;
    border.price -= residual * direction.solution[k];
  }
  return border;
}

double ArtificialProblem::column_times_t(Index k) const {
  return point_.slack()[k] - point_.sides()[k].slack(point_.iterate().activity(point_.sides()[k].index));
}

bool ArtificialProblem::step(double mu) {
  if (!point_.factorise()) return false;
  const auto [t, t_multiplier] = artificial_;
  const auto [u, price] = sum_slack_;

  // A slack's equation has the dual multiplier - price. Solving for those duals leaves the price in the
  // centring equations alone, so three solves span all changes of t and of the price.
  for (Index j = 0; j < length(priced_gradient_); ++j) priced_gradient_[j] = price * sum_gradient_[j];
  for (Index k = 0; k < point_.size(); ++k) change_[k] = mu - point_.slack()[k] * point_.multiplier()[k];
  const Border base = solve(direction_, priced_gradient_);
  for (Index k = 0; k < point_.size(); ++k) change_[k] -= point_.slack()[k] * price;
  const Border priced = solve(with_price_doubled_, priced_gradient_);
  fill(change_, 0);
  const Border removal = solve(removal_, priced_gradient_);

  // The direction is base + a (priced - base) + (b - 1) removal, where d_price = a price and d_t = -b t.
  // a and b solve the centring equations of u and of t:
  //   price d_u + u d_price = mu - u price,                   d_u = -sum d_s - d_t,
  //   t_multiplier d_t + t d_multiplier = mu - t t_multiplier,  t d_multiplier = t d_price - t column'
  //   d_duals.
  const double u_by_a = price * (u - priced.slacks + base.slacks);
  const double u_by_b = price * (t - removal.slacks);
  const double u_right = mu - u * price + price * (base.slacks - removal.slacks);
  const double t_by_a = t * price - priced.price + base.price;
  const double t_by_b = -t * t_multiplier - removal.price;
  const double t_right = mu - t * t_multiplier + base.price - removal.price;
  const double determinant = u_by_a * t_by_b - u_by_b * t_by_a;
  const double a = (u_right * t_by_b - u_by_b * t_right) / determinant;
  const double b = (u_by_a * t_right - u_right * t_by_a) / determinant;
  const auto combine = [&](auto part) {
    for (Index k = 0; k < length(direction_.*part); ++k) {
      double& entry = (direction_.*part)[k];
      entry += a * ((with_price_doubled_.*part)[k] - entry) + (b - 1) * (removal_.*part)[k];
    }
  };
  combine(&Direction::solution);
  combine(&Direction::slack);
  combine(&Direction::multiplier);
  for (double& multiplier : direction_.multiplier) multiplier += a * price;

  sum_slack_ = {mu / price - a * u, (1 + a) * price};
  artificial_ = {(1 - b) * t, mu / t + b * t_multiplier};
  for (double& entry : priced_gradient_) entry *= 1 + a;
  return sum_slack_.value > 0 && sum_slack_.multiplier > 0 && artificial_.value > 0 &&
         artificial_.multiplier > 0 && take_full_step(point_, direction_, priced_gradient_);
}

double ArtificialProblem::proximity(double mu) const {
  return std::hypot(distance_from_centre(point_, mu), sum_slack_.value * sum_slack_.multiplier / mu - 1,
                    artificial_.value * artificial_.multiplier / mu - 1);
}

bool ArtificialProblem::is_cost_too_small() const {
  return artificial_.multiplier < kVanished * cost_;
}

bool ArtificialProblem::is_lambda_too_small() const {
  return sum_slack_.value < kVanished * lambda_;
}

void ArtificialProblem::enlarge() {
  if (is_cost_too_small()) relative_cost_ *= kEnlargement;
  if (is_lambda_too_small()) lambda_ *= kEnlargement;
}

}  // namespace innerpath::core
