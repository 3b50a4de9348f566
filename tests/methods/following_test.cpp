// Path following and target following: their papers' theorems at every textbook iterate, and whole solves.

#include <array>

#include "linalg/error.hpp"
#include "methods/closed_forms.hpp"
#include "methods/lagrangian_bound.hpp"
#include "methods/runs.hpp"
#include "problems/families.hpp"
#include "support/dense.hpp"

namespace innerpath::core {
namespace {

using closed_forms::Case;

constexpr std::array kFollowers{Method::path_following, Method::target_following};
constexpr double kGap = 1e-7;
// What rounding may add to a theorem's bound, relative to it.
constexpr double kSlack = 1 + 1e-6;

Settings textbook(Method method) {
  return settings_for(method, Steps::textbook);
}

/// A textbook method on a problem in the papers' form, Ax = b and x >= 0.
struct StandardRun : Run {
  using Run::Run;
  StandardRun(const ProblemData& problem, Method method) : Run(problem, textbook(method)) {}

  double mu() const { return strategy->report().barrier.value_or(0); }
  double gap() const { return dot(point().x, point().duals); }
  Vector products() const {
    Vector result = point().x;
    for (Index j = 0; j < length(result); ++j) result[j] *= point().duals[j];
    return result;
  }
  bool is_positive() const {
    const View z = View(point().duals).first(point().x.size());
    return *std::min_element(point().x.begin(), point().x.end()) > 0 &&
           *std::min_element(z.begin(), z.end()) > 0;
  }
  /// Of the only row.
  double residual() const { return point().at.value[0] - program.limits().lower.back(); }
};

/// A problem over the simplex, and the theta that (3.4) gives it.
struct Standard {
  Case example;
  double theta;
};

std::vector<Standard> standard_forms() {
  using enum TermKind;
  const auto simplex = [](const char* name) { return Case(name, 1).total(1, 1).bounds(0, kInfinity); };
  const double total = closed_forms::sum_of_powers(1);
  Case quadratic = simplex("quadratic").worth(0.5 / closed_forms::sum_of_powers(-1));
  for (Index j = 0; j < quadratic.size(); ++j)
    quadratic.problem.objective_quadratic.push_back({j, j, quadratic.c[j]});
  return {
      {simplex("linear").cost(1).worth(0.5), 1.0 / 8},
      {quadratic, 1.0 / 8},
      {simplex("entropy")
           .terms(kObjective, entropy, 1)
           .cost(-1)
           .worth(-std::log(closed_forms::sum([](double c) { return std::exp(c); }))),
       1.0 / 8},
      {simplex("logarithms")
           .terms(kObjective, negative_log, 1, 0, true)
           .worth(total * std::log(total) - closed_forms::sum_of_entropies()),
       1.0 / 12},
      {simplex("reciprocals")
           .terms(kObjective, power, 1, -1, true)
           .worth(std::pow(closed_forms::sum_of_powers(0.5), 2)),
       1.0 / 16},
      {simplex("roots")
           .terms(kObjective, power, -1, 0.5, true)
           .worth(-std::sqrt(closed_forms::sum_of_powers(2))),
       1.0 / 10},
  };
}

/// Theorem 4.5, with the point's membership of W: the equations are those of section 5, so the residual is a
/// multiple of t > 0, and the dual residual is the added row's price for every variable.
void require_centred(const StandardRun& run, double theta, double n) {
  const double mu = run.mu();
  double square = 0;
  for (const double product : run.products()) square += (product / mu - 1) * (product / mu - 1);
  const double proximity = run.strategy->report().proximity.value_or(kInfinity);
  REQUIRE(run.is_positive());
  REQUIRE(std::sqrt(square) <= proximity + 1e-4);
  REQUIRE(proximity <= theta * kSlack);
  REQUIRE(run.gap() <= (1 + theta) * n * mu);
  const auto [least, most] =
      std::minmax_element(run.point().residuals.dual.begin(), run.point().residuals.dual.end());
  const double rounding = 1e-12 * (1 + largest(run.point().duals));
  REQUIRE(*most - *least <= rounding);
  REQUIRE(*most <= rounding);
  REQUIRE(run.residual() >= -1e-12);
}

TEST_CASE("textbook path following stays theta-centred and ends within the bound of Proposition 4.7") {
  for (const auto& standard : standard_forms()) {
    const Case& example = standard.example;
    CAPTURE(example.problem.name);
    const double theta = standard.theta;
    const double delta = theta - 2 * theta * theta;
    const double n = example.size() + 2;
    StandardRun run(example.problem, Method::path_following);
    REQUIRE(run.strategy->start({}) == Progress::moved);
    const double bound = std::ceil(std::log((1 + theta) * n * run.mu() / kGap) * std::sqrt(n) / delta);
    for (int steps = 0; run.gap() > kGap; ++steps) {
      require_centred(run, theta, n);
      const double mu = run.mu();
      REQUIRE(steps < bound);
      REQUIRE(run.strategy->step() == Progress::moved);
      REQUIRE(run.mu() / mu == doctest::Approx(1 - delta / std::sqrt(n)).epsilon(1e-12));
      REQUIRE(run.strategy->report().lower_bound <= example.optimum);
    }
    CHECK(std::abs(run.point().objective() - example.optimum) < 2 * kGap);
    CHECK(run.residual() < kGap);
  }
}

/// |sqrt(mu r) - v| / min sqrt(mu r).
double proximity(const StandardRun& run, double mu, const Vector& weights) {
  const Vector products = run.products();
  double square = 0;
  for (Index j = 0; j < length(weights); ++j)
    square += std::pow(std::sqrt(mu * weights[j]) - std::sqrt(products[j]), 2);
  return std::sqrt(square / (mu * *std::min_element(weights.begin(), weights.end())));
}

/// A strictly feasible primal-dual point that is far from the central path.
Point off_centre(const Program& program) {
  Iterate point(program);
  point.x = {0.02, 0.08, 0.2, 0.3, 0.4};
  program.evaluate(point.x, point.at);
  const View gradient = program.gradient(point.at);
  point.duals.back() = -2 * largest(gradient);
  for (Index j = 0; j < length(gradient); ++j) point.duals[j] = gradient[j] - point.duals.back();
  return {point.x, point.duals};
}

TEST_CASE("textbook target following keeps Lemmas 1 to 5 from the caller's off-centre start") {
  for (const auto& standard : standard_forms()) {
    const Case& example = standard.example;
    CAPTURE(example.problem.name);
    StandardRun run(example.problem, Method::target_following);
    const Point guess = off_centre(run.program);
    REQUIRE(run.strategy->start(guess) == Progress::moved);
    REQUIRE(run.point().x == guess.x);
    const double n = example.size();
    double mu = run.gap() / n;
    Vector weights = run.products();
    for (double& weight : weights) weight /= mu;
    const double sigma = largest(weights) / *std::min_element(weights.begin(), weights.end());
    REQUIRE(sigma > 4);
    const double theta = 1 / (5 * std::sqrt(n * sigma));
    const double bound = std::ceil(std::log(run.gap() / kGap) / theta);
    for (int steps = 0; run.gap() > kGap; ++steps) {
      REQUIRE(steps < bound);  // Lemma 5
      mu *= 1 - theta;
      const double before = proximity(run, mu, weights);
      REQUIRE(before <= 0.5);  // Lemma 4
      REQUIRE(run.strategy->step() == Progress::moved);
      const MethodReport report = run.strategy->report();
      REQUIRE((!report.in_phase_one && report.step_length == 1 && run.is_positive()));  // Lemma 1
      REQUIRE(proximity(run, mu, weights) <=
              before * before / (1 + std::sqrt(1 - before * before)) * kSlack);  // Lemma 2
      REQUIRE(run.gap() <= n * mu * kSlack);                                     // Lemma 3
      REQUIRE(std::abs(run.residual()) < 1e-12);
      REQUIRE(report.lower_bound <= example.optimum);
    }
    // As printed, the method would keep a dual residual on every objective that is not quadratic.
    CHECK(largest(run.point().residuals.dual) < kGap);
    CHECK(std::abs(run.point().objective() - example.optimum) < 2 * kGap);
  }
}

/// Takes Algorithm 3.3's steps on the problem itself, and checks Theorem 4.5 at each.
void follow_own_path(StandardRun& run, const Case& example, double theta, double delta) {
  for (int steps = 0; run.gap() > kGap; ++steps) {
    REQUIRE(steps < 5000);
    const double mu = run.mu();
    REQUIRE(run.strategy->step() == Progress::moved);
    REQUIRE(run.mu() / mu == doctest::Approx(1 - delta / std::sqrt(example.size())).epsilon(1e-12));
    if (run.gap() > kGap) require_centred(run, theta, example.size());
    REQUIRE(std::abs(run.residual()) < 1e-12);
  }
  CHECK(std::abs(run.point().objective() - example.optimum) < 2 * kGap);
}

TEST_CASE("textbook path following centres the caller's start, and takes a centred one as it is") {
  for (const auto& standard : standard_forms()) {
    const Case& example = standard.example;
    CAPTURE(example.problem.name);
    Settings settings = textbook(Method::path_following);
    settings.theta = standard.theta / 2;
    settings.delta = standard.theta / 4;
    StandardRun first(example.problem, settings);
    const Point guess = off_centre(first.program);
    REQUIRE(first.strategy->start(guess) == Progress::moved);
    REQUIRE(first.point().x == guess.x);
    for (int steps = 0; first.strategy->report().in_phase_one; ++steps) {
      REQUIRE((steps < 10 && first.strategy->step() == Progress::moved));
    }

    StandardRun second(example.problem, settings);
    REQUIRE(second.strategy->start({first.point().x, first.point().duals}) == Progress::moved);
    REQUIRE(second.point().x == first.point().x);
    REQUIRE_FALSE(second.strategy->report().in_phase_one);
    follow_own_path(second, example, standard.theta / 2, standard.theta / 4);
  }
}

TEST_CASE("each long following step solves its paper's linearised centring equation") {
  // On Ax = b, x >= 0 with a diagonal Q, the Newton equations reduce to one in dy.
  const Case example = standard_forms()[1].example;
  for (const Method method : kFollowers) {
    CAPTURE(name_of(method));
    const double cut = 0.5;
    Settings settings = settings_for(method);
    settings.theta = 1 - cut;
    settings.delta = (1 - cut) * std::sqrt(example.size());
    StandardRun run(example.problem, settings);
    REQUIRE(run.strategy->start(off_centre(run.program)) == Progress::moved);
    Vector weights = run.products();
    for (double& weight : weights)
      weight = method == Method::path_following ? 1 : std::clamp(weight / run.mu(), 1.0 / 3, 3.0);
    const double mean = std::accumulate(weights.begin(), weights.end(), 0.0) / example.size();
    for (int steps = 0; steps < 10; ++steps) {
      const Iterate before = run.point();
      const Vector products = run.products();
      Vector move(example.size());
      Vector slope(example.size());
      for (Index j = 0; j < example.size(); ++j) {
        const double target = cut * run.mu() * weights[j] / mean;
        const double right = method == Method::path_following
                                 ? target - products[j]
                                 : 2 * (std::sqrt(target * products[j]) - products[j]);
        slope[j] = 1 / (example.c[j] + before.duals[j] / before.x[j]);
        move[j] = slope[j] * right / before.x[j];
      }
      const Vector ones(example.size(), 1.0);
      add_scaled(move, -dot(ones, move) / dot(ones, slope), slope);
      REQUIRE(run.strategy->step() == Progress::moved);
      Vector taken = run.point().x;
      add_scaled(taken, -1, before.x);
      for (double& entry : move) entry *= run.strategy->report().step_length;
      CHECK(relative_error(taken, move) < 1e-3);
    }
  }
}

/// By textbook steps, with every reported proximity within the paper's.
Outcome follow_to_optimum(const ProblemData& problem, double optimum, Settings settings) {
  double proximity = 0;
  settings.on_iteration = [&](const IterationInfo& info) {
    if (info.iterations > 0) proximity = std::max(proximity, info.proximity.value_or(kInfinity));
    return true;
  };
  Outcome outcome = expect_optimum(problem, optimum, settings);
  CHECK(proximity <= (settings.method == Method::path_following ? kSlack / 8 : 0.5));
  return outcome;
}

TEST_CASE("textbook steps take inequality rows, boxes and maximisation, and close their bounds") {
  for (const Method method : kFollowers) {
    for (const problems::Instance& instance : {problems::planted_lp(20, 1), problems::planted_qp(20, 2),
                                               problems::entropy(12, 3), problems::power_flow(8, 4)}) {
      const double optimum = optimum_of(instance);
      const Outcome outcome = follow_to_optimum(instance.problem, optimum, textbook(method));
      CHECK(outcome.lower_bound.value_or(kInfinity) == doctest::Approx(optimum).epsilon(1e-6));
      CHECK(outcome.factorisations <= outcome.iterations + outcome.phase_one_iterations + 1);
    }
  }
}

TEST_CASE("textbook path following enlarges lambda and K when its guesses fail") {
  // The optimum lies far beyond every limit in the data.
  Case far("far optimum", 0);
  far.terms(kObjective, TermKind::negative_log, 1, 0, true).cost(1e-4);
  far.worth(closed_forms::sum_of_powers(1) * (1 - std::log(1e4)));
  // The row's multiplier is 1e5 times the gradient.
  Case dear("large multiplier", 1);
  dear.cost(1).total(1e-5, 1e-5).bounds(0, kInfinity).worth(0.5);
  fill(dear.problem.linear.value, 1e-5);
  dear.problem.linear.value.back() = -1;
  for (const Case& example : {far, dear}) {
    Settings settings = textbook(Method::path_following);
    settings.tol_abs = 1e-12;
    CHECK(follow_to_optimum(example.problem, example.optimum, settings).phase_one_iterations > 0);
  }
}

TEST_CASE("a bound survives multipliers so large that the gradient drowns in their rounding") {
  Case example("", 1);
  example.cost(1).total(1e-8, 1e-8).bounds(0, kInfinity);
  example.problem.linear.value = {1e-8, 1e-8, 1e-8, 1e-8, -1};
  // The optimum is 0.5, at x0 = 1 with the multiplier 5e7.
  const Stages stages = as_given(example.problem);
  const Program& program = stages.program();
  const auto bound_at = [&](double multiplier) {
    Iterate point(program);
    point.x[0] = 1;
    point.duals.back() = multiplier;
    REQUIRE(program.evaluate(point.x, point.at));
    return LagrangianBound(program).at(point);
  };
  CHECK(bound_at(5e7 - 0.1) <= 0.5);
  CHECK(bound_at(5e7 - 0.1) > 0.5 - 1e-8);
  CHECK(bound_at(5e7 + 0.1) == -kInfinity);
}

doctest::String refusal(const Case& example, Method method) {
  try {
    Engine().solve(example.problem, textbook(method));
  } catch (const Error& error) {
    return error.kind() == ErrorKind::not_applicable ? error.what() : "another error";
  }
  return "no refusal";
}

TEST_CASE("textbook steps refuse what is outside their paper, and say what is missing") {
  using doctest::Contains;
  using enum TermKind;
  const auto boxed = [](Index rows) { return Case("", rows).cost(1).bounds(-1, 1); };
  const Method path = Method::path_following;
  for (const Method method : kFollowers) {
    CHECK(refusal(boxed(1).terms(0, power, 1, 4).limits(-kInfinity, 1), method) ==
          Contains("needs linear rows, and row 0 is curved"));
  }
  CHECK(refusal(boxed(0).terms(kObjective, exponential, 1, 1), path) ==
        Contains("variable 0 has an exponential"));
  CHECK(refusal(boxed(0).terms(kObjective, power, 1, 4), path) == Contains("variable 0 may be negative"));
  CHECK(refusal(boxed(0).function(kObjective, closed_forms::hyperbola(0)), path) ==
        Contains("has a callback"));
  CHECK(refusal(Case("", 0).terms(kObjective, power, 1, 2), path) == Contains("variable 0 is free"));
}

TEST_CASE("textbook steps reach the only feasible point, where there is no interior to start from") {
  const Case corner = Case("corner", 1).cost(1).bounds(-1, 1).total(5, 5);
  for (const Method method : kFollowers) {
    follow_to_optimum(corner.problem, closed_forms::sum_of_powers(1), textbook(method));
  }
}

TEST_CASE("textbook path following leaves a start from which there is no interior to reach") {
  const Case corner = Case("corner", 1).cost(1).bounds(-1, 1).total(5, 5);
  expect_optimum(corner.problem, closed_forms::sum_of_powers(1), textbook(Method::path_following),
                 {Vector(5, 0.0)});
}

TEST_CASE("an infeasible problem gets its certificate in either mode") {
  const ProblemData problem = Case("", 1).cost(1).bounds(0, 1).total(6, 6).problem;
  for (const Method method : kFollowers) {
    for (const Steps steps : {Steps::textbook, Steps::long_steps}) {
      Settings settings = settings_for(method, steps);
      settings.presolve = false;
      CHECK(Engine().solve(problem, settings).status == Status::infeasible);
    }
  }
}

TEST_CASE("long steps solve quadratic rows, equalities and bounds in a few dozen factorisations") {
  for (const Method method : kFollowers) {
    for (const char* family : {"scattered", "scattered_eq", "banded", "planted_lp", "planted_qp", "ball"}) {
      for (problems::Seed seed = 1; seed <= 2; ++seed) {
        const problems::Instance instance = problems::generate(family, 80, seed);
        const Settings settings = settings_for(method);
        CHECK(expect_optimum(instance.problem, optimum_of(instance), settings).factorisations <= 40);
      }
    }
  }
}

TEST_CASE("long steps hold mu near the tolerance, and go on to settle rows that are barely active") {
  // A ring of discs x_j^2 + x_(j+1)^2 <= 1, under costs that fall a thousandfold from one to the next.
  ProblemData ring(4, 4);
  for (Index j = 0; j < 4; ++j) {
    const Index next = (j + 1) % 4;
    ring.cost[j] = std::pow(1e-3, j);
    ring.row_quadratic[j] = {{std::min(j, next), std::min(j, next), 2},
                             {std::max(j, next), std::max(j, next), 2}};
    ring.row_upper[j] = 1;
  }
  for (const Method method : kFollowers) {
    Run run(ring, settings_for(method));
    REQUIRE(run.strategy->start({}) == Progress::moved);
    const auto is_settled = [&] {
      return largest(View(run.point().at.value).first(4)) <= 1 + 1e-12 &&
             largest(run.point().residuals.dual) <= 1e-12;
    };
    for (int steps = 0; steps == 0 || !is_settled(); ++steps) {
      REQUIRE((steps < 30 && run.strategy->step() == Progress::moved));
      REQUIRE(run.strategy->report().barrier.value_or(0) > 1e-3 * run.settings.tol_abs);
    }
  }
}

}  // namespace
}  // namespace innerpath::core
