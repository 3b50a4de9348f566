#include "methods/primal_dual/primal_dual.hpp"

#include "linalg/rounding.hpp"
#include "model/tolerances.hpp"

namespace innerpath::core {
namespace {

// A direction need never be more accurate than this share of the caller's tolerance.
constexpr double kToleranceShare = 1e-2;
// An error in a solve does not spread evenly over the sides: of k, this multiple of sqrt(k) take it.
constexpr double kSidesOverRoot = 10;
// Residuals are a part of the gap from this share of it on.
constexpr double kPartOfGap = 0.01;
// Within so many steps, Newton's method has removed the dual residual of a point whose primal ones stay.
constexpr int kStepsToCentre = 6;

double smallest_nonzero(View values) {
  double least = 1;
  for (const double value : values) least = value != 0 ? std::min(least, std::abs(value)) : least;
  return least;
}

}  // namespace

PrimalDual::PrimalDual(const Context& context, Goal goal, RowScaling scaling)
    : context_(context),
      goal_(goal),
      scaling_(scaling),
      cones_(context.program, context.system, scaling),
      variables_(context.program, size()),
      residual_(size()),
      equality_residual_(program().rows()),
      compensated_(context.program),
      matrix_(cones_.make_matrix()) {
  for (Index row = 0; row < program().rows(); ++row) {
    if (program().is_equality(row)) equalities_.push_back(row);
  }
  matrix_.weight.back() = objective_weight();
  if (!program().is_quadratic()) line_search_.emplace(program(), cones_.layout(), objective_weight());

  const Scaling& units = program().scaling();
  finest_ = {context.settings.tol_abs * std::abs(units.function.back()) * smallest_nonzero(units.variable),
             context.settings.tol_abs * smallest_nonzero(View(units.function).first(program().rows()))};
}

template <class Body>
void PrimalDual::for_each_equality(const Body& body) {
  program().team().for_each(0, length(equalities_), Team::kPass,
                            [body, rows = equalities_.data()](Index k) { body(rows[k]); });
}

bool PrimalDual::refresh() {
  cones_.reset(variables_);
  return update_residuals(false);
}

/// The dual of a variable or a row is the signed sum of its sides' multipliers, which are adjacent.
void PrimalDual::gather_duals() {
  const Sides& all = sides();
  double* duals = variables_.iterate.duals.data();
  for (Index k = 0; k < size(); ++k) {
    const bool is_second = k > 0 && all.index[k] == all.index[k - 1];
    duals[all.index[k]] = all.sign[k] * multiplier()[k] + (is_second ? multiplier()[k - 1] : 0);
  }
}

/// False if x is outside a domain. The functions are found in the same pass, unless they are known.
bool PrimalDual::update_residuals(bool are_functions_known) {
  Iterate& own = variables_.iterate;
  gather_duals();
  goal_ == Goal::feasibility ? copy(own.x, own.residuals.dual) : program().team().fill(own.residuals.dual, 0);
  if (are_functions_known) {
    program().add_transposed(own.at, -1, own.row_duals(), own.residuals.dual);
  } else if (!program().evaluate(own.x, own.at, own.row_duals(), own.residuals.dual)) {
    return false;
  }
  own.sum_up(program(), objective_weight());
  update_primal_residuals();
  barrier_ = cones_.barrier(variables_);
  return true;
}

void PrimalDual::update_primal_residuals() {
  Iterate& own = variables_.iterate;
  const Index n = program().variables();
  using Sums = std::array<double, 2>;  // the largest residual, and the complementarity
  const auto measure = [&](Index first, Index last, const double* activity, Index first_index) {
    const auto by_range = [=, &all = sides(), s = slack().data(), z = multiplier().data(),
                           out = residual_.data()](Index begin, Index end) {
      Lanes most = 0;
      Lanes sum = 0;
      by_lanes(first + begin, first + end, [&]<class T>(T, Index k) {
        const T value = from_lanes<T>([&](Index l) { return activity[all.index[k + l] - first_index]; });
        const T distance = load<T>(&all.sign[k]) * (value - load<T>(&all.limit[k]));
        const T left = distance - load<T>(s + k);
        store(out + k, left);
        // A far limit's slack leaves a residual that no step removes. It must not set the accuracy of the
        // rest.
        most = greater(most, widened(magnitude(left) - kRounding * magnitude(load<T>(s + k))));
        sum += widened(distance * load<T>(z + k));
      });
      return Sums{largest_of(most), sum_of(sum)};
    };
    return program().team().reduce(last - first, Team::kPass * (last - first), by_range, [](Sums a, Sums b) {
      return Sums{std::max(a[0], b[0]), a[1] + b[1]};
    });
  };
  const Index split = cones_.layout().variable_sides;
  const Sums of_variables = measure(0, split, own.x.data(), 0);
  const Sums of_rows = measure(split, size(), own.at.value.data(), n);

  const double* limit = program().limits().lower.data() + n;
  for_each_equality([limit, out = equality_residual_.data(), value = own.at.value.data()](Index row) {
    out[row] = limit[row] - value[row];
  });
  const bool has_equalities = !equalities_.empty();
  own.residuals.primal = std::max(
      {of_variables[0], of_rows[0], has_equalities ? program().team().largest(equality_residual_) : 0});
  own.residuals.complementarity =
      of_variables[1] + of_rows[1] -
      (has_equalities ? program().team().dot(equality_residual_, own.row_duals()) : 0);
}

void PrimalDual::compensate_residuals() {
  compensated_.update(variables_.iterate);
  update_primal_residuals();
  const Index n = program().variables();
  for (Index k = cones_.layout().variable_sides; k < size(); ++k)
    residual_[k] += sides().sign[k] * compensated_.remainder(iterate(), sides().index[k] - n);
  for (const Index row : equalities_) equality_residual_[row] -= compensated_.remainder(iterate(), row);
}

/// The primal residuals' part of the gap, in magnitudes.
double PrimalDual::weighted_residuals() const {
  const View duals = iterate().row_duals();
  return sum_over(0, size(), [&](Index k) { return std::abs(multiplier()[k] * residual_[k]); }) +
         sum_over(0, length(duals),
                  [&](Index row) { return std::abs(duals[row] * equality_residual_[row]); });
}

/// The same of the rows' terms, as the caller has them.
double PrimalDual::weighted_terms() const {
  return sum_over(0, program().rows(), [&](Index row) {
    return std::abs(iterate().row_duals()[row]) *
           (iterate().terms_of(program(), row) + program().offset_terms(row));
  });
}

/// Where curved boundaries leave no interior, the primal residuals r stand in for one. The multipliers then
/// grow as 1 / sqrt(r), so r is a part of the gap until it is the square of the tolerance, or mere rounding.
/// With an interior it ceases to be one at the tolerance itself. This tells the two apart halfway.
bool PrimalDual::lacks_interior() const {
  const double tolerance = Tolerances{context_.settings.tol_abs, context_.settings.tol_rel}.unit_free();
  const bool is_small = primal_residual() <= std::max(tolerance * std::sqrt(tolerance), kRounding);
  const bool is_closed = barrier_ <= final_barrier() && primal_residual() <= tolerance;
  if (!rules_.has_curved_boundary() || !(is_small || is_closed)) return false;
  const double residuals = weighted_residuals();
  return residuals > kPartOfGap * barrier_ * cones_.degree() &&
         (is_small || residuals <= kEpsilon * weighted_terms());
}

/// True once their part of the gap is within the tolerance, or is no more than the rounding of the rows will
/// add. If the run does not end on that, it takes another digit off them.
bool PrimalDual::are_residuals_negligible() {
  const double residuals = weighted_residuals();
  if (kept_steps_ >= kStepsToCentre) negligible_residuals_ = residuals / 10;
  const double rounding = std::min(kEpsilon * weighted_terms(), Tolerances::kMostDoubt * gap_tolerance());
  return residuals <= std::max(std::min(negligible_residuals_, gap_tolerance() / 4), rounding);
}

bool PrimalDual::factorise(bool may_reset) {
  closed_steps_ += static_cast<int>(barrier_ <= final_barrier());
  const bool has_no_interior = scaling_ == RowScaling::nesterov_todd && lacks_interior();
  // What is left may be the rounding of the residuals themselves.
  if ((is_overdue() || has_no_interior) && program().is_quadratic() && goal_ == Goal::objective)
    compensate_residuals();
  kept_steps_ = has_no_interior && are_residuals_negligible() ? kept_steps_ + 1 : 0;
  rules_ = cones_.scale(
      variables_, residual_,
      {barrier_, may_reset || keeps_primal_residuals() ? final_barrier() : 0, keeps_primal_residuals()},
      matrix_);
  if (rules_.needs_equal_steps) barrier_ = cones_.barrier(variables_);
  if (line_search_ || goal_ == Goal::feasibility) {
    const double curvature = (line_search_ ? line_search_->damping(iterate()) : 0) + (1 - objective_weight());
    for (Index j = 0; j < program().variables(); ++j) matrix_.diagonal[j] += curvature;
  }
  return context_.system.factorise(iterate().at, matrix_.weight, matrix_.diagonal,
                                   {matrix_.curved_rows, matrix_.conic_rows});
}

void PrimalDual::form_right_side(Direction& direction, const Target& target, View dual_excess) const {
  const Index n = program().variables();
  const auto set = [&](Index first, View from, double factor) {
    program().team().for_each(
        0, length(from), Team::kPass,
        [right = direction.right.data() + first, from, factor](Index k) { right[k] = factor * from[k]; });
  };
  set(0, iterate().residuals.dual, -target.residuals);
  set(n, equality_residual_, target.residuals);
  if (!dual_excess.empty()) add_scaled(MutableView(direction.right).first(n), -1, dual_excess);
  cones_.add_right_side(variables_, residual_, target, direction);
  direction.residuals = target.residuals;
  direction.longest = target.longest;
}

void PrimalDual::solve(Direction& direction, const Target& target, View dual_excess) {
  form_right_side(direction, target, dual_excess);
  context_.system.solve_roughly(direction.right, direction.solution);
  cones_.recover(variables_, residual_, direction);
}

void PrimalDual::complete(Direction& direction, const Target& target) {
  form_right_side(direction, target, {});
  cones_.recover(variables_, residual_, direction);
}

double PrimalDual::times_residuals(const Direction& direction) const {
  return dot(iterate().residuals.dual, direction.solution) + direction.reach.hidden_dual_step +
         dot(residual_, direction.multiplier) +
         dot(equality_residual_, View(direction.solution).subspan(program().variables()));
}

bool PrimalDual::refine(Direction& direction, double forcing) {
  context_.system.refine(direction.right, direction.solution, needed_accuracy(forcing));
  if (context_.system.refinement_steps() == 0) return false;
  cones_.recover(variables_, residual_, direction);
  return true;
}

void PrimalDual::refine_fully(Direction& direction) {
  context_.system.solve(direction.right, direction.solution);
  cones_.recover(variables_, residual_, direction);
}

/// True if the gap has closed, and the run has still not ended. A curved boundary often takes one more step.
bool PrimalDual::is_overdue() const {
  return closed_steps_ > (rules_.has_curved_boundary() ? 1 : 0) && barrier_ <= final_barrier();
}

double PrimalDual::gap_tolerance() const {
  return gap_tolerance_at(context_, objective_weight() * iterate().objective());
}

Accuracy PrimalDual::needed_accuracy(double forcing) const {
  const Residuals& residuals = iterate().residuals;
  // A residual enters the gap multiplied by x or by the duals.
  const double gap = barrier_ * std::min<double>(size(), kSidesOverRoot * std::sqrt(size()));
  const bool closed = barrier_ <= final_barrier();
  const Tolerances tolerances{context_.settings.tol_abs, context_.settings.tol_rel};
  const auto allowed = [&](double residual, double norm, double finest) {
    // By then only a residual can be too large, and it may have no relative tolerance.
    const double floor =
        is_overdue()
            ? 0
            : std::min({finest + tolerances.relative, tolerances.unit_free(), gap_tolerance() / norm});
    return std::max({forcing * std::max(residual, closed ? 0 : gap / norm), kToleranceShare * floor,
                     kEpsilon * kEpsilon});
  };
  return {allowed(residuals.dual_beyond_rounding, 1 + residuals.x_norm, finest_.dual),
          allowed(residuals.primal, 1 + residuals.row_dual_norm, finest_.primal)};
}

double PrimalDual::move(const Direction& direction, StepLengths step) {
  Iterate& iterate = variables_.iterate;
  const double share = line_search_ ? line_search_->move_x(variables_, direction, step.primal) : 1;
  if (share == 0) return 0;
  const StepLengths taken{share * step.primal, share * step.dual};
  const Index n = program().variables();
  for_each_equality([taken, duals = iterate.duals.data() + n, fall = direction.solution.data() + n](
                        Index row) { duals[row] -= taken.dual * fall[row]; });
  cones_.move(variables_, direction, taken);
  if (!line_search_) {
    program().team().add_scaled(iterate.x, step.primal, direction.solution);
    return update_residuals(false) ? 1 : 0;
  }
  line_search_->correct_slacks(variables_, taken.primal);
  update_residuals(true);
  if (barrier_ <= final_barrier()) {
    line_search_->correct_multipliers(variables_);
    update_residuals(true);
  }
  return share;
}

}  // namespace innerpath::core
