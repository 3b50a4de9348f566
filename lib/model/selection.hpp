#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core {

/// The parts of a problem that stay. Each list ascends.
struct Selection {
  static Selection whole(const ProblemData& problem);

  Indices variables;
  Indices rows;
  Indices cones;
};

/// A variable that goes counts as zero, and a row takes its curved parts with it. The cones that stay must
/// keep their members, and a function that stays needs every variable, since it reads them by their indices.
ProblemData select(const ProblemData& problem, const Selection& kept);

}  // namespace innerpath::core
