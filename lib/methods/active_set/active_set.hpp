#pragma once

#include "methods/strategy.hpp"

namespace innerpath::core {

/// The primal-dual active set method of Hintermueller, Ito and Kunisch (2002), for a warm start. It holds the
/// limits that the guess has reached as equalities, ignores the others, and takes Newton's step. A limit that
/// is then violated joins the set, and one whose dual has the wrong sign leaves it.
///
/// A step costs less than half of an interior one, and the last is exact. But nothing makes the method
/// converge, so it stalls as soon as the set ceases to settle.
class ActiveSet final : public Strategy {
 public:
  static bool applies_to(const Program& program) { return program.is_quadratic() && program.cones().empty(); }

  explicit ActiveSet(const Context& context);

  /// The guess has x and duals.
  Progress start(const Point& guess) override;
  Progress step() override;
  const Iterate& iterate() const override { return point_; }
  MethodReport report() const override { return report_; }

 private:
  /// The sign of the dual that a limit may have.
  enum class Held : signed char { upper = -1, neither = 0, lower = 1 };

  double limit(Index k) const {
    return held_[k] == Held::upper ? program_.limits().upper[k] : program_.limits().lower[k];
  }
  bool is_settling();
  bool factorise();
  double find_residuals();
  void move();
  Index revise_set();

  const Context context_;
  const Program& program_;
  Iterate point_;
  Array<Held> held_;  // stacked
  Vector weight_;
  Vector diagonal_;
  Vector right_;
  Vector solution_;
  Index changes_ = 0;  // of the set, after the last step
  Index fewest_changes_ = std::numeric_limits<Index>::max();
  int setbacks_ = 0;
  MethodReport report_;
};

}  // namespace innerpath::core
