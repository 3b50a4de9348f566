#include "transform/scaling/equilibration.hpp"

#include <bit>
#include <numeric>

#include "linalg/packed.hpp"
#include "transform/scaling/cone_scaling.hpp"
#include "transform/scaling/log_least_squares.hpp"

namespace innerpath::core {
namespace {

// Weights in the least squares, beside 1 for a row's coefficient: of a limit or a cost that is sure to shape
// the solution, and of one that may be idle.
constexpr double kSureWeight = 0.25;
constexpr double kDoubtfulWeight = 0.0625;
// Loose limits are commoner than tight ones, so the lower quartile stands for them; the median for the costs.
constexpr double kLimitQuantile = 0.25;
constexpr double kCostQuantile = 0.5;
// Where the typical limit goes, beside a typical cost of 1. It saves about 3% of the iterations on Netlib.
constexpr double kTypicalLimit = 0.25;
// No unit is further from 1 than this, so that products of a few factors stay in range.
constexpr double kLargestFactor = 0x1p200;
// Least squares give a negligible coefficient as much say as any other, and along a chain of rows with many,
// as in sampled dynamics, the units drift apart without end. So if this share of the coefficients are this
// far below the largest in their rows, the fit is repeated with weights that halve at so many binary digits
// below.
constexpr double kManyNegligible = 0.05;
constexpr double kFewNegligible = 8;  // make no chain
constexpr double kNegligible = 0x1p-12;
constexpr double kHalvingDigits = 4;
constexpr int kReweightings = 2;
// The exponents end as integers, so the fit's mean correction may stay at this share of a binary digit.
constexpr double kFitAccuracy = 0.15;

double nearest_power_of_two(double value) {
  constexpr std::uint64_t kSignAndExponent = 0xFFF0000000000000;
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(value * std::sqrt(2.0)) & kSignAndExponent);
}

/// Changes a factor's magnitude. One that is zero stays so.
void resize(double& factor, double magnitude) {
  if (factor != 0) factor = std::copysign(std::clamp(magnitude, 1 / kLargestFactor, kLargestFactor), factor);
}

}  // namespace

Equilibration::Equilibration(const Layout& layout, const Coefficients& coefficients, Scaling& scaling)
    : layout_(layout),
      data_(coefficients),
      scaling_(scaling),
      steepest_(layout.rows),
      most_curved_(layout.curved_rows) {}

void Equilibration::equilibrate() {
  fit_logarithms({kInfinity, kInfinity});
  Far far = normalise_limits_and_costs();
  discounts_small_terms_ = has_negligible_terms();
  for (int pass = 0; discounts_small_terms_ && pass < kReweightings; ++pass) {
    Vector change = exponents_;
    fit_logarithms({kInfinity, kInfinity});
    far = normalise_limits_and_costs();
    add_scaled(change, -1, exponents_);
    if (largest(change) < 2 * kHalvingDigits) break;  // the weights would stay much the same
  }
  if (std::min(far.limit, far.cost) < kInfinity) {
    fit_logarithms(far);
    normalise_limits_and_costs();
  }
  normalise_columns();
  normalise_limits_and_costs();
  normalise_small_balls();
}

void Equilibration::adopt(const Magnitudes& sizes) {
  for (Index j = 0; j < layout_.variables; ++j) scaling_.variable[j] *= sizes.variable[j];
  for (Index i = 0; i <= layout_.rows; ++i) scaling_.function[i] /= sizes.function[i];
}

void Equilibration::enlarge_to(View x) {
  Vector sizes;
  for (Index j = 0; j < length(x); ++j) {
    if (scaling_.variable[j] != 0) sizes.push_back(std::abs(x[j] / scaling_.variable[j]));
  }
  if (sizes.empty()) return;
  const auto median = sizes.begin() + length(sizes) / 2;
  std::nth_element(sizes.begin(), median, sizes.end());
  const double growth = std::exp2(std::ilogb(std::max(*median, 1.0)));
  for (double& own : scaling_.variable) own *= growth;
  for (double& own : scaling_.function) own /= growth;
}

void Equilibration::round_factors() {
  for (double& own : scaling_.variable) own = nearest_power_of_two(own);
  for (double& own : scaling_.function) own = nearest_power_of_two(own);
  fit_factors_to_cones(layout_, data_, scaling_.function, true);
}

