#include "linalg/supernodal/ldl.hpp"

#include <doctest/doctest.h>
#include <omp.h>

#include <functional>
#include <numeric>
#include <thread>

#include "linalg/blas.hpp"
#include "linalg/dense_ldl.hpp"
#include "linalg/error.hpp"
#include "linalg/supernodal/extended_ldl.hpp"
#include "problems/random.hpp"
#include "support/dense.hpp"
#include "support/factors.hpp"

extern "C" int openblas_get_num_threads();
extern "C" void openblas_set_num_threads(int threads);

namespace innerpath::core {
namespace {

using problems::Random;

/// A symmetric matrix, its analysis, and a right side.
struct Sample {
  Sample(Vector diagonal_entries, const std::vector<Entry>& entries, Signs pivot_signs,
         Heuristic heuristic = Heuristic::amd)
      : diagonal(std::move(diagonal_entries)),
        signs(std::move(pivot_signs)),
        pairs(compress(length(diagonal), entries)),
        right(Random(1).normals(length(diagonal))) {
    reorder({}, heuristic);
  }

  void reorder(const Roles& roles, Heuristic heuristic = Heuristic::amd) {
    ordering = order(graph_of(pairs.pattern), roles, heuristic);
    symbolic = std::make_shared<const Symbolic>(pairs.pattern, ordering);
  }

  Structure structure() const { return {pairs.pattern, signs, ordering}; }

  std::unique_ptr<Factorisation> supernodal(int threads = 1,
                                            const Kernels& kernels = available_kernels()[0]) const {
    auto factor = std::make_unique<SupernodalLdl>(symbolic, signs, kernels);
    factor->set_threads(threads);
    return factor;
  }
  std::unique_ptr<Factorisation> extended() const { return analyse_extended(structure(), symbolic); }
  std::unique_ptr<Factorisation> cholmod() const {
    return analyse(structure(), {FactorisationKind::cholmod});
  }

  Dense dense() const {
    Dense matrix(length(diagonal));
    for (Index i = 0; i < length(diagonal); ++i) {
      matrix.add_symmetric(i, i, diagonal[i]);
      for (Index k = pairs.pattern.start[i]; k < pairs.pattern.start[i + 1]; ++k) {
        matrix.add_symmetric(i, pairs.pattern.index[k], pairs.value[k]);
      }
    }
    return matrix;
  }

  Vector solve_with(const std::unique_ptr<Factorisation>& factor) const {
    REQUIRE(factorise(*factor, diagonal, pairs.value));
    Vector solution(right.size());
    factor->solve(right, solution);
    return solution;
  }

