#pragma once

#include <doctest/doctest.h>

#include "model/program.hpp"
#include "problems/random.hpp"
#include "support/dense.hpp"

namespace innerpath::core {

/// What a method hands to the system at one iterate. `spread` is the decades that each weight may stray
/// from 1.
struct Inputs {
  Inputs(const Program& program, problems::Random& random, double spread)
      : x(random.normals(program.variables())),
        at(program.make_evaluation()),
        weight(random.uniforms(program.rows() + 1, 0.1, 2)),
        diagonal(random.uniforms(program.size(), -spread, spread)),
        right(random.normals(program.size())) {
    REQUIRE(program.evaluate(x, at));
    for (double& entry : diagonal) entry = std::pow(10.0, entry);
    for (Index row = 0; row < program.rows(); ++row) {
      if (program.is_equality(row)) diagonal[program.variables() + row] = 0;
    }
  }

  Vector x;
  Evaluation at;
  Vector weight;
  Vector diagonal;
  Vector right;
};

/// The Newton matrix, from the caller's data alone, with its rows in the program's order.
inline Dense newton_matrix(const Program& program, const Inputs& inputs) {
  const ProblemData& problem = program.problem();
  const Index n = problem.variables();
  Dense matrix(n + problem.rows());
  for (Index k = 0; k < length(inputs.diagonal); ++k) {
    matrix.add_symmetric(k, k, k < n ? inputs.diagonal[k] : -inputs.diagonal[k]);
  }
  for (const auto& [i, j, value] : problem.objective_quadratic) {
    matrix.add_symmetric(i, j, inputs.weight.back() * value);
  }
  const auto& [pattern, values] = problem.linear;
  for (Index row = 0; row < problem.rows(); ++row) {
    const Index node = program.layout().target[n + row];
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      matrix.add_symmetric(node, pattern.index[k], values[k]);
    }
    for (const auto& [i, j, value] : problem.row_quadratic[row]) {
      matrix.add_symmetric(i, j, inputs.weight[node - n] * value);
      matrix.add_symmetric(node, i, value * inputs.x[j]);
      if (i != j) matrix.add_symmetric(node, j, value * inputs.x[i]);
    }
  }
  return matrix;
}

}  // namespace innerpath::core
