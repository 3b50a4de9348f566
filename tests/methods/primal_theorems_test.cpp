// The theorems of the three primal methods' papers, at every textbook iterate.

#include <numbers>

#include "methods/primal/value_estimation.hpp"
#include "methods/runs.hpp"
#include "model/sides.hpp"
#include "problems/families.hpp"

namespace innerpath::core {
namespace {

using problems::Instance;

// The papers' algorithms are followed down to this gap, well above where the solver's own finish begins.
constexpr double kPrecision = 1e-5;
constexpr double kLeeway = 1e-6;

/// A primal method from the planted interior point of a problem that minimises. It measures the iterates by
/// itself, so that a test need not trust the method's report.
class PrimalRun : Run {
 public:
  PrimalRun(const Instance& instance, const MethodSettings& given)
      : Run(instance.problem, given), optimum_(optimum_of(instance)) {
    for (Index k = 0; k < program.size(); ++k) append_sides(program.limits(), k, sides_);
    REQUIRE(strategy->start({instance.interior_point, {}}) == Progress::moved);
  }

  /// One iteration, which must end strictly inside with no false bound.
  MethodReport step() {
    REQUIRE(strategy->step() == Progress::moved);
    const MethodReport report = strategy->report();
    REQUIRE_FALSE(report.in_phase_one);
    REQUIRE(std::isfinite(barrier()));
    REQUIRE(report.lower_bound <= optimum_);
    return report;
  }

  template <class Primal>
  const Primal& as() const {
    return dynamic_cast<const Primal&>(*strategy);
  }
  double count() const { return static_cast<double>(sides_.size()); }
  const Vector& x() const { return point().x; }
  double objective() const { return point().objective(); }
  double excess() const { return objective() - optimum_; }
  /// exponent log(f - level) - sum log slack.
  double potential(double exponent, double level) const {
    return exponent * std::log(objective() - level) + barrier();
  }

 private:
  double barrier() const {
    double sum = 0;
    for (const Side& side : sides_) sum -= std::log(side.slack(point().activity(side.index)));
    return sum;
  }

