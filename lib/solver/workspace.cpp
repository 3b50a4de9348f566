#include "solver/workspace.hpp"

#include <utility>

#include "cones/composite_cone.hpp"
#include "model/fingerprint.hpp"
#include "solver/log.hpp"

namespace innerpath::core {

std::size_t working_bytes(const ProblemData& problem) {
  constexpr std::size_t kOfVariableOrRow = 400;
  constexpr std::size_t kOfEntry = 100;
  return kOfVariableOrRow * (problem.cost.size() + problem.row_lower.size() + kOfEntry) +
         kOfEntry * (problem.linear.value.size() + problem.objective_quadratic.size());
}

const std::string& Workspace::require_convex(const ProblemData& problem, const ConeList& cones) {
  const std::uint64_t curvature = curvature_fingerprint(problem) + cones.entries.size();
  if (curvature != convex_curvature_ || convexity_.rests_on_equalities)
    convexity_ = core::require_convex(problem, cones);
  convex_curvature_ = curvature;
  return convexity_.warning;
}

const Stages& Workspace::prepare(const ProblemData& problem, const ConeList& cones, StageOptions options,
                                 const Settings& settings) {
  const std::uint64_t pattern = pattern_fingerprint(problem);
  const bool is_known = std::exchange(pattern_, pattern) == pattern && stages_ && system_;
  const auto keep_pattern = [&] {
    options.presolving = std::min(options.presolving, Presolving::keeping_pattern);
  };
  if (is_known && !stages_->is_reduced()) keep_pattern();
  stages_.emplace(problem, cones, options);
  if (is_known && stages_->is_reduced() && !bind(settings, {})) {
    keep_pattern();
    stages_.emplace(problem, cones, options);
  }
  Log(settings).introduce(stages_->program(), stages_->is_reduced());
  return *stages_;
}

bool Workspace::bind(const Settings& settings, const Deadline& deadline) {
  const Program& program = stages_->program();
  return system_ && system_->bind(program, declare_blocks(program), settings.factorisation, deadline);
}

NewtonSystem& Workspace::system(const Settings& settings, const Deadline& deadline) {
  const bool is_reused = bind(settings, deadline);
  if (!is_reused) {
    const Program& program = stages_->program();
    system_.reset();  // before the next one takes its memory
    system_ =
        std::make_unique<NewtonSystem>(program, declare_blocks(program), settings.factorisation, deadline);
    ++symbolic_analyses_;
  }
  Log(settings).introduce(*system_, is_reused);
  return *system_;
}

void Workspace::reserve_for_checks() {
  if (Arena* arena = Arena::current()) arena->reserve(working_bytes(stages_->program().problem()) / 2);
}

}  // namespace innerpath::core
