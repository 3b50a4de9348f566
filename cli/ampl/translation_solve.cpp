#include <cmath>

#include "interrupt.hpp"
#include "translation.hpp"

namespace innerpath::cli {
namespace {

/// The bounds and the linear rows alone.
Problem linear_part(const Problem& problem, const std::vector<Index>& curved_rows) {
  Problem part(problem.variable_count(), problem.row_count());
  part.set_bounds(problem.lower(), problem.upper());
  part.set_linear(problem.linear());
  part.set_row_bounds(problem.row_lower(), problem.row_upper());
  for (const Index row : curved_rows) part.set_row_bounds_of(row, -kInfinity, kInfinity);
  return part;
}

}  // namespace

std::vector<double> Translation::with_added_variables(std::vector<double> x) const {
  if (x.empty()) return x;
  for (const double level : added_levels_) x.push_back(-level);
  for (std::size_t k = 0; k < linear_.values.size(); ++k) {
    if (linear_.rows[k] >= row_count() && linear_.columns[k] < variable_count())
      x[variable_count() + linear_.rows[k] - row_count()] += linear_.values[k] * x[linear_.columns[k]];
  }
  return x;
}

void Translation::require_convex(const std::string& where) {
  const std::optional<Index> owner = functions_ ? functions_->find_wrong_curvature() : std::nullopt;
  if (owner) refuse_curvature(*owner, "its Hessian " + where + " shows that it is not");
}

/// At a point of inflection, as of x^3, the Hessian shows nothing. The points beside it keep the bounds and
/// the linear rows, outside which a function need not be convex.
void Translation::require_convex_around(const std::vector<double>& x) {
  constexpr double kShare = 1e-3;
  std::vector<bool> is_held(x.size());
  for (std::size_t k = 0; k < linear_.values.size(); ++k) {
    if (linear_.rows[k] < row_count() &&
        !std::binary_search(curved_rows_.begin(), curved_rows_.end(), linear_.rows[k]))
      is_held[linear_.columns[k]] = true;
  }
  for (const double side : {-kShare, kShare}) {
    std::vector<double> beside = x;
    for (Index j = 0; j < variable_count(); ++j) {
      const double moved = x[j] + side * std::max(1.0, std::abs(x[j]));
      if (!is_held[j] && moved > model_.lower[j] && moved < model_.upper[j]) beside[j] = moved;
    }
    if (functions_) functions_->move_to({beside.data(), beside.size()});
    require_convex("beside the last iterate");
  }
}

Result Translation::solve_from(Solver& solver, const std::vector<double>& x, std::vector<double> row_duals) {
  solver.set_iteration_callback([this](const Progress&) {
    require_convex("at an iterate");
    return !was_interrupted();
  });
  if (!row_duals.empty()) row_duals.resize(problem_.row_count());
  Result result = x.empty() ? solver.solve(problem_) : solver.solve_from(problem_, x, row_duals);
  require_convex("at an iterate");
  if (functions_) require_convex_around(result.x);
  return result;
}

Result Translation::solve(Solver& solver) {
  Result result;
  if (!crossed_.empty()) {
    result.status = Status::infeasible;
    result.message = "the lower limit of " + crossed_ + " is above its upper limit";
    result.x = result.bound_duals = std::vector<double>(variable_count());
    result.row_activity = result.row_duals = std::vector<double>(row_count());
    return result;
  }
  try {
    result = solve_from(solver, with_added_variables(model_.x), model_.row_duals);
  } catch (const Error& error) {
    if (!functions_ || (error.code() != ErrorCode::nonconvex && error.code() != ErrorCode::invalid_argument))
      throw;
    // A function may be defined, or convex, only inside the linear rows.
    Options options;
    options.time_limit = solver.options().time_limit;
    options.threads = solver.options().threads;
    options.presolve = false;  // which would leave variables on their bounds
    const Result inside = Solver(options).solve(linear_part(problem_, curved_rows_));
    if (inside.status != Status::optimal && inside.status != Status::infeasible) throw;
    result = inside.status == Status::infeasible ? inside : solve_from(solver, inside.x, {});
  }
  for (std::vector<double>* part : {&result.x, &result.bound_duals, &result.ray})
    part->resize(std::min<std::size_t>(part->size(), variable_count()));
  for (std::vector<double>* part : {&result.row_duals, &result.row_activity}) part->resize(row_count());
  for (Index row = 0; row < row_count(); ++row) result.row_activity[row] += row_constants_[row];
  if (result.status == Status::optimal || result.status == Status::inaccurate ||
      result.status == Status::unbounded)
    settle_definitions(solver.options(), result);
  if (functions_)
    result.message += "; the convexity of the general functions was assumed, and held at each iterate";
  return result;
}

/// Closes what slack the tolerance has left. Only a bound on the variable can leave more.
void Translation::settle_definitions(const Options& options, Result& result) const {
  const std::vector<double> costs = problem_.costs();
  for (const auto& [row, variable, level] : definitions_) {
    const auto [factor, j] = variable;
    const double change = (level - std::exchange(result.row_activity[row], level)) / factor;
    const double x = result.x[j] += change;
    result.objective += costs[j] * change;
    const double beyond = std::abs(x - std::clamp(x, model_.lower[j], model_.upper[j]));
    // Along a ray the bound may come to hold.
    const double bound = (costs[j] > 0) != model_.maximise ? model_.lower[j] : model_.upper[j];
    if (result.status == Status::unbounded ? std::isfinite(bound)
                                           : beyond > options.tol_abs + options.tol_rel * std::abs(x)) {
      throw Error(ErrorCode::nonconvex,
                  model_.describe(row) +
                      " is a nonlinear equality, which is not convex while the bound of variable '" +
                      model_.variable_names[j] + "' holds");
    }
  }
}

}  // namespace innerpath::cli
