#include "solver/best_point.hpp"

#include <doctest/doctest.h>

namespace innerpath::core {
namespace {

Merit merit_with(double primal_excess, double dual_excess, double objective, bool is_checked) {
  Errors errors;
  errors.primal = errors.primal_excess = primal_excess;
  errors.dual_excess = dual_excess;
  errors.gap_excess = 0;
  return Merit::of(errors, objective, is_checked);
}

TEST_CASE("a point that is nearly optimal outranks a later one whose duals are ruined") {
  const Merit nearly_optimal = merit_with(0, 10, 1, false);
  CHECK(nearly_optimal < merit_with(0, 1e6, 1 - 1e-9, false));
  CHECK(nearly_optimal < merit_with(0, 1e6, 1 - 1e-9, true));
  // An estimate gives way to a check, and does not excuse a violation.
  CHECK(merit_with(0, 100, 1, true) < nearly_optimal);
  CHECK(merit_with(0, 1e6, 2, false) < merit_with(10, 10, 1, false));
}

}  // namespace
}  // namespace innerpath::core
