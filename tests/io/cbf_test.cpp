#include <numbers>
#include <random>

#include "io/mps/plain_cones.hpp"
#include "io/write.hpp"
#include "reading.hpp"

using namespace innerpath::core;

namespace {

const char* const kCbf = R"(# every kind of block
VER
3

POWCONES
2 5
2
1
3
3
1
1
2

POW*CONES
1 2
2
0.25
0.75

OBJSENSE
MAX

VAR
10 5
L+ 1
@1:POW 4
L- 1
EXP 3
F 1

CON
13 7
L= 1
Q 2
L+ 1
QR 2
L- 1
EXP* 3
@0:POW* 3

OBJACOORD
2
0 1.5
9 -2

OBJBCOORD
7

ACOORD
3
12 9 4
0 1 2
1 0 -1

BCOORD
4
0 5
2 6
3 -1
6 8
)";

/// Two free variables in nine lines.
std::string cbf_with(const std::string& sections) {
  return "VER\n1\nOBJSENSE\nMIN\nVAR\n2 1\nF 2\nCON\n0 0\n" + sections;
}

std::string cbf_block(const std::string& block) {
  return "VER\n3\nPOWCONES\n1 2\n2\n1\n1\nOBJSENSE\nMIN\nVAR\n" + block.substr(block.find(' ') + 1) + " 1\n" +
         block + "\n";
}

/// Whole numbers throughout, so that every sum is exact. Members repeat, overlap and have limits.
ProblemData tangled_cones(unsigned seed) {
  constexpr Index kSize = 6;
  std::mt19937 random(seed);
  const auto below = [&](int limit) { return static_cast<Index>(random() % limit); };
  ProblemData problem(kSize, kSize);
  std::vector<Entry> entries;
  for (Index k = 0; k < kSize; ++k) {
    for (Vector* lower : {&problem.lower, &problem.row_lower})
      (*lower)[k] = below(2) == 0 ? -below(2) : -kInfinity;
    for (Vector* upper : {&problem.upper, &problem.row_upper})
      (*upper)[k] = below(2) == 0 ? below(2) : kInfinity;
    entries.push_back({k, k, 1});
    entries.push_back({k, below(kSize), 1.0 + below(3)});
  }
  problem.linear = compress(kSize, entries);
  for (int count = 0; count < 3; ++count) {
    Cone& cone = problem.cones.emplace_back();
    cone.kind = static_cast<ConeKind>(below(6));
    cone.on_rows = below(2) == 0;
    const Index first = below(kSize - 2);
    cone.members = {first, first + 1, below(2) == 0 ? first + 2 : below(kSize)};
    cone.offsets = {0, 0, static_cast<double>(below(2))};
    if (cone.kind >= ConeKind::power) cone.weights = {0.25, 0.75};
  }
  return problem;
}

Vector stacked_values(const ProblemData& problem, Vector x) {
  const auto& [pattern, value] = problem.linear;
  for (Index row = 0; row < problem.rows(); ++row) {
    double sum = 0;
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) sum += value[k] * x[pattern.index[k]];
    x.push_back(sum);
  }
  return x;
}

/// Each finite limit's slack, and each cone's kind, weights and vector, in an order that forgets their
/// places.
std::vector<Vector> constraints_at(const ProblemData& problem, const Vector& x, bool with_limits) {
  const Vector values = stacked_values(problem, x);
  const Limits limits = limits_of(problem);
  std::vector<Vector> all;
  for (Index k = 0; with_limits && k < length(values); ++k) {
    for (const double slack : {values[k] - limits.lower[k], limits.upper[k] - values[k]}) {
      if (std::isfinite(slack)) all.push_back({slack});
    }
  }
  for (const Cone& cone : problem.cones) {
    Vector& entry = all.emplace_back(cone.weights);
    entry.push_back(static_cast<double>(cone.kind));
    for (Index i = 0; i < cone.size(); ++i)
      entry.push_back(values[cone.stacked(i, problem.variables())] + cone.offsets[i]);
  }
  std::sort(all.begin(), all.end());
  return all;
}

const Vector kTangledPoint{3, 17, 101, 1009, 10007, 100003};

}  // namespace

