#include "transform/stages.hpp"

#include "transform/lowering.hpp"

namespace innerpath::core {

template <class Kind, class... Arguments>
Kind& Stages::push(Arguments&&... arguments) {
  return static_cast<Kind&>(
      *stack_.emplace_back(std::make_unique<Kind>(std::forward<Arguments>(arguments)...)));
}

// A new stage is registered here.
Stages::Stages(const ProblemData& problem, const ConeList& cones, const StageOptions& options)
    : sources_(problem.variables() + problem.rows() + length(cones.entries)) {
  Draft draft(problem, cones);
  if (options.presolving != Presolving::none)
    is_reduced_ = push<Presolve>(draft, options.presolving).is_reduced();
  if (!draft.cones.cones.empty()) push<Lowering>(draft, options.balancing_point);
  ScalingOptions scaling = options;
  scaling.point = forward({options.point, {}, {}}).x;
  program_ = &push<ScaledProgram>(draft, scaling).program();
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
