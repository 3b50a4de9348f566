#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/point.hpp"

namespace innerpath::core {

enum class Status {
  optimal,
  infeasible,
  unbounded,
  inaccurate,
  iteration_limit,
  time_limit,
  interrupted,
  numerical_failure,
};

/// As the result file spells it.
std::string_view name_of(Status status);

/// The state of a solve, in the caller's units and sense.
struct IterationInfo {
  int iterations = 0;            // of the chosen method, but for those of phase one
  int phase_one_iterations = 0;  // spent on finding a start
  int fallback_iterations = 0;   // spent after a restart
  double seconds = 0;
  double objective = 0;
  double primal_error = 0;  // the three errors are absolute
  double dual_error = 0;
  double gap = 0;
  std::optional<double> lower_bound;  // proved by the method; an upper bound when maximising
  int bound_updates = 0;
  int newton_steps = 0;
  std::optional<double> potential;
  std::optional<double> proximity;
};

using Text = std::basic_string<char, std::char_traits<char>, Allocator<char, true>>;

struct Outcome : IterationInfo {
  /// As an assignment, in the memory that it has if that is enough. If it throws, nothing has changed.
  void overwrite_with(const Outcome& other);

  Status status = Status::numerical_failure;
  Text message;  // one sentence; for `infeasible` it names the rows that carry the contradiction
  Vector x;
  Vector row_activity;
  Vector row_duals;  // with bound_duals, the certificate when infeasible
  Vector bound_duals;
  Vector cone_duals;  // of each cone in turn; they are a part of the two above
  /// x and the duals once more, as the verifier took them, for a later start or a derivative.
  Point point;
  Vector ray;                 // empty unless unbounded
  int symbolic_analyses = 0;  // over the life of the engine
  int factorisations = 0;     // in this solve
};

}  // namespace innerpath::core
