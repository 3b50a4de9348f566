#pragma once

#include <random>

#include "model/problem_data.hpp"
#include "solver/outcome.hpp"

namespace innerpath::core::planted {

inline const std::vector<ConeKind> kAllKinds{ConeKind::second_order, ConeKind::exponential,
                                             ConeKind::power,        ConeKind::dual_exponential,
                                             ConeKind::rotated,      ConeKind::dual_power};

struct Recipe {
  std::vector<ConeKind> kinds;
  Status status = Status::optimal;
  bool is_mixed = false;   // with bounds, linear and quadratic rows, and a quadratic objective
  bool is_smooth = false;  // with exponential terms in the objective
  double decades = 0;      // by which the units of variables, rows, cones and the objective may be off
};

struct Instance {
  ProblemData problem;
  double optimum = 0;
  double objective_unit = 1;
  Vector entry_units;  // the factors on the entries of each cone in turn; empty if each cone has only one
};

/// Divides each variable by its `column`, and multiplies the rows and the objective. The cones' offsets stay.
void rescale(ProblemData& problem, View column, View row, double objective);

/// A problem that is built round its answer: optimality conditions, a Farkas certificate or a ray.
Instance make(const Recipe& recipe, unsigned seed);

/// Why the outcome is no proof of that status, by the definitions alone; empty if it is one.
std::string fault(Status status, const Instance& instance, const Outcome& outcome);

}  // namespace innerpath::core::planted
