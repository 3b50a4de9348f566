#include "model/fingerprint.hpp"

#include <bit>

namespace innerpath::core {
namespace {

/// Each step is a bijection of the state, so a change of one word always changes the result.
class Hash {
 public:
  std::uint64_t value() const { return state_; }

  void add(std::uint64_t word) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
    // The word is mixed off the chain of dependent steps, so that no two plain changes can cancel.
    word = (word ^ (word >> 32)) * kGoldenRatio;
    state_ = (std::rotl(state_, 27) ^ word ^ (word >> 29)) * kGoldenRatio;
  }
  void add(Index first, Index second) {
    add(std::uint64_t{static_cast<std::uint32_t>(first)} << 32 | static_cast<std::uint32_t>(second));
  }
  void add(const Indices& list) {
    add(list.size());
    for (const Index index : list) add(index, 0);
  }
  void add_number(double number) { add(std::bit_cast<std::uint64_t>(number)); }

 private:
  std::uint64_t state_ = 1;
};

}  // namespace

std::uint64_t pattern_fingerprint(const ProblemData& problem) {
  Hash hash;
  hash.add(problem.variables(), problem.rows());
  hash.add(problem.linear.pattern.start);
  hash.add(problem.linear.pattern.index);
  for (Index owner = kObjective; owner < problem.rows(); ++owner) {
    hash.add(problem.quadratic(owner).size());
    for (const Entry& entry : problem.quadratic(owner)) hash.add(entry.row, entry.column);
  }
  hash.add(length(problem.separable), length(problem.functions));
  for (const SeparableTerm& term : problem.separable) hash.add(term.owner, term.variable);
  for (const SmoothFunction& function : problem.functions) {
    hash.add(function.owner, 0);
    for (const Indices* list : {&function.variables, &function.hessian_rows, &function.hessian_columns})
      hash.add(*list);
  }
  return hash.value();
}

std::uint64_t sides_fingerprint(const ProblemData& problem) {
  Hash hash;
  for (Index row = 0; row < problem.rows(); ++row) {
    hash.add(static_cast<Index>(problem.row_lower[row] > -kInfinity),
             static_cast<Index>(problem.row_upper[row] < kInfinity));
  }
  return hash.value();
}

std::uint64_t curvature_fingerprint(const ProblemData& problem) {
  Hash hash;
  hash.add(problem.rows(), static_cast<Index>(problem.maximise));
  for (Index owner = kObjective; owner < problem.rows(); ++owner) {
    hash.add(problem.quadratic(owner).size());
    for (const Entry& entry : problem.quadratic(owner)) {
      hash.add(entry.row, entry.column);
      hash.add_number(entry.value);
    }
  }
  hash.add(length(problem.separable), length(problem.functions));
  for (const SeparableTerm& term : problem.separable)
    hash.add(term.owner, static_cast<Index>(curvature_sign(term)));
  for (const SmoothFunction& function : problem.functions) hash.add(function.owner, 0);
  return hash.value();
}

}  // namespace innerpath::core
