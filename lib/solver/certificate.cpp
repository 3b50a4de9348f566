#include "solver/certificate.hpp"

#include "linalg/rounding.hpp"

namespace innerpath::core {
namespace {

// Newton's method needs three rounds, and one more for each time that duals drop out.
constexpr int kMostRounds = 10;
// The diagonal of a row whose dual is to stay as it is.
constexpr double kRigid = 1e30;
// A part of the residual may be beyond repair: its rounding, or what the cones' duals leave, which stay as
// they are. This keeps it from sending x far, where the slopes of curved rows have lost their digits.
// It is a share of the largest dual of a curved row.
constexpr double kDamping = 1e-6;
// A dual that a round takes down to this share of the noise was on its way to 0.
constexpr double kVanished = 0.01;

}  // namespace

/// Each round is a Newton step on J(x)'y + z = 0 that minimises dx'H dx + sum d_dual^2 / |dual|, so that a
/// dual changes in proportion to itself. One that would change its sign was noise, and drops out.
Point polish_certificate(const Program& program, NewtonSystem& system, const Iterate& iterate, double noise) {
  Iterate point = iterate;
  // The cones' duals stay as they are, so the others alone would have to take up all of the residual.
  if (noise == 0 && !program.cones().empty() && !program.has_curved_rows()) return point;
  const Index n = program.variables();
  const auto set_dual = [&](Index k, double dual, double size, double least) {
    const bool has_sign = !program.limits().is_fixed(k) && !program.is_conic(k - n);
    point.duals[k] = has_sign && size < least ? 0 : dual;
  };
  double curvature = 0;
  for (Index k = 0; k < program.size(); ++k) {
    const double dual = point.duals[k] / iterate.residuals.largest_row_dual;
    set_dual(k, dual, std::abs(dual), noise);
    if (k >= n && program.is_curved(k - n)) curvature = std::max(curvature, std::abs(dual));
  }

  for (const ConeRows& cone : program.cones()) {
    const MutableView dual = MutableView(point.duals).subspan(n + cone.first, cone.size);
    if (largest(dual) < noise) fill(dual, 0);
  }

  Vector weight(program.rows() + 1);
  Vector diagonal(program.size());
  Vector right(program.size());
  Vector change(program.size());
  // The iterate has drifted far along directions that no row minds. So x starts anew, and at first it alone
  // moves.
  const bool starts_anew = program.has_curved_rows() && program.is_quadratic();
  if (starts_anew) {
    fill(point.x, 0);
    program.evaluate(point.x, point.at);
  }
  for (int round = 0; round < kMostRounds; ++round) {
    const double freedom = starts_anew && round == 0 ? 0 : 1;  // of the duals
    std::copy_n(point.duals.begin(), n, right.begin());
    program.add_transposed(point.at, 1, point.row_duals(), right);
    if (largest(right) <= kRounding) break;
    for (Index j = 0; j < n; ++j) diagonal[j] = freedom * std::abs(point.duals[j]) + kDamping * curvature;
    for (Index row = 0; row < program.rows(); ++row) {
      weight[row] = std::abs(point.duals[n + row]);
      diagonal[n + row] = std::min(1 / (freedom * (program.is_equality(row) ? 1 : weight[row])), kRigid);
    }
    if (!system.factorise(point.at, weight, diagonal)) break;
    system.solve_roughly(right, change);

    for (Index k = 0; freedom > 0 && k < n + program.first_conic_row(); ++k) {
      const double before = point.duals[k];
      const double dual = before - (k < n ? std::abs(before) : 1) * change[k];
      set_dual(k, dual, before == 0 ? -kInfinity : std::copysign(1.0, before) * dual, kVanished * noise);
    }
    if (!program.has_curved_rows()) continue;
    const Vector before = point.x;
    add_scaled(point.x, 1, change);
    if (program.evaluate(point.x, point.at)) continue;
    point.x = before;
    break;
  }
  return point;
}

}  // namespace innerpath::core