template <class Visit>
void Equilibration::for_each_limit(Index k, const Visit& visit) const {
  const Index n = layout_.variables;
  if ((k < n ? scaling_.variable[k] : scaling_.function[k - n]) == 0) return;
  const double lower = data_.limits.lower[k];
  const double upper = data_.limits.upper[k];
  if (std::isnormal(lower)) visit(std::abs(lower), lower == upper || lower > 0);
  if (std::isnormal(upper) && lower != upper) visit(std::abs(upper), upper < 0);
}

/// About how far a variable must move to change a stacked entry by so much.
double Equilibration::distance(Index k, double limit) const {
  const Index row = k - layout_.variables;
  if (row < 0) return limit / scaling_.variable[k];
  if (row >= layout_.curved_rows) return factor(row) * limit;
  return std::min(limit / steepest_[row], std::sqrt(limit / most_curved_[row]));
}

/// True unless the cost holds the variable against a bound that the origin does not pass.
bool Equilibration::is_forcing_cost(Index j) const {
  return scaling_.function.back() * cost(j) > 0 ? data_.limits.lower[j] < 0 : data_.limits.upper[j] > 0;
}

bool Equilibration::has_negligible_terms() const {
  // The squares of the objective hold the units together.
  const auto is_loose = [&](Index j) {
    return scaling_.variable[j] != 0 && objective_diagonal(j) == 0 ? 1.0 : 0.0;
  };
  if (sum_over(0, layout_.variables, is_loose) == 0) return false;
  const Indices& start = layout_.jacobian.start;
  Index count = 0;
  for (Index row = layout_.curved_rows; row < layout_.rows; ++row) {
    const double least = kNegligible * steepest_[row];
    for (Index slot = start[row]; slot < start[row + 1]; ++slot)
      count += static_cast<Index>(slope(slot) < least && slope(slot) > 0);
  }
  return count > kFewNegligible + kManyNegligible * start[layout_.rows];
}

double Equilibration::weight_of(Index row, Index slot) const {
  const double digits = (rough_log2(steepest_[row]) - rough_log2(slope(slot))) / kHalvingDigits;
  return 1 / (1 + digits * digits * digits * digits);
}

