// A program of its own, as it replaces operator new for itself and for the shared library.
#include <SuiteSparse_config.h>

#include <atomic>
#include <cstdlib>
#include <filesystem>
#include <numeric>

#include "linalg/arena.hpp"
#include "support/public_models.hpp"

namespace {

constexpr long kNever = -1;
std::atomic<long> requests{0};
std::atomic<long> live_blocks{0};
std::atomic<long> failing_request{kNever};
std::atomic<long> suitesparse_requests{0};
std::atomic<long> failing_suitesparse_request{kNever};

void* try_allocate(std::size_t size) {
  void* block = requests++ == failing_request ? nullptr : std::malloc(size + 1);
  if (block != nullptr) ++live_blocks;
  return block;
}

void* allocate(std::size_t size) {
  if (void* block = try_allocate(size)) return block;
  throw std::bad_alloc();
}

void release(void* block) {
  if (block != nullptr) --live_blocks;
  std::free(block);
}

void* suitesparse_malloc(std::size_t size) {
  return suitesparse_requests++ == failing_suitesparse_request ? nullptr : std::malloc(size);
}

void set_suitesparse_malloc(void* (*function)(std::size_t)) {
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(function);
#else
  SuiteSparse_config.malloc_func = function;
#endif
}

}  // namespace

