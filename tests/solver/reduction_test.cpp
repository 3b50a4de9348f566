// Presolve where it may change the pattern.

#include <doctest/doctest.h>

#include <utility>

#include "methods/runs.hpp"
#include "support/judge.hpp"
#include "support/small_problem.hpp"

namespace innerpath::core {
namespace {

using problems::Instance;
using problems::Recipe;
using problems::Verdict;

constexpr Index kCopies = 200;  // enough for any problem to be worth reducing

/// Independent problems of one sense, as one.
ProblemData side_by_side(const std::vector<ProblemData>& parts) {
  ProblemData all;
  std::vector<Entry> entries;
  const auto append = [](Vector& to, const Vector& from) { to.insert(to.end(), from.begin(), from.end()); };
  for (const ProblemData& part : parts) {
    const auto moved = [first = all.variables()](Quadratic quadratic) {
      for (Entry& entry : quadratic) entry = {first + entry.row, first + entry.column, entry.value};
      return quadratic;
    };
    for (const Entry& entry : moved(part.objective_quadratic)) all.objective_quadratic.push_back(entry);
    const Pattern& pattern = part.linear.pattern;
    for (Index row = 0; row < part.rows(); ++row) {
      all.row_quadratic.push_back(moved(part.row_quadratic[row]));
      for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k)
        entries.push_back({all.rows() + row, all.variables() + pattern.index[k], part.linear.value[k]});
    }
    for (const auto vector : {&ProblemData::cost, &ProblemData::lower, &ProblemData::upper,
                              &ProblemData::row_lower, &ProblemData::row_upper}) {
      append(all.*vector, part.*vector);
    }
    all.constant += part.constant;
    all.maximise = part.maximise;
  }
  all.linear = compress(all.rows(), entries);
  return all;
}

ProblemData copies_of(const ProblemData& problem) {
  return side_by_side(std::vector(kCopies, problem));
}

/// Awkward problems side by side. The first has the recipe's verdict, and the others an optimum.
Instance awkward_sum(Recipe recipe, problems::Seed seed) {
  std::vector<ProblemData> parts;
  Instance sum;
  sum.optimal_value = 0;
  for (Index size = 0; size < 1500; recipe.verdict = Verdict::optimal) {
    Instance part = problems::awkward(recipe, 100 * seed + parts.size());
    size += part.problem.variables() + part.problem.rows() + part.problem.linear.pattern.size();
    *sum.optimal_value += part.optimal_value.value_or(0);
    parts.push_back(std::move(part.problem));
  }
  sum.problem = side_by_side(parts);
  return sum;
}

Settings one_thread() {
  Settings settings;
  settings.threads = 1;
  return settings;
}

/// How many variables and rows the draft keeps.
std::pair<Index, Index> kept_by(const Draft& draft) {
  const auto rows = draft.is_left_out.begin() + draft.variables();
  return {std::count(draft.is_left_out.begin(), rows, 0), std::count(rows, draft.is_left_out.end(), 0)};
}

/// The draft as a problem. A variable that it leaves out is fixed at zero.
ProblemData problem_of(const Draft& draft) {
  ProblemData problem = draft.problem;
  const Index n = draft.variables();
  problem.constant += draft.removed_cost;
  problem.cost = draft.cost;
  problem.linear = draft.linear();
  for (Index j = 0; j < n; ++j) {
    problem.lower[j] = draft.is_left_out[j] != 0 ? 0 : draft.limits.lower[j];
    problem.upper[j] = draft.is_left_out[j] != 0 ? 0 : draft.limits.upper[j];
  }
  copy(View(draft.limits.lower).subspan(n), problem.row_lower);
  copy(View(draft.limits.upper).subspan(n), problem.row_upper);
  return problem;
}

/// Solves the reduced problem alone and restores its answer, so that neither a second attempt nor the
/// verifier's cleaning can hide a fault.
Outcome solve_through(const Presolved& reduced) {
  Settings settings = one_thread();
  settings.presolve = false;
  Outcome outcome = Engine().solve(problem_of(reduced.draft), settings);
  const bool is_certificate = outcome.status == Status::infeasible;
  Point point = outcome.point;
  reduced.stage.back(point, is_certificate ? Claim::certificate : Claim::optimum);
  if (!outcome.ray.empty()) {
    Point ray{outcome.ray};
    reduced.stage.back(ray, Claim::ray);
    outcome.ray = ray.x;
  }
  for (double& dual : point.duals) dual *= reduced.draft.problem.maximise && !is_certificate ? -1 : 1;
  outcome.x = point.x;
  copy(View(point.duals).first(point.x.size()), outcome.bound_duals);
  copy(View(point.duals).subspan(point.x.size()), outcome.row_duals);
  return outcome;
}

/// The variables and the rows that are left of each copy. The answer must come back as the optimum.
std::pair<Index, Index> left_of(const ProblemData& part, double optimum) {
  Instance instance;
  instance.problem = copies_of(part);
  instance.optimal_value = kCopies * optimum;
  const Presolved reduced(instance.problem, Presolving::reducing);
  CHECK(checker::judge(instance, Verdict::optimal, solve_through(reduced)) == "");
  const auto [variables, rows] = kept_by(reduced.draft);
  return {variables / kCopies, rows / kCopies};
}

/// With x^2 / 2 added for each of the first variables, which no rule then takes out.
ProblemData curved(ProblemData problem, Index variables) {
  for (Index j = 0; j < variables; ++j) problem.objective_quadratic.push_back({j, j, 1});
  return problem;
}

/// Least x^2 / 2 + cost y, with x + 2 y = 10 and 0 <= y <= 3.
ProblemData doubleton(double cost) {
  return curved(small::problem({{0, -kInfinity}, {cost, 0, 3}}, {{10, {1, 2}, 10}}), 1);
}

TEST_CASE("a doubleton equality leaves bounds on one variable, whose dual goes back to the other") {
  CHECK(left_of(doubleton(1), 11) == std::pair{1, 0});
  CHECK(left_of(doubleton(12), 42) == std::pair{1, 0});
  CHECK(left_of(doubleton(30), 50) == std::pair{1, 0});
}

TEST_CASE("a variable whose row implies its bound goes with that row, and no other does") {
  // Least x^2 / 2 + y^2 / 2 + 2 z, with z = 1 + x + y or z >= 1 + x + y.
  for (const double upper : {1.0, kInfinity}) {
    CHECK(left_of(curved(small::problem({{}, {}, {2}}, {{1, {-1, -1, 1}, upper}}), 2), 2) == std::pair{2, 0});
    const small::Variable any_sign{0, -5};
    CHECK(left_of(curved(small::problem({any_sign, any_sign, {2}}, {{1, {-1, -1, 1}, upper}}), 2), 0.25) ==
          std::pair{3, 1});
  }
}

TEST_CASE("a slack leaves an inequality, and a dominated variable its bound") {
  CHECK(left_of(curved(small::problem({{-3}, {-3}, {}}, {{2, {1, 1, 1}, 2}}), 2), -5) == std::pair{2, 1});
  CHECK(left_of(curved(small::problem({{-3}, {-3}, {1, 1}}, {{-kInfinity, {1, 1, 1}, 3}}), 2), -4) ==
        std::pair{2, 1});
}

TEST_CASE("a row forces its variables only if it leaves no room, however far their other bounds are") {
  const std::vector<small::Variable> far{{-1, 0, 1e15}, {-2, 0, 1e15}, {-1, 0, 1e15}};
  CHECK(left_of(small::problem(far, {{-kInfinity, {1, 1, 1}, 0}}), 0) == std::pair{0, 0});
  CHECK(left_of(small::problem(far, {{-kInfinity, {1, 1, 1}, 1}}), -2) == std::pair{3, 1});
}

TEST_CASE("optima, certificates and rays of reduced problems are restored to proofs") {
  int problems = 0;
  int reduced = 0;
  for (const Recipe& recipe : problems::all_recipes()) {
    for (problems::Seed seed = 0; seed < 2; ++seed, ++problems) {
      INFO(recipe.name(), ", seed ", seed);
      const Instance instance = awkward_sum(recipe, seed);
      const Presolved presolve(instance.problem, Presolving::reducing);
      if (!presolve.stage.is_reduced()) continue;
      ++reduced;
      CHECK(checker::judge(instance, recipe.verdict, solve_through(presolve)) == "");
    }
  }
  CHECK(3 * reduced > problems);
}

TEST_CASE("all six methods solve a reduced problem on one analysis") {
  Engine engine;
  for (const Method method : kAllMethods) {
    const Outcome outcome = engine.solve(copies_of(doubleton(12)), settings_for(method));
    CHECK(outcome.status == Status::optimal);
    CHECK(outcome.objective == doctest::Approx(42 * kCopies).epsilon(1e-7));
    CHECK(outcome.fallback_iterations == 0);
    CHECK(outcome.symbolic_analyses == 1);
  }
}

TEST_CASE("an update that breaks a reduction is noticed, and costs one more analysis at most") {
  // With a positive cost z is dominated; with a negative one it competes for the row.
  const auto with_cost = [](double cost) {
    return copies_of(curved(small::problem({{-3}, {-3}, {cost, 1}}, {{-kInfinity, {1, 1, 1}, 3}}), 2));
  };
  struct Update {
    double cost;
    double optimum;
    int analyses;
  };
  for (const bool keeps_pattern : {false, true}) {
    Settings settings = one_thread();
    settings.keeps_pattern = keeps_pattern;
    Engine engine;
    for (const Update& update : {Update{1, -4, 1}, {2, -3, 1}, {-4, -12, 2}, {1, -4, 2}, {-4, -12, 2}}) {
      const Outcome outcome = engine.solve(with_cost(update.cost), settings);
      CHECK(outcome.objective == doctest::Approx(update.optimum * kCopies).epsilon(1e-7));
      CHECK(outcome.symbolic_analyses == (keeps_pattern ? 1 : update.analyses));
    }
  }
}

constexpr std::string_view kRestart = "starting again";

/// Solves, and tells whether that took a second attempt.
bool starts_again(const ProblemData& problem, Settings settings, Outcome& outcome) {
  bool has_started_again = false;
  settings.log = [&](std::string_view line) { has_started_again |= line.ends_with(kRestart); };
  outcome = Engine().solve(problem, settings);
  return has_started_again;
}

TEST_CASE("where the reduced problem's answer fails the check, the whole problem is solved") {
  // y = 1e12 - z has no digit below 1e-4, and x = y needs them.
  const ProblemData problem = copies_of(curved(small::problem({{0, 0.3, 1}, {0, -kInfinity}, {0, -kInfinity}},
                                                              {{0, {1, -1}, 0}, {1e12, {0, 1, 1}, 1e12}}),
                                               1));
  Settings settings = one_thread();
  Outcome outcome;
  CHECK(starts_again(problem, settings, outcome));
  CHECK(outcome.status == Status::optimal);
  CHECK(outcome.x[1] == doctest::Approx(0.3).epsilon(1e-7));

  // Stopped as it starts again, it still has the first attempt's point.
  bool has_started_again = false;
  settings.log = [&](std::string_view line) { has_started_again |= line.ends_with(kRestart); };
  settings.on_iteration = [&](const IterationInfo&) { return !has_started_again; };
  outcome = Engine().solve(problem, settings);
  CHECK(outcome.status == Status::interrupted);
  CHECK(outcome.x[0] == doctest::Approx(0.3).epsilon(1e-4));
}

TEST_CASE("the dynamics of a control problem are not merged into rows of powers") {
  // x[k + 1] = a x[k] + u[k], from x[0] = 1, with bounded controls that cost their squares.
  constexpr Index kSteps = 300;
  for (const double a : {0.3, 0.9, 1.2}) {
    ProblemData problem = curved(ProblemData(2 * kSteps, kSteps), kSteps);
    std::vector<Entry> entries;
    for (Index k = 0; k < kSteps; ++k) {
      problem.lower[k] = -(problem.upper[k] = 1);
      problem.cost[k] = std::sin(k);
      problem.row_lower[k] = problem.row_upper[k] = k == 0 ? a : 0;
      entries.insert(entries.end(), {{k, kSteps + k, 1}, {k, k, -1}});
      if (k > 0) entries.push_back({k, kSteps + k - 1, -a});
    }
    problem.lower.back() = problem.upper.back() = 0;
    problem.linear = compress(kSteps, entries);
    Outcome outcome;
    CHECK_FALSE(starts_again(problem, one_thread(), outcome));
    CHECK(outcome.status == Status::optimal);
  }
}

TEST_CASE("a long row of slacks leaves the other rules their turn") {
  constexpr Index kSlacks = 2000;
  const ProblemData slacks =
      small::problem(std::vector<small::Variable>(kSlacks, {0, 0, 1}), {{5, Vector(kSlacks, 1.0), 5}});
  const ProblemData problem = side_by_side({slacks, copies_of(doubleton(1))});
  CHECK(kept_by(Presolved(problem, Presolving::reducing).draft).second == 1);
}

}  // namespace
}  // namespace innerpath::core
