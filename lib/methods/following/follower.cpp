#include "methods/following/follower.hpp"

namespace innerpath::core {

Follower::Follower(const Context& context) : point_(context), bound_(context.program) {}

Progress Follower::arrive(double mu, double proximity) {
  report_.barrier = mu;
  report_.proximity = proximity;
  const double bound = bound_.at(point_.iterate());
  if (bound > report_.lower_bound) {
    report_.lower_bound = bound;
    ++report_.bound_updates;
  }
  return Progress::moved;
}

Progress Follower::arrive_by(double step_length, double mu, double proximity) {
  if (!(step_length > 0)) return Progress::stalled;
  report_.step_length = step_length;
  if (!report_.in_phase_one) ++report_.newton_steps;
  return arrive(mu, proximity);
}

void Follower::require_linear_rows() const {
  const Program& program = point_.program();
  for (Index row = 0; row < program.rows(); ++row) {
    if (!program.is_curved(row) || program.is_removed(program.variables() + row)) continue;
    refuse("linear rows, and " + program.problem().describe_owner(program.layout().owner_of(row)) +
           " is curved");
  }
}

}  // namespace innerpath::core
