#include "cones/planted_cones.hpp"

#include <numeric>

#include "cones/planting.hpp"

namespace innerpath::core::planted {
namespace {

constexpr Index kVariables = 14;
constexpr Index kCones = 5;

class Planter : Planting {
 public:
  Planter(const Recipe& recipe, unsigned seed) : Planting(kVariables), recipe_(recipe), random_(seed) {
    x_ = draw(kVariables);
    ray_ = draw(kVariables);
    // Curvature and bounds are on the first half of the variables, which a ray leaves alone.
    std::fill_n(ray_.begin(), kVariables / 2, 0.0);
  }

  Instance plant() {
    for (Index k = 0; k < kCones; ++k) add_cone(recipe_.kinds[k % recipe_.kinds.size()], k);
    if (recipe_.is_mixed) add_other_constraints();
    if (recipe_.status == Status::infeasible) close_certificate();
    Instance instance;
    instance.optimum = set_objective();
    problem_.linear = compress(problem_.rows(), entries_);
    instance.objective_unit = change_units();
    instance.optimum *= instance.objective_unit;
    instance.problem = std::move(problem_);
    return instance;
  }

 private:
  double uniform(double low, double high) { return low + (high - low) * std::ldexp(random_(), -32); }
  Index below(Index count) { return static_cast<Index>(random_() % count); }
  Vector draw(Index size) {
    Vector values(size);
    for (double& value : values) value = uniform(-1, 1);
    return values;
  }

  /// Points on the boundaries of the cone and of its dual, at right angles.
  std::pair<Vector, Vector> complementary_pair(Cone& cone) {
    Vector s;
    Vector z;
    Vector tail = draw(1 + below(4));
    double norm = 0;
    if (cone.kind == ConeKind::exponential || cone.kind == ConeKind::dual_exponential) {
      const double r = uniform(-2, 2);
      s = {std::exp(r), 1, r};
      z = {std::exp(-r), r - 1, -1};
      tail.clear();
    } else if (cone.kind == ConeKind::second_order) {
      s = z = {norm = uniform(0.5, 2)};
    } else if (cone.kind == ConeKind::rotated) {
      s = {uniform(0.2, 3), uniform(0.2, 3)};
      z = {s[1], s[0]};
      norm = std::sqrt(2 * s[0] * s[1]);
    } else {
      cone.weights.resize(2 + below(3));
      for (double& weight : cone.weights) weight = std::pow(10.0, uniform(-1, 1));
      const double total = std::accumulate(cone.weights.begin(), cone.weights.end(), 0.0);
      norm = 1;
      for (const double weight : cone.weights)
        norm *= std::pow(s.emplace_back(uniform(0.2, 3)), weight / total);
      for (Index i = 0; i < length(s); ++i) z.push_back(cone.weights[i] / total * norm * norm / s[i]);
    }
    for (const double entry : tail) z.push_back(-s.emplace_back(entry * norm / std::sqrt(dot(tail, tail))));
    if (cone.kind == ConeKind::dual_exponential || cone.kind == ConeKind::dual_power) std::swap(s, z);
    return {s, z};
  }

  /// A free row with this dual, whose slope along the ray is `slope`. Returns its level at x.
  double add_row(double dual, double slope, Index count = 3) {
    Vector a(kVariables);
    for (Index k = 0; k < count; ++k) a[below(kVariables)] = uniform(-1, 1);
    if (recipe_.status == Status::unbounded) add_scaled(a, (slope - dot(a, ray_)) / dot(ray_, ray_), ray_);
    return add_row(a, dual);
  }
  using Planting::add_row;

  /// The second cone is slack, the fourth at its apex, and the others on their boundaries.
  void add_cone(ConeKind kind, Index number) {
    Cone cone{kind, true, {}, {}, {}};
    auto [s, z] = complementary_pair(cone);
    const bool is_optimal = recipe_.status == Status::optimal;
    if (number == 1 || !is_optimal) s[0] += 1;
    if (number == 3 || !is_optimal) z[0] += 1;
    if (is_optimal && number == 1) fill(z, 0);
    if (is_optimal && number == 3 && s.size() <= 4) fill(s, 0);
    if (is_optimal && number == 3 && s.size() > 4) z[0] -= 1;
    if (!is_optimal) priced_slack_ += dot(s, z);
    for (Index i = 0; i < length(s); ++i) {
      cone.members.push_back(problem_.rows());
      cone.offsets.push_back(s[i] - add_row(z[i], s[i], number == 4 ? kVariables : 3));
    }
    problem_.cones.push_back(std::move(cone));
  }

