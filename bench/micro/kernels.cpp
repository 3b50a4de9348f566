// The library's factorisation beside CHOLMOD's two kernels, and LAPACK's dense one.

#include <cblas.h>
#include <cholmod.h>
#include <omp.h>

#include <numeric>

#include "kkt/form.hpp"
#include "kkt/hessian_pattern.hpp"
#include "linalg/factorisation.hpp"
#include "micro/sweep.hpp"

extern "C" void dpotrf_(const char* triangle, const int* size, double* matrix, const int* stride, int* info);

namespace innerpath::bench {
namespace {

using core::Index;
using core::Vector;

/// The entries off the diagonal of the Newton matrix of a program without cones.
core::Pattern newton_pairs(const core::Program& program) {
  core::Pattern pairs = core::HessianPattern(program.layout()).upper;
  for (Index row = 0; row < program.rows(); ++row) {
    for (const Index j : program.jacobian().row(row)) pairs.index.push_back(j);
    pairs.close_row();
  }
  return pairs;
}

/// The pairs of H + J'DJ: those of the Hessian, and all among the variables of each row.
core::Pattern condensed_pairs(const core::Pattern& newton, Index variables) {
  const core::Pattern graph = core::graph_of(newton);
  std::vector<core::Entry> entries;
  for (Index i = 0; i < variables; ++i) {
    for (const Index neighbour : graph.row(i)) {
      for (const Index j : neighbour < variables ? std::span(&neighbour, 1) : graph.row(neighbour)) {
        if (i < j && j < variables) entries.push_back({i, j, 0});
      }
    }
  }
  return core::compress(variables, entries).pattern;
}

/// A matrix on a problem's Newton pattern, or on its condensed one: -1 off the diagonal, and a diagonal that
/// just dominates it.
struct TestMatrix {
  TestMatrix(const Case& chosen, bool condensed) {
    const problems::Instance instance = chosen.generate();
    const core::Stages stages = scaled(instance.problem, chosen.threads);
    const core::Program& program = stages.program();
    pairs = newton_pairs(program);
    positive = program.variables();
    if (condensed) {
      pairs = condensed_pairs(pairs, positive);
      ordering.node.resize(positive);
      std::iota(ordering.node.begin(), ordering.node.end(), 0);
    } else {
      ordering = core::choose_plan(program.layout(), pairs).ordering;
    }
    const core::Pattern graph = core::graph_of(pairs);
    for (Index k = 0; k < pairs.rows(); ++k) {
      diagonal.push_back((k < positive ? 1 : -1) * (graph.count(k) + 0.01));
      row_sums.push_back(diagonal[k] - graph.count(k));
    }
  }

  core::Pattern pairs;
  core::Ordering ordering;
  Index positive;
  Vector diagonal;
  Vector row_sums;  // the right side whose solution is all ones
};

void require_ones(core::View solution) {
  if (!std::all_of(solution.begin(), solution.end(),
                   [](double value) { return std::abs(value - 1) < 1e-6; })) {
    throw std::runtime_error("the factor does not solve the system");
  }
}

void own_ldl(benchmark::State& state, const Case& chosen) {
  const TestMatrix matrix(chosen, false);
  const core::Signs signs = core::leading_signs(matrix.pairs.rows(), matrix.positive);
  core::FactorisationSettings settings;
  settings.kind = core::FactorisationKind::supernodal;
  const auto factor = core::analyse({matrix.pairs, signs, matrix.ordering}, settings);
  factor->set_threads(chosen.threads);
  const auto factorise = [&] {
    const core::MutableView values = factor->clear().value();
    for (const Index place : factor->places()) values[place] = -1;
    factor->factorise(matrix.diagonal);
  };
  factorise();
  time_calls(state, factorise);
  Vector solution(matrix.diagonal.size());
  factor->solve(matrix.row_sums, solution);
  require_ones(solution);
}

/// The simplicial kernel gets the matrix permuted beforehand, in the triangle that it reads in place. The
/// supernodal one orders its own. Only the BLAS has threads, since CHOLMOD's own would fight them.
class CholmodFactor {
 public:
  CholmodFactor(const TestMatrix& test, bool supernodal, int threads) {
    omp_set_max_active_levels(0);
    openblas_set_num_threads(threads);
    cholmod_start(&common_);
    if (!supernodal) {
      common_.nmethods = 1;
      common_.method[0].ordering = CHOLMOD_NATURAL;
      common_.postorder = 0;
    }
    common_.supernodal = supernodal ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
    load(test, supernodal);
    factor_ = cholmod_analyze(matrix_, &common_);
  }
  ~CholmodFactor() {
    cholmod_free_factor(&factor_, &common_);
    cholmod_free_dense(&right_, &common_);
    cholmod_free_sparse(&matrix_, &common_);
    cholmod_finish(&common_);
    omp_set_max_active_levels(active_levels_);
  }
  CholmodFactor(const CholmodFactor&) = delete;
  CholmodFactor& operator=(const CholmodFactor&) = delete;

