// The stages of an iteration, and the analysis that comes before them.

#include "kkt/newton_system.hpp"
#include "micro/sweep.hpp"

namespace innerpath::bench {
namespace {

using core::Vector;

/// A scaled problem at a point where every slack and multiplier is one.
struct Fixture {
  explicit Fixture(const Case& chosen)
      : instance(chosen.generate()),
        stages(scaled(instance.problem, chosen.threads)),
        program(stages.program()),
        x(program.variables(), 1),
        at(program.make_evaluation()),
        weight(program.rows() + 1, 1),
        diagonal(program.size(), 1) {
    program.evaluate(x, at);
    for (core::Index row = 0; row < program.rows(); ++row) {
      if (program.is_equality(row)) diagonal[program.variables() + row] = 0;
    }
  }

  void factorise(core::NewtonSystem& system) const {
    if (!system.factorise(at, weight, diagonal)) throw std::runtime_error("the factor is not finite");
  }

  problems::Instance instance;
  core::Stages stages;
  const core::Program& program;
  Vector x;
  core::Evaluation at;
  Vector weight;
  Vector diagonal;
};

/// The functions and their gradients. The Hessians' sum goes straight into the factor, and is timed with it.
void assembly(benchmark::State& state, const Case& chosen) {
  Fixture fixture(chosen);
  time_calls(state, [&] { fixture.program.evaluate(fixture.x, fixture.at); });
}

/// The choice of form, the ordering and the layout of the factor.
void analysis(benchmark::State& state, const Case& chosen) {
  const Fixture fixture(chosen);
  time_calls(state, [&] { const core::NewtonSystem system(fixture.program); });
}

/// From the weights to the factor, as an iteration does it: the Hessians' sum and the scatter included.
void factorisation(benchmark::State& state, const Case& chosen) {
  const Fixture fixture(chosen);
  core::NewtonSystem system(fixture.program);
  fixture.factorise(system);
  time_calls(state, [&] { fixture.factorise(system); });
  state.SetLabel(system.describe());
}

/// One pass through the factor, with no refinement.
void solve(benchmark::State& state, const Case& chosen) {
  const Fixture fixture(chosen);
  core::NewtonSystem system(fixture.program);
  fixture.factorise(system);
  const Vector right = problems::Random(1).normals(fixture.program.size());
  Vector solution(right.size());
  time_calls(state, [&] { system.solve_roughly(right, solution); });
}

}  // namespace

void register_benchmarks() {
  sweep_families("assembly", assembly);
  sweep_families("analysis", analysis);
  sweep_families("factorisation", factorisation);
  sweep_families("solve", solve);
}

}  // namespace innerpath::bench