TEST_CASE("CBF: every kind of block gives its limits or its cone") {
  Strings warnings;
  const ProblemData problem = read_text(kCbf, &warnings);
  CHECK(warnings.empty());
  CHECK((problem.maximise && problem.constant == 7 && problem.cost[0] == 1.5 && problem.cost[9] == -2));
  CHECK(problem.linear.pattern.index == Indices{1, 0, 9});
  CHECK(problem.linear.value == Vector{2, -1, 4});
  const Limits limits = limits_of(problem);
  const auto limits_at = [&](Index k) { return Vector{limits.lower[k], limits.upper[k]}; };
  CHECK(limits_at(0) == Vector{0, kInfinity});
  CHECK(limits_at(5) == Vector{-kInfinity, 0});
  CHECK((limits.is_free(1) && limits.is_free(9) && limits.is_free(10 + 2)));
  CHECK(limits_at(10 + 0) == Vector{-5, -5});
  CHECK(limits_at(10 + 3) == Vector{1, kInfinity});
  CHECK(limits_at(10 + 6) == Vector{-kInfinity, -8});
  CHECK(problem.cones ==
        std::vector<Cone>{{ConeKind::power, false, {1, 2, 3, 4}, {0, 0, 0, 0}, {1, 1, 2}},
                          {ConeKind::exponential, false, {6, 7, 8}, {0, 0, 0}, {}},
                          {ConeKind::second_order, true, {1, 2}, {0, 6}, {}},
                          {ConeKind::rotated, true, {4, 5}, {0, 0}, {}},
                          {ConeKind::dual_exponential, true, {7, 8, 9}, {0, 0, 0}, {}},
                          {ConeKind::dual_power, true, {10, 11, 12}, {0, 0, 0}, {0.25, 0.75}}});
}

TEST_CASE("CBF: layout, comments, case and line ends change nothing") {
  const ProblemData plain = read_text(kCbf);
  const std::vector<std::pair<std::string, std::string>> changes{{"\n", "\r\n"},
                                                                 {"\n", "\r"},
                                                                 {"\n\n", "\n"},
                                                                 {"\n", " \n\t"},
                                                                 {" ", "\t"},
                                                                 {"\n", " # note\n#\n"},
                                                                 {"# every", "\xef\xbb\xbf#"},
                                                                 {"VAR", "var"},
                                                                 {"1.5", "+15D-1"},
                                                                 {"OBJB", "INT\n0\nOBJB"}};
  for (const auto& change : changes) {
    CAPTURE(change.second);
    CHECK(same_problem(plain, read_text(replaced(kCbf, change.first, change.second))));
  }
}

TEST_CASE("CBF: what is open to interpretation gets a warning") {
  CHECK(read_with_warning(cbf_with("OBJACOORD\n2\n0 1\n0 2\n"), "line 10: this section lists").cost[0] == 3);
  CHECK(read_with_warning(cbf_with("OBJACOORD\n1\n0 12"), "may be cut short").cost[0] == 12);
  CHECK(read_with_warning(cbf_with("CHANGE\nOBJBCOORD\n1\n"), "line 10: the problems after").constant == 0);
  CHECK(!read_with_warning("VER\n1\nVAR\n1 1\nF 1\n", "no OBJSENSE").maximise);
}

TEST_CASE("CBF: what needs another kind of solver is refused by name") {
  check_refusal(cbf_with("INT\n1\n0\n"), "line 10: integer variables (INT)");
  check_refusal(cbf_block("SVECPSD 3"), "line 12: the cone SVECPSD");
  check_refusal("VER\n9\n", "line 2: CBF version '9'");
}

