#include "transform/scaling/cone_scaling.hpp"

#include "linalg/packed.hpp"
#include "transform/scaling/log_least_squares.hpp"

namespace innerpath::core {
namespace {

/// The mean logarithm of some factors.
struct Mean {
  double sum = 0;
  double count = 0;

  void add(double logarithm, double weight = 1) {
    sum += weight * logarithm;
    count += weight;
  }
  void add(const Mean& other) {
    if (other.count > 0) add(other.sum / other.count);
  }
  double value_or(double otherwise) const { return count > 0 ? sum / count : otherwise; }
};

/// Least squares for mean = alpha first + (1 - alpha) second, in logarithms. Returns first and second.
std::pair<double, double> fit_mean(const Mean& first, const Mean& second, const Mean& mean, double alpha) {
  Mean all;
  for (const Mean* each : {&first, &second, &mean}) all.add(*each);
  const double a = first.value_or(all.value_or(0));
  const double b = second.value_or(all.value_or(0));
  const double beta = 1 - alpha;
  // A side without coefficients takes up the whole miss, unless its weight is too small for that.
  constexpr double kLeastWeight = 0.05;
  if (mean.count > 0 && first.count == 0 && second.count > 0 && alpha > kLeastWeight)
    return {(mean.value_or(0) - beta * b) / alpha, b};
  if (mean.count > 0 && second.count == 0 && first.count > 0 && beta > kLeastWeight)
    return {a, (mean.value_or(0) - alpha * a) / beta};
  const double miss =
      mean.count > 0 ? (mean.value_or(0) - alpha * a - beta * b) / (1 + alpha * alpha + beta * beta) : 0;
  return {a + alpha * miss, b + beta * miss};
}

/// A constant on the diagonal asks to be 1, since its row and its column may have no variable at all.
void fit_congruence(const Layout& layout, const Coefficients& data, const ConeRows& cone, MutableView factors,
                    bool is_exact) {
  constexpr double kAccuracy = 0.02;
  const Index order = order_of(cone.size);
  LogLeastSquares fit(order, 0);
  Vector exponents(order);
  for_each_packed(order, [&](Index place, Index i, Index j) {
    const double limit = data.limits.lower[layout.variables + cone.first + place];
    const bool has_variable = !is_constant(layout, data.slope, cone.first + place);
    if (!has_variable && (i != j || limit == 0)) return;
    const double logarithm = has_variable || is_exact ? rough_log2(factors[place]) : -rough_log2(limit);
    fit.add_equation({i, j}, -logarithm, 1);
    if (i == j) exponents[i] = logarithm / 2;
  });
  fit.solve(exponents, kAccuracy);
  // Rows that are nearly alike stay alike.
  const double mean = sum_over(0, order, [&](Index i) { return exponents[i]; }) / order;
  if (cone.is_curved) fill(exponents, mean);  // its squares must stay uniform
  for (double& own : exponents) own = std::exp2(is_exact ? std::round(own - mean) : own - mean);
  const double common = std::exp2(is_exact ? std::round(2 * mean) : 2 * mean);
  for_each_packed(
      order, [&](Index place, Index i, Index j) { factors[place] = common * exponents[i] * exponents[j]; });
}

}  // namespace

bool is_constant(const Layout& layout, View slopes, Index row) {
  const Indices& start = layout.jacobian.start;
  return std::all_of(slopes.begin() + start[row], slopes.begin() + start[row + 1],
                     [](double slope) { return slope == 0; });
}

void fit_factors_to_cones(const Layout& layout, const Coefficients& data, MutableView row_factors,
                          bool is_exact) {
  const auto mean_of = [&](Index first, Index last) {
    Mean mean;
    for (Index row = first; row < last; ++row) {
      if (!is_constant(layout, data.slope, row)) mean.add(rough_log2(row_factors[row]));
    }
    return mean;
  };
  const auto rounded = [&](double logarithm) { return is_exact ? std::round(logarithm) : logarithm; };
  for (const ConeRows& cone : layout.cones) {
    const MutableView factors = row_factors.subspan(cone.first, cone.size);
    if (cone.kind == ConeKind::semidefinite) {
      fit_congruence(layout, data, cone, factors, is_exact);
      continue;
    }
    const Index last = cone.first + cone.size - 1;
    const Mean u = mean_of(cone.first, cone.first + 1);
    const Mean w = mean_of(cone.first + 1, last);
    const Mean v = mean_of(last, last + 1);
    if (cone.kind == ConeKind::rotated) {
      const auto [of_u, of_v] = fit_mean(u, v, w, 0.5);
      const double of_tail = rounded(0.5 * (of_u + of_v));
      fill(factors, std::exp2(of_tail));
      factors.back() = std::exp2(rounded(of_v));
      factors.front() = std::exp2(2 * of_tail - rounded(of_v));
    } else if (cone.kind == ConeKind::power) {
      const auto [of_w, of_v] = fit_mean(w, v, u, cone.exponent);
      factors[1] = std::exp2(rounded(of_w));
      factors[2] = std::exp2(rounded(of_v));
      factors[0] = factors[2] * std::pow(factors[1] / factors[2], cone.exponent);
    } else {
      fill(factors, std::exp2(rounded(mean_of(cone.first, last + 1).value_or(0))));
    }
  }
}

}  // namespace innerpath::core