  double optimum_;
  Array<Side> sides_;
};

struct Case {
  std::string_view name;
  Instance instance;
  double harmonic_constant;
};

/// min sum exp(x_j) - c_j x_j on [-1/2, 1/2]^3. Its Hessians differ by a factor of e at most.
Instance exponentials() {
  Instance instance;
  ProblemData& problem = instance.problem = ProblemData(3, 0);
  problem.cost = {-0.25, -1.25, -3};
  fill(problem.lower, -0.5);
  fill(problem.upper, 0.5);
  double optimum = 0;
  for (Index j = 0; j < 3; ++j) {
    problem.separable.push_back({kObjective, j, TermKind::exponential, 1, 1});
    const double best = std::clamp(std::log(-problem.cost[j]), -0.5, 0.5);
    optimum += std::exp(best) + problem.cost[j] * best;
  }
  instance.optimal_value = optimum;
  instance.interior_point = {0.4, -0.4, -0.3};
  return instance;
}

std::vector<Case> cases() {
  return {{"LP", problems::planted_lp(12, 1), 1},
          {"QP", problems::planted_qp(12, 2), 1},
          {"QCQP", problems::scattered(10, 3), 1},
          {"QCQP with equalities", problems::scattered_eq(10, 4), 1},
          {"exponentials", exponentials(), std::numbers::e}};
}

Settings textbook(Method method, const Case& given) {
  Settings settings = settings_for(method, Steps::textbook);
  settings.harmonic_constant = given.harmonic_constant;
  return settings;
}

/// Checks Theorem 3.1, Lemma 3.2 and Theorem 3.3 of Zhang's paper, for at most that many steps.
/// Returns the excess over the optimum that is left.
double check_iri_imai(const Case& given, bool fixed_step, int steps) {
  MethodSettings settings = textbook(Method::iri_imai, given);
  settings.optimal_value = optimum_of(given.instance);
  settings.fixed_step = fixed_step;
  PrimalRun run(given.instance, settings);
  const double lambda = given.harmonic_constant;
  const double l = run.count() + 1;
  const double proved_step = 1 / ((lambda * lambda + 9 * lambda + 16) * (lambda + 1));
  for (; steps > 0 && run.excess() > kPrecision; --steps) {
    const double before = run.potential(run.count() + l, optimum_of(given.instance));
    const MethodReport report = run.step();
    const double after = run.potential(run.count() + l, optimum_of(given.instance));
    const double h = report.proximity.value_or(0);
    REQUIRE(h >= 1 / (2 * lambda + 2));
    REQUIRE(h <= l / (l - 1) + kLeeway);
    REQUIRE(before - after >= proved_step / (2 * (lambda + 1)));
    if (run.excess() > kPrecision) REQUIRE(report.potential.value_or(0) == doctest::Approx(after));
    if (fixed_step) REQUIRE(report.step_length == doctest::Approx(proved_step));
  }
  return run.excess();
}

TEST_CASE("iri-imai keeps h in its range and lowers log G by the proved amount") {
  for (const Case& given : cases()) {
    CAPTURE(given.name);
    CHECK(check_iri_imai(given, false, 2000) <= kPrecision);
  }
}

TEST_CASE("iri-imai does so with the fixed step too") {
  for (const Case& given : cases()) {
    CAPTURE(given.name);
    check_iri_imai(given, true, 200);
  }
  ProblemData interval(1, 0);
  interval.cost = interval.upper = {1};
  interval.lower = {0};
  CHECK(check_iri_imai({"interval", {interval, 0.0, {}, {}, {}, {0.5}}, 1}, true, 5000) <= kPrecision);
}

TEST_CASE("iri-imai's step is Newton's on the multiplicative barrier") {
  // G = x^5 / (x (1 - x)), so G' / G = 4 / x + 1 / (1 - x), which is 10 at 1/2; and G'' / G = 100 - 12.
  ProblemData interval(1, 0);
  interval.cost = interval.upper = {1};
  interval.lower = {0};
  const Case given{"interval", {interval, 0.0, {}, {}, {}, {0.5}}, 1};
  MethodSettings settings = textbook(Method::iri_imai, given);
  settings.optimal_value = 0;
  settings.fixed_step = true;
  PrimalRun run(given.instance, settings);
  CHECK(run.step().proximity.value_or(0) == doctest::Approx(100.0 / 88));
  CHECK((run.x()[0] - 0.5) * 52 == doctest::Approx(-10.0 / 88));
}

TEST_CASE("iri-imai from a lower bound steps only where h is in range, and raises the bound elsewhere") {
  for (const Case& given : cases()) {
    CAPTURE(given.name);
    MethodSettings settings = textbook(Method::iri_imai, given);
    double level = optimum_of(given.instance) - 100;
    settings.lower_bound = level;
    PrimalRun run(given.instance, settings);
    const double exponent = 2 * run.count() + 1;
    for (int steps = 0; run.objective() - level > kPrecision; ++steps) {
      REQUIRE(steps < 200);
      const double before = run.potential(exponent, level);
      const MethodReport report = run.step();
      const bool in_range = report.proximity.value_or(0) >= 1 / (2 * given.harmonic_constant + 2);
      REQUIRE((report.step_length > 0) == in_range);
      if (!in_range) level = report.lower_bound;
      REQUIRE(run.potential(exponent, level) < before);
    }
  }
}

TEST_CASE("value estimation at least halves a true bracket at each update") {
  for (const bool smoothing : {false, true}) {
    for (const Case& given : cases()) {
      CAPTURE(given.name);
      CAPTURE(smoothing);
      MethodSettings settings = textbook(Method::value_estimation, given);
      settings.lower_bound = optimum_of(given.instance) - 100;
      settings.smoothing = smoothing;
      PrimalRun run(given.instance, settings);
      const double first_width = run.excess() + 100;
      double upper = run.objective();
      MethodReport report;
      while (upper - report.lower_bound > kPrecision) {
        const double lower = report.lower_bound;
        report = run.step();
        upper = std::min(upper, run.objective());
        REQUIRE(report.newton_steps <= 43);
        REQUIRE(report.lower_bound >= lower);
        // Theorem 2.6.
        if (report.bound_updates > 0) {
          REQUIRE(upper - report.lower_bound <= std::ldexp(first_width, 1 - report.bound_updates));
        }
      }
    }
  }
}

TEST_CASE("by the printed rule, value estimation moves the lower end to the midpoint and nowhere else") {
  for (const bool smoothing : {false, true}) {
    for (const Case& given : cases()) {
      CAPTURE(given.name);
      CAPTURE(smoothing);
      const double optimum = optimum_of(given.instance);
      Settings settings = textbook(Method::value_estimation, given);
      settings.lower_bound = optimum - 100;
      settings.smoothing = smoothing;
      settings.printed_rule = true;
      PrimalRun run(given.instance, settings);
      const auto& method = run.as<ValueEstimation>();
      // A fixed smoothing of 1e-10 lets the lower end pass the optimum by its root.
      const double excess = smoothing ? 1e-5 : 0;
      int rises = 0;
      for (int steps = 0; method.upper_end() - method.lower_end() > kPrecision; ++steps) {
        REQUIRE(steps < 100);
        const double lower = method.lower_end();
        const double theta = method.potential().level;
        const int newton_steps = method.report().newton_steps;
        run.step();
        // The matrix of this iteration was that of the old theta.
        if (method.lower_end() > lower) REQUIRE(method.report().newton_steps == newton_steps);
        REQUIRE((method.lower_end() == lower || method.lower_end() == theta));
        REQUIRE(method.lower_end() <= optimum + excess);
        rises += static_cast<int>(method.lower_end() > lower);
        if (rises > 0) REQUIRE(method.potential().level == (method.lower_end() + method.upper_end()) / 2);
      }
      CHECK(rises >= 10);
      expect_optimum(given.instance.problem, optimum, settings);
    }
  }
}

/// Lemmas 3.3 and 4.3 of Sturm and Zhang's paper.
double proved_reduction(double h, double k) {
  return 0.05 / k * std::min(1.0, h * h);
}

TEST_CASE("potential reduction with the optimum known keeps h large and lowers the potential") {
  for (const bool frozen : {false, true}) {
    for (const Case& given : cases()) {
      CAPTURE(given.name);
      CAPTURE(frozen);
      MethodSettings settings = textbook(Method::potential_reduction, given);
      settings.optimal_value = optimum_of(given.instance);
      settings.frozen_hessians = frozen;
      PrimalRun run(given.instance, settings);
      const double k = given.harmonic_constant;
      const double q = run.count() + std::sqrt(run.count());
      for (int steps = 0; run.excess() > kPrecision; ++steps) {
        REQUIRE(steps < 2000);
        const double before = run.potential(q, optimum_of(given.instance));
        const double h = run.step().proximity.value_or(0);
        REQUIRE(h >= 1 / std::sqrt(k) - kLeeway);  // Lemma 3.4
        REQUIRE(before - run.potential(q, optimum_of(given.instance)) > proved_reduction(h, k));
      }
    }
  }
}

TEST_CASE("potential reduction from a lower bound lowers the potential by a step or by a new bound") {
  for (const bool frozen : {false, true}) {
    for (const Case& given : cases()) {
      CAPTURE(given.name);
      CAPTURE(frozen);
      MethodSettings settings = textbook(Method::potential_reduction, given);
      double z = optimum_of(given.instance) - 100;
      settings.lower_bound = z;
      settings.frozen_hessians = frozen;
      PrimalRun run(given.instance, settings);
      const double k = given.harmonic_constant;
      const double root = std::sqrt(run.count());
      const double q = run.count() + root + k;
      for (int steps = 0; run.objective() - z > kPrecision; ++steps) {
        REQUIRE(steps < 2000);
        const double before = run.potential(q, z);
        const MethodReport report = run.step();
        const double h = report.proximity.value_or(0);
        const bool raises = h * h < 0.5;
        REQUIRE((report.step_length == 0) == raises);
        if (raises) z = report.lower_bound;
        // Lemma 3.5 for a new bound.
        REQUIRE(before - run.potential(q, z) >= (raises ? (1 - h) * (root + k - 1) : proved_reduction(h, k)));
      }
    }
  }
}

TEST_CASE("frozen Hessians are those of the start") {
  const Case given = cases().back();
  MethodSettings settings = textbook(Method::potential_reduction, given);
  settings.optimal_value = optimum_of(given.instance);
  PrimalRun fresh(given.instance, settings);
  settings.frozen_hessians = true;
  PrimalRun frozen(given.instance, settings);
  CHECK(fresh.step().proximity == frozen.step().proximity);
  CHECK(fresh.step().proximity != frozen.step().proximity);
}

}  // namespace
}  // namespace innerpath::core
