#include "solver/workspace.hpp"

#include <utility>

#include "cones/composite_cone.hpp"
#include "model/fingerprint.hpp"
#include "solver/log.hpp"

namespace innerpath::core {
namespace {

/// About how much memory a solve takes beside the factor.
std::size_t working_bytes(const ProblemData& problem) {
  constexpr std::size_t kOfVariableOrRow = 400;
  constexpr std::size_t kOfEntry = 100;
  return kOfVariableOrRow * (problem.cost.size() + problem.row_lower.size() + kOfEntry) +
         kOfEntry * (problem.linear.value.size() + problem.objective_quadratic.size());
}

}  // namespace

void Workspace::turn_to(const Revision& revision) {
  if (!revision.matches(known_.revision)) known_ = {revision};
}

const Convexity& Workspace::require_convex(const ProblemData& problem, const ConeList& cones, int threads,
                                           const Deadline& deadline) {
  if (!known_.curvature) known_.curvature = curvature_fingerprint(problem);
  const std::uint64_t curvature = *known_.curvature + sides_fingerprint(problem) + cones.entries.size();
  if (curvature != convex_curvature_ || convexity_.rests_on_equalities || convexity_.is_cut_short)
    convexity_ = core::require_convex(problem, cones, threads, deadline);
  convex_curvature_ = curvature;
  return convexity_;
}

const Stages& Workspace::prepare(const ProblemData& problem, const ConeList& cones, StageOptions options,
                                 const Settings& settings, const Deadline& deadline) {
  if (!known_.pattern) known_.pattern = pattern_fingerprint(problem);
  if (std::exchange(awaits_program_, false)) system_.reset();  // the last preparation failed
  const bool is_known = std::exchange(pattern_, known_.pattern) == known_.pattern && stages_ && system_;
  const auto keep_pattern = [&] {
    options.presolving = std::min(options.presolving, Presolving::keeping_pattern);
  };
  if (is_known && !stages_->is_reduced()) keep_pattern();
  const bool had_system = std::exchange(known_.has_system, false);
  std::optional<Stages::Remains> last;
  if (std::exchange(known_.has_stages, false) && options.may_resume && stages_)
    last = std::move(*stages_).dismantle();
  if (!system_ && options.threads > 1) {
    options.beside_scaling = [&](const Layout& layout) {
      analyse(layout, options.threads, settings, deadline);
    };
  }
  stages_.emplace(problem, cones, options, last ? &*last : nullptr);
  known_.has_stages = options.is_plain() && !stages_->is_reduced();
  known_.has_system = had_system && stages_->is_resumed();
  if (is_known && stages_->is_reduced() && !bind(settings, {})) {
    keep_pattern();
    stages_.emplace(problem, cones, options);
  }
  Log(settings).introduce(stages_->program(), stages_->is_reduced());
  return *stages_;
}

bool Workspace::bind(const Settings& settings, const Deadline& deadline) {
  const Program& program = stages_->program();
  if (known_.has_system && system_->resume(program, settings.factorisation, deadline)) return true;
  known_.has_system = false;
  return system_ &&
         system_->bind(program, declare_blocks(program.layout()), settings.factorisation, deadline);
}

void Workspace::analyse(const Layout& layout, int threads, const Settings& settings,
                        const Deadline& deadline) {
  const Plan last = system_ && settings.keeps_pattern ? system_->plan() : Plan{};
  system_.reset();  // before the next one takes its memory
  system_ = std::make_unique<NewtonSystem>(layout, declare_blocks(layout), settings.factorisation, threads,
                                           deadline, std::nullopt, settings.keeps_pattern ? &last : nullptr);
  awaits_program_ = true;
  ++symbolic_analyses_;
}

NewtonSystem& Workspace::system(const Settings& settings, const Deadline& deadline) {
  const Program& program = stages_->program();
  const bool is_reused = !awaits_program_ && bind(settings, deadline);
  if (!is_reused) {
    if (!awaits_program_) analyse(program.layout(), program.threads(), settings, deadline);
    system_->adopt(program, deadline);
    awaits_program_ = false;
  }
  known_.has_system = true;
  Log(settings).introduce(*system_, is_reused);
  return *system_;
}

bool Workspace::may_try_active_set() {
  return std::exchange(active_set_pause_, std::max(active_set_pause_ - 1, 0)) == 0;
}

void Workspace::record_active_set(bool has_succeeded) {
  constexpr int kMostFailures = 5;
  active_set_failures_ = has_succeeded ? 0 : std::min(active_set_failures_ + 1, kMostFailures);
  active_set_pause_ = has_succeeded ? 0 : (1 << (active_set_failures_ - 1)) - 1;
}

/// What earlier solves of this size have left serves again, so a further reserve would only allocate.
void Workspace::reserve_for(const ProblemData& problem) {
  const std::size_t bytes = working_bytes(problem);
  is_growing_ = bytes > reserved_;
  if (is_growing_) Arena::current()->reserve(bytes);
  reserved_ = std::max(reserved_, bytes);
}

void Workspace::reserve_for_checks() const {
  if (is_growing_) Arena::current()->reserve(reserved_ / 2);
}

}  // namespace innerpath::core
