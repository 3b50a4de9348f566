#include "solver/monitor.hpp"

#include "solver/log.hpp"

namespace innerpath::core {
namespace {

// Room for a solve that needs tens of iterations; the papers' steps need thousands.
constexpr int kLongIterations = 300;
constexpr int kTextbookIterations = 1'000'000;

int all_iterations(const IterationInfo& info) {
  return info.iterations + info.phase_one_iterations + info.fallback_iterations;
}

/// In the caller's units.
Errors unscaled_errors(const Program& program, const Iterate& iterate) {
  const Scaling& scaling = program.scaling();
  const Limits& limits = program.limits();
  const Index n = program.variables();
  const double objective = std::abs(scaling.function.back());
  Errors errors;
  for (Index k = 0; k < program.size(); ++k) {
    if (program.is_removed(k)) continue;
    const double unit = k < n ? scaling.variable[k] : 1 / std::abs(scaling.function[k - n]);
    const double activity = iterate.activity(k);
    // A cone's row is within the largest residual of a point of its cone.
    const double violation = program.is_conic(k - n)
                                 ? iterate.residuals.primal
                                 : std::max(limits.lower[k] - activity, activity - limits.upper[k]);
    errors.primal = std::max(errors.primal, unit * violation);
    if (k < n) errors.dual = std::max(errors.dual, std::abs(iterate.residuals.dual[k]) / (unit * objective));
  }
  errors.gap = iterate.residuals.gap() / objective;
  return errors;
}

}  // namespace

void Monitor::begin_fallback(std::string_view why) {
  Log(settings_).note(why);
  before_fallback_ = all_iterations(info_);
}

std::optional<End> Monitor::limit() const {
  const int allowed =
      settings_.steps == Steps::textbook && !before_fallback_ ? kTextbookIterations : kLongIterations;
  if (all_iterations(info_) >= settings_.max_iterations.value_or(before_fallback_.value_or(0) + allowed))
    return End::iteration_limit;
  if (deadline().has_passed()) return End::time_limit;
  return std::nullopt;
}

void Monitor::count_step(const MethodReport& report) {
  ++(before_fallback_      ? info_.fallback_iterations
     : report.in_phase_one ? info_.phase_one_iterations
                           : info_.iterations);
}

bool Monitor::announce(const Program& program, const Iterate& iterate, const MethodReport& report,
                       const Errors* checked) {
  if (!before_fallback_) {
    info_.bound_updates = std::max(info_.bound_updates, report.bound_updates);
    info_.newton_steps = std::max(info_.newton_steps, report.newton_steps);
    info_.potential = report.potential;
    info_.proximity = report.proximity;
  }
  if (!settings_.log && !settings_.on_iteration) return true;
  const Errors errors = checked != nullptr ? *checked : unscaled_errors(program, iterate);
  info_.seconds = std::chrono::duration<double>(Clock::now() - started_).count();
  info_.objective = iterate.objective() / program.scaling().function.back();
  info_.primal_error = errors.primal;
  info_.dual_error = errors.dual;
  info_.gap = errors.gap;
  Log(settings_).iteration(info_, report, before_fallback_.has_value());
  const Arena::Scope outside(nullptr);  // what the callback makes may outlive the solver
  return !settings_.on_iteration || settings_.on_iteration(info_);
}

}  // namespace innerpath::core