  Vector diagonal;
  Signs signs;
  SparseMatrix pairs;
  Ordering ordering;
  std::shared_ptr<const Symbolic> symbolic;
  Vector right;
};

/// Quasi-definite: each diagonal block is dominant, while the block that couples them is not held down.
Sample quasi_definite(Index size, Index positive, Random& random,
                      const std::function<bool(Index, Index)>& is_joined,
                      Heuristic heuristic = Heuristic::amd) {
  Signs signs = leading_signs(size, positive);
  for (Index k = 1; k < size; ++k) std::swap(signs[k], signs[random.integer(0, k)]);
  Vector diagonal = random.uniforms(size, 0.5, 2);
  std::vector<Entry> entries;
  for (Index j = 0; j < size; ++j) {
    for (Index i = 0; i < j; ++i) {
      if (!is_joined(i, j)) continue;
      const double value = random.uniform(-1, 1);
      entries.push_back(random.chance(0.5) ? Entry{i, j, value} : Entry{j, i, value});
      if (signs[i] != signs[j]) continue;
      diagonal[i] += std::abs(value);
      diagonal[j] += std::abs(value);
    }
  }
  for (Index k = 0; k < size; ++k) diagonal[k] *= signs[k];
  return {diagonal, entries, signs, heuristic};
}

/// Two dense blocks, each joined to its own two thirds of a dense border, so that updates are scattered.
Sample bordered_blocks() {
  constexpr Index kBlock = 100;
  constexpr Index kBorder = 260;
  Random random(2);
  return quasi_definite(2 * kBlock + kBorder, 250, random, [](Index i, Index j) {
    if (i >= 2 * kBlock) return true;
    return j < 2 * kBlock ? i / kBlock == j / kBlock : j % 3 != i / kBlock;
  });
}

void check_against_dense(const Sample& sample) {
  const Vector expected = sample.dense().solve(sample.right);
  for (const int threads : {1, 2, 3}) {
    CAPTURE(threads);
    for (const Kernels& kernels : available_kernels()) {
      const auto ldl = sample.supernodal(threads, kernels);
      const Vector solution = sample.solve_with(ldl);
      CHECK(relative_error(solution, expected) < 1e-11);
      CHECK(ldl->repaired_pivots() == 0);
      CHECK(sample.solve_with(ldl) == solution);
    }
  }
  CHECK(relative_error(sample.solve_with(sample.extended()), expected) < 1e-11);
  const auto cholmod = sample.cholmod();
  CHECK(relative_error(sample.solve_with(cholmod), expected) < 1e-11);
  CHECK(cholmod->repaired_pivots() == 0);
}

TEST_CASE("a small matrix is factorised densely, in the order of its roles") {
  Random random(1);
  for (const Index size : {1, 7, DenseLdl::kLargestSize}) {
    Sample sample = quasi_definite(size, size / 2, random, [](Index i, Index j) { return (i + j) % 3 != 0; });
    Roles roles(size, Role::any);
    roles.front() = Role::waiting;
    roles.back() = Role::leading;
    sample.ordering = order_by_roles(roles);
    CHECK(sample.ordering.node.front() == size - 1);
    const auto factor = analyse(sample.structure());
    CHECK(factor->name() == "dense");
    CHECK(relative_error(sample.solve_with(factor), sample.dense().solve(sample.right)) < 1e-13);
  }
}

TEST_CASE("a narrow band is all thin columns, and matches a dense solve") {
  Random random(1);
  for (const Index band : {0, 1, 4}) {
    const Sample sample = quasi_definite(60, 25, random, [&](Index i, Index j) { return j - i <= band; });
    CHECK(sample.symbolic->panels.empty());
    check_against_dense(sample);
  }
}

TEST_CASE("random patterns mix thin columns with panels, and match a dense solve in either ordering") {
  int mixed = 0;
  for (problems::Seed seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Index size = random.integer(1, 200);
    const Index positive = random.integer(0, size);
    const double density = random.uniform(0.02, 0.12);
    const Sample sample = quasi_definite(
        size, positive, random, [&](Index, Index) { return random.chance(density); },
        seed % 2 == 0 ? Heuristic::amd : Heuristic::metis);
    mixed += static_cast<int>(sample.symbolic->thin > 0 && sample.symbolic->panels.size() > 1);
    check_against_dense(sample);
  }
  CHECK(mixed >= 5);
}

TEST_CASE("wide panels, which are shared among threads, match a dense solve") {
  const Sample sample = bordered_blocks();
  const Schedule schedule(*sample.symbolic, 2);
  REQUIRE(schedule.threads() == 2);
  CHECK(!schedule.subtrees[1].empty());
  CHECK(!schedule.top.empty());
  CHECK(sample.symbolic->tallest > 2 * Symbolic::kPanelWidth);
  check_against_dense(sample);
}

TEST_CASE("a panel too tall to take at once matches a dense solve") {
  Random random(3);
  const Sample sample = quasi_definite(401, 200, random, [](Index, Index) { return true; });
  CHECK(sample.symbolic->tallest == 401);
  check_against_dense(sample);
}

TEST_CASE("threads share the thin columns and the solves of a mesh, a star, or a chain in halves") {
  constexpr Index kSide = 80;
  constexpr Index kNodes = 8 * kSide * kSide;
  Random random(6);
  const auto sample_of = [&](Index size, const std::function<Indices(Index)>& earlier_neighbours) {
    std::vector<Entry> entries;
    Vector diagonal(size, 1);
    for (Index k = 1; k < size; ++k) {
      for (const Index other : earlier_neighbours(k)) {
        entries.push_back({other, k, random.uniform(-1, 1)});
        ++diagonal[k];
        ++diagonal[other];
      }
    }
    return Sample(diagonal, entries, Signs(size, 1));
  };
  const Sample mesh = sample_of(kSide * kSide, [](Index k) {
    return k < kSide ? Indices{k - 1} : k % kSide == 0 ? Indices{k - kSide} : Indices{k - 1, k - kSide};
  });
  const Sample star = sample_of(kNodes, [](Index k) { return k < 3 ? Indices{0} : Indices{0, 1, 2}; });
  for (const Sample* sample : {&mesh, &star}) {
    const Vector expected = sample->solve_with(sample->extended());
    for (const int threads : {2, 3}) {
      const Subtrees subtrees(*sample->symbolic, sample->symbolic->permuted(sample->signs), threads);
      REQUIRE(length(subtrees.shares) == threads);
      CHECK(!subtrees.shares.back().crossings.empty());
      const auto ldl = sample->supernodal(threads);
      const Vector solution = sample->solve_with(ldl);
      CHECK(relative_error(solution, expected) < 1e-11);
      CHECK((sample->solve_with(ldl) == solution));
    }
  }
  Sample chain = sample_of(kNodes, [](Index k) { return Indices{k - 1}; });
  CHECK(Subtrees(*chain.symbolic, chain.symbolic->permuted(chain.signs), 2).shares.empty());

  const Vector expected = chain.solve_with(chain.supernodal());
  const double nonzeros = chain.ordering.nonzeros;
  chain.reorder({}, Heuristic::amd_in_halves);
  CHECK(chain.ordering.nonzeros == nonzeros);
  CHECK(length(Subtrees(*chain.symbolic, chain.symbolic->permuted(chain.signs), 2).shares) == 2);
  CHECK(relative_error(chain.solve_with(chain.supernodal(2)), expected) < 1e-11);
}

TEST_CASE("a change of thread count gives the bits of a new factor") {
  const Sample sample = bordered_blocks();
  const auto ldl = sample.supernodal(1);
  sample.solve_with(ldl);
  ldl->set_threads(2);
  CHECK(sample.solve_with(ldl) == sample.solve_with(sample.supernodal(2)));
}

TEST_CASE("each lost pivot is repaired, in thin columns and in panels, and a consistent system is solved") {
  for (const Index size : {2, 40}) {
    for (const double sign : {1.0, -1.0}) {
      CAPTURE(size);
      CAPTURE(sign);
      std::vector<Entry> entries;
      for (Index j = 0; j < size; ++j) {
        for (Index i = 0; i < j; ++i) entries.push_back({i, j, sign});
      }
      Sample rank_one(Vector(size, sign), entries, leading_signs(size, sign > 0 ? size : 0));
      rank_one.right.assign(size, 3);
      const auto ldl = rank_one.supernodal(1);
      CHECK(relative_error(rank_one.dense().times(rank_one.solve_with(ldl)), rank_one.right) < 1e-12);
      CHECK(ldl->repaired_pivots() == size - 1);
      const auto cholmod = rank_one.cholmod();
      CHECK(relative_error(rank_one.dense().times(rank_one.solve_with(cholmod)), rank_one.right) < 1e-12);
      CHECK(cholmod->repaired_pivots() > 0);
      fill(rank_one.diagonal, 2 * sign);
      rank_one.solve_with(ldl);
      CHECK(ldl->repaired_pivots() == 0);
    }
  }
}

TEST_CASE("a pivot of the wrong sign is given the right one") {
  Sample sample({-2, 4}, {}, {1, -1});
  sample.right = {2, 4};
  const auto ldl = sample.supernodal(1);
  for (const Vector& solution : {sample.solve_with(ldl), sample.solve_with(sample.extended())}) {
    CHECK(solution[0] > 0);
    CHECK(solution[1] < 0);
  }
  CHECK(ldl->repaired_pivots() == 2);
}

TEST_CASE("extended precision keeps the digits that tiny pivots cancel") {
  // The row goes first and adds 1e18 to each entry of the block, whose own entries must survive that.
  Sample sample({1, 2, -1e-18}, {{0, 1, 0.5}, {0, 2, 1}, {1, 2, 1}}, {1, 1, -1});
  sample.reorder({Role::any, Role::any, Role::leading});
  const Vector expected = sample.dense().solve(sample.right);
  CHECK(relative_error(sample.solve_with(sample.extended()), expected) < 1e-10);
  CHECK(relative_error(sample.solve_with(sample.supernodal()), expected) > 1e-3);
}

TEST_CASE("a matrix that is not finite is reported") {
  const Sample sample({1, -1}, {{0, 1, 1}}, {1, -1});
  for (const double bad : {kInfinity, std::nan("")}) {
    for (const auto& factor : {sample.supernodal(), sample.extended(), sample.cholmod()}) {
      CHECK(!factorise(*factor, sample.diagonal, View(&bad, 1)));
    }
  }
}

TEST_CASE("CHOLMOD takes its supernodal kernel where either sign can be eliminated first") {
  constexpr Index kSize = 240;
  for (const std::int8_t leaf_sign : Signs{1, -1}) {
    Random random(4);
    Signs signs(kSize, static_cast<std::int8_t>(-leaf_sign));
    Roles roles(kSize, Role::any);
    std::vector<Entry> entries;
    for (Index leaf = 0; leaf < kSize; leaf += 2) {
      signs[leaf] = leaf_sign;
      roles[leaf] = Role::leading;
      for (Index k = 1; k < kSize; k += 2) {
        if (random.chance(0.2)) entries.push_back({leaf, k, random.uniform(-1, 1)});
      }
    }
    Sample sample(Vector(signs.begin(), signs.end()), entries, signs);
    sample.reorder(roles);
    CHECK(sample.cholmod()->name() == "CHOLMOD supernodal");
    check_against_dense(sample);
  }
  CHECK(bordered_blocks().cholmod()->name() == "CHOLMOD simplicial");
}

TEST_CASE("64-bit places give the bits of 32-bit ones") {
  Random random(5);
  Sample sample = quasi_definite(150, 60, random, [&](Index, Index) { return random.chance(0.04); });
  REQUIRE(sample.symbolic->thin > 0);
  REQUIRE(!sample.symbolic->panels.empty());
  const Vector narrow = sample.solve_with(sample.supernodal());
  sample.symbolic = std::make_shared<const Symbolic>(sample.pairs.pattern, sample.ordering, 0);
  REQUIRE(std::holds_alternative<Places<Offset>>(sample.symbolic->places));
  CHECK(sample.solve_with(sample.supernodal()) == narrow);
}

/// A star whose centre goes first, so that it fills in completely.
struct FilledStar {
  explicit FilledStar(Index size)
      : signs(size, 1), ordering{Indices(size), Indices(size), Indices(size), 0.5 * size * (size + 1)} {
    std::vector<Entry> rays;
    for (Index j = 1; j < size; ++j) rays.push_back({0, j, 1});
    pairs = compress(size, rays).pattern;
    std::iota(ordering.node.begin(), ordering.node.end(), 0);
    std::iota(ordering.parent.begin(), ordering.parent.end(), 1);
    ordering.parent.back() = -1;
    std::iota(ordering.count.rbegin(), ordering.count.rend(), 1);
  }

