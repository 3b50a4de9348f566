#pragma once

#include "linalg/deadline.hpp"
#include "model/cone_list.hpp"

namespace innerpath::core {

struct Convexity {
  std::string warning;  // empty unless a Q is indefinite, in a way that does no harm
  bool rests_on_equalities = false;
  bool is_cut_short = false;  // the deadline passed during a long test, so nothing is known
};

/// Throws Error(nonconvex), naming the row or the objective, unless every quadratic and separable part bends
/// the way that its limits or the sense require. The caller's own functions are taken on trust,
/// and the rows that are `cones` need no test.
Convexity require_convex(const ProblemData& problem, const ConeList& cones, int threads = 1,
                         const Deadline& deadline = {});

}  // namespace innerpath::core
