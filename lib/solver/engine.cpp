#include "solver/engine.hpp"

#include "linalg/blas.hpp"
#include "linalg/error.hpp"
#include "model/squares.hpp"
#include "solver/conclusion.hpp"
#include "solver/log.hpp"
#include "solver/search.hpp"

namespace innerpath::core {
namespace {

/// Limits that cross need no certificate: the message names them.
std::optional<Outcome> find_crossed_limits(const ProblemData& problem, const ConeList& cones) {
  const Limits limits = limits_of(problem);
  const Index n = problem.variables();
  for (Index k = 0; k < length(limits.lower); ++k) {
    if (limits.lower[k] <= limits.upper[k]) continue;
    Outcome outcome;
    outcome.status = Status::infeasible;
    outcome.message.append("the lower limit of ")
        .append(k < n ? problem.describe_variable(k) : problem.describe_owner(k - n))
        .append(" is above its upper limit");
    outcome.x = outcome.bound_duals = Vector(n, 0.0);
    outcome.row_activity = outcome.row_duals = Vector(problem.rows(), 0.0);
    outcome.cone_duals.resize(cones.stated_entries);
    return outcome;
  }
  return std::nullopt;
}

/// Without the test of convexity no point can be called optimal, whatever its errors.
Outcome out_of_time(const ProblemData& problem, const ConeList& cones, const Settings& settings) {
  Verifier verifier(problem, cones, {settings.tol_abs, settings.tol_rel});
  Findings findings;
  findings.answer = {Vector(problem.variables()), Vector(problem.variables() + problem.rows()),
                     Vector(cones.entries.size())};
  findings.errors = verifier.check_optimality(findings.answer);
  Outcome outcome = conclusion(End::time_limit, {}, std::move(findings), verifier);
  outcome.status = Status::time_limit;
  outcome.message = "the time ran out during the test of convexity";
  return outcome;
}

void hide_residuals(const ProblemData& given, Outcome& outcome) {
  const Index n = given.variables();
  if (Vector& duals = outcome.point.duals; !duals.empty()) {
    duals.erase(duals.begin() + n, duals.begin() + length(outcome.x));
    duals.resize(n + given.rows());
  }
  for (Vector* part : {&outcome.x, &outcome.bound_duals, &outcome.ray, &outcome.point.x})
    part->resize(std::min(length(*part), n));
  for (Vector* part : {&outcome.row_activity, &outcome.row_duals}) part->resize(given.rows());
}

}  // namespace

Engine::Engine() : workspace_(std::make_unique<Workspace>()) {}
Engine::~Engine() = default;

Outcome Engine::solve(const ProblemData& problem, const Settings& settings, const Point& start) {
  Outcome outcome;
  solve(problem, {}, settings, start, outcome);
  return outcome;
}

const ProblemData& Engine::without_squares(const ProblemData& given, const Revision& revision) {
  if (lifted_ && std::exchange(lifted_revision_, {}).matches(revision)) {
    copy_vectors(given, *lifted_);
  } else {
    lifted_.reset();
    if (given.squares.empty()) return given;
    lifted_ = lifted(given);
  }
  lifted_revision_ = revision;
  return *lifted_;
}

void Engine::solve(const ProblemData& given, const Revision& revision, const Settings& settings,
                   const Point& start, Outcome& outcome) {
  const Clock::time_point started = Clock::now();
  const Arena::Scope own_memory(&arena_);
  loan_.reset();
  const ProblemData& problem = without_squares(given, revision);
  std::optional<SerialBlas> blas;
  if (has_semidefinite_cone(problem) && !blas.emplace().is_usable()) {
    throw Error(ErrorKind::too_large,
                "a semidefinite cone needs OpenBLAS with 32-bit integers, and address space for its buffer "
                "of 128 MB");
  }
  workspace_->turn_to(revision);
  workspace_->reserve_for(problem);
  const ConeList cones(problem);
  const Convexity& convexity = workspace_->require_convex(problem, cones, usable_threads(settings.threads),
                                                          {started, settings.time_limit});
  const std::string& warning = convexity.warning;
  Log(settings).warn(warning);
  Point guess = start;
  if (problem.residuals > 0) lift(given, guess);
  if (!guess.duals.empty()) {
    guess.cone_duals.resize(cones.entries.size());
    cones.move_duals_to_cones(problem, guess);
  }

  std::optional<Outcome> found = find_crossed_limits(problem, cones);
  if (!found && convexity.is_cut_short) found = out_of_time(problem, cones, settings);
  if (!found) found = search(problem, cones, settings, guess, *workspace_, started);
  if (problem.residuals > 0) hide_residuals(given, *found);
  if (!warning.empty()) found->message.append("; warning: ").append(warning);
  found->symbolic_analyses = workspace_->symbolic_analyses();
  found->seconds = std::chrono::duration<double>(Clock::now() - started).count();
  Log(settings).summarise(*found);
  const Arena::Scope heap(nullptr);
  outcome.overwrite_with(*found);
}

std::shared_ptr<Workspace*> Engine::lend_workspace() {
  workspace_->turn_to({});
  return loan_ = std::make_shared<Workspace*>(workspace_.get());
}

}  // namespace innerpath::core
