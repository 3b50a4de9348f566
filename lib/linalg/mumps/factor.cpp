#include "linalg/mumps/factor.hpp"

#include "linalg/error.hpp"
#include "linalg/host_limits.hpp"

namespace innerpath::core {
namespace {

using Task = Ranks::Task;

/// The diagonal, then the pairs.
MumpsMatrix list_entries(const Structure& structure) {
  const Pattern& pairs = structure.pairs;
  const std::size_t count = pairs.index.size() + pairs.rows();
  MumpsMatrix matrix{{}, {}, Vector(count, 1.0), std::vector<MUMPS_INT>(pairs.rows())};
  matrix.row.reserve(count);
  matrix.column.reserve(count);
  const auto add = [&](Index row, Index column) {
    matrix.row.push_back(row + 1);
    matrix.column.push_back(column + 1);
  };
  for (Index k = 0; k < pairs.rows(); ++k) {
    add(k, k);
    matrix.step[structure.ordering.node[k]] = k + 1;
  }
  for (Index i = 0; i < pairs.rows(); ++i) {
    for (const Index j : pairs.row(i)) add(i, j);
  }
  return matrix;
}

class MumpsFactor : public Factorisation {
 public:
  MumpsFactor(std::shared_ptr<Ranks> ranks, const std::string& folder, const Structure& structure)
      : Factorisation(structure.pairs.size()),
        ranks_(std::move(ranks)),
        matrix_(list_entries(structure)),
        right_(structure.pairs.rows()),
        cost_{structure.ordering.nonzeros, structure.ordering.flops},
        negative_(static_cast<Index>(std::count(structure.signs.begin(), structure.signs.end(), -1))),
        is_out_of_core_(!folder.empty()),
        instance_(ranks_->open(folder)) {}
  ~MumpsFactor() override { ranks_->lead(Task::release, instance_); }

  /// Apart from the constructor, so that the destructor releases the instance if this throws.
  void analyse(double other_bytes) {
    ranks_->instance(instance_).require_success();
    ranks_->instance(instance_).set_input(matrix_, right_);
    ranks_->lead(Task::analyse, instance_, other_bytes);
    ranks_->instance(instance_).require_success();
    for (int rank = 0; rank < ranks_->size(); ++rank) {
      const Ranks::Room& room = ranks_->room()[rank];
      if (room.needed > room.free) refuse(rank, room);
      most_bytes_ = std::max(most_bytes_, room.needed - (rank == 0 ? other_bytes : 0));
    }
  }

  bool factorise(View diagonal) override {
    std::copy(pairs_.begin(), pairs_.end(),
              std::copy(diagonal.begin(), diagonal.end(), matrix_.value.begin()));
    const auto is_finite = [](double value) { return std::isfinite(value); };
    if (!std::all_of(matrix_.value.begin(), matrix_.value.end(), is_finite) || deadline_.has_passed()) {
      return false;
    }
    ranks_->lead(Task::factorise, instance_);
    const Mumps& mumps = ranks_->instance(instance_);
    constexpr int kSingular = -10;
    is_factorised_ = mumps.status() >= 0;
    if (mumps.status() == kSingular) return false;
    mumps.require_success();
    repaired_ = std::max(mumps.null_pivots(), std::abs(mumps.negative_pivots() - negative_));
    return true;
  }

  void solve(View right, MutableView solution) override {
    if (!is_factorised_) return fill(solution, std::nan(""));
    copy(right, right_);
    ranks_->lead(Task::solve, instance_);
    ranks_->instance(instance_).require_success();
    copy(right_, solution);
  }

  Cost cost() const override { return cost_; }
  Index repaired_pivots() const override { return repaired_; }
  std::string name() const override {
    return std::string(is_out_of_core_ ? "MUMPS out of core on " : "MUMPS on ") +
           std::to_string(ranks_->size()) + (ranks_->size() == 1 ? " rank" : " ranks") + " of up to " +
           megabytes(most_bytes_);
  }

 private:
  [[noreturn]] void refuse(int rank, const Ranks::Room& room) const {
    throw Error(ErrorKind::too_large, "the factor has " + std::to_string(std::llround(cost_.entries)) +
                                          " entries and rank " + std::to_string(rank) + " needs " +
                                          megabytes(room.needed) + " more, but " + room.limit.data() +
                                          " leaves it " + megabytes(room.free) +
                                          " of memory; use more machines" +
                                          (is_out_of_core_ ? "" : ", or keep the factor out of core"));
  }

  std::shared_ptr<Ranks> ranks_;
  MumpsMatrix matrix_;
  Vector right_;
  Cost cost_;
  Index negative_;  // pivots of a quasi-definite matrix
  bool is_out_of_core_;
  int instance_;
  double most_bytes_ = 0;  // that MUMPS expects a rank to need
  bool is_factorised_ = false;
  Index repaired_ = 0;
};

class MumpsBackend : public Backend {
 public:
  MumpsBackend(std::shared_ptr<Ranks> ranks, std::string folder)
      : ranks_(std::move(ranks)), folder_(std::move(folder)) {}

  std::unique_ptr<Factorisation> analyse(const Structure& structure) override {
    if (structure.pairs.rows() == 0) return core::analyse(structure);  // MUMPS refuses an empty matrix
    auto factor = std::make_unique<MumpsFactor>(ranks_, folder_, structure);
    factor->analyse(structure.other_bytes);
    return factor;
  }

 private:
  std::shared_ptr<Ranks> ranks_;
  std::string folder_;
};

}  // namespace

std::shared_ptr<Backend> mumps_backend(std::shared_ptr<Ranks> ranks, std::string folder) {
  if (folder.size() > Mumps::kLongestFolder) {
    throw Error(ErrorKind::invalid_argument, "the name of the factor's folder is longer than " +
                                                 std::to_string(Mumps::kLongestFolder) + " bytes");
  }
  return std::make_shared<MumpsBackend>(std::move(ranks), std::move(folder));
}

}  // namespace innerpath::core