/// Brings the logarithms of all coefficients near zero, by least squares. Limits and costs that are not far
/// have a small say, so that the factors cannot drift along a chain of rows.
void Equilibration::fit_logarithms(Far far) {
  const Index n = layout_.variables;
  const Pattern& jacobian = layout_.jacobian;
  // The forcing limits are the coefficients of one more variable, and the others of a second.
  // Those of the semidefinite cones' rows and columns follow.
  Index unknowns = n + 2;
  for (const ConeRows& cone : layout_.cones)
    unknowns += cone.kind == ConeKind::semidefinite ? order_of(cone.size) : 0;
  exponents_.resize(unknowns);
  LogLeastSquares fit(unknowns, jacobian.size() + 3 * layout_.size());
  // The variables of a cone such as x^2 <= t y grow by different powers of the data, so one common length
  // does not serve them. There all limits are of one variable, and a row's limit weighs as much as its terms.
  const bool has_products = std::any_of(layout_.cones.begin(), layout_.cones.end(), [](const ConeRows& cone) {
    return cone.kind != ConeKind::exponential;
  });
  const auto add = [&](Index j, double power, double coefficient, double weight) {
    if (coefficient != 0 && scaling_.variable[j] != 0)
      fit.add_term(j, power, rough_log2(coefficient), weight);
  };
  const auto for_each_near_limit = [&](Index k, const auto& visit) {
    for_each_limit(k, [&](double limit, bool is_forcing) {
      if (far.limit == kInfinity || distance(k, limit) < far.limit)
        visit(is_forcing || has_products ? n : n + 1, rough_log2(limit),
              is_forcing ? kSureWeight : kDoubtfulWeight);
    });
  };
  const auto add_row = [&](Index row) {
    for (Index slot = jacobian.start[row]; factor(row) != 0 && slot < jacobian.start[row + 1]; ++slot) {
      add(jacobian.index[slot], 1, data_.slope[slot], discounts_small_terms_ ? weight_of(row, slot) : 1);
      if (row < layout_.curved_rows) add(jacobian.index[slot], 2, data_.diagonal[slot], kSureWeight);
    }
    const double apex = row >= layout_.first_conic_row ? data_.limits.lower[n + row] : 0;
    if (has_products && apex != 0 && is_constant(layout_, data_.slope, row))
      return fit.add_term(n, 1, rough_log2(apex), 1);
    for_each_near_limit(n + row, [&](Index kind, double logarithm, double weight) {
      const double terms = has_products ? std::max(1, jacobian.count(row)) : 1;
      fit.add_term(kind, 1, logarithm - rough_log2(terms), terms * weight);
    });
  };

  for (Index row = 0; row < layout_.first_conic_row; ++row) {
    add_row(row);
    fit.close_function();
  }
  Index first_unknown = n + 2;
  for (const ConeRows& cone : layout_.cones) {
    if (cone.kind == ConeKind::semidefinite) {
      add_congruence(cone, first_unknown, far, fit);
      first_unknown += order_of(cone.size);
      continue;
    }
    // The rows of an exponential cone share one factor, as do the middle rows of any other.
    for (Index i = 0; i < cone.size; ++i) {
      add_row(cone.first + i);
      if (i == cone.size - 1 || (cone.kind != ConeKind::exponential && (i == 0 || i == cone.size - 2)))
        fit.close_function();
    }
    if (cone.kind == ConeKind::rotated) fit.relate({0.5, -1, 0.5});
    if (cone.kind == ConeKind::power) fit.relate({-1, cone.exponent, 1 - cone.exponent});
  }
  for (Index j = 0; j < n; ++j) {
    if (factor(layout_.rows) * objective_slope(j) < far.cost) add(j, 1, cost(j), kDoubtfulWeight);
  }
  fit.close_function();
  for (Index j = 0; layout_.is_objective_curved && j < n; ++j) add(j, 2, objective_diagonal(j), kSureWeight);
  fit.close_function();
  for (Index j = 0; j < n; ++j) {
    // A bound is a row of one entry. Each of two terms has half the say.
    for_each_near_limit(j, [&](Index kind, double logarithm, double weight) {
      fit.add_term(j, 1, 0, 2 * weight);
      fit.add_term(kind, 1, logarithm, 2 * weight);
      fit.close_function();
    });
  }

  fit.solve(exponents_, kFitAccuracy);
  for (Index j = 0; j < n; ++j) resize(scaling_.variable[j], std::exp2(exponents_[j]));
}

/// The exponent of entry (i, j) is the sum of two unknowns, i and j from the first.
void Equilibration::add_congruence(const ConeRows& cone, Index first, Far far, LogLeastSquares& fit) const {
  const Index n = layout_.variables;
  const Pattern& jacobian = layout_.jacobian;
  for_each_packed(order_of(cone.size), [&](Index place, Index i, Index j) {
    const Index row = cone.first + place;
    for (Index slot = jacobian.start[row]; slot < jacobian.start[row + 1]; ++slot) {
      if (slope(slot) == 0) continue;
      fit.add_equation({first + i, first + j, jacobian.index[slot]}, rough_log2(data_.slope[slot]),
                       discounts_small_terms_ ? weight_of(row, slot) : 1);
    }
    for_each_limit(n + row, [&](double limit, bool) {
      if (distance(n + row, limit) < far.limit)
        fit.add_equation({first + i, first + j, n}, rough_log2(limit), kSureWeight);
    });
  });
}

/// Brings the largest entry of each row to 1, and with them the typical limit and the typical cost.
Equilibration::Far Equilibration::normalise_limits_and_costs() {
  measure_rows();
  normalise_rows();
  const SizeTally lengths = limits();
  const double length = lengths.typical(kLimitQuantile) / kTypicalLimit;
  for (double& own : scaling_.variable) resize(own, length * own);
  for (double& own : steepest_) own *= length;
  for (double& own : most_curved_) own *= length * length;
  normalise_rows();
  const SizeTally slopes = costs();
  const double typical = slopes.typical(kCostQuantile);
  resize(scaling_.function.back(), factor(layout_.rows) / typical);
  return {lengths.far() / length, slopes.far() / typical};
}