  void add_other_constraints() {
    const double equality = add_row(uniform(-1, 1), 0);
    problem_.row_lower.back() = problem_.row_upper.back() = equality;
    const double inequality = add_row(uniform(0.1, 1), 1);
    problem_.row_lower.back() = inequality - (recipe_.status == Status::unbounded ? 1 : 0);
    problem_.lower[0] = x_[0];
    force_[0] += 0.5;
    problem_.upper[1] = x_[1] + 1;
    // An active ball on the variables 2 and 3.
    const double level = add_row(-0.7, -1) + 0.5 * (x_[2] * x_[2] + x_[3] * x_[3]);
    problem_.row_upper.back() = level + (recipe_.status == Status::unbounded ? 1 : 0);
    problem_.row_quadratic.back() = {{2, 2, 1}, {3, 3, 1}};
    for (const Index j : {2, 3}) force_[j] -= 0.7 * x_[j];
    problem_.objective_quadratic = {{4, 4, 2}, {4, 5, 1}, {5, 5, 1}};
  }

  /// A row that cancels the others' forces, and asks for more than their slack can give.
  void close_certificate() {
    Vector a(kVariables);
    add_scaled(a, -1, force_);
    const double level = add_row(a, 1);
    problem_.row_lower.back() = level + priced_slack_ + 1;
  }

  double set_objective() {
    Vector& cost = problem_.cost;
    cost = recipe_.status == Status::optimal ? force_ : draw(kVariables);
    if (recipe_.status == Status::unbounded) add_scaled(cost, (-1 - dot(cost, ray_)) / dot(ray_, ray_), ray_);
    return bend_objective(recipe_.is_smooth ? Indices{4, 5, 6} : Indices());
  }

  /// Returns the objective's factor.
  double change_units() {
    const auto factor = [&] { return std::pow(10.0, uniform(-recipe_.decades, recipe_.decades)); };
    Vector column(kVariables);
    Vector row(problem_.rows());
    std::generate(column.begin(), column.end(), factor);
    std::generate(row.begin(), row.end(), factor);
    const double objective = factor();
    for (Cone& cone : problem_.cones) {
      for (Index i = 0; i < cone.size(); ++i) cone.offsets[i] *= row[cone.members[i]] = row[cone.members[0]];
    }
    rescale(problem_, column, row, objective);
    return objective;
  }

  const Recipe& recipe_;
  std::mt19937 random_;
  Vector ray_;
};

}  // namespace

void rescale(ProblemData& problem, View column, View row, double objective) {
  const auto scale = [&](Quadratic& q, double own) {
    for (Entry& entry : q) entry.value *= own * column[entry.row] * column[entry.column];
  };
  SparseMatrix& a = problem.linear;
  for (Index i = 0; i < problem.rows(); ++i) {
    for (Index k = a.pattern.start[i]; k < a.pattern.start[i + 1]; ++k)
      a.value[k] *= row[i] * column[a.pattern.index[k]];
    problem.row_lower[i] *= row[i];
    problem.row_upper[i] *= row[i];
    scale(problem.row_quadratic[i], row[i]);
  }
  for (Index j = 0; j < problem.variables(); ++j) {
    problem.cost[j] *= objective * column[j];
    problem.lower[j] /= column[j];
    problem.upper[j] /= column[j];
  }
  scale(problem.objective_quadratic, objective);
  for (SeparableTerm& term : problem.separable) {
    term.weight *= objective;
    term.parameter *= column[term.variable];
  }
}

Instance make(const Recipe& recipe, unsigned seed) {
  return Planter(recipe, seed).plant();
}

}  // namespace innerpath::core::planted
