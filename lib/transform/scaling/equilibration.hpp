#pragma once

#include "transform/scaling/log_least_squares.hpp"
#include "transform/scaling/magnitudes.hpp"
#include "transform/scaling/size_tally.hpp"

namespace innerpath::core {

/// The steps that choose a Scaling. None of them knows the caller's units: data that differ only in those
/// give the same scaled problem, but for the rounding of the factors.
class Equilibration {
 public:
  /// The steps change `scaling` in place, and keep its signs and zeros. All three must outlive it.
  Equilibration(const Layout& layout, const Coefficients& coefficients, Scaling& scaling);

  /// For functions that are linear or quadratic.
  void equilibrate();
  /// For the others.
  void adopt(const Magnitudes& sizes);
  /// If most of x is larger than its units, enlarges them all alike. No slope changes.
  void enlarge_to(View x);
  /// Powers of two change no digit, so errors measured on the scaled problem convert back exactly.
  void round_factors();

 private:
  /// Where limits and costs of another order begin, in the present units.
  struct Far {
    double limit;
    double cost;
  };

  void fit_logarithms(Far far);
  void add_congruence(const ConeRows& cone, Index first, Far far, LogLeastSquares& fit) const;
  bool has_negligible_terms() const;
  double weight_of(Index row, Index slot) const;
  Far normalise_limits_and_costs();
  void measure_rows();
  void normalise_rows();
  void normalise_columns();
  void normalise_small_balls();

  /// The limits, as distances from the origin, and the objective's slopes, in the present units.
  SizeTally limits() const;
  SizeTally costs() const;
  bool are_beyond_reach(const SizeTally& limits) const;
  /// Calls visit(distance, is_forcing) on each limit of stacked entry k that is finite and not zero.
  template <class Visit>
  void for_each_limit(Index k, const Visit& visit) const;
  double distance(Index k, double limit) const;
  bool is_forcing_cost(Index j) const;

  double unit(Index slot) const { return scaling_.variable[layout_.jacobian.index[slot]]; }
  double slope(Index slot) const { return std::abs(data_.slope[slot]) * unit(slot); }
  /// Of a curved row's slot.
  double curvature(Index slot) const { return std::abs(data_.diagonal[slot]) * unit(slot) * unit(slot); }
  double cost(Index j) const { return data_.slope[data_.slope.size() - layout_.variables + j]; }
  double objective_diagonal(Index j) const { return data_.diagonal[layout_.curved_slots() + j]; }
  double objective_slope(Index j) const { return std::abs(cost(j)) * scaling_.variable[j]; }
  double objective_curvature(Index j) const {
    return std::abs(objective_diagonal(j)) * scaling_.variable[j] * scaling_.variable[j];
  }
  double factor(Index function) const { return std::abs(scaling_.function[function]); }

  const Layout& layout_;
  const Coefficients& data_;
  Scaling& scaling_;
  Vector exponents_;
  bool discounts_small_terms_ = false;
  // The largest slope of each row and the largest curvature of each curved one, before the row's factor.
  Vector steepest_;
  Vector most_curved_;
};

}  // namespace innerpath::core