TEST_CASE("CBF: a malformed file gets its line and its cause") {
  check_refusal(cbf_block("R 3"), "line 12: unknown cone 'R'");
  check_refusal(cbf_block("EXP 4"), "line 12: an exponential cone has size 3, not 4");
  check_refusal(cbf_block("QR 1"), "at least 2");
  check_refusal(cbf_block("POW 3"), "as in @0:POW");
  check_refusal(cbf_block("@0:Q 3"), "takes no weights");
  check_refusal(cbf_block("@1:POW 3"), "have not been declared in POWCONES");
  check_refusal(cbf_block("@0:POW* 3"), "have not been declared in POW*CONES");
  check_refusal(replaced(kCbf, "0.25", "0"), "line 18: a power cone's weight must be positive");
  check_refusal(replaced(kCbf, "10 5", "11 5"),
                "line 25: this line declares 11 entries, but its cones have 10");
  check_refusal(cbf_with("OBJACOORD\n1\n2 1\n"), "line 12: there is no variable '2'");
  check_refusal(cbf_with("ACOORD\n1\n0 0 1\n"), "line 12: there is no row '0'");
  check_refusal(cbf_with("OBJACOORD\n1\n-1 1\n"), "line 12: expected a whole number");
  check_refusal(cbf_with("OBJACOORD\n1\n0 1,5\n"), "decimal point");
  check_refusal(cbf_with("OBJACOORD\n1\n0 inf\n"), "line 12: a coefficient is infinite");
  check_refusal(cbf_with("OBJACOORD\n2\n0 1e308\n0 1e308\n"), "sum to infinity");
  check_refusal(cbf_with("OBJACOORD\n2\n0 1\n"), "cut short");
  check_refusal(cbf_with("OBJACOORD\n1\n0 1\n1 1\n"), "line 13: expected a keyword");
  check_refusal(cbf_with("VAR\n0 0\n"), "line 10: a second VAR");
  check_refusal(replaced(kCbf, "3 -1\n", "3 -1e30\n"), "row 3 is asked to reach an infinite value");
}

TEST_CASE("CBF: a declared size costs no memory until the file bears it out") {
  check_refusal(cbf_block("F 400000000"), "line 11: the file declares 400000000", ErrorKind::too_large);
  check_refusal(cbf_block("F 99999999999999999999"), "more than the limit", ErrorKind::too_large);
  check_refusal(cbf_with("ACOORD\n900000000\n"), "cut short");
}

TEST_CASE("CBF writer: a file comes back the same, under the lowest version that holds it") {
  const ProblemData problem = read_text(kCbf);
  CHECK(same_problem(problem, read_text(cbf_text(problem))));
  CHECK(cbf_text(problem).starts_with("VER\n3\n"));
  CHECK(cbf_text(read_text(cbf_block("EXP 3"))).starts_with("VER\n2\n"));
  CHECK(cbf_text(read_text(cbf_block("QR 3"))).starts_with("VER\n1\n"));
  CHECK(same_problem({}, read_text(cbf_text({}))));
  CHECK_THROWS_WITH(cbf_text(read_text("min x st c: [ x^2 ] <= 1 end")),
                    "CBF cannot hold the quadratic part of row 'c'; write MPS");
}

TEST_CASE("CBF writer: limits and cones in any arrangement keep their meaning") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const ProblemData problem = tangled_cones(seed);
    const ProblemData back = read_text(cbf_text(problem));
    CHECK(constraints_at(back, kTangledPoint, true) == constraints_at(problem, kTangledPoint, true));
  }
}

TEST_CASE("CBF: matrix variables and constraints are packed after the scalar ones, and come back the same") {
  using std::numbers::sqrt2;
  const ProblemData problem = read_text(
      "VER\n1\nOBJSENSE\nMIN\nPSDVAR\n2\n1\n3\nVAR\n2 1\nQ 2\nPSDCON\n2\n2\n1\nCON\n1 1\nL= 1\n"
      "OBJFCOORD\n2\n0 0 0 1\n1 2 0 2\nFCOORD\n2\n0 1 1 1 3\n0 1 1 2 4\nACOORD\n1\n0 1 5\n"
      "HCOORD\n2\n0 1 1 0 6\n1 0 0 0 7\nDCOORD\n2\n0 1 1 8\n0 1 0 0.1\n");
  CHECK(problem.cost == Vector{0, 0, 1, 0, 0, 2 * sqrt2, 0, 0, 0});
  CHECK(
      problem.linear ==
      compress(5, std::vector<Entry>{{0, 1, 5}, {0, 6, 3}, {0, 7, 4 * sqrt2}, {2, 1, 6 * sqrt2}, {4, 0, 7}}));
  CHECK(problem.cones ==
        std::vector<Cone>{{ConeKind::second_order, false, {0, 1}, {0, 0}, {}},
                          {ConeKind::semidefinite, false, {2}, {0}, {}},
                          {ConeKind::semidefinite, false, {3, 4, 5, 6, 7, 8}, Vector(6, 0.0), {}},
                          {ConeKind::semidefinite, true, {1, 2, 3}, {0, 0.1 * sqrt2, 8}, {}},
                          {ConeKind::semidefinite, true, {4}, {0}, {}}});
  CHECK(same_problem(problem, read_text(cbf_text(problem))));
  CHECK(read_text("VER\n1\nOBJSENSE\nMIN\nPSDVAR\n1\n2\n").variables() == 3);
}