  void factorise() {
    cholmod_factorize(matrix_, factor_, &common_);
    if (common_.status != CHOLMOD_OK) throw std::runtime_error("CHOLMOD could not factorise");
  }

  Vector solve() {
    cholmod_dense* dense = cholmod_solve(CHOLMOD_A, factor_, right_, &common_);
    if (dense == nullptr) throw std::bad_alloc();
    Vector solution(static_cast<double*>(dense->x), static_cast<double*>(dense->x) + dense->nrow);
    cholmod_free_dense(&dense, &common_);
    return solution;
  }

 private:
  void load(const TestMatrix& test, bool lower) {
    const Index size = test.pairs.rows();
    core::Indices step(size);
    for (Index k = 0; k < size; ++k) step[test.ordering.node[k]] = k;
    std::vector<core::Entry> entries;  // transposed, since CHOLMOD stores columns
    for (Index i = 0; i < size; ++i) {
      entries.push_back({step[i], step[i], test.diagonal[i]});
      for (const Index j : test.pairs.row(i)) {
        const auto [first, last] = std::minmax(step[i], step[j]);
        entries.push_back({lower ? first : last, lower ? last : first, -1});
      }
    }
    const core::SparseMatrix columns = core::compress(size, entries);
    matrix_ =
        cholmod_allocate_sparse(size, size, entries.size(), 1, 1, lower ? -1 : 1, CHOLMOD_REAL, &common_);
    right_ = cholmod_allocate_dense(size, 1, size, CHOLMOD_REAL, &common_);
    if (matrix_ == nullptr || right_ == nullptr) throw std::bad_alloc();
    std::copy(columns.pattern.start.begin(), columns.pattern.start.end(), static_cast<Index*>(matrix_->p));
    std::copy(columns.pattern.index.begin(), columns.pattern.index.end(), static_cast<Index*>(matrix_->i));
    std::copy(columns.value.begin(), columns.value.end(), static_cast<double*>(matrix_->x));
    for (Index i = 0; i < size; ++i) static_cast<double*>(right_->x)[step[i]] = test.row_sums[i];
  }

  int active_levels_ = omp_get_max_active_levels();
  cholmod_common common_{};
  cholmod_sparse* matrix_ = nullptr;
  cholmod_dense* right_ = nullptr;
  cholmod_factor* factor_ = nullptr;
};

/// The supernodal kernel is LL' only, so it gets the condensed matrix, as it would from its users.
template <bool Supernodal>
void cholmod_kernel(benchmark::State& state, const Case& chosen) {
  CholmodFactor factor(TestMatrix(chosen, Supernodal), Supernodal, chosen.threads);
  factor.factorise();
  time_calls(state, [&] { factor.factorise(); });
  require_ones(factor.solve());
}

void dense_cholesky(benchmark::State& state, const Case& chosen) {
  openblas_set_num_threads(chosen.threads);
  const int size = chosen.size;
  Vector matrix = problems::Random(1).uniforms(size * size);
  for (int k = 0; k < size * size; k += size + 1) matrix[k] += size;
  Vector factor;
  double best = core::kInfinity;
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    factor = matrix;
    state.ResumeTiming();
    int info = 0;
    const Stopwatch stopwatch;
    dpotrf_("L", &size, factor.data(), &size, &info);
    best = std::min(best, stopwatch.seconds());
    if (info != 0) throw std::runtime_error("dpotrf failed");
  }
  state.counters["best"] = best;
}

}  // namespace

void register_benchmarks() {
  const std::array<std::pair<const char*, Body>, 3> kernels{{{"ldl", own_ldl},
                                                             {"cholmod-simplicial", cholmod_kernel<false>},
                                                             {"cholmod-supernodal", cholmod_kernel<true>}}};
  for (const auto& [name, body] : kernels) {
    sweep(name, "scattered_eq", {300, 1'000}, body);
    for (const char* family : {"banded", "torsion", "steering"}) sweep(name, family, {1'000, 100'000}, body);
  }
  sweep("dpotrf", "dense", {300, 1'000, 2'000}, dense_cholesky);
}

}  // namespace innerpath::bench
