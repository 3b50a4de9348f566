#pragma once

#include "linalg/vector.hpp"

namespace innerpath::core {

/// An optimum passes two tests: the caller's limits, and one in which no unit appears. docs/verdicts.md gives
/// both as formulas. The verifier applies them, and the methods aim at them.
struct Tolerances {
  /// The tolerance without units where the caller has given no relative one.
  static constexpr double kDefault = 1e-8;
  /// Without an interior, duals can grow until the gap is mostly rounding. That may be this multiple of the
  /// tolerance at most.
  static constexpr double kMostDoubt = 30;

  double absolute = kDefault;
  double relative = kDefault;
  bool tests_without_units = true;  // otherwise that test has been made on another form of the problem

  /// The caller's limit on an error among terms of this size.
  double limit(double terms) const { return absolute + relative * terms; }
  /// The tolerance of the test without units.
  double unit_free() const { return std::max(absolute, relative > 0 ? relative : kDefault); }
  /// The gap that passes both tests. An objective that vanishes counts as `least`.
  double gap(double objective, double constant, double least) const {
    const double size = objective_size(objective, constant);
    return std::min(limit(size), tests_without_units ? unit_free() * std::max(size, least) : kInfinity);
  }

  /// A constant must not loosen the test, whether it inflates the objective or cancels it.
  static double objective_size(double objective, double constant) {
    return std::min(std::abs(objective), std::abs(objective - constant));
  }

  /// An objective that is small, but clear of the gap, has a size of its own. Returns what is left of
  /// `least`.
  double least_beside(double size, double gap, double least) const {
    constexpr double kClearOfGap = 10;
    return size > std::max(kClearOfGap * gap, unit_free() * least) ? std::min(least, kClearOfGap * size)
                                                                   : least;
  }
};

}  // namespace innerpath::core
