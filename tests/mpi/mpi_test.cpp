#include <doctest/doctest.h>

#include <filesystem>
#include <numeric>

#include "linalg/error.hpp"
#include "linalg/mumps/factor.hpp"
#include "mpi/world.hpp"
#include "support/factors.hpp"
#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

template <class Failure = Error, class Call>
std::string message_of(const Call& call) {
  try {
    call();
  } catch (const Failure& error) {
    return error.what();
  }
  return "no error";
}

bool has(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

/// A solver on all ranks.
struct Attached {
  Attached() {
    group.attach(solver);
    solver.set_log([this](std::string_view line) { log.append(line); });
  }

  void check_against_own_kernel(const Problem& problem) {
    log.clear();
    const Result result = solver.solve(problem);
    const Result expected = Solver(solver.options()).solve(problem);
    CHECK(has(log, "MUMPS"));
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == doctest::Approx(expected.objective).epsilon(1e-6));
    CHECK(solver.fallback_iterations() == 0);
  }

  Group group = whole_world();
  Solver solver{one_thread()};
  std::string log;
};

TEST_CASE_FIXTURE(Attached, "all six methods agree with our own kernel, on one analysis") {
  const Problem problem = random_qcqp(12, 1);
  for (const Method method : kMethods) {
    CAPTURE(name_of(method));
    solver.set_options(one_thread(method));
    check_against_own_kernel(problem);
  }
  CHECK(has(log, "analysis reused"));
}

TEST_CASE_FIXTURE(Attached, "every rank holds a part of a large factor") {
  check_against_own_kernel(random_qcqp(600, 2));
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    CHECK(group.usage(rank).entries > 0);
    CHECK(group.usage(rank).peak_bytes > 8 * group.usage(rank).entries);
  }
  CHECK(has(message_of([&] { group.usage(ranks); }), "it must be from 0 to"));
}

TEST_CASE_FIXTURE(Attached, "two solvers keep their factors on one group") {
  Solver other(one_thread());
  group.attach(other);
  for (int round = 0; round < 2; ++round) {
    check_against_own_kernel(random_qcqp(12, 3));
    const Result result = other.solve(disc());
    CHECK(result.objective == doctest::Approx(-9));
    CHECK(result.symbolic_analyses == 1);
  }
}

TEST_CASE_FIXTURE(Attached, "out of core, the factor is in files until it is released") {
  std::string folder = std::filesystem::temp_directory_path() / "innerpath-XXXXXX";
  REQUIRE(mkdtemp(folder.data()) != nullptr);
  group.attach(solver, folder);
  check_against_own_kernel(random_qcqp(40, 4));
  CHECK(!std::filesystem::is_empty(folder));

  group.attach(solver, folder + "/absent");
  CHECK(has(message_of([&] { solver.solve(disc()); }), "absent: cannot keep the factor there"));
  group.attach(solver);
  check_against_own_kernel(disc());
  CHECK(std::filesystem::is_empty(folder));
  std::filesystem::remove_all(folder);
}

TEST_CASE_FIXTURE(Attached, "the ranks stay in step after an exception in a callback") {
  solver.set_iteration_callback([](const Progress& progress) {
    if (progress.iterations == 2) throw std::domain_error("from the host");
    return true;
  });
  CHECK_THROWS_AS(solver.solve(disc()), std::domain_error);
  solver.set_iteration_callback(nullptr);
  check_against_own_kernel(disc());
}

TEST_CASE("a solver that outlives its group refuses, until it is given another factorisation") {
  Solver solver;
  {
    Group group = whole_world();
    group.attach(solver);
    CHECK(solver.solve(disc()).status == Status::optimal);
    CHECK(has(message_of([&] { group.serve(); }), "only the other ranks serve"));
    CHECK(has(message_of([&] { group.attach(solver, std::string(300, 'a')); }), "longer than 255"));
  }
  CHECK(has(message_of([&] { solver.solve(disc()); }), "have been released"));
  solver.set_factorisation(Factorisation::supernodal);
  CHECK(solver.solve(disc()).status == Status::optimal);
  CHECK(has(message_of([] { Group{MPI_COMM_NULL}; }), "MPI_COMM_NULL"));
}

