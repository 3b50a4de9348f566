// The long steps of the primal methods, against a dense evaluation of their papers' directions.

#include "methods/primal/primal_method.hpp"
#include "methods/runs.hpp"
#include "problems/families.hpp"
#include "problems/planted.hpp"
#include "support/dense.hpp"

namespace innerpath::core {
namespace {

/// The derivatives of phi = exponent log(f - level) - sum log slack on a QCQP with upper limits on its rows,
/// from the problem's data. Matrices are bordered by the equalities, so that a solve is projected on them.
class DensePotential {
 public:
  /// The Hessian of f has the weight 1 / mu.
  DensePotential(const ProblemData& problem, const Iterate& point, const PrimalMethod& method, double mu)
      : problem_(problem),
        layout_(method.feasible_set().program().layout()),
        point_(point),
        size_(problem.variables() + problem.rows()),
        scaling_(size_),
        objective_gradient_(gradient_of(kObjective)),
        gradient_(size_, 0.0),
        exponent_(method.potential().exponent),
        excess_(point.objective() - method.potential().level) {
    add_scaled(gradient_, exponent_ / excess_, objective_gradient_);
    add_hessian(kObjective, 1 / mu);
    for (Index function = 0, side = 0; function < problem.rows(); ++function) {
      const Index row = layout_.owner_of(function);
      const Index k = problem.variables() + row;
      const Vector gradient = gradient_of(row);
      if (problem.row_lower[row] == problem.row_upper[row]) {
        for (Index j = 0; j < problem.variables(); ++j) scaling_.add_symmetric(j, k, gradient[j]);
        continue;
      }
      scaling_.add_symmetric(k, k, 1);
      add_scaled(gradient_, method.feasible_set().barrier_weight(side++, slack(row)) / slack(row), gradient);
      add_hessian(row, 1 / slack(row));
      add_outer(scaling_, 1 / (slack(row) * slack(row)), gradient);
    }
  }

  /// Sturm and Zhang: -S^-1 grad phi.
  Vector scaled_gradient() const { return descent(scaling_, gradient_); }

  /// Iri and Imai: -(Hessian phi + grad phi grad phi')^-1 grad phi.
  Vector multiplicative_newton() const {
    Dense hessian = scaling_;
    add_outer(hessian, -exponent_ / (excess_ * excess_), objective_gradient_);
    add_outer(hessian, 1, gradient_);
    return descent(hessian, gradient_);
  }

  /// The second-order correction along d: -S^-1 sum grad g (d' Q d / 2) / slack^2.
  Vector correction(View d) const {
    Vector sum(size_, 0.0);
    for (Index row = 0; row < problem_.rows(); ++row) {
      if (problem_.row_quadratic[row].empty()) continue;
      add_scaled(sum, dot(d, quadratic_times(row, d)) / (2 * slack(row) * slack(row)), gradient_of(row));
    }
    return descent(scaling_, sum);
  }

 private:
  double slack(Index row) const {
    return problem_.row_upper[row] - point_.activity(layout_.target[problem_.variables() + row]);
  }

  Vector quadratic_times(Index owner, View x) const {
    Dense matrix(size_);
    for (const Entry& entry : problem_.quadratic(owner))
      matrix.add_symmetric(entry.row, entry.column, entry.value);
    return matrix.times(x);
  }

  Vector gradient_of(Index owner) const {
    Vector gradient = quadratic_times(owner, point_.x);
    if (owner == kObjective) {
      add_scaled(MutableView(gradient).first(problem_.variables()), 1, problem_.cost);
      return gradient;
    }
    const Pattern& pattern = problem_.linear.pattern;
    for (Index k = pattern.start[owner]; k < pattern.start[owner + 1]; ++k) {
      gradient[pattern.index[k]] += problem_.linear.value[k];
    }
    return gradient;
  }

  void add_hessian(Index owner, double weight) {
    for (const Entry& entry : problem_.quadratic(owner)) {
      scaling_.add_symmetric(entry.row, entry.column, weight * entry.value);
    }
  }

  static void add_outer(Dense& matrix, double weight, View v) {
    for (Index i = 0; i < length(v); ++i) {
      for (Index j = i; j < length(v); ++j) matrix.add_symmetric(i, j, weight * v[i] * v[j]);
    }
  }

  Vector descent(const Dense& matrix, const Vector& gradient) const {
    Vector direction(problem_.variables(), 0.0);
    add_scaled(direction, -1, matrix.solve(gradient));
    return direction;
  }

  const ProblemData& problem_;
  const Layout& layout_;  // the method has the rows in its order
  const Iterate& point_;
  Index size_;
  Dense scaling_;  // S
  Vector objective_gradient_;
  Vector gradient_;
  double exponent_;
  double excess_;  // f - level
};

/// The relative distance of a move from the arc t d + t^2 e, at the t of the least-squares fit on d and e.
double distance_from_arc(View move, View d, View e) {
  const double overlap = dot(e, e) > 0 ? dot(d, e) / dot(e, e) : 0;
  const double t = (dot(d, move) - overlap * dot(e, move)) / (dot(d, d) - overlap * dot(d, e));
  Vector arc(move.size(), 0.0);
  add_scaled(arc, t, d);
  add_scaled(arc, t * t, e);
  return t > 0 ? relative_error(arc, move) : kInfinity;
}

TEST_CASE("each long primal step follows its own paper's direction, and not the other's") {
  const problems::Instance linear_rows = problems::plant(
      {.variables = 10, .inequalities = 21, .equalities = 2, .reach = 10, .curved_rows = false}, 1);
  for (const Method method : {Method::iri_imai, Method::value_estimation, Method::potential_reduction}) {
    for (const problems::Instance& instance : {linear_rows, problems::scattered_eq(10, 2)}) {
      CAPTURE(name_of(method));
      Run run(instance.problem, settings_for(method));
      const auto& primal = dynamic_cast<const PrimalMethod&>(*run.strategy);
      REQUIRE(run.strategy->start({instance.interior_point, {}}) == Progress::moved);
      int compared = 0;
      double distance_from_other = 0;
      while (run.point().objective() - optimum_of(instance) > 1e-4) {
        const Iterate before = run.point();
        REQUIRE(run.strategy->step() == Progress::moved);
        // Where mu is held at a floor, the potential is not the papers'.
        if (primal.potential().is_linear_at(before.objective())) continue;
        const DensePotential dense(instance.problem, before, primal,
                                   run.strategy->report().barrier.value_or(0));
        Vector own = dense.multiplicative_newton();
        Vector other = dense.scaled_gradient();
        if (method == Method::potential_reduction) std::swap(own, other);
        Vector move = run.point().x;
        add_scaled(move, -1, before.x);
        CHECK(distance_from_arc(move, own, dense.correction(own)) < 1e-4);
        distance_from_other =
            std::max(distance_from_other, distance_from_arc(move, other, dense.correction(other)));
        ++compared;
      }
      CHECK(compared >= 5);
      CHECK(distance_from_other > 1e-2);
    }
  }
}

}  // namespace
}  // namespace innerpath::core