/// Q is semidefinite, so its diagonal bounds the rest.
void Equilibration::measure_rows() {
  const Indices& start = layout_.jacobian.start;
  for (Index row = 0; row < layout_.rows; ++row) {
    double most = 0;
    for (Index slot = start[row]; slot < start[row + 1]; ++slot) most = std::max(most, slope(slot));
    steepest_[row] = most;
  }
  for (Index row = 0; row < layout_.curved_rows; ++row) {
    double most = 0;
    for (Index slot = start[row]; slot < start[row + 1]; ++slot) most = std::max(most, curvature(slot));
    most_curved_[row] = most;
  }
}

/// A row's size is its steepest slope within a unit distance of the origin.
void Equilibration::normalise_rows() {
  for (Index row = 0; row < layout_.rows; ++row) {
    const double most = std::max(steepest_[row], row < layout_.curved_rows ? most_curved_[row] : 0);
    if (most > 0) resize(scaling_.function[row], 1 / most);
  }
  fit_factors_to_cones(layout_, data_, scaling_.function, false);
}

/// Brings the largest entry of each column to 1, with the objective's curvature.
void Equilibration::normalise_columns() {
  const Pattern& jacobian = layout_.jacobian;
  Vector most(layout_.variables);  // in the draft's units
  Vector most_curved(layout_.variables);
  for (Index row = 0; row < layout_.rows; ++row) {
    for (Index slot = jacobian.start[row]; slot < jacobian.start[row + 1]; ++slot) {
      const Index j = jacobian.index[slot];
      most[j] = std::max(most[j], factor(row) * std::abs(data_.slope[slot]));
      if (row < layout_.curved_rows)
        most_curved[j] = std::max(most_curved[j], factor(row) * std::abs(data_.diagonal[slot]));
    }
  }
  for (Index j = 0; j < layout_.variables; ++j) {
    const double curved = std::max(most_curved[j], factor(layout_.rows) * std::abs(objective_diagonal(j)));
    const double size = std::max(most[j], std::sqrt(curved));
    if (size > 0) resize(scaling_.variable[j], 1 / size);
  }
}

/// Brings the slope of each small ball to 1 on its boundary. A ball of radius r < 1 then has slacks of about
/// r, as a bound would, rather than r^2.
void Equilibration::normalise_small_balls() {
  const Indices& start = layout_.jacobian.start;
  for (Index row = 0; row < layout_.curved_rows; ++row) {
    const Index k = layout_.variables + row;
    const double room = scaling_.function[row] > 0 ? data_.limits.upper[k] : -data_.limits.lower[k];
    bool is_small_ball = room > 0 && room < most_curved_[row];
    for (Index slot = start[row]; is_small_ball && slot < start[row + 1]; ++slot)
      is_small_ball = slope(slot) == 0 || curvature(slot) > 0;
    if (is_small_ball)
      resize(scaling_.function[row],
             1 / std::max(steepest_[row], std::sqrt(most_curved_[row]) * std::sqrt(room)));
  }
}

SizeTally Equilibration::limits() const {
  SizeTally sizes;
  for (Index k = 0; k < layout_.size(); ++k)
    for_each_limit(k, [&](double limit, bool is_forcing) { sizes.add(distance(k, limit), is_forcing); });
  if (!sizes.empty() && !are_beyond_reach(sizes)) return sizes;
  // Where slope and curvature balance is as good as a limit.
  for (Index slot = 0; slot < layout_.curved_slots(); ++slot) sizes.add(slope(slot) / curvature(slot), false);
  for (Index j = 0; j < layout_.variables; ++j) sizes.add(objective_slope(j) / objective_curvature(j), false);
  return sizes;
}

/// True if the origin is feasible, and the objective's curvature stops every variable far short of these
/// limits.
bool Equilibration::are_beyond_reach(const SizeTally& limits) const {
  if (limits.has_forcing()) return false;
  double furthest = 0;
  for (Index j = 0; j < layout_.variables && furthest < kInfinity; ++j) {
    if (objective_slope(j) > 0 && is_forcing_cost(j))
      furthest = std::max(furthest, objective_slope(j) / objective_curvature(j));
  }
  return furthest > 0 && kOtherOrder * furthest < limits.typical(0);
}

SizeTally Equilibration::costs() const {
  SizeTally sizes;
  const double weight = factor(layout_.rows);
  for (Index j = 0; j < layout_.variables; ++j) {
    sizes.add(weight * objective_slope(j), is_forcing_cost(j));
    sizes.add(weight * objective_curvature(j), false);
  }
  return sizes;
}

}  // namespace innerpath::core
