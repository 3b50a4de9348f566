#include "io/cbf/layout.hpp"

namespace innerpath::core {
namespace {

using Blocks = std::vector<CbfLayout::Block>;

const CbfDomain* domain_of(std::optional<ConeKind> kind, bool has_lower, bool has_upper) {
  return std::find_if(kCbfDomains.begin(), kCbfDomains.end(), [&](const CbfDomain& each) {
    return each.kind == kind && each.has_lower == has_lower && each.has_upper == has_upper;
  });
}

void append_linear(Blocks& blocks, bool has_lower, bool has_upper) {
  const CbfDomain* domain = domain_of({}, has_lower, has_upper);
  if (blocks.empty() || blocks.back().domain != domain) blocks.push_back({domain, 0, {}});
  ++blocks.back().size;
}

class CbfPlanner {
 public:
  CbfPlanner(const ProblemData& problem, CbfLayout& layout)
      : problem_(problem), layout_(layout), unstated_(limits_of(problem)), cone_at_(unstated_.lower.size()) {}

  void plan() {
    choose_matrices();
    scalar_end_ = problem_.variables() + scalar_rows();
    std::vector<const Cone*> displaced;
    for (const Cone& cone : problem_.cones) {
      if (cone.kind != ConeKind::semidefinite && !claim_place(cone)) displaced.push_back(&cone);
    }
    const Index n = problem_.variables();
    for (Index k = 0; k < scalar_end_; k += cone_at_[k] == nullptr ? 1 : cone_at_[k]->size()) {
      if (cone_at_[k] != nullptr) {
        state_cone(*cone_at_[k], k >= n);
      } else if (k >= n) {
        state_row(k);
      } else if (k < layout_.scalar_variables) {
        state_limits_at(k, 0, layout_.variable_blocks);
      }
    }
    for (Index k = 0; k < length(cone_at_); ++k) {
      while (!unstated_.is_free(k)) state_row(k);
    }
    for (const Cone* cone : displaced) state_cone(*cone, true);
  }

 private:
  static bool is_variables_up_to(const Cone& cone, Index end) {
    for (Index i = 0; i < cone.size(); ++i) {
      if (cone.on_rows || cone.members[i] != end - cone.size() + i || cone.offsets[i] != 0) return false;
    }
    return true;
  }

  bool has_variable_from(const Cone& cone, Index first) const {
    return std::any_of(cone.members.begin(), cone.members.end(), [&](Index member) {
      if (!cone.on_rows) return member >= first;
      const auto variables = problem_.linear.pattern.row(member);
      return std::any_of(variables.begin(), variables.end(), [&](Index j) { return j >= first; });
    });
  }

  void choose_matrices() {
    std::vector<const Cone*> all;
    for (const Cone& cone : problem_.cones) {
      if (cone.kind == ConeKind::semidefinite) all.push_back(&cone);
    }
    std::vector<const Cone*> variables;
    std::vector<const Cone*> constraints;
    Index end = problem_.variables();
    for (Index k = length(all) - 1; k >= 0; --k) {
      const bool is_variable = is_variables_up_to(*all[k], end);
      (is_variable ? variables : constraints).push_back(all[k]);
      if (is_variable) end -= all[k]->size();
    }
    if (std::any_of(constraints.begin(), constraints.end(),
                    [&](const Cone* cone) { return has_variable_from(*cone, end); })) {
      layout_.matrix_constraints = std::move(all);
      return;
    }
    layout_.scalar_variables = end;
    layout_.matrix_variables.assign(variables.rbegin(), variables.rend());
    layout_.matrix_constraints.assign(constraints.rbegin(), constraints.rend());
  }

  Index scalar_rows() const {
    std::vector<bool> is_in_matrix(problem_.rows());
    for (const Cone* cone : layout_.matrix_constraints) {
      for (Index i = 0; cone->on_rows && i < cone->size(); ++i) is_in_matrix[cone->members[i]] = true;
    }
    Index rows = problem_.rows();
    while (rows > 0 && is_in_matrix[rows - 1] && unstated_.is_free(problem_.variables() + rows - 1)) --rows;
    return rows;
  }

  /// A cone stays in place if its members are neighbours that no other has, and variables have no offsets.
  bool claim_place(const Cone& cone) {
    const Index first = cone.stacked(0, problem_.variables());
    if (first + cone.size() > (cone.on_rows ? scalar_end_ : layout_.scalar_variables)) return false;
    for (Index i = 0; i < cone.size(); ++i) {
      if (cone.members[i] != cone.members[0] + i || cone_at_[first + i] != nullptr) return false;
      if (!cone.on_rows && cone.offsets[i] != 0) return false;
    }
    std::fill_n(cone_at_.begin() + first, cone.size(), &cone);
    return true;
  }

  void state_cone(const Cone& cone, bool as_rows) {
    (as_rows ? layout_.row_blocks : layout_.variable_blocks)
        .push_back({domain_of(cone.kind, false, false), cone.size(), cone.weights});
    for (Index i = 0; as_rows && i < cone.size(); ++i) {
      layout_.rows.push_back({cone.stacked(i, problem_.variables()), cone.offsets[i]});
    }
  }

  /// States one of the entry's limits, or both if they are equal.
  void state_row(Index k) {
    const double limit = std::isfinite(unstated_.lower[k]) ? unstated_.lower[k]
                         : unstated_.is_free(k)            ? 0
                                                           : unstated_.upper[k];
    layout_.rows.push_back({k, 0 - limit});
    state_limits_at(k, limit, layout_.row_blocks);
  }

  void state_limits_at(Index k, double value, Blocks& blocks) {
    append_linear(blocks, unstated_.lower[k] == value, unstated_.upper[k] == value);
    if (unstated_.lower[k] == value) unstated_.lower[k] = -kInfinity;
    if (unstated_.upper[k] == value) unstated_.upper[k] = kInfinity;
  }

  const ProblemData& problem_;
  CbfLayout& layout_;
  Limits unstated_;
  std::vector<const Cone*> cone_at_;  // for each entry of [x; rows]
  Index scalar_end_ = 0;              // of those that the file has
};

}  // namespace

CbfLayout::CbfLayout(const ProblemData& problem) : scalar_variables(problem.variables()) {
  CbfPlanner(problem, *this).plan();
}

}  // namespace innerpath::core