/// All ranks, behind the factorisation seam.
struct Seam {
  Seam() {
    share(true);
    ranks = std::make_shared<core::Ranks>(MPI_COMM_WORLD);
  }
  ~Seam() { ranks->close(); }
  Seam(const Seam&) = delete;
  Seam& operator=(const Seam&) = delete;

  std::unique_ptr<core::Factorisation> analyse(const core::Pattern& pairs, const core::Signs& signs) const {
    core::Ordering natural;
    natural.node.resize(signs.size());
    std::iota(natural.node.begin(), natural.node.end(), 0);
    return core::mumps_backend(ranks, "")->analyse({pairs, signs, natural});
  }

  std::shared_ptr<core::Ranks> ranks;
};

TEST_CASE_FIXTURE(Seam, "the workspace grows when pivots are delayed") {
  // Each tiny pivot waits for its variable, and the variables form one dense front, which doubles in size.
  constexpr Index kHalf = 300;
  std::vector<core::Entry> entries;
  for (Index i = 0; i < kHalf; ++i) {
    entries.push_back({i, kHalf + i, 1});
    for (Index j = 0; j < i; ++j) entries.push_back({kHalf + j, kHalf + i, 1e-3});
  }
  const core::SparseMatrix pairs = core::compress(2 * kHalf, entries);
  core::Signs signs(2 * kHalf, 1);
  core::Vector diagonal(2 * kHalf, 1);
  std::fill_n(signs.begin(), kHalf, -1);
  std::fill_n(diagonal.begin(), kHalf, -1e-15);
  const auto factor = analyse(pairs.pattern, signs);
  const int spare = ranks->instance(1).spare_workspace();
  REQUIRE(factorise(*factor, diagonal, pairs.value));
  CHECK(ranks->instance(1).spare_workspace() > spare);
  CHECK(factor->repaired_pivots() == 0);
  core::Vector solution(2 * kHalf);
  factor->solve(core::Vector(2 * kHalf, 1), solution);
  CHECK(solution.front() == doctest::Approx(-1e-3 * (kHalf - 1)).epsilon(1e-10));
  CHECK(solution.back() == doctest::Approx(1).epsilon(1e-10));
}

TEST_CASE_FIXTURE(Seam, "a null pivot is passed over, and a matrix that is not finite is reported") {
  const core::SparseMatrix pairs = core::compress(2, std::vector<core::Entry>{{0, 1, 1}});
  const auto factor = analyse(pairs.pattern, {1, 1});
  REQUIRE(factorise(*factor, core::Vector{1, 1}, pairs.value));
  CHECK(factor->repaired_pivots() == 1);
  core::Vector solution(2);
  factor->solve(core::Vector{3, 3}, solution);
  CHECK(solution[0] + solution[1] == doctest::Approx(3));
  CHECK(!factorise(*factor, core::Vector{1, core::kInfinity}, pairs.value));
}

TEST_CASE_FIXTURE(Seam, "a factor that the ranks cannot hold is refused, and they go on") {
  // A star whose centre goes first fills in completely, to terabytes.
  constexpr Index kSize = 1000000;
  core::Pattern star{core::Indices(kSize + 1, kSize - 1), core::Indices(kSize - 1)};
  star.start[0] = 0;
  std::iota(star.index.begin(), star.index.end(), 1);
  const std::string message = message_of<core::Error>([&] { analyse(star, core::Signs(kSize, 1)); });
  CHECK_MESSAGE(has(message, "of memory; use more machines"), message);
  CHECK(factorise(*analyse({{0, 0}, {}}, {1}), core::Vector{2}, {}));
}

}  // namespace
}  // namespace innerpath::testing