TEST_CASE("CBF: a bad matrix gets its line and its cause") {
  check_refusal(cbf_with("PSDVAR\n1\n0\n"), "line 12: a matrix must have an order of at least 1");
  check_refusal(cbf_with("PSDVAR\n1\n1\nPSDVAR\n"), "line 13: a second PSDVAR");
  check_refusal(cbf_with("OBJFCOORD\n1\n0 0 0 1\n"), "line 12: there is no PSDVAR '0'");
  check_refusal(cbf_with("PSDVAR\n1\n2\nFCOORD\n1\n0 0 0 0 1\n"), "line 15: there is no row '0'");
  check_refusal(cbf_with("PSDCON\n1\n2\nDCOORD\n1\n0 2 0 1\n"), "line 15: there is no matrix row '2'");
  check_refusal(cbf_with("PSDCON\n1\n2\nHCOORD\n1\n0 2 0 0 1\n"), "line 15: there is no variable '2'");
  check_refusal(cbf_with("PSDCON\n1\n2\nHCOORD\n1\n0 0 0 1\n"), "line 15: expected a PSDCON, a variable");
  read_with_warning(cbf_with("PSDCON\n1\n2\nDCOORD\n2\n0 1 0 1\n0 0 1 1\n"), "line 13: this section lists");
  for (const std::string section : {"PSDVAR", "PSDCON"})
    check_refusal(cbf_with(section + "\n1\n100000\n"), "line 12: a semidefinite block", ErrorKind::too_large);
}

TEST_CASE("CBF writer: semidefinite cones in any arrangement keep their meaning") {
  int with_matrix_variables = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    ProblemData problem = tangled_cones(seed);
    for (unsigned k = 0; k <= seed % 3; ++k) {
      problem.cones[k].kind = ConeKind::semidefinite;
      problem.cones[k].weights.clear();
    }
    const std::string text = cbf_text(problem);
    with_matrix_variables += text.find("PSDVAR") != std::string::npos ? 1 : 0;
    // An entry off the diagonal may be off by its last bit.
    const auto rounded_constraints = [](const ProblemData& data) {
      std::vector<Vector> all = constraints_at(data, kTangledPoint, true);
      for (Vector& constraint : all) {
        for (double& value : constraint) value = std::round(1e9 * value);
      }
      std::sort(all.begin(), all.end());
      return all;
    };
    CHECK(rounded_constraints(read_text(text)) == rounded_constraints(problem));
  }
  CHECK(with_matrix_variables > 0);
}

TEST_CASE("MPS writer: cones in any arrangement keep their meaning") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const ProblemData problem = tangled_cones(seed);
    const ProblemData back = read_text(mps_text(problem));
    REQUIRE(same_numbers(back, with_plain_cones(problem)));
    // Each new variable ends one equality, with the coefficient -1.
    Vector x = kTangledPoint;
    x.resize(back.variables());
    const Vector values = stacked_values(back, x);
    for (Index row = 0; row < back.rows(); ++row) {
      const Index last = back.linear.pattern.row(row).back();
      if (last < problem.variables()) continue;
      REQUIRE(back.row_lower[row] == back.row_upper[row]);
      x[last] = values[back.variables() + row] - back.row_lower[row];
    }
    CHECK(constraints_at(back, x, false) == constraints_at(problem, kTangledPoint, false));
  }
  CHECK_THROWS_WITH(mps_text(read_text(kCbf)),
                    "MPS cannot hold cone 0: it has more than two weights; write CBF");
}
