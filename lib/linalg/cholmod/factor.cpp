#include "linalg/cholmod/factor.hpp"

#include <omp.h>

#include <array>

#include "linalg/blas.hpp"
#include "linalg/cholmod/common.hpp"
#include "linalg/cholmod/condensation.hpp"

namespace innerpath::core {
namespace {

using Long = SuiteSparse_long;

// CHOLMOD stops at a pivot that cancellation has made zero or, in a Cholesky factor, negative, and cannot
// repair that one alone. The whole diagonal is then raised by these shares in turn, from a few roundings to
// what refinement can still remove. An entry counts as at least 1, since tiny ones make the cancelling terms
// large.
constexpr std::array kDiagonalShifts{0.0, 1e-15, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5};

/// CHOLMOD's supernodal loops ask OpenMP for four threads, whatever the caller allows, and even after a fork.
class SerialOpenMp {
 public:
  SerialOpenMp() { omp_set_max_active_levels(0); }
  ~SerialOpenMp() { omp_set_max_active_levels(levels_); }
  SerialOpenMp(const SerialOpenMp&) = delete;
  SerialOpenMp& operator=(const SerialOpenMp&) = delete;

 private:
  int levels_ = omp_get_max_active_levels();
};

class CholmodFactor : public Factorisation {
 public:
  explicit CholmodFactor(const Structure& structure)
      : Factorisation(structure.pairs.size()),
        condensation_(structure),
        start_(condensation_.pattern().start.begin(), condensation_.pattern().start.end()),
        index_(condensation_.pattern().index.begin(), condensation_.pattern().index.end()),
        values_(index_.size()),
        reduced_(size()),
        cost_{structure.ordering.nonzeros, structure.ordering.flops} {
    if (size() == 0) return;
    cholmod_common& common = *cholmod_.common();
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
    common.postorder = 0;
    common.quick_return_if_not_posdef = 1;
    const bool may_use_blas = condensation_.is_definite() && is_default_blas() && SerialBlas().is_usable();
    common.supernodal = may_use_blas ? CHOLMOD_AUTO : CHOLMOD_SIMPLICIAL;
    cholmod_sparse matrix = view();
    factor_ = cholmod_l_analyze(&matrix, &common);
    cholmod_.require(factor_ != nullptr);
  }

  ~CholmodFactor() override {
    for (cholmod_dense** dense : {&solution_, &permuted_, &scratch_}) {
      cholmod_l_free_dense(dense, cholmod_.common());
    }
    cholmod_l_free_factor(&factor_, cholmod_.common());
  }

  bool factorise(View diagonal) override {
    repaired_ = condensation_.assemble(diagonal, pairs_, values_);
    if (size() == 0) return true;
    if (largest(values_) == kInfinity) return false;
    for (const double shift : kDiagonalShifts) {
      if (shift > 0 && deadline_.has_passed()) return false;
      for (Index j = 0; j < size(); ++j) {
        double& entry = values_[start_[j + 1] - 1];
        entry += condensation_.sign(j) * shift * std::max(std::abs(entry), 1.0);
      }
      if (try_factorising()) return true;
      repaired_ = std::max(repaired_, 1);
    }
    return false;
  }

  void solve(View right, MutableView solution) override {
    condensation_.reduce(right, reduced_);
    if (size() > 0) {
      cholmod_dense column{};
      column.nrow = column.nzmax = column.d = size();
      column.ncol = 1;
      column.x = reduced_.data();
      column.xtype = CHOLMOD_REAL;
      column.dtype = CHOLMOD_DOUBLE;
      const std::optional<SerialBlas> blas = take_blas();
      cholmod_.require(cholmod_l_solve2(CHOLMOD_A, factor_, &column, nullptr, &solution_, nullptr, &permuted_,
                                        &scratch_, cholmod_.common()) != 0);
      std::copy_n(static_cast<const double*>(solution_->x), size(), reduced_.begin());
    }
    condensation_.expand(right, reduced_, solution);
  }

  Cost cost() const override { return cost_; }
  Index repaired_pivots() const override { return repaired_; }
  std::string name() const override { return is_supernodal() ? "CHOLMOD supernodal" : "CHOLMOD simplicial"; }

 private:
  Index size() const { return condensation_.pattern().rows(); }
  bool is_supernodal() const { return factor_ != nullptr && factor_->is_super != 0; }

  cholmod_sparse view() {
    cholmod_sparse matrix = cholmod_view(condensation_.pattern());
    matrix.p = start_.data();
    matrix.i = index_.data();
    matrix.x = values_.data();
    matrix.itype = CHOLMOD_LONG;
    matrix.xtype = CHOLMOD_REAL;
    matrix.sorted = 1;
    return matrix;
  }

  std::optional<SerialBlas> take_blas() const {
    return is_supernodal() ? std::optional<SerialBlas>(std::in_place) : std::nullopt;
  }

  /// A pivot of the wrong sign is as good as any other that is all noise, so it is only counted.
  bool try_factorising() {
    const std::optional<SerialBlas> blas = take_blas();
    if (blas && !blas->is_usable()) throw std::bad_alloc();
    const SerialOpenMp serial;
    cholmod_sparse matrix = view();
    cholmod_.require(cholmod_l_factorize(&matrix, factor_, cholmod_.common()) != 0);
    if (factor_->minor < factor_->n) return false;
    if (is_supernodal()) return true;
    const auto* first = static_cast<const Long*>(factor_->p);
    const auto* entries = static_cast<const double*>(factor_->x);
    for (Index j = 0; j < size(); ++j) {
      const double pivot = condensation_.sign(j) * entries[first[j]];
      if (!std::isfinite(pivot)) return false;
      repaired_ += static_cast<Index>(pivot < 0);
    }
    return true;
  }

  Condensation condensation_;
  std::vector<Long> start_;
  std::vector<Long> index_;
  Vector values_;
  Vector reduced_;
  Cost cost_;
  Index repaired_ = 0;
  Cholmod cholmod_{Cholmod::Width::factor};
  cholmod_factor* factor_ = nullptr;
  cholmod_dense* solution_ = nullptr;
  cholmod_dense* permuted_ = nullptr;
  cholmod_dense* scratch_ = nullptr;
};

}  // namespace

std::unique_ptr<Factorisation> analyse_cholmod(const Structure& structure) {
  // A simplicial factor has an index beside each value, and a supernodal one stores zeros.
  const double entries = structure.ordering.nonzeros;
  require_room(entries, entries * (sizeof(double) + sizeof(Long)) + structure.other_bytes);
  return std::make_unique<CholmodFactor>(structure);
}

}  // namespace innerpath::core
