#pragma once

#include "model/problem_data.hpp"

namespace innerpath::core {

/// A number for each datum of a problem. An empty array reads as zeros, and is not written.
struct DataArrays {
  MutableView cost;
  MutableView lower;
  MutableView upper;
  MutableView row_lower;
  MutableView row_upper;
  MutableView linear;
  MutableView quadratic;  // the objective's entries, then each row's
  MutableView cone_offsets;
};

/// A number for each entry of a solution. An empty array reads as zeros, and is not written.
struct SolutionArrays {
  MutableView x;
  MutableView row_duals;
  MutableView bound_duals;
  MutableView cone_duals;
};

Index count_quadratic_entries(const ProblemData& problem);
Index count_cone_entries(const ProblemData& problem);

/// The three ways in which any change of the data reaches the optimality conditions, to first order: it tilts
/// the Lagrangian's gradient, shifts the limits, and shifts the cones. The optimal value's derivatives with
/// respect to these are x, the limits' duals and the cones' duals, which therefore have the same shape.
struct Perturbation {
  explicit Perturbation(const ProblemData& problem)
      : variables(problem.variables()),
        limits(problem.variables() + problem.rows()),
        cones(count_cone_entries(problem)) {}

  Vector variables;
  Vector limits;  // stacked
  Vector cones;
};

/// The linear maps between the caller's arrays and a Perturbation, at one solution. They come in transposed
/// pairs: a forward product is perturb, respond, read_solution; a reverse one is weigh, respond,
/// read_gradient.
class DataProducts {
 public:
  /// `problem` must outlive it.
  explicit DataProducts(const ProblemData& problem);
  /// Takes x and the duals.
  void set_solution(const Perturbation& solution);

  void perturb(const DataArrays& change, Perturbation& out);
  void read_gradient(const Perturbation& response, const DataArrays& gradient);

  void weigh(const SolutionArrays& weights, Perturbation& out) const;
  void read_solution(const Perturbation& response, const SolutionArrays& change);

 private:
  /// The entry of `data` for the side of limit k that binds; null if there is none.
  double* binding_entry(const DataArrays& data, Index k) const;

  const ProblemData& problem_;
  Perturbation solution_;
  Vector domain_lower_;  // above a lower bound where the domain of a term binds first
  Vector duals_;         // stacked, the cones' parts included
  Vector stacked_;       // work space
};

}  // namespace innerpath::core
