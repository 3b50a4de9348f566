#include "io/sdpa/writer.hpp"

#include <utility>

#include "io/text/cone_rules.hpp"
#include "io/text/linear_terms.hpp"
#include "io/text/matrix_entries.hpp"
#include "io/text/words.hpp"
#include "linalg/packed.hpp"

namespace innerpath::core {
namespace {

class SdpaWriter {
 public:
  explicit SdpaWriter(const ProblemData& problem) : problem_(problem), matrices_(problem.variables() + 1) {
    for (const Cone& cone : problem.cones) add_block(cone);
    add_diagonal_block();
  }

  void write(const Sink& sink) const {
    sink(number_text(problem_.variables()) + '\n' + number_text(sizes_.size()) + '\n');
    write_list(sink, sizes_);
    write_list(sink, problem_.cost);
    std::string text;
    for (Index k = 0; k < length(matrices_); ++k) {
      for (const auto& [block, i, j, value] : matrices_[k]) {
        text.clear();
        for (const Index number : {k, block, i, j}) text.append(number_text(number)) += ' ';
        sink(text.append(number_text(value)) += '\n');
      }
    }
  }

 private:
  /// Numbered from 1, in the upper triangle.
  struct Listed {
    Index block;
    Index i;
    Index j;
    double value;
  };

  template <class Numbers>
  static void write_list(const Sink& sink, const Numbers& numbers) {
    for (Index k = 0; k < length(numbers); ++k) sink((k > 0 ? " " : "") + number_text(numbers[k]));
    sink("\n");
  }

  /// Makes entry (i, j) of the next block `sign` times entry `source` of [x; rows] plus `offset`.
  void add_entry(Index i, Index j, Index source, double offset, double sign = 1) {
    const auto add = [&](Index matrix, double value) {
      if (value == 0) return;
      matrices_[matrix].push_back({length(sizes_) + 1, j + 1, i + 1, listed_entry(i, j, sign * value)});
    };
    add(0, -offset);
    for_each_term(problem_, source, [&](Index variable, double value) { add(variable + 1, value); });
  }

  void add_block(const Cone& cone) {
    const Index order = order_of(cone.size());
    for_each_packed(order, [&](Index place, Index i, Index j) {
      add_entry(i, j, cone.stacked(place, problem_.variables()), cone.offsets[place]);
    });
    sizes_.push_back(order);
  }

  void add_diagonal_block() {
    Index size = 0;
    const auto add = [&](Index source, double lower, double upper) {
      for (const auto& [limit, sign] : {std::pair{lower, 1.0}, std::pair{upper, -1.0}}) {
        if (std::isinf(limit)) continue;
        add_entry(size, size, source, -limit, sign);
        ++size;
      }
    };
    const Index n = problem_.variables();
    for (Index i = 0; i < problem_.rows(); ++i) add(n + i, problem_.row_lower[i], problem_.row_upper[i]);
    for (Index j = 0; j < n; ++j) add(j, problem_.lower[j], problem_.upper[j]);
    if (size > 0) sizes_.push_back(-size);
  }

  const ProblemData& problem_;
  Indices sizes_;
  std::vector<std::vector<Listed>> matrices_;  // F0 to Fn
};

}  // namespace

void require_sdpa_can_hold(const ProblemData& problem) {
  const auto refuse = [](const std::string& what) {
    throw Error(ErrorKind::format, "SDPA cannot hold " + what);
  };
  if (!problem.separable.empty() || !problem.functions.empty())
    refuse("separable terms or callback functions");
  for (Index owner = kObjective; owner < problem.rows(); ++owner) {
    if (!problem.quadratic(owner).empty()) refuse("the quadratic part of " + problem.describe_owner(owner));
  }
  for (Index k = 0; k < length(problem.cones); ++k) {
    if (problem.cones[k].kind == ConeKind::semidefinite) continue;
    refuse("cone " + std::to_string(k) + ", " + describe_cone_kind(problem.cones[k].kind) + "; write CBF");
  }
  if (problem.maximise) refuse("a maximisation; negate the objective, or write CBF");
  if (problem.constant != 0) refuse("the objective's constant; write CBF");
}

void emit_sdpa(const ProblemData& problem, const Sink& sink) {
  SdpaWriter(problem).write(sink);
}

}  // namespace innerpath::core
