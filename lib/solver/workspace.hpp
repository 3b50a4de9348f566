#pragma once

#include <memory>
#include <optional>
#include <string>

#include "kkt/newton_system.hpp"
#include "model/convexity.hpp"
#include "solver/settings.hpp"
#include "transform/stages.hpp"

namespace innerpath::core {

/// What one solve leaves to the next. Each part is made again only when the data that decide it have changed.
class Workspace {
 public:
  /// As the function of that name. The test is repeated only after a change of curvature or of finite limits.
  const std::string& require_convex(const ProblemData& problem, const ConeList& cones);

  /// Takes a problem down to its Program, in place of the last. A pattern that has once been solved whole, or
  /// whose reduction has changed with its values, is not reduced again: so it is analysed twice at most.
  const Stages& prepare(const ProblemData& problem, const ConeList& cones, StageOptions options,
                        const Settings& settings);
  /// Bound to that Program. Its analysis and its memory are kept while the Newton matrix's pattern stays the
  /// same.
  NewtonSystem& system(const Settings& settings, const Deadline& deadline);
  /// So that the verifier need not ask the system for memory between iterations.
  void reserve_for_checks();

  int symbolic_analyses() const { return symbolic_analyses_; }

 private:
  bool bind(const Settings& settings, const Deadline& deadline);

  std::optional<std::uint64_t> convex_curvature_;
  Convexity convexity_;
  std::optional<std::uint64_t> pattern_;  // of the last problem
  std::optional<Stages> stages_;
  std::unique_ptr<NewtonSystem> system_;
  int symbolic_analyses_ = 0;
};

/// About how much memory a solve takes beside the factor.
std::size_t working_bytes(const ProblemData& problem);

}  // namespace innerpath::core
