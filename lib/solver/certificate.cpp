#include "solver/certificate.hpp"

#include "cones/arrow_rows.hpp"
#include "linalg/rounding.hpp"
#include "solver/dual_matrices.hpp"

namespace innerpath::core {
namespace {

// Newton's method needs three rounds, and one more for each time that duals drop out.
constexpr int kMostRounds = 10;
// The largest dual. The duals weigh the rows, and the small ones must stay clear of the proximal terms.
constexpr double kLargestDual = 1e4;
// A part of the residual may be beyond repair. This keeps it from sending x far, where the slopes of curved
// rows have lost their digits. It is a share of the largest dual of a curved row. It also takes up the slope
// of any dual below it, so such a dual is noise, and the damping must fall with the residual.
constexpr double kDamping = 1e-6;
constexpr double kDampingOverResidual = 0.1;
constexpr double kFastestFall = 1e-2;

/// Each round is a Newton step on J(x)'y + z = 0 that minimises dx'H dx + sum d_dual^2 / |dual|, so that a
/// dual changes in proportion to itself. One that would change its sign was noise, and drops out.
class Polisher {
 public:
  Polisher(const Program& program, NewtonSystem& system, Iterate& point, double noise)
      : program_(program),
        system_(system),
        point_(point),
        noise_(kLargestDual * noise),
        weight_(program.rows() + 1),
        diagonal_(program.size()),
        right_(program.size()),
        change_(program.size()),
        conic_rows_(system.block_start(program.rows()) + system.eliminated().scaling_values()),
        matrices_(system.eliminated(), point.duals, kLargestDual) {
    // The Newton system has the rows of semidefinite cones already.
    const std::span<const ConeRows> cones = program.cones();
    const auto matrices = std::find_if(
        cones.begin(), cones.end(), [](const ConeRows& cone) { return cone.kind == ConeKind::semidefinite; });
    ArrowRows(program, system, {cones.begin(), matrices}).write_unscaled(conic_rows_);
  }

  void run() {
    drop_noise();
    // The iterate has drifted far along directions that no row minds. So x starts anew, and at first it alone
    // moves.
    const bool starts_anew = program_.has_curved_rows() && program_.is_quadratic();
    if (starts_anew) {
      fill(point_.x, 0);
      program_.evaluate(point_.x, point_.at);
    }
    bool has_changed = true;  // the matrix
    double previous = kInfinity;
    for (int round = 0; round < kMostRounds; ++round) {
      const double residual = find_residual();
      // One more round serves the columns whose terms are far below the rest.
      const bool is_last = residual <= kRounding * kLargestDual;
      if (is_last && has_changed) return;
      if (!is_last && !has_changed && residual > previous / 2) return;
      previous = residual;

      const bool duals_move = round > 0 || !starts_anew;
      if (round > 0)
        damping_ = std::clamp(kDampingOverResidual * residual, kFastestFall * damping_, damping_);
      if (has_changed && !factorise(duals_move)) return;
      matrices_.take_up_residuals(right_);
      system_.solve_roughly(right_, change_);
      has_changed = (duals_move && move_duals()) || program_.has_curved_rows();
      if (is_last || (program_.has_curved_rows() && !move_x())) return;
    }
  }

 private:
  bool has_sign(Index k) const {
    return !program_.limits().is_fixed(k) && !program_.is_conic(k - program_.variables());
  }

  void drop_noise() {
    const Index n = program_.variables();
    if (noise_ > 0 && program_.has_curved_rows()) noise_ = std::max(noise_, kDamping * kLargestDual);
    const double factor = kLargestDual / point_.residuals.largest_row_dual;
    for (Index k = 0; k < program_.size(); ++k) {
      const double dual = factor * point_.duals[k];
      point_.duals[k] = has_sign(k) && std::abs(dual) < noise_ ? 0 : dual;
      if (k >= n && program_.is_curved(k - n)) damping_ = std::max(damping_, kDamping * std::abs(dual));
    }
    for (const ConeRows& cone : program_.cones()) {
      const MutableView dual = MutableView(point_.duals).subspan(n + cone.first, cone.size);
      if (largest(dual) < noise_) fill(dual, 0);
    }
    matrices_.drop_noise(noise_);
  }

  double find_residual() {
    fill(right_, 0);
    std::copy_n(point_.duals.begin(), program_.variables(), right_.begin());
    program_.add_transposed(point_.at, 1, point_.row_duals(), right_);
    return largest(right_);
  }

  bool factorise(bool duals_move) {
    const Index n = program_.variables();
    for (Index j = 0; j < n; ++j) diagonal_[j] = (duals_move ? std::abs(point_.duals[j]) : 0) + damping_;
    for (Index row = 0; row < program_.rows(); ++row) {
      weight_[row] = std::abs(point_.duals[n + row]);
      const double freedom = program_.is_equality(row) ? kLargestDual : weight_[row];
      diagonal_[n + row] = duals_move ? std::min(1 / freedom, kRigidDiagonal) : kRigidDiagonal;
    }
    matrices_.write_scalings(MutableView(conic_rows_).subspan(system_.block_start(program_.rows())),
                             duals_move);
    return system_.factorise(point_.at, weight_, diagonal_, {{}, conic_rows_});
  }

  /// True if one has dropped out.
  bool move_duals() {
    const Index n = program_.variables();
    bool has_dropped = matrices_.move(change_);
    const Array<ConstraintMatrices>& matrices = system_.eliminated().cones();
    for (Index k = 0; k < (matrices.empty() ? program_.size() : matrices.front().first_node); ++k) {
      double& dual = point_.duals[k];
      if (dual == 0 && !program_.limits().is_fixed(k)) continue;
      const double sign = std::copysign(1.0, dual);
      dual -= (k < n ? diagonal_[k] - damping_ : 1) * change_[k];
      if (!has_sign(k) || sign * dual >= 0) continue;
      dual = 0;
      has_dropped = true;
    }
    return has_dropped;
  }

  /// False if that would leave a domain.
  bool move_x() {
    const Vector before = point_.x;
    add_scaled(point_.x, 1, change_);
    if (program_.evaluate(point_.x, point_.at)) return true;
    point_.x = before;
    return false;
  }

  const Program& program_;
  NewtonSystem& system_;
  Iterate& point_;
  double noise_;
  double damping_ = 0;
  Vector weight_;
  Vector diagonal_;
  Vector right_;
  Vector change_;
  Buffer<double> conic_rows_;  // and the matrices' scalings
  DualMatrices matrices_;
};

}  // namespace

Point polish_certificate(const Program& program, NewtonSystem& system, const Iterate& iterate, double noise) {
  Iterate point = iterate;
  Polisher(program, system, point, noise).run();
  return point;
}

}  // namespace innerpath::core
