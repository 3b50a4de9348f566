#pragma once

#include <memory>
#include <optional>
#include <string>

#include "kkt/newton_system.hpp"
#include "model/convexity.hpp"
#include "model/revision.hpp"
#include "solver/settings.hpp"
#include "transform/stages.hpp"

namespace innerpath::core {

/// What one solve leaves to the next. Each part is made again only when the data that decide it have changed.
class Workspace {
 public:
  /// Before each solve, with the revision of its problem.
  void turn_to(const Revision& revision);
  /// As the function of that name. The test is repeated only after a change of curvature or of finite limits.
  const Convexity& require_convex(const ProblemData& problem, const ConeList& cones, int threads,
                                  const Deadline& deadline);

  /// Takes a problem down to its Program, in place of the last. A pattern that has once been solved whole, or
  /// whose reduction has changed with its values, is not reduced again: so it is analysed twice at most.
  /// With `options.may_resume`, a problem of the last revision keeps its layout and its scaling.
  const Stages& prepare(const ProblemData& problem, const ConeList& cones, StageOptions options,
                        const Settings& settings, const Deadline& deadline = {});
  /// Bound to that Program. Its analysis and its memory are kept while the Newton matrix's pattern stays the
  /// same.
  NewtonSystem& system(const Settings& settings, const Deadline& deadline);
  /// In the current Arena, at the start of a solve.
  void reserve_for(const ProblemData& problem);
  /// So that the verifier need not ask the system for memory between iterations.
  void reserve_for_checks() const;

  /// After the active set of a warm start has failed, it is not tried for a while, and each time for longer.
  bool may_try_active_set();
  void record_active_set(bool has_succeeded);

  int symbolic_analyses() const { return symbolic_analyses_; }

 private:
  void analyse(const Layout& layout, int threads, const Settings& settings, const Deadline& deadline);
  bool bind(const Settings& settings, const Deadline& deadline);

  /// What is known of the problem in hand, for as long as it keeps its revision.
  struct Known {
    Revision revision;
    std::optional<std::uint64_t> curvature{};
    std::optional<std::uint64_t> pattern{};
    bool has_stages = false;  // stages_ are of this revision, and fit to be resumed
    bool has_system = false;  // system_ has been bound to their Program's layout
  };

  Known known_;
  std::optional<std::uint64_t> convex_curvature_;
  Convexity convexity_;
  std::optional<std::uint64_t> pattern_;  // of the last problem
  std::optional<Stages> stages_;
  std::unique_ptr<NewtonSystem> system_;
  bool awaits_program_ = false;  // system_ has been analysed, and not yet bound
  std::size_t reserved_ = 0;
  bool is_growing_ = false;  // this problem is larger than any before
  int symbolic_analyses_ = 0;
  int active_set_failures_ = 0;  // in a row
  int active_set_pause_ = 0;     // solves
};

}  // namespace innerpath::core
