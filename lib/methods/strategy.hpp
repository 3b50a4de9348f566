#pragma once

#include <memory>
#include <string_view>

#include "kkt/newton_system.hpp"
#include "methods/method_settings.hpp"
#include "model/iterate.hpp"

namespace innerpath::core {

/// What a strategy works with. All of it outlives the strategy.
struct Context {
  const Program& program;
  NewtonSystem& system;
  const MethodSettings& settings;
  /// The size at which the stopping test takes an objective that vanishes, in the Program's units. The
  /// stopping rule revises it as it learns the size of x. Null stands for 1.
  const double* least_objective = nullptr;
};

enum class Progress {
  moved,
  stalled,      // no further step can help
  no_interior,  // the method needs a strictly feasible point, and found that there is none
};

/// What a method knows beyond its iterate. Objective values are in the Program's units.
struct MethodReport {
  bool in_phase_one = false;        // the last step only looked for a start
  double lower_bound = -kInfinity;  // proved
  int bound_updates = 0;
  int newton_steps = 0;  // outside phase one
  double step_length = 0;
  std::optional<double> barrier;  // mu
  /// The steps are those of a homogeneous embedding, whose barrier grows without bound if there is no
  /// optimum.
  bool is_embedded = false;
  /// The last step ended at the boundary of an exponential or a power cone. There x is out by the root of the
  /// gap.
  bool is_off_centre = false;
  std::optional<double> potential;
  std::optional<double> proximity;
};

/// One interior-point method. It owns its iterate and nothing else: the loop around it decides when to stop.
/// Its constructor allocates all that it needs, and throws Error(not_applicable) on a problem that it
/// cannot take.
class Strategy : public ArenaAllocated {
 public:
  virtual ~Strategy() = default;

  /// `guess` is in the Program's units. Its x or its duals may be empty.
  virtual Progress start(const Point& guess) = 0;
  /// One iteration: as a rule, one factorisation. Allocates nothing.
  virtual Progress step() = 0;
  /// Complete, residuals included, after start() and after every step().
  virtual const Iterate& iterate() const = 0;
  virtual MethodReport report() const = 0;
};

std::unique_ptr<Strategy> make_strategy(const Context& context);

/// The gap that the caller accepts at this objective, both in the Program's units.
double gap_tolerance_at(const Context& context, double objective);

/// Throws Error(not_applicable): the method's textbook steps lack `what`.
[[noreturn]] void refuse_textbook(const MethodSettings& settings, std::string_view what);

/// As the command line spells it.
std::string_view name_of(Method method);

}  // namespace innerpath::core
