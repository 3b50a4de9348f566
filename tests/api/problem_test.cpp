#include <filesystem>
#include <fstream>

#include "support/public_models.hpp"

namespace innerpath::testing {
namespace {

using Numbers = std::vector<double>;
using Indices = std::vector<Index>;
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

/// A problem on which every call must fail by name, and change nothing.
struct Refusals {
  Problem p = disc();

  void refused(const std::string& words, const std::function<void()>& call) const {
    const std::string before = contents_of(p);
    check_error(ErrorCode::invalid_argument, words, call);
    CHECK(contents_of(p) == before);
  }
  void refused_linear(const std::string& words, const Matrix& matrix) {
    refused(words, [&] { p.set_linear(matrix); });
  }
  void refused_quadratic(const std::string& words, Triangle triangle, const std::vector<Triplet>& entries) {
    refused(words, [&] { p.set_quadratic(0, Matrix::triplets(2, 2, entries), triangle); });
  }
  void refused_function(const std::string& words, Indices variables, Indices rows, Indices columns) {
    const Function function{std::move(variables), std::move(rows), std::move(columns),
                            negative_entropy(1).evaluate};
    refused(words, [&] { p.add_function(kObjective, function); });
  }
};

TEST_CASE_FIXTURE(Refusals, "a bad vector, bound or index is named, and changes nothing") {
  refused("variable_count is -1", [] { const Problem negative(-1, 0); });
  refused("row_count is -2", [] { const Problem negative(1, -2); });
  refused("costs has 3 entries; it must have 2", [&] { p.set_costs({1, 2, 3}); });
  refused("costs has 0 entries", [&] { p.set_costs({}); });
  refused("costs[1] is NaN", [&] { p.set_costs({1, kNaN}); });
  refused("cost is inf", [&] { p.set_cost_of(0, kInfinity); });
  refused("variable is 2", [&] { p.set_cost_of(2, 1); });
  refused("constant is NaN", [&] { p.set_constant(kNaN); });
  refused("sense is 2", [&] { p.set_sense(static_cast<Sense>(2)); });
  refused("lower[1] is 3, above upper[1], which is 2.5", [&] { p.set_bounds({0, 3}, {1, 2.5}); });
  refused("upper[1] is NaN", [&] { p.set_bounds({}, {1, kNaN}); });
  refused("lower[0] is 1e+20", [&] { p.set_row_bounds({1e20}, {}); });
  refused("upper has 2 entries; it must have 1", [&] { p.set_row_bounds({}, {1, 2}); });
  refused("upper is -inf", [&] { p.set_bounds_of(0, -kInfinity, -kInfinity); });
  refused("variable is -1", [&] { p.set_bounds_of(-1, 0, 1); });
  refused("row is 1", [&] { p.set_row_bounds_of(1, 0, 1); });
  refused("lower is 1, above upper", [&] { p.add_variable(1, 0); });
  refused("variables[1] is 2", [&] { p.add_row(0, 1, {0, 2}, {1, 1}); });
  refused("values[0] is NaN", [&] { p.add_row(0, 1, {0}, {kNaN}); });
  refused("values has 1 entries; it must have 2", [&] { p.add_row(0, 1, {0, 1}, {1}); });
  refused("row is 5", [&] { p.set_row_name(5, "cap"); });
  refused("variable is 2", [&] { p.variable_name(2); });
  refused("owner is 1", [&] { p.quadratic(1); });
  check_error(ErrorCode::too_large, "2000000000 variables", [] { const Problem huge(2'000'000'000, 0); });
}

TEST_CASE_FIXTURE(Refusals, "a bad matrix is named by its entry, and changes nothing") {
  refused_linear("matrix is 2 by 2; it must be 1 by 2", twice_identity());
  refused_linear("matrix.rows[1] is 1", Matrix::triplets(1, 2, {{0, 0, 1}, {1, 0, 1}}));
  refused_linear("matrix.columns[0] is -1", Matrix::triplets(1, 2, {{0, -1, 1}}));
  refused_linear("matrix.values[1] is inf", Matrix::csr(1, 2, {0, 2}, {0, 1}, {1, kInfinity}));
  refused_linear("matrix.rows[0] is 1", Matrix::csr(1, 2, {1, 2}, {0, 1}, {1, 1}));
  refused_linear("matrix.rows[1] is 3", Matrix::csr(1, 2, {0, 3}, {0, 1}, {1, 1}));
  refused_linear("matrix.columns[2] is 1", Matrix::csc(1, 2, {0, 5, 1}, {0}, {1}));
  refused_linear("matrix.columns has 2 entries; it must have 3", Matrix::csc(1, 2, {0, 1}, {0}, {1}));
  refused_linear("matrix.columns has 1 entries; it must have 2", Matrix::csr(1, 2, {0, 2}, {0}, {1, 1}));
  refused_linear("(0, 1) overflow", Matrix::triplets(1, 2, {{0, 1, 1e308}, {0, 1, 1e308}}));
  refused("owner is -2", [&] { p.set_quadratic(-2, twice_identity(), Triangle::upper); });
}

TEST_CASE_FIXTURE(Refusals, "a matrix that contradicts its stated triangle is refused") {
  refused_quadratic("entry 1 is at (1, 0), below", Triangle::upper, {{0, 1, 1}, {1, 0, 1}});
  refused_quadratic("entry 0 is at (0, 1), above", Triangle::lower, {{0, 1, 1}, {1, 0, 1}});
  refused_quadratic("1 at (0, 1) and 0 at (1, 0)", Triangle::full, {{0, 0, 2}, {0, 1, 1}, {1, 1, 2}});
  refused_quadratic("1 at (0, 1) and 1.001 at (1, 0)", Triangle::full, {{0, 1, 1}, {1, 0, 1.001}});
  refused_quadratic("triangle is 3", static_cast<Triangle>(3), {});
}

TEST_CASE_FIXTURE(Refusals, "a bad term or function is named, and changes nothing") {
  p.add_term({0, 1, TermKind::power, 1, 4});
  refused("term.owner is 1", [&] { p.add_term({1, 0}); });
  refused("term.kind is 5", [&] { p.add_term({0, 0, static_cast<TermKind>(5)}); });
  refused("terms[1].variable is 2", [&] { p.set_terms({{0, 0}, {0, 2}}); });
  refused("terms[0].weight is NaN", [&] { p.set_terms({{0, 0, TermKind::entropy, kNaN}}); });
  refused("function is NULL", [&] { p.add_function(kObjective, {}); });
  refused_function("variables[1] is 2", {0, 2}, {}, {});
  refused_function("variables lists 1 twice", {1, 0, 1}, {}, {});
  refused_function("hessian_columns[0] is 1", {0}, {0}, {1});
  refused_function("hessian_columns has 0 entries", {0}, {0}, {});
  refused_function("(0, 1), and its mirror image", {0, 1}, {0, 1}, {1, 0});
}

TEST_CASE("every layout gives the same matrix, from unsorted and repeated entries") {
  for (const Matrix& given : {Matrix::triplets(2, 3, {{1, 1, 0}, {0, 2, 1}, {0, 0, 5}, {0, 2, 2}}),
                              Matrix::csr(2, 3, {0, 3, 4}, {2, 0, 2, 1}, {1, 5, 2, 0}),
                              Matrix::csc(2, 3, {0, 1, 2, 4}, {0, 1, 0, 0}, {5, 0, 1, 2})}) {
    Problem problem(3, 2);
    problem.set_linear(given);
    const Matrix stored = problem.linear();
    CHECK(stored.rows == Indices{0, 2, 3});
    CHECK(stored.columns == Indices{0, 2, 1});
    CHECK(stored.values == Numbers{5, 3, 0});
  }
}

TEST_CASE("upper, lower and full give the same quadratic, and rounding does not break symmetry") {
  Problem problem(2, 3);
  problem.set_quadratic(0, Matrix::csc(2, 2, {0, 1, 3}, {0, 1, 0}, {4, 6, 1}), Triangle::upper);
  problem.set_quadratic(1, Matrix::csr(2, 2, {0, 1, 3}, {0, 0, 1}, {4, 1, 6}), Triangle::lower);
  problem.set_quadratic(
      2, Matrix::triplets(2, 2, {{1, 0, 0.5}, {0, 0, 4}, {0, 1, 1 + 1e-15}, {1, 1, 6}, {1, 0, 0.5}}),
      Triangle::full);
  for (const Index row : {0, 1, 2}) {
    const Matrix q = problem.quadratic(row);
    REQUIRE(q.rows == Indices{0, 0, 1});
    CHECK(q.columns == Indices{0, 1, 1});
    CHECK(q.values == Numbers{4, q.values[1], 6});
    CHECK(q.values[1] == near(1, 1e-14));
  }
}

TEST_CASE("building piece by piece gives the problem that whole arrays give") {
  Problem whole(2, 2);
  whole.set_costs({1, 2});
  whole.set_bounds({0, -1e20}, {1e30, 3});
  whole.set_row_bounds({1, -kInfinity}, {1, 4});
  whole.set_linear(Matrix::triplets(2, 2, {{0, 0, 1}, {1, 0, 2}, {1, 1, 3}}));
  whole.set_variable_name(0, "first");
  whole.set_row_name(0, "größe");
  CHECK(whole.lower() == Numbers{0, -kInfinity});
  CHECK(whole.upper() == Numbers{kInfinity, 3});

  Problem pieces;
  pieces.set_variable_name(pieces.add_variable(0, kInfinity, 1), "first");
  pieces.set_row_name(pieces.add_row(1, 1, {0}, {1}), "größe");
  CHECK(pieces.add_variable(-kInfinity, 3, 2) == 1);
  CHECK(pieces.add_row(-kInfinity, 4, {1, 0, 1}, std::array{1.0, 2.0, 2.0}) == 1);
  CHECK(contents_of(pieces) == contents_of(whole));
}

TEST_CASE("a copy is independent of its source, and keeps its functions alive") {
  Problem copy;
  {
    Problem source = simplex();
    source.add_function(kObjective, negative_entropy(3));
    copy = source;
    source.set_costs({9, 9, 9});
    source.clear_functions();
  }
  CHECK(Solver().solve(copy).objective == near(simplex_entropy_optimum()));
}

TEST_CASE("files round-trip, and their faults arrive as errors of their own kinds") {
  const std::string path =
      (std::filesystem::temp_directory_path() / ("innerpath-" + std::to_string(std::random_device()())))
          .string();
  Problem problem = disc();
  problem.set_name("disc");
  problem.set_sense(Sense::maximise);
  problem.set_constant(0.1);
  problem.set_variable_name(0, "x");
  problem.set_variable_name(1, "y");
  problem.set_row_name(0, "radius");
  problem.write(path);
  CHECK(contents_of(Problem::read(path)) == contents_of(problem));
  CHECK(Problem::read(path).warnings().empty());

  std::ofstream(path) << "NAME t\nROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n UP b x -1\nENDATA\n";
  CHECK(Problem::read(path).warnings().size() == 1);
  std::ofstream(path) << "NAME t\nROWS\n N c\nCOLUMNS\n x missing 1\nENDATA\n";
  check_error(ErrorCode::format_error, "missing", [&] { Problem::read(path); });
  std::filesystem::remove(path);
  check_error(ErrorCode::file_error, path, [&] { Problem::read(path); });
}

}  // namespace
}  // namespace innerpath::testing
