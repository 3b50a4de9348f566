// Quadratic rows of every layout, against dense references from the caller's data.

#include "kkt/dense_newton.hpp"
#include "support/checker.hpp"
#include "support/programs.hpp"

namespace innerpath::core {
namespace {

using problems::Random;

constexpr Index kMixedVariables = 60;

/// `count` rows, each on `size` variables that lie `stride` apart. Two of them meet in Q if they are at most
/// `reach` places apart, or with `is_one_pair` only the first and the one so far from it.
struct RowKind {
  Index count;
  Index size;
  Index reach;
  Index stride = 1;
  bool is_one_pair = false;
};

/// Diagonally dominant.
Quadratic random_form(const RowKind& kind, Index first, Random& random) {
  Quadratic q;
  for (Index i = 0; i < kind.size; ++i) {
    const Index own = first + i * kind.stride;
    q.push_back({own, own, random.uniform(2, 3) * (kind.reach + 1)});
    for (Index gap = 1; gap <= kind.reach && i + gap < kind.size; ++gap) {
      if (!kind.is_one_pair || (i == 0 && gap == kind.reach))
        q.push_back({own, own + gap * kind.stride, random.uniform(-1, 1)});
    }
  }
  return q;
}

/// The kinds take turns, with a linear row after each round, so the layout must gather the rows of a shape.
ProblemData mixed_rows(const std::vector<RowKind>& kinds, Random& random) {
  ProblemData problem(kMixedVariables, 0);
  problem.cost = random.normals(kMixedVariables);
  problem.objective_quadratic = random_form({1, kMixedVariables, 20}, 0, random);
  std::vector<Entry> entries;
  const auto add_row = [&](Quadratic q, const Indices& linear, double lower) {
    for (const Index j : linear) entries.push_back({problem.rows(), j, random.uniform(0.5, 2)});
    problem.row_lower.push_back(lower);
    problem.row_upper.push_back(1);
    problem.row_quadratic.push_back(std::move(q));
  };
  for (Index round = 0; round < 9; ++round) {
    for (const RowKind& kind : kinds) {
      if (round >= kind.count) continue;
      // Rows in one block share variables, often in the same slot. The last variable is in no Q of a row.
      const Index first = random.integer(0, 2);
      add_row(random_form(kind, first, random),
              kind.size % 2 == 0 ? Indices{first} : Indices{first + kind.stride, kMixedVariables - 1},
              -kInfinity);
    }
    add_row({}, {round, 20 + round, 40 + round}, round % 2 == 0 ? 1 : -kInfinity);
  }
  problem.linear = compress(problem.rows(), entries);
  return problem;
}

/// The caller's rows, then the objective, as dense vectors in the order of the program's functions.
struct DenseFunctions {
  DenseFunctions(const Program& program, View x) {
    const ProblemData& problem = program.problem();
    const checker::Linearisation at(problem, x);
    for (Index row = 0; row < program.rows(); ++row) {
      const Index owner = program.layout().owner_of(row);
      value.push_back(at.value[problem.variables() + owner]);
      gradient.push_back(at.row_gradients[owner]);
    }
    value.push_back(checker::objective(problem, x));
    add_scaled(gradient.emplace_back(checker::times(problem.objective_quadratic, x)), 1, problem.cost);
  }

  Vector value;
  std::vector<Vector> gradient;
};

void check_functions(const Program& program, const Inputs& inputs, Random& random) {
  const Index n = program.variables();
  const DenseFunctions dense(program, inputs.x);
  const Vector d = random.normals(n);
  const Vector e = random.normals(n);
  const Vector y = random.normals(program.rows());
  Vector slope(program.rows() + 1);
  Vector curvature(slope.size());
  Vector cross(slope.size());
  program.multiply(inputs.at, d, slope);
  program.curvature_along(inputs.at, d, curvature, e, cross);

  const auto exactly = [](double value) { return doctest::Approx(value).epsilon(1e-12); };
  Vector transposed(n);
  Vector hessian_product(n);
  for (Index function = 0; function <= program.rows(); ++function) {
    CAPTURE(function);
    const Vector qd = checker::times(program.problem().quadratic(program.layout().owner_of(function)), d);
    CHECK(inputs.at.value[function] == exactly(dense.value[function]));
    CHECK(slope[function] == exactly(dot(dense.gradient[function], d)));
    CHECK(curvature[function] == exactly(dot(d, qd) / 2));
    CHECK(cross[function] == exactly(dot(e, qd)));
    if (function < program.rows()) add_scaled(transposed, -y[function], dense.gradient[function]);
    add_scaled(hessian_product, inputs.weight[function], qd);
  }

  Vector found(n);
  program.add_transposed(inputs.at, -1, y, found);
  CHECK(relative_error(found, transposed) < 1e-14);
  fill(found, 0);
  Evaluation again = program.make_evaluation();
  REQUIRE(program.evaluate(inputs.x, again, y, found));
  CHECK(relative_error(found, transposed) < 1e-14);
  CHECK(relative_error(again.value, dense.value) < 1e-14);
  CHECK(relative_error(again.slope, inputs.at.slope) < 1e-14);
  fill(found, 0);
  program.add_hessian_product(inputs.at, inputs.weight, d, found);
  CHECK(relative_error(found, hessian_product) < 1e-14);
}

void check_newton_matrix(const Program& program, const Inputs& inputs) {
  const Dense matrix = newton_matrix(program, inputs);
  NewtonSystem system(program);
  REQUIRE(system.factorise(inputs.at, inputs.weight, inputs.diagonal));
  Vector found(program.size());
  system.multiply(inputs.right, found);
  CHECK(relative_error(found, matrix.times(inputs.right)) < 1e-14);
  // Refinement would mend a misplaced entry. Without it, only the proximal terms stand between the two.
  system.solve_roughly(matrix.times(inputs.right), found);
  CHECK(relative_error(found, inputs.right) < 1e-5);
}

/// Returns how many blocks are in lanes.
Index check_against_dense(const std::vector<RowKind>& kinds) {
  Random random(1);
  const ProblemData problem = mixed_rows(kinds, random);
  const Stages stages = as_given(problem);
  const Program& program = stages.program();
  const Inputs inputs(program, random, 1);
  check_functions(program, inputs, random);
  check_newton_matrix(program, inputs);
  const Array<FormBlock>& forms = program.layout().forms;
  return static_cast<Index>(
      std::count_if(forms.begin(), forms.end(), [](const FormBlock& form) { return form.lanes > 1; }));
}

TEST_CASE("quadratic rows in lanes, left over, long or dense match their dense references") {
  CHECK(check_against_dense({{9, 2, 0},                                 // two blocks, and one row over
                             {7, 3, 1},                                 // one block, and three over
                             {4, 3, 2, 1, true},                        // that size, in another shape
                             {4, 3, 1, 1, true},                        // and with only its column changed
                             {3, 4, 3, 5},                              // too few for a block
                             {5, kLongestInLanes, kLongestInLanes, 2},  // the longest that make one
                             {4, kLongestInLanes + 2, 1},               // too long
                             {2, 43, 43},                               // dense on adjacent variables
                             {2, 24, 24, 2}}) == 6);                    // and on others
}

TEST_CASE("so do rows of more shapes than the layout keeps open") {
  std::vector<RowKind> kinds;
  for (Index size = 2; size < 15; ++size) kinds.insert(kinds.end(), {{5, size, 0}, {5, size, 1}});
  check_against_dense(kinds);
}

}  // namespace
}  // namespace innerpath::core
