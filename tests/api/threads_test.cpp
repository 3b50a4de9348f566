#include <omp.h>

#include <csignal>
#include <cstdlib>
#include <future>

#include "support/public_models.hpp"

extern "C" int openblas_get_num_threads();
extern "C" void openblas_set_num_threads(int threads);

namespace innerpath::testing {
namespace {

constexpr std::size_t kJobs = 8;

/// Eight solves, in pairs that share a problem. The last problem fills in enough to reach the BLAS.
struct Jobs {
  Result run(std::size_t job, int threads) const {
    Options options;
    options.method = job < kMethods.size() ? kMethods[job] : Method::predictor_corrector;
    options.threads = threads;
    return Solver(options).solve(problems[job / 2]);
  }

  void check_against_serial(const std::array<Result, kJobs>& results, int threads) const {
    for (std::size_t job = 0; job < kJobs; ++job) {
      CAPTURE(job);
      CHECK(results[job].status == Status::optimal);
      CHECK(same_bits(results[job], run(job, threads)));
    }
  }

  std::array<Problem, kJobs / 2> problems{random_qcqp(20, 1), random_qcqp(30, 2), random_qcqp(40, 3),
                                          random_qcqp(500, 4)};
};

using ThreadSettings = std::array<int, 4>;

ThreadSettings thread_settings() {
  return {omp_get_max_threads(), omp_get_max_active_levels(), omp_get_dynamic(), openblas_get_num_threads()};
}

template <class Job>
std::array<Result, kJobs> in_threads(const Job& job) {
  std::array<std::future<Result>, kJobs> running;
  for (std::size_t k = 0; k < kJobs; ++k) running[k] = std::async(std::launch::async, job, k);
  std::array<Result, kJobs> results;
  for (std::size_t k = 0; k < kJobs; ++k) results[k] = running[k].get();
  return results;
}

/// A boxed QP on a cubic grid, where nested dissection beats minimum degree.
Problem grid_qp(Index side) {
  const Index n = side * side * side;
  Problem problem;
  std::vector<Triplet> laplacian;
  for (Index j = 0; j < n; ++j) {
    problem.add_variable(0, 1, std::sin(j));
    laplacian.push_back({j, j, 7});
    for (const Index stride : {1, side, side * side}) {
      if (j / stride % side > 0) laplacian.push_back({j - stride, j, -1});
    }
  }
  problem.set_quadratic(kObjective, Matrix::triplets(n, n, laplacian), Triangle::upper);
  return problem;
}

TEST_CASE("threads that order with METIS agree, and leave the caller's rand() alone") {
  const Problem problem = grid_qp(19);
  Options options = one_thread();
  options.max_iterations = 1;
  std::srand(1);
  const int first_draw = std::rand();
  std::srand(1);

  std::string log;
  Solver serial(options);
  serial.set_log([&](std::string_view line) { log += line; });
  const Result expected = serial.solve(problem);
  REQUIRE(log.find("METIS") != std::string::npos);
  for (const Result& result : in_threads([&](std::size_t) { return Solver(options).solve(problem); })) {
    CHECK(same_bits(result, expected));
  }
  CHECK(std::rand() == first_draw);
}

TEST_CASE_FIXTURE(Jobs, "eight threads match the serial answers bit for bit") {
  for (const int threads : {1, 2}) {
    CAPTURE(threads);
    const ThreadSettings before = thread_settings();
    const auto results = in_threads([&](std::size_t job) { return run(job, threads); });
    CHECK(thread_settings() == before);
    check_against_serial(results, threads);
  }
}

TEST_CASE_FIXTURE(Jobs, "solvers run inside the caller's OpenMP region") {
  std::array<Result, kJobs> one_thread_each;
  std::array<Result, kJobs> default_threads;
#pragma omp parallel for num_threads(4)
  for (std::size_t job = 0; job < kJobs; ++job) {
    one_thread_each[job] = run(job, 1);
    default_threads[job] = run(job, 0);
  }
  check_against_serial(one_thread_each, 1);
  for (std::size_t job = 0; job < kJobs; ++job) {
    CHECK(default_threads[job].objective == near(one_thread_each[job].objective));
  }
}

TEST_CASE("a solve leaves the caller's OpenMP and OpenBLAS settings alone, also when it throws") {
  const ThreadSettings original = thread_settings();
  const Problem problem = random_qcqp(100, 6);
  openblas_set_num_threads(2);
  omp_set_num_threads(3);
  omp_set_max_active_levels(2);
  const ThreadSettings chosen = thread_settings();
  for (const int threads : {0, 1, 2}) {
    Options options;
    options.threads = threads;
    Solver solver(options);
    solver.solve(problem);
    CHECK(thread_settings() == chosen);
    solver.set_iteration_callback([](const Progress&) -> bool { throw std::range_error("stop"); });
    CHECK_THROWS_AS(solver.solve(problem), std::range_error);
    CHECK(thread_settings() == chosen);
  }
  openblas_set_num_threads(original[3]);
  omp_set_num_threads(original[0]);
  omp_set_max_active_levels(original[1]);
}

/// Discs on neighbouring variables, listed in a scattered order. It is large enough for threads to share the
/// set-up and the assembly.
Problem chain_of_discs() {
  constexpr Index kSize = 40'000;
  Problem problem;
  for (Index j = 0; j < kSize; ++j) problem.add_variable(-2, 2, std::sin(j));
  for (Index i = 0; i < kSize - 2; ++i) {
    const Index j = 7919 * i % (kSize - 2);
    const Index row = problem.add_row(-kInfinity, 1, {j}, {0.1});
    const std::vector<Triplet> q{{j, j, 2},         {j, j + 1, 1},     {j, j + 2, 1},
                                 {j + 1, j + 1, 2}, {j + 1, j + 2, 1}, {j + 2, j + 2, 2}};
    problem.set_quadratic(row, Matrix::triplets(kSize, kSize, q), Triangle::upper);
  }
  return problem;
}

TEST_CASE(
    "two threads that share a large set-up find one thread's optimum, with fixed bits and one analysis") {
  Problem problem = chain_of_discs();
  Options two;
  two.threads = 2;
  Solver solver(two);
  const Result shared = solver.solve(problem);
  REQUIRE(shared.status == Status::optimal);
  CHECK(shared.objective == near(Solver(one_thread()).solve(problem).objective, 1e-7));
  const Result again = solver.solve(problem);
  CHECK(same_bits(shared, again));
  CHECK(again.symbolic_analyses == 1);

  const Index n = problem.variable_count();
  for (const Index row : {n - 3, n / 4}) {
    problem.set_quadratic(row, Matrix::triplets(n, n, {{0, 0, -1}}), Triangle::upper);
    check_error(ErrorCode::nonconvex, "row " + std::to_string(row), [&] { Solver(two).solve(problem); });
  }
}

TEST_CASE("the time limit ends a long test of convexity, and the next solve makes that test") {
  constexpr Index kSize = 500;
  Problem problem(kSize, 0);
  std::vector<Triplet> saddle;  // whose stationary point is the origin
  for (Index j = 0; j < kSize; ++j) {
    for (Index i = 0; i <= j; ++i) saddle.push_back({i, j, i == j ? 1.0 : -0.5});
  }
  problem.set_quadratic(kObjective, Matrix::triplets(kSize, kSize, saddle), Triangle::upper);
  Options options;
  options.time_limit = 1e-9;
  Solver solver(options);
  CHECK(solver.solve(problem).status == Status::time_limit);
  solver.set_options({});
  check_error(ErrorCode::nonconvex, "the objective", [&] { solver.solve(problem); });
}

TEST_CASE("a solve installs no handler for Ctrl-C") {
  const auto handler = [] {
    struct sigaction action {};
    sigaction(SIGINT, nullptr, &action);
    return action.sa_handler;
  };
  const auto before = handler();
  Solver solver;
  solver.set_iteration_callback([&](const Progress&) { return handler() == before; });
  CHECK(solver.solve(disc()).status == Status::optimal);
}

}  // namespace
}  // namespace innerpath::testing