  Pattern pairs;
  Signs signs;
  Ordering ordering;
};

TEST_CASE("a factor of more than 2^31 entries is laid out") {
  const FilledStar star(66000);
  const Symbolic symbolic(star.pairs, star.ordering);
  const auto& diagonal = std::get<Places<Offset>>(symbolic.places).diagonal;
  CHECK(std::is_sorted(diagonal.begin(), diagonal.end()));
  CHECK(diagonal.back() > Offset{1} << 31);
  CHECK(diagonal.back() == symbolic.value_count - kOverread - 1);
}

TEST_CASE("a factor that cannot fit is refused before it is allocated, with the memory that it needs") {
  const FilledStar star(2000000);
  for (const auto kind : {FactorisationKind::supernodal, FactorisationKind::cholmod}) {
    try {
      analyse({star.pairs, star.signs, star.ordering}, {kind});
      FAIL("the factor was accepted");
    } catch (const Error& error) {
      CHECK(error.kind() == ErrorKind::too_large);
      for (const char* part : {"2000001000000 entries", " MB more", "innerpath-mpi"}) {
        CHECK(std::string(error.what()).find(part) != std::string::npos);
      }
    }
  }
}

/// Gives OpenMP and OpenBLAS unusual thread counts for a while.
struct CallerSettings {
  CallerSettings() {
    openblas_set_num_threads(2);
    omp_set_num_threads(3);
  }
  ~CallerSettings() {
    openblas_set_num_threads(blas_before);
    omp_set_num_threads(openmp_before);
  }

  int blas_before = openblas_get_num_threads();
  int openmp_before = omp_get_max_threads();
};

TEST_CASE_FIXTURE(CallerSettings, "a factorisation leaves OpenMP and OpenBLAS as it found them") {
  const int blas = openblas_get_num_threads();
  const Sample sample = bordered_blocks();
  for (const int threads : {1, 2}) {
    sample.solve_with(sample.supernodal(threads));
    CHECK(omp_get_max_threads() == 3);
    CHECK(openblas_get_num_threads() == blas);
  }
}

TEST_CASE_FIXTURE(CallerSettings, "the BLAS stays serial until the last of its users leaves") {
  const int blas = openblas_get_num_threads();
  {
    const SerialBlas outer;
    std::thread([] { const SerialBlas inner; }).join();
    CHECK(omp_get_max_threads() == 1);
    if (describe_blas().find("pthread") != std::string::npos) CHECK(openblas_get_num_threads() == 1);
  }
  CHECK(omp_get_max_threads() == 3);
  CHECK(openblas_get_num_threads() == blas);
}

}  // namespace
}  // namespace innerpath::core
