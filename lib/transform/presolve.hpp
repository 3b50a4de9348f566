#pragma once

#include <optional>

#include "transform/presolve/postsolve.hpp"
#include "transform/stage.hpp"

namespace innerpath::core {

enum class Presolving {
  none,
  /// Only limits change: a variable goes by being fixed, and a row by being freed. So one symbolic analysis
  /// serves whatever the data become.
  keeping_pattern,
  /// Variables are also substituted out, and what has gone leaves the pattern, if that repays the work.
  reducing,
};

/// Takes needless rows and variables out of a draft, by rules after Andersen and Andersen (1995).
class Presolve final : public Stage {
 public:
  /// The draft has no crossed limits. It is left alone if there is a contradiction.
  Presolve(Draft& draft, Presolving mode);

  bool is_reduced() const { return is_reduced_; }

  void forward(Point& point) const override;
  void back(Point& point, Claim claim) const override;
  const Point* contradiction() const override { return contradiction_ ? &*contradiction_ : nullptr; }

 private:
  void add_curved_slopes(Point& point, double objective_weight) const;

  const ProblemData& problem_;
  Index variables_;
  Index size_;       // stacked, as the draft was
  Index work_size_;  // with a row for each cone's entry that is a variable
  presolve::Postsolve postsolve_;
  presolve::Terms cone_entries_;  // the stacked row that holds each, and its coefficient
  // Variables in a Q or a term that the rules have fixed, and then the draft's quadratic parts.
  Indices curved_fixings_;
  Array<std::span<const Entry>> quadratics_;
  std::optional<Point> contradiction_;
  bool is_reduced_ = false;
};

}  // namespace innerpath::core
