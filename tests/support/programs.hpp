#pragma once

#include "cones/composite_cone.hpp"
#include "transform/stages.hpp"

/// From a problem to what a method works with, without an Engine.
namespace innerpath::core {

/// No presolve and no change of units, so the Program holds the caller's numbers. Its rows are in the order
/// of its Layout. `problem` must outlive it.
inline Stages as_given(const ProblemData& problem, int threads = 1) {
  StageOptions options;
  options.presolving = Presolving::none;
  options.equilibrates = false;
  options.threads = threads;
  return {problem, ConeList(problem), options};
}

/// Analysed with the blocks of the program's cones.
inline NewtonSystem system_for(const Program& program) {
  return {program, declare_blocks(program.layout()), {}, {}};
}

/// The entries of the system's factor. It tells them only in its line for the log.
inline double factor_entries(const NewtonSystem& system) {
  const std::string text = system.describe();
  return std::stod(text.substr(text.rfind(' ', text.find(" nonzeros") - 1)));
}

/// A draft after its Presolve. `problem` must outlive it.
struct Presolved {
  explicit Presolved(const ProblemData& problem, Presolving mode = Presolving::keeping_pattern)
      : draft(problem, ConeList(problem)), stage(draft, mode) {}

  Draft draft;
  Presolve stage;
};

}  // namespace innerpath::core
