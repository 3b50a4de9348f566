#pragma once

#include "solver/monitor.hpp"
#include "solver/workspace.hpp"

namespace innerpath::core {

/// Runs the chosen method from `start`, which is in the caller's terms and may be empty. If that gives no
/// verdict, it starts once more. `cones` are the problem's, which is convex and has no crossed limits.
Outcome search(const ProblemData& problem, const ConeList& cones, const Settings& settings,
               const Point& start, Workspace& workspace, Clock::time_point started);

}  // namespace innerpath::core
