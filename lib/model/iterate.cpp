#include "model/iterate.hpp"

#include "linalg/rounding.hpp"

namespace innerpath::core {

void Iterate::update_residuals(const Program& program) {
  fill(residuals.dual, 0);
  program.add_transposed(at, -1, row_duals(), residuals.dual);
  sum_up(program, 1);

  const Limits& limits = program.limits();
  Lanes violation = 0;
  Lanes products = 0;
  const auto measure = [&](Index first, View activities) {
    by_lanes(0, length(activities), [&]<class T>(T, Index k) {
      const T above = load<T>(&activities[k]) - load<T>(&limits.lower[first + k]);
      const T below = load<T>(&activities[k]) - load<T>(&limits.upper[first + k]);
      const T dual = load<T>(&duals[first + k]);
      violation = greater(violation, widened(greater(-above, below)));
      // A dual that points at no limit is dropped from the answer, where the verifier will weigh it.
      const T distance = select(dual > 0, above, below);
      products += widened(select(magnitude(distance) < kInfinity, dual * distance, T(0)));
    });
  };
  dispatched([&] {
    measure(0, x);
    measure(length(x), View(at.value).first(program.rows()));
  });
  residuals.primal = largest_of(violation);
  residuals.complementarity = sum_of(products);
}

void Iterate::sum_up(const Program& program, double objective_weight) {
  dispatched([&, gradient = program.gradient(at).data(), cost = program.cost().data(), own_x = x.data(),
              dual = duals.data(), residual = residuals.dual.data(), objective_weight] {
    std::array<Lanes, 5> most{};
    std::array<Lanes, 3> sum{};
    const auto note = [&](Index which, auto value) { most[which] = greater(most[which], widened(value)); };
    by_lanes(0, length(x), [&]<class T>(T, Index j) {
      const T slope = objective_weight * load<T>(gradient + j);
      const T z = load<T>(dual + j);
      const T own = load<T>(own_x + j);
      const T left = (slope - z) + load<T>(residual + j);
      store(residual + j, left);
      note(0, magnitude(left));
      // A penalty's multiplier leaves a residual that no step removes.
      note(1, magnitude(left) - kRounding * magnitude(z));
      note(2, magnitude(own));
      note(3, magnitude(slope));
      note(4, magnitude(z));
      sum[0] += widened(left * own);
      sum[1] += widened(magnitude(load<T>(cost + j) * own));
      sum[2] += widened(own * own);
    });
    residuals.dual_times_x = sum_of(sum[0]);
    residuals.largest_dual = std::isnan(residuals.dual_times_x) ? kInfinity : largest_of(most[0]);
    residuals.dual_beyond_rounding = largest_of(most[1]);
    residuals.largest_x = largest_of(most[2]);
    residuals.largest_slope = largest_of(most[3]);
    residuals.largest_multiplier = largest_of(most[4]);
    residuals.cost_terms = sum_of(sum[1]);
    residuals.x_norm = std::sqrt(sum_of(sum[2]));
  });
  residuals.largest_row_dual = program.team().largest(row_duals());
  residuals.largest_multiplier = std::max(residuals.largest_multiplier, residuals.largest_row_dual);
  residuals.row_dual_norm = std::sqrt(program.team().dot(row_duals(), row_duals()));
}

}  // namespace innerpath::core
