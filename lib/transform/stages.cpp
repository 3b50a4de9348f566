#include "transform/stages.hpp"

#include "transform/gram_form.hpp"
#include "transform/lowering.hpp"

namespace innerpath::core {
namespace {

/// Rows of one entry do the methods no harm. If presolve has dropped no others, a warm start does without it.
bool has_lost_long_row(const Draft& draft) {
  const ProblemData& problem = draft.problem;
  for (Index row = 0; row < problem.rows(); ++row) {
    const bool had_limit = problem.row_lower[row] > -kInfinity || problem.row_upper[row] < kInfinity;
    if (had_limit && problem.linear.pattern.count(row) > 1 && draft.limits.is_free(problem.variables() + row))
      return true;
  }
  return false;
}

}  // namespace

template <class Kind, class... Arguments>
Kind& Stages::push(Arguments&&... arguments) {
  return static_cast<Kind&>(
      *stack_.emplace_back(std::make_unique<Kind>(std::forward<Arguments>(arguments)...)));
}

// A new stage is registered here.
Stages::Stages(const ProblemData& problem, const ConeList& cones, const StageOptions& options, Remains* last)
    : sources_(problem.variables() + problem.rows() + length(cones.entries)) {
  Draft draft(problem, cones);
  if (options.may_form_gram) {
    Array<GramForm::Residual> residuals = GramForm::find(draft, options.presolving == Presolving::reducing);
    if (!residuals.empty()) is_reduced_ = push<GramForm>(draft, std::move(residuals)).is_reduced();
  }
  needs_presolve_ = last == nullptr || last->needs_presolve;
  if (options.presolving != Presolving::none && needs_presolve_) {
    is_reduced_ = push<Presolve>(draft, options.presolving).is_reduced() || is_reduced_;
    needs_presolve_ = has_lost_long_row(draft) || stack_.back()->contradiction() != nullptr;
  }
  const bool is_contradicted = !stack_.empty() && stack_.back()->contradiction() != nullptr;
  if (!draft.cones.cones.empty()) push<Lowering>(draft, options.balancing_point, options.may_split_cones);
  if (options.drops_costs) fill(draft.cost, 0);
  ScalingOptions scaling = options;
  if (is_contradicted) scaling.beside_scaling = nullptr;
  scaling.point = forward({options.point, {}, {}}).x;
  scaled_ = &push<ScaledProgram>(draft, scaling, last != nullptr ? &last->program : nullptr);
}

Point Stages::forward(Point point) const {
  for (const auto& stage : stack_) stage->forward(point);
  return point;
}

void Stages::back(const Point& point, Claim claim, Point& out) const {
  out = point;
  for (Index k = length(stack_) - 1; k >= 0; --k) stack_[k]->back(out, claim);
}

Array<Link> Stages::links() const {
  Array<Link> links;
  for (Index k = 0; k < sources_; ++k) links.push_back({k, k, 1});
  for (const auto& stage : stack_) stage->carry(links);
  return links;
}

bool Stages::find_contradiction(Point& out) const {
  for (Index k = 0; k < length(stack_); ++k) {
    if (stack_[k]->contradiction() == nullptr) continue;
    out = *stack_[k]->contradiction();
    while (k > 0) stack_[--k]->back(out, Claim::certificate);
    return true;
  }
  return false;
}

}  // namespace innerpath::core