// clang-format off
void* operator new(std::size_t size) { return allocate(size); }
void* operator new[](std::size_t size) { return allocate(size); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept { return try_allocate(size); }
void operator delete(void* block) noexcept { release(block); }
void operator delete[](void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t) noexcept { release(block); }
void operator delete[](void* block, std::size_t) noexcept { release(block); }
// clang-format on

namespace innerpath::testing {
namespace {

/// Runs `call` with its request number `nth` on `counter` refused. False if it made no such request.
/// Otherwise it has either thrown std::bad_alloc, which sets `threw`, or done without.
bool run_with_failure(std::atomic<long>& counter, std::atomic<long>& failing, long nth,
                      const std::function<void()>& call, bool& threw) {
  threw = false;
  failing = counter + nth;
  try {
    call();
  } catch (const std::bad_alloc&) {
    threw = true;
  }
  return counter > failing.exchange(kNever);
}

Problem smooth_qcqp() {
  Problem problem = simplex();
  problem.add_function(kObjective, negative_entropy(2));
  problem.add_term({kObjective, 2, TermKind::entropy});
  const Index cap = problem.add_row(-kInfinity, 1);
  problem.set_quadratic(cap, Matrix::triplets(3, 3, {{0, 0, 2}, {0, 1, 1}, {1, 1, 2}}), Triangle::upper);
  return problem;
}

/// Refuses each request of a solve in turn. The same solver must then succeed, and nothing may leak.
void check_every_failure(std::atomic<long>& counter, std::atomic<long>& failing, const Problem& problem,
                         Method method) {
  const Result expected = Solver(one_thread(method)).solve(problem);
  const auto agrees = [&](const Result& result) {
    return result.status == expected.status &&
           (result.status != Status::optimal || result.objective == near(expected.objective));
  };
  long errors = 0;
  bool failed = true;
  for (long nth = 0; failed; ++nth) {
    const long live_before = live_blocks;
    bool right = true;
    {
      Solver solver(one_thread(method));
      solver.set_log([](std::string_view) {});
      bool threw = false;
      failed = run_with_failure(
          counter, failing, nth, [&] { right = agrees(solver.solve(problem)); }, threw);
      if (threw) right = agrees(solver.solve(problem));
      errors += static_cast<long>(threw);
    }
    const long leaked = live_blocks - live_before;
    CAPTURE(nth);
    REQUIRE(right);
    REQUIRE(leaked == 0);
  }
  CHECK(errors > 0);
}

void check_no_allocation_between_iterations(const Problem& problem, Method method,
                                            Status status = Status::optimal) {
  CAPTURE(name_of(method));
  CAPTURE(name_of(status));
  CAPTURE(problem.variable_count());
  long first = kNever;
  long last = kNever;
  Solver solver(one_thread(method));
  solver.set_log([](std::string_view) {});
  solver.set_iteration_callback([&](const Progress&) {
    last = requests;
    if (first == kNever) first = last;
    return true;
  });
  const long before = requests;
  const Result result = solver.solve(problem);
  CHECK(name_of(result.status) == name_of(status));
  CHECK(result.iterations > 1);
  CHECK(solver.fallback_iterations() == 0);
  CHECK(first - before > 10);  // the library's allocations are seen
  CHECK(last - first == 0);
}

TEST_CASE("no method allocates between iterations, with the log on") {
  for (const Problem& problem : {random_qcqp(30, 1), random_qcqp(300, 2), smooth_qcqp()}) {
    for (const Method method : kMethods) {
      check_no_allocation_between_iterations(problem, method);
    }
  }
}

/// Each kind of cone, on the first 27 variables. The origin is inside.
Problem with_cones(Problem problem) {
  for (Index j = 0; j < 27; j += 9) {
    problem.add_cone({ConeKind::second_order, Over::variables, {j, j + 1, j + 2}, {1, 0, 0}});
    problem.add_cone({ConeKind::exponential, Over::variables, {j + 3, j + 4, j + 5}, {2, 1, 0}});
    problem.add_cone({ConeKind::power, Over::variables, {j + 6, j + 7, j + 8}, {1, 1, 0}, {1, 3}});
  }
  return problem;
}

/// A matrix inequality in the first three variables, and a matrix variable whose trace is at most the fourth
/// plus 1. The first cone has the three entries that a re-solve moves.
Problem with_matrices(Problem problem) {
  constexpr Index kOrder = 6;
  problem.add_cone({ConeKind::semidefinite, Over::variables, {4, 5, 6}, {1, 0, 0}});
  std::vector<Triplet> identity;
  std::array<std::vector<Triplet>, 3> slopes;
  std::vector<Index> entries;
  std::vector<Index> trace{3};
  for (Index j = 0; j < kOrder; ++j) {
    identity.push_back({j, j, 1});
    for (Index i = j; i < kOrder; ++i) {
      slopes[(i + j) % 3].push_back({i, j, std::sin(1.0 + i * j)});
      entries.push_back(problem.add_variable(-kInfinity, kInfinity, std::cos(1.0 + i * j)));
      if (i == j) trace.push_back(entries.back());
    }
  }
  const auto matrix = [&](const std::vector<Triplet>& own) { return Matrix::triplets(kOrder, kOrder, own); };
  problem.add_matrix_inequality(matrix(identity), {0, 1, 2},
                                {matrix(slopes[0]), matrix(slopes[1]), matrix(slopes[2])}, Triangle::lower);
  problem.add_cone({ConeKind::semidefinite, Over::variables, entries});
  problem.add_row(-kInfinity, 1, trace, {-1, 1, 1, 1, 1, 1, 1});
  return problem;
}

TEST_CASE("nor does any kind of cone") {
  check_no_allocation_between_iterations(with_matrices(random_qcqp(30, 1)), Method::predictor_corrector);
  check_no_allocation_between_iterations(with_cones(random_qcqp(30, 1)), Method::predictor_corrector);
}

/// Solves again after each change of costs and limits. Only the first solve takes memory.
void check_no_allocation_in_later_solves(Problem problem, bool warm_start) {
  CAPTURE(warm_start);
  Options options = one_thread(Method::predictor_corrector);
  options.warm_start = warm_start;
  Solver solver(options);
  solver.set_iteration_callback([](const Progress&) { return true; });
  std::vector<double> costs = problem.costs();
  std::vector<double> upper = problem.upper();
  std::vector<double> row_upper = problem.row_upper();
  const std::vector<double> lower = problem.lower();
  const std::vector<double> row_lower = problem.row_lower();
  Result result;
  for (int tick = 0; tick < 12; ++tick) {
    const long before = requests + suitesparse_requests;
    for (std::size_t j = 0; j < costs.size(); ++j)
      costs[j] += (tick % 4 == 3 ? 0.5 : 0.01) * std::sin(static_cast<double>(j * (tick + 1)));
    upper[0] += 0.01;
    row_upper[0] += 0.01;
    problem.set_costs(costs);
    problem.set_bounds(lower, upper);
    problem.set_row_bounds(row_lower, row_upper);
    if (problem.cone_count() > 0) problem.set_cone_offsets(0, std::array{1 + 0.01 * tick, 0.0, 0.0});
    solver.solve(problem, result);
    const long made = requests + suitesparse_requests - before;
    CAPTURE(tick);
    CHECK(name_of(result.status) == "optimal");
    CHECK((tick == 0 ? made > 0 : made == 0));
  }
}

TEST_CASE("a re-solve allocates nothing, from the setters to the result") {
  for (const bool warm_start : {true, false}) {
    check_no_allocation_in_later_solves(random_qcqp(30, 1), warm_start);
    check_no_allocation_in_later_solves(with_cones(random_qcqp(30, 1)), warm_start);
    check_no_allocation_in_later_solves(with_matrices(random_qcqp(30, 1)), warm_start);
  }
  check_no_allocation_in_later_solves(random_qcqp(300, 2), true);
}

/// The rows of random_qcqp(), without their quadratic parts.
Problem random_lp(Index n, unsigned seed) {
  Problem problem = random_qcqp(n, seed);
  for (Index row = 0; row < problem.row_count(); ++row)
    problem.set_quadratic(row, Matrix::triplets(n, n, {}), Triangle::upper);
  return problem;
}

/// Adds a row that the bounds can meet, so that presolve finds nothing, but the other rows cannot.
Problem with_demand(Problem problem) {
  std::vector<Index> all(problem.variable_count());
  std::iota(all.begin(), all.end(), 0);
  problem.add_row(1.95 * problem.variable_count(), kInfinity, all, std::vector<double>(all.size(), 1));
  return problem;
}

/// Adds two variables that can grow together, for a gain so faint that the run is feasible before they do.
Problem with_ray(Problem problem) {
  const Index first = problem.add_variable(0, kInfinity, -1);
  const Index second = problem.add_variable(0, kInfinity, 0.999);
  problem.add_row(-1, 1, {0, first, second}, {1, 1, -1});
  return problem;
}

TEST_CASE("nor does the way to a certificate or a ray, in an LP, a QCQP or a conic problem") {
  for (const Index n : {30, 300}) {
    for (const std::string kind : {"LP", "QCQP", "conic"}) {
      CAPTURE(kind);
      const Problem problem = kind == "LP"     ? random_lp(n, 1)
                              : kind == "QCQP" ? random_qcqp(n, 1)
                                               : with_cones(random_lp(n, 1));
      check_no_allocation_between_iterations(with_demand(problem), Method::predictor_corrector,
                                             Status::infeasible);
      check_no_allocation_between_iterations(with_ray(problem), Method::predictor_corrector,
                                             Status::unbounded);
    }
    // Such a run starts far out, so a ray shows before a feasible point does, and takes a second run.
    check_no_allocation_between_iterations(with_demand(with_matrices(random_lp(n, 1))),
                                           Method::predictor_corrector, Status::infeasible);
  }
}

TEST_CASE("an arena asks for nothing in a second round of the same requests, and returns all at its end") {
  const long live_before = live_blocks;
  std::array<long, 2> made{};
  {
    core::Arena arena;
    const core::Arena::Scope scope(&arena);
    for (long& count : made) {
      const long before = requests;
      std::mt19937 random(1);
      std::array<void*, 50> blocks{};
      for (void*& block : blocks) block = core::Arena::allocate(random() % 1000);
      for (int turn = 0; turn < 1000; ++turn) {
        void*& block = blocks[random() % blocks.size()];
        core::Arena::release(block);
        block = core::Arena::allocate(random() % (1000 * (turn + 1)));
      }
      for (void* block : blocks) core::Arena::release(block);
      count = requests - before;
    }
  }
  const long leaked = live_blocks - live_before;
  CHECK(made[0] > 1);
  CHECK(made[1] == 0);
  CHECK(leaked == 0);
}

TEST_CASE("building row by row allocates no more for each row as the problem grows") {
  constexpr Index kRows = 10000;
  Problem problem;
  const std::vector<Index> first{0};
  const std::vector<double> one{1};
  const long before = requests;
  for (Index i = 0; i < kRows; ++i) {
    problem.set_variable_name(problem.add_variable(), "x");
    problem.set_row_name(problem.add_row(0, 1, first, one), "r");
  }
  CHECK(requests - before < 2 * kRows);
}

TEST_CASE("running out of memory in a solve is an error, and leaks nothing") {
  for (const Method method : kMethods) {
    CAPTURE(name_of(method));
    check_every_failure(requests, failing_request, smooth_qcqp(), method);
  }
  Problem matrix(6, 0);
  matrix.set_costs({1, 1, 0, 2, 1, 3});
  matrix.add_cone({ConeKind::semidefinite, Over::variables, {0, 1, 2, 3, 4, 5}});
  matrix.add_row(1, 1, {0, 3, 5}, {1, 1, 1});
  check_every_failure(requests, failing_request, matrix, Method::predictor_corrector);
  Problem infeasible = disc();
  infeasible.add_row(3, 4, {0, 1}, {1, 1});
  check_every_failure(requests, failing_request, infeasible, Method::predictor_corrector);
}

TEST_CASE("so is running out of memory inside CHOLMOD") {
  set_suitesparse_malloc(suitesparse_malloc);
  Problem chain;
  for (Index j = 0; j < 200; ++j) chain.add_variable(0, 1, -1 - j % 3);
  for (Index j = 0; j + 1 < 200; ++j) chain.add_row(-kInfinity, 1, {j, j + 1}, {1, 1});
  check_every_failure(suitesparse_requests, failing_suitesparse_request, chain, Method::predictor_corrector);
  set_suitesparse_malloc(std::malloc);
}

TEST_CASE("running out of memory while changing a problem leaves it as it was") {
  const std::string path =
      (std::filesystem::temp_directory_path() / ("innerpath-" + std::to_string(std::random_device()())))
          .string();
  disc().write(path);
  const std::string name(100, 'n');
  Problem original = smooth_qcqp();
  original.set_variable_name(0, name);
  original.set_row_name(0, name);
  const std::vector<std::function<void(Problem&)>> changes{
      [](Problem& p) { p.add_variable(0, 1, 2); },
      [](Problem& p) {
        p.add_row(0, 1, {2, 0}, {1, 2});
      },
      [](Problem& p) {
        p.set_costs({3, 2, 1});
      },
      [](Problem& p) {
        p.set_bounds({1, 1, 1}, {2, 2, 2});
      },
      [](Problem& p) {
        p.set_linear(Matrix::triplets(2, 3, {{1, 1, 1}}));
      },
      [](Problem& p) {
        p.set_quadratic(1, Matrix::triplets(3, 3, {{2, 2, 1}}), Triangle::full);
      },
      [](Problem& p) { p.add_term({}); },
      [](Problem& p) { p.add_function(1, negative_entropy(3)); },
      [&](Problem& p) { p.set_row_name(1, name); },
      [&](Problem& p) { p = Problem::read(path); },
  };
  const std::string before = contents_of(original);
  for (const auto& change : changes) {
    long nth = 0;
    for (bool threw = false;; ++nth) {
      Problem problem = original;
      if (!run_with_failure(
              requests, failing_request, nth, [&] { change(problem); }, threw))
        break;
      CHECK((contents_of(problem) == before) == threw);
    }
    CHECK(nth > 0);
  }
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace innerpath::testing
