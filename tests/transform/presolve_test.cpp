#include "transform/presolve.hpp"

#include <doctest/doctest.h>

#include "problems/awkward.hpp"
#include "support/checker.hpp"
#include "support/programs.hpp"
#include "verify/verifier.hpp"

namespace innerpath::core {
namespace {

struct Range {
  double lower;
  double upper;
  bool operator==(const Range&) const = default;
};

struct Row {
  Vector coefficients;
  Range range;
};

constexpr Range kFree{-kInfinity, kInfinity};
constexpr Range kPositive{0, kInfinity};

ProblemData make(const std::vector<Range>& bounds, const std::vector<Row>& rows) {
  ProblemData problem(length(bounds), length(rows));
  std::vector<Entry> entries;
  for (Index j = 0; j < length(bounds); ++j) {
    problem.lower[j] = bounds[j].lower;
    problem.upper[j] = bounds[j].upper;
    // Zeros stay in the pattern, as they may after an update.
    for (Index i = 0; i < length(rows); ++i) entries.push_back({i, j, rows[i].coefficients[j]});
  }
  for (Index i = 0; i < length(rows); ++i) {
    problem.row_lower[i] = rows[i].range.lower;
    problem.row_upper[i] = rows[i].range.upper;
  }
  problem.linear = compress(length(rows), entries);
  return problem;
}

/// Equalities with zero right sides, on free variables.
ProblemData equalities(Index variables, Index rows, const std::vector<Entry>& entries) {
  ProblemData problem(variables, rows);
  problem.linear = compress(rows, entries);
  fill(problem.row_lower, 0);
  fill(problem.row_upper, 0);
  return problem;
}

Range range_of(const Presolved& presolve, Index k) {
  return {presolve.draft.limits.lower[k], presolve.draft.limits.upper[k]};
}

/// A fixed variable comes without a dual, and leaves with its reduced cost.
Vector restored(const Presolved& presolve, Vector duals) {
  Point point{Vector(presolve.draft.variables()), std::move(duals)};
  presolve.stage.back(point, Claim::optimum);
  return point.duals;
}

Index free_rows(const ProblemData& problem) {
  const Limits limits = Presolved(problem).draft.limits;
  Index count = 0;
  for (Index row = 0; row < problem.rows(); ++row) {
    count += static_cast<Index>(limits.is_free(problem.variables() + row));
  }
  return count;
}

bool keeps_limits(const Presolved& presolve) {
  const Limits given = limits_of(presolve.draft.problem);
  return presolve.draft.limits.lower == given.lower && presolve.draft.limits.upper == given.upper;
}

bool is_untouched(const ProblemData& problem) {
  const Presolved presolve(problem);
  return presolve.stage.contradiction() == nullptr && keeps_limits(presolve);
}

bool is_proved_infeasible(const ProblemData& problem, double tolerance = 1e-13) {
  const Presolved presolve(problem);
  const Point* found = presolve.stage.contradiction();
  return found != nullptr && keeps_limits(presolve) &&
         checker::infeasibility_error(problem, found->x, found->duals) <= tolerance;
}

TEST_CASE("presolve leaves an irreducible problem alone") {
  CHECK(is_untouched(ProblemData()));
  CHECK(is_untouched(make({kPositive, kPositive}, {{{1, 1}, {1, 1}}, {{1, -1}, {-kInfinity, 0.5}}})));
}

TEST_CASE("an empty row is freed if it holds, and is a contradiction if it does not") {
  CHECK(free_rows(make({kFree}, {{{0}, {0, 0}}, {{0}, {-1, 1}}})) == 2);
  CHECK(free_rows(make({{2, 2}, kFree}, {{{3, 0}, {6, 6}}})) == 1);
  CHECK(is_proved_infeasible(make({kFree}, {{{0}, {1, 2}}})));
  CHECK(is_proved_infeasible(make({{2, 2}, kFree}, {{{3, 0}, {0, 5}}})));
}

TEST_CASE("a singleton row becomes a bound, and gets that bound's dual back") {
  ProblemData problem = make({{0, 10}, {1, 1}}, {{{-2, 4}, {-4, 8}}});
  problem.cost[1] = 1;
  const Presolved presolve(problem);
  CHECK(range_of(presolve, 0) == Range{0, 4});
  CHECK(range_of(presolve, 2) == kFree);
  CHECK(restored(presolve, {-6, 0, 0}) == Vector{0, -11, 3});
  CHECK(restored(presolve, {6, 0, 0}) == Vector{6, 1, 0});
}

TEST_CASE("of several singleton rows the tightest gets the dual") {
  const ProblemData problem =
      make({kFree}, {{{1}, {1, kInfinity}}, {{2}, {6, kInfinity}}, {{1}, {2, kInfinity}}});
  const Presolved presolve(problem);
  CHECK(range_of(presolve, 0) == Range{3, kInfinity});
  CHECK(restored(presolve, {4, 0, 0, 0}) == Vector{0, 0, 2, 0});
}

TEST_CASE("a row whose bound would count as infinite stays") {
  CHECK(is_untouched(make({kFree}, {{{1e-15}, {1e10, kInfinity}}})));
  CHECK(is_untouched(make({kFree, kFree}, {{{1, 1}, kPositive}, {{1e-15, 1e-15}, {1e10, kInfinity}}})));
}

TEST_CASE("a forcing row fixes its variables, and takes the least dual that prices them") {
  ProblemData problem = make({kPositive, {-5, 1}, {2, 2}}, {{{1, -2, 1}, {-kInfinity, 0}}});
  problem.cost = {-1, 6, 0};
  const Presolved presolve(problem);
  CHECK(range_of(presolve, 0) == Range{0, 0});
  CHECK(range_of(presolve, 1) == Range{1, 1});
  CHECK(range_of(presolve, 3) == kFree);
  CHECK(restored(presolve, Vector(4)) == Vector{2, 0, 3, -3});
  problem.cost = {1, -6, 0};
  CHECK(restored(Presolved(problem), Vector(4)) == Vector{1, -6, 0, 0});
}

TEST_CASE("a variable whose coefficient is lost in rounding is not forced") {
  CHECK(is_untouched(make({{1, 2}, {0, 1}}, {{{1, 1e-15}, {-kInfinity, 1 + 1e-15}}})));
}

TEST_CASE("a row that the bounds cannot reach is a contradiction") {
  CHECK(is_proved_infeasible(make({{0, 1}, {0, 1}}, {{{1, 1}, {3, kInfinity}}})));
  CHECK(is_proved_infeasible(
      make({kFree, kFree}, {{{1, 1}, {3, 4}}, {{2, 0}, {-kInfinity, 2}}, {{0, -1}, {-1, kInfinity}}})));
}

TEST_CASE("parallel rows merge, and each limit's dual returns to its row") {
  const ProblemData problem = make({kFree, kFree, {1, 1}}, {{{1, 2, 1}, {0, 9}}, {{-2, -4, 4}, {-6, 20}}});
  const Presolved presolve(problem);
  CHECK(range_of(presolve, 3) == Range{0, 6});
  CHECK(range_of(presolve, 4) == kFree);
  CHECK(restored(presolve, {0, 0, 0, -2, 0}) == Vector{0, 0, -4, 0, 1});
  CHECK(restored(presolve, {0, 0, 0, 2, 0}) == Vector{0, 0, -2, 2, 0});
}

TEST_CASE("an opposite pair of rows makes an equality, or a contradiction") {
  const auto pair = [](double limit) {
    return make({kFree, kFree}, {{{0.1, 0.7}, {-kInfinity, 0.3}}, {{-0.3, -2.1}, {-kInfinity, limit}}});
  };
  CHECK(range_of(Presolved(pair(-0.9)), 2) == Range{0.3, 0.3});
  CHECK(free_rows(pair(-0.9)) == 1);
  CHECK(is_proved_infeasible(pair(-1)));
}

TEST_CASE("rows that are only nearly parallel or nearly dependent stay") {
  CHECK(is_untouched(make({kFree, kFree}, {{{1, 1}, {1, 1}}, {{1, 1 + 1e-10}, {2, 2}}})));
  CHECK(is_untouched(
      make({kFree, kFree, kFree}, {{{1, 2, 3}, {1, 1}}, {{4, 5, 6}, {1, 1}}, {{7, 8, 9 + 1e-9}, {1, 1}}})));
}

TEST_CASE("limits that cross by rounding are reconciled at the caller's bound") {
  const ProblemData problem = make({{0.1, 0.1}, {0.2, 0.2}, kPositive}, {{{1, 1, 1}, {0.3, 0.3}}});
  const Presolved presolve(problem);
  CHECK(presolve.stage.contradiction() == nullptr);
  CHECK(range_of(presolve, 2) == Range{0, 0});
  CHECK(range_of(Presolved(make({{3, 4}}, {{{0.333333333334}, {0, 1}}})), 0) == Range{3, 3});
}

TEST_CASE("a violation near the solver's tolerance is left to the solver") {
  CHECK(is_untouched(make({{1, 2}}, {{{1}, {0, 1 - 1e-9}}})));
  CHECK(is_untouched(make({kFree, kFree}, {{{1, 1}, {1, 1}}, {{1, 1}, {1 + 1e-9, 2}}})));
}

TEST_CASE("rounding that a chain of rows has magnified is no contradiction") {
  // x[k + 1] = 11 x[k] - 1 keeps x at 1/10, but not at the nearest double.
  constexpr Index kLinks = 20;
  std::vector<Entry> entries;
  for (Index k = 0; k < kLinks; ++k) entries.insert(entries.end(), {{k, k, 11}, {k, k + 1, -1}});
  ProblemData problem = equalities(kLinks + 1, kLinks, entries);
  fill(problem.row_lower, 1);
  fill(problem.row_upper, 1);
  problem.lower[0] = problem.upper[0] = 0.1;
  problem.lower[kLinks] = 0;
  problem.upper[kLinks] = 1;
  const Presolved presolve(problem);
  CHECK(keeps_limits(presolve));
  // Presolve judges nothing: what it offers, the verifier must refuse.
  REQUIRE(presolve.stage.contradiction() != nullptr);
  Point offered = *presolve.stage.contradiction();
  CHECK_FALSE(Verifier(problem, presolve.draft.cones, {}).proves_infeasible(offered, Margin::rounding));
}

TEST_CASE("the rules feed each other to a fixed point") {
  // The last row makes the one before it force x3 and x4. Only then are the first two parallel, and their
  // equality is the sum of the next two.
  const ProblemData problem =
      make({kFree, kFree, kFree, kFree, kPositive}, {{{1, 1, 0, 1, 0}, {3, kInfinity}},
                                                     {{1, 1, 0, 0, 1}, {-kInfinity, 2}},
                                                     {{0, 1, 1, 0, 0}, {1, 1}},
                                                     {{1, 0, -1, 0, 0}, {1, 1}},
                                                     {{0, 0, 0, 1, 1}, {-kInfinity, 1}},
                                                     {{0, 0, 0, 2, 0}, {2, kInfinity}}});
  CHECK(range_of(Presolved(problem), 3) == Range{1, 1});
  CHECK(free_rows(problem) == 4);
}

TEST_CASE("a long chain is followed to its end, against the order of the rows and beside a dense row") {
  constexpr Index kLinks = 5000;
  std::vector<Entry> entries;
  for (Index k = 0; k < kLinks; ++k)
    entries.insert(entries.end(), {{k, k, 1}, {k, k + 1, -1}, {kLinks, k, 1}});
  ProblemData problem = equalities(kLinks + 1, kLinks + 1, entries);
  problem.lower[kLinks] = problem.upper[kLinks] = 2;
  problem.row_upper[kLinks] = 3 * kLinks;
  CHECK(range_of(Presolved(problem), 0) == Range{2, 2});
  CHECK(free_rows(problem) == kLinks + 1);
}

TEST_CASE("a dependent equality is freed if its right side agrees, and is a contradiction if not") {
  const auto system = [](double last) {
    return make({kFree, kFree, kFree, {1, 1}},
                {{{1, 2, 3, 0}, {1, 1}}, {{4, 5, 6, 0}, {2, 2}}, {{7, 8, 9, 5}, {last, last}}});
  };
  CHECK(free_rows(system(8)) == 1);
  CHECK(is_untouched(system(8 + 1e-8)));
  CHECK(is_proved_infeasible(system(7)));
  CHECK(is_proved_infeasible(system(9)));
}

TEST_CASE("each connected network loses exactly one row, however large and however scaled") {
  constexpr Index kNodes = 3000;
  constexpr Index kNetworks = 3;
  problems::Random random(1);
  const Vector scale = random.uniforms(kNodes, 0.1, 10);
  std::vector<Entry> entries;
  Index arcs = 0;
  for (Index node = 0; node < kNodes; ++node) {
    for (const Index hops : {1, random.integer(2, 500), random.integer(2, 500)}) {
      const Index head = (node + hops * kNetworks) % kNodes;
      entries.insert(entries.end(), {{node, arcs, scale[node]}, {head, arcs, -scale[head]}});
      ++arcs;
    }
  }
  ProblemData problem = equalities(arcs, kNodes, entries);
  CHECK(free_rows(problem) == kNetworks);
  problem.row_lower[7] = problem.row_upper[7] = 1;
  CHECK(is_proved_infeasible(problem, 1e-11));
}

TEST_CASE("a cycle whose gains overflow is not taken for a dependence") {
  constexpr Index kNodes = 400;
  std::vector<Entry> entries;
  for (Index k = 0; k < kNodes; ++k) entries.insert(entries.end(), {{k, k, 1}, {(k + 1) % kNodes, k, -1e3}});
  CHECK(is_untouched(equalities(kNodes, kNodes, entries)));
}

TEST_CASE("as many rows are freed as the rank falls short") {
  for (problems::Seed seed = 0; seed < 50; ++seed) {
    problems::Random random(seed);
    const Index rank = random.integer(2, 6);
    const Index extra = random.integer(0, 4);
    std::vector<Row> rows(rank);
    for (Row& row : rows) row = {random.normals(8), {0, 0}};
    for (Index i = 0; i < extra; ++i) {
      Row sum{Vector(8, 0.0), {0, 0}};
      for (Index k = 0; k < rank; ++k)
        add_scaled(sum.coefficients, random.uniform(1, 2), rows[k].coefficients);
      rows.push_back(sum);
    }
    CAPTURE(seed);
    CHECK(free_rows(make(std::vector(8, kFree), rows)) == extra);
  }
}

TEST_CASE("curved rows are left alone") {
  ProblemData problem = make({kPositive}, {{{1}, {-kInfinity, -1}}, {{1}, {-kInfinity, 0}}});
  problem.row_quadratic[0] = {{0, 0, 1}};
  problem.separable.push_back({1, 0, TermKind::entropy, 1, 0});
  CHECK(is_untouched(problem));
}

TEST_CASE("no variable is fixed outside a domain, or on an edge where its term has no value") {
  const auto with_term = [](ProblemData problem, TermKind kind) {
    problem.separable.push_back({kObjective, 0, kind, 1, 1});
    return problem;
  };
  const ProblemData forced = make({kPositive, kPositive}, {{{1, 1}, {-kInfinity, 0}}});
  CHECK(free_rows(with_term(forced, TermKind::entropy)) == 1);
  CHECK(is_untouched(with_term(forced, TermKind::negative_log)));
  CHECK(free_rows(with_term(forced, TermKind::exponential)) == 1);
  CHECK(is_untouched(with_term(make({kFree}, {{{1}, {0, 0}}}), TermKind::negative_log)));
  CHECK(is_proved_infeasible(with_term(make({kFree}, {{{1}, {-1, -1}}}), TermKind::negative_log)));
  CHECK(is_untouched(with_term(make({kFree}, {{{1}, {1000, 1000}}}), TermKind::exponential)));

  ProblemData inside = make({kFree}, {{{2}, {1, 1}}});
  CHECK(range_of(Presolved(with_term(inside, TermKind::negative_log)), 0) == Range{0.5, 0.5});
  inside.functions.emplace_back().variables = {0};
  CHECK(is_untouched(inside));
}

/// Restoring any duals of finite limits keeps J'y + z and their worth, and gives duals of finite limits.
void check_restoration(const ProblemData& problem, const Presolved& presolve, problems::Seed seed) {
  const Limits original = limits_of(problem);
  const Limits& narrowed = presolve.draft.limits;
  const Index n = problem.variables();
  Point point{Vector(n),
              checker::Priced(narrowed, problems::Random(seed).normals(length(original.lower))).dual};
  for (Index j = 0; j < n; ++j) point.duals[j] = narrowed.is_fixed(j) ? 0 : point.duals[j];
  Vector given = point.duals;
  presolve.stage.back(point, Claim::optimum);

  // A fixed variable's dual is its reduced cost. Postsolve must find it for those that the rules have fixed.
  const checker::Linearisation at(problem, point.x);
  const auto complete = [&](Vector duals, const Limits& limits) {
    Vector missing = checker::times(problem.objective_quadratic, point.x);
    add_scaled(missing, 1, problem.cost);
    add_scaled(missing, -1, at.combine(duals));
    for (Index j = 0; j < n; ++j) duals[j] += limits.is_fixed(j) ? missing[j] : 0;
    return duals;
  };
  const checker::Priced before(narrowed, complete(given, narrowed));
  const Vector duals = complete(point.duals, original);
  const checker::Priced after(original, duals);
  CHECK(after.dual == duals);

  Vector change = at.combine(after.dual);
  add_scaled(change, -1, at.combine(before.dual));
  const double scale = 1 + largest(duals);
  CHECK(largest(change) <= 1e-12 * scale * (1 + largest(problem.linear.value)));
  CHECK(std::abs(dot(after.dual, after.limit) - dot(before.dual, before.limit)) <=
        1e-11 * scale * (1 + largest(after.limit)));
}

TEST_CASE(
    "on random degenerate problems presolve keeps the optimum, restores duals and proves only the truth") {
  int contradictions = 0;
  for (const problems::Recipe& recipe : problems::all_recipes()) {
    if (!recipe.degenerate || recipe.maximise) continue;
    for (problems::Seed seed = 0; seed < 60; ++seed) {
      INFO(recipe.name(), ", seed ", seed);
      const problems::Instance instance = problems::awkward(recipe, seed);
      const Presolved presolve(instance.problem);
      const Limits& limits = presolve.draft.limits;
      CHECK(std::equal(limits.lower.begin(), limits.lower.end(), limits.upper.begin(), std::less_equal()));
      check_restoration(instance.problem, presolve, seed);
      if (presolve.stage.contradiction() != nullptr) {
        ++contradictions;
        CHECK(recipe.verdict == problems::Verdict::infeasible);
        CHECK(is_proved_infeasible(instance.problem, 1e-9));
      } else if (recipe.verdict == problems::Verdict::optimal) {
        CHECK(checker::Linearisation(instance.problem, instance.optimal_point).violation(limits) <= 1e-10);
      }
    }
  }
  CHECK(contradictions > 50);
}

}  // namespace
}  // namespace innerpath::core
