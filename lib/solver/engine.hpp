#pragma once

#include <memory>

#include "model/problem_data.hpp"
#include "model/revision.hpp"
#include "solver/settings.hpp"

namespace innerpath::core {

class Workspace;

/// Solves problems, and keeps a Workspace from one to the next. Values, bounds, patterns and the method may
/// all change between solves.
class Engine {
 public:
  Engine();
  ~Engine();

  /// `start` is an earlier outcome's point, or made by starting_point(). The outcome may outlive the engine.
  /// Throws Error on a nonconvex problem, a method that cannot apply, a factor that cannot fit and a failed
  /// callback; lets std::bad_alloc and the callbacks' own exceptions through. The engine stays usable.
  Outcome solve(const ProblemData& problem, const Settings& settings, const Point& start = {});
  /// The same into `outcome`, whose point may be the start. It is unchanged if this throws.
  void solve(const ProblemData& given, const Revision& revision, const Settings& settings, const Point& start,
             Outcome& outcome);

  /// The engine keeps the only lasting copy of a loan, and drops it at the next solve or loan. So a weak
  /// pointer tells the borrower when its Program and its factor have gone.
  std::shared_ptr<Workspace*> lend_workspace();

 private:
  const ProblemData& without_squares(const ProblemData& given, const Revision& revision);

  Arena arena_;  // outlives all that a solve leaves
  std::optional<ProblemData> lifted_;
  Revision lifted_revision_;
  std::unique_ptr<Workspace> workspace_;
  std::shared_ptr<Workspace*> loan_;
};

}  // namespace innerpath::core
