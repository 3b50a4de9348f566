#include "kkt/newton_system.hpp"

#include <doctest/doctest.h>

#include <array>

#include "kkt/dense_newton.hpp"
#include "support/programs.hpp"

namespace innerpath::core {
namespace {

using problems::Random;

constexpr std::array<std::optional<Condensing>, 4> kForms{Condensing::condensed_to_variables,
                                                          Condensing::condensed_to_rows,
                                                          Condensing::quasi_definite, std::nullopt};

/// Rows on three neighbouring variables: in turn an equality, a linear inequality and a quadratic one.
/// The second half of the variables meets the objective on its diagonal alone.
ProblemData banded_qcqp(Index n, Index dense_rows, Random& random) {
  const Index short_rows = n / 2 - 1;
  ProblemData problem(n, short_rows + dense_rows);
  problem.cost = random.normals(n);
  for (Index j = 0; j < n; ++j) {
    problem.objective_quadratic.push_back({j, j, random.uniform(2, 3)});
    if (j < n / 2) problem.objective_quadratic.push_back({j, j + 1, random.uniform(-1, 1)});
  }
  std::vector<Entry> entries;
  for (Index row = 0; row < problem.rows(); ++row) {
    const Index first = row < short_rows ? 2 * row : 0;
    const Index end = row < short_rows ? first + 3 : n;
    for (Index j = first; j < end; ++j) entries.push_back({row, j, random.uniform(0.5, 2)});
    problem.row_upper[row] = 1;
    if (row % 3 == 0) problem.row_lower[row] = 1;
    if (row % 3 != 2) continue;
    for (Index j = first; j < end; ++j) problem.row_quadratic[row].push_back({j, j, random.uniform(1, 2)});
    problem.row_quadratic[row].push_back({first, first + 1, random.uniform(-1, 1)});
    sort_and_merge(problem.row_quadratic[row]);
  }
  problem.linear = compress(problem.rows(), entries);
  return problem;
}

Vector newton_step(NewtonSystem& system, const Inputs& inputs) {
  REQUIRE(system.factorise(inputs.at, inputs.weight, inputs.diagonal));
  Vector solution(inputs.right.size());
  CHECK(system.solve(inputs.right, solution) < 1e-9);
  return solution;
}

TEST_CASE("every form matches a dense solve, with equalities, quadratic rows and dense rows") {
  for (const Index dense_rows : {0, 3}) {
    Random random(dense_rows);
    const ProblemData problem = banded_qcqp(60, dense_rows, random);
    const Stages stages = as_given(problem);
    const Program& program = stages.program();
    for (const std::optional<Condensing>& form : kForms) {
      NewtonSystem system(program, form);
      INFO(system.describe(), "; dense rows: ", dense_rows);
      if (form) CHECK(system.describe().starts_with(name_of(*form)));
      for (const double spread : {0, 3, 6}) {
        CAPTURE(spread);
        const Inputs inputs(program, random, spread);
        const Vector expected = newton_matrix(program, inputs).solve(inputs.right);
        CHECK(relative_error(newton_step(system, inputs), expected) < 1e-8);
      }
    }
  }
}

TEST_CASE("products are those of the dense matrix, with no regularisation in them") {
  Random random(1);
  const ProblemData problem = banded_qcqp(30, 1, random);
  const Stages stages = as_given(problem);
  const Program& program = stages.program();
  Inputs inputs(program, random, 1);
  NewtonSystem system(program);
  REQUIRE(system.factorise(inputs.at, inputs.weight, inputs.diagonal));
  Vector product(program.size());
  system.multiply(inputs.right, product);
  CHECK(relative_error(product, newton_matrix(program, inputs).times(inputs.right)) < 1e-14);

  product.assign(program.variables(), 0);
  program.add_hessian_product(inputs.at, inputs.weight, inputs.x, product);
  fill(inputs.diagonal, 0);
  Vector expected = newton_matrix(program, inputs).times(inputs.x);
  expected.resize(program.variables());
  CHECK(relative_error(product, expected) < 1e-14);
}

TEST_CASE("a repeated equality makes the matrix singular, and a consistent system is still solved") {
  ProblemData problem(3, 2);
  problem.row_lower = problem.row_upper = {1, 2};
  problem.linear = compress(2, std::vector<Entry>{{0, 0, 1}, {0, 1, 2}, {1, 0, 2}, {1, 1, 4}});
  const Stages stages = as_given(problem);
  const Program& program = stages.program();
  Random random(2);
  Inputs inputs(program, random, 1);
  const Dense matrix = newton_matrix(program, inputs);
  inputs.right = matrix.times(inputs.right);
  for (const std::optional<Condensing>& form : kForms) {
    NewtonSystem system(program, form);
    CHECK(relative_error(matrix.times(newton_step(system, inputs)), inputs.right) < 1e-10);
  }
}

TEST_CASE("dense rows of each kind add no more to the factor than their own length") {
  constexpr Index kVariables = 1000;
  constexpr Index kDenseRows = 3;
  Random random(3);
  const ProblemData problem = banded_qcqp(kVariables, kDenseRows, random);
  const Stages stages = as_given(problem);
  const Program& program = stages.program();
  for (const std::optional<Condensing>& form : kForms) {
    const NewtonSystem system(program, form);
    INFO(system.describe());
    // A column of the band's own factor holds at most four entries on average.
    CHECK(factor_entries(system) <= (4 + kDenseRows) * program.size());
  }
}

TEST_CASE("one analysis serves new values, but not a new pattern") {
  Random random(4);
  const ProblemData first = banded_qcqp(30, 1, random);
  const ProblemData second = banded_qcqp(30, 1, random);
  ProblemData wider = second;
  wider.objective_quadratic.push_back({0, 29, 0});
  sort_and_merge(wider.objective_quadratic);
  const Stages first_stages = as_given(first);
  const Stages second_stages = as_given(second);
  const Program& first_program = first_stages.program();
  const Program& second_program = second_stages.program();

  NewtonSystem system(first_program);
  newton_step(system, Inputs(first_program, random, 2));
  CHECK(!system.bind(as_given(wider).program(), {}, {}, {}));
  REQUIRE(system.bind(second_program, {}, {}, {}));
  const Inputs inputs(second_program, random, 2);
  NewtonSystem fresh(second_program);
  CHECK(newton_step(system, inputs) == newton_step(fresh, inputs));
  CHECK(system.factorisations() == fresh.factorisations());
}

TEST_CASE("data that are not finite fail the factorisation, and the next one is sound") {
  Random random(5);
  const ProblemData problem = banded_qcqp(12, 0, random);
  const Stages stages = as_given(problem);
  const Program& program = stages.program();
  const Inputs inputs(program, random, 1);
  Vector spoilt = inputs.diagonal;
  spoilt[3] = std::nan("");
  NewtonSystem system(program);
  CHECK(!system.factorise(inputs.at, inputs.weight, spoilt));
  CHECK(relative_error(newton_step(system, inputs), newton_matrix(program, inputs).solve(inputs.right)) <
        1e-8);
}

}  // namespace
}  // namespace innerpath::core
