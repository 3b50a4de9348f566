#include <numbers>
#include <random>

#include "io/text/matrix_entries.hpp"
#include "io/write.hpp"
#include "reading.hpp"

using namespace innerpath::core;
using std::numbers::sqrt2;

namespace {

const char* const kSdpa = R"(2
4
3 -2 1 -1
1.5 -2
0 1 1 3 4
0 2 2 2 5
0 3 1 1 6
1 1 2 2 7
1 1 2 3 0.1
1 4 1 1 9
2 1 1 2 3
2 2 1 1 8
2 3 1 1 -1
)";

std::string sdpa_with(const std::string& entries) {
  return "1\n2\n2 -2\n1\n" + entries;
}

}  // namespace

TEST_CASE("SDPA: the diagonal blocks are the first rows, and each full block is a packed cone") {
  Strings warnings;
  const ProblemData problem = read_text(kSdpa, &warnings);
  CHECK(warnings.empty());
  ProblemData expected(2, 3 + 6 + 1);
  expected.cost = {1.5, -2};
  expected.row_lower[0] = expected.row_lower[2] = 0;
  expected.row_lower[1] = 5;
  expected.linear =
      compress(10, std::vector<Entry>{
                       {0, 1, 8}, {2, 0, 9}, {4, 1, 3 * sqrt2}, {6, 0, 7}, {7, 0, 0.1 * sqrt2}, {9, 1, -1}});
  expected.cones = {{ConeKind::semidefinite, true, {3, 4, 5, 6, 7, 8}, {0, 0, -4 * sqrt2, 0, 0, 0}, {}},
                    {ConeKind::semidefinite, true, {9}, {-6}, {}}};
  CHECK(same_problem(problem, expected));
}

TEST_CASE("SDPA: comments, brackets, labels, layout and the triangle change nothing") {
  const ProblemData plain = read_text(kSdpa);
  const std::vector<std::pair<std::string, std::string>> changes{
      {"2\n4\n", "\"a title\n* 3 more\n\n2\n4\n"},
      {"2\n4\n", "*a title\n\"3\n +2 = mDIM\n4=nBLOCK\n"},
      {"2\n4\n", "\xef\xbb\xbf 2 variables\n4 blocks\n"},
      {"3 -2 1 -1", "(3, -2,\n1, -1) = bLOCKsTRUCT"},
      {"3 -2 1 -1", "[3.0 -2 +1 -1] sizes"},
      {"1.5 -2", "{\n+15D-1,\n-2e0\n}"},
      {"\n", "\r\n"},
      {"\n", " * note\n\n"},
      {" ", "\t"},
      {" ", ", "},
      {"0 1 1 3 4", "0 1 3 1 4"},
      {"1 4 1 1 9", "{1.0, +4, 1, 1, 9}\n1 4 1 1 0"}};
  for (const auto& change : changes) {
    CAPTURE(change.second);
    Strings warnings;
    CHECK(same_problem(plain, read_text(replaced(kSdpa, change.first, change.second), &warnings)));
    CHECK(warnings.empty());
  }
}

TEST_CASE("SDPA: what is open to interpretation gets a warning") {
  CHECK(
      read_with_warning(sdpa_with("1 1 1 2 1\n1 1 2 1 1\n"), "line 5: from here on an entry").linear.value ==
      Vector{2 * sqrt2});
  CHECK(read_with_warning(sdpa_with("1 1 1 1 12"), "may be cut short").linear.value == Vector{12});
  CHECK(read_with_warning("1\n1\n2\n3 4\n", "line 4: expected 1 cost; the numbers after").cost == Vector{3});
}

TEST_CASE("SDPA: a malformed file gets its line and its cause") {
  check_refusal("\"only a title\n", "line 1: expected the number of variables");
  check_refusal("2\nmany\n", "line 2: expected the number of blocks of an SDPA file, a whole number");
  check_refusal("2\n-1\n", "line 2: the number of blocks is negative");
  check_refusal("2\n2\n3\n", "expected 2 block sizes, but the file ends");
  check_refusal("1\n1\n0\n1\n", "line 3: a matrix must have an order of at least 1");
  check_refusal("1\n1\n2.5\n1\n", "line 3: expected a block size, a whole number");
  check_refusal("3\n1\n2\n1 1\n0 1 1 1 1\n", "line 4: expected 3 costs");
  check_refusal("1\n1\n2\nnan\n", "line 4: 'nan' is not a number");
  check_refusal(sdpa_with("2 1 1 1 1\n"), "line 5: there is no matrix '2': they run from 0 to 1");
  check_refusal(sdpa_with("1 0 1 1 1\n"), "line 5: there is no block '0': they run from 1 to 2");
  check_refusal(sdpa_with("1 1 3 1 1\n"), "line 5: there is no row '3'");
  check_refusal(sdpa_with("1 1 1 -1 1\n"), "line 5: there is no column '-1'");
  check_refusal(sdpa_with("1 2 1 2 1\n"), "line 5: block 2 is diagonal");
  check_refusal(sdpa_with("1 1 1 1\n"), "line 5: expected a matrix, a block, a row, a column and a value");
  check_refusal(sdpa_with("1 1 1 1 1,5\n"), "line 5: expected a matrix");
  check_refusal(sdpa_with("1 1 1 1 inf\n"), "line 5: a coefficient is infinite");
  check_refusal(sdpa_with("1 1 1 2 1.7e308\n"), "line 5: a coefficient is infinite");
  check_refusal(sdpa_with("1 1 1 1 1e308\n1 1 1 1 1e308\n"), "sum to infinity");
  check_refusal(sdpa_with("0 2 1 1 1e30\n"), "reach an infinite value");
}

TEST_CASE("SDPA: a size that cannot be held is refused before it is allocated") {
  for (const std::string order : {"65536", "100000", "500000000"})
    check_refusal("1\n1\n" + order + "\n1\n", "line 3: a semidefinite block of order " + order,
                  ErrorKind::too_large);
  std::string many = "1\n100000\n";
  for (int k = 0; k < 100000; ++k) many += "300 ";
  check_refusal(many + "\n1\n", "with those before it", ErrorKind::too_large);
  check_refusal("1\n1\n99999999999999999999\n1\n", "more than the limit", ErrorKind::too_large);
  check_refusal("1\n1\n-400000000\n1\n", "line 3: the diagonal blocks have 400000000", ErrorKind::too_large);
  check_refusal("1\n2\n-400000000 -400000000\n", "more rows than the limit", ErrorKind::too_large);
  check_refusal("400000000\n1\n2\n1\n", "cut short");
}

TEST_CASE("SDPA writer: a file comes back the same, directly and through CBF") {
  const ProblemData problem = read_text(kSdpa);
  CHECK(same_problem(problem, read_text(sdpa_text(problem))));
  CHECK(same_problem(problem, read_text(cbf_text(problem))));
  CHECK(same_problem({}, read_text(sdpa_text({}))));
}

TEST_CASE("an entry of a matrix is written as it was read") {
  std::mt19937 random(1);
  for (int k = 1; k < 10000; ++k) {
    const double short_entry = k / 1000.0;
    REQUIRE(listed_entry(1, 0, short_entry * sqrt2) == short_entry);
    const double packed = std::uniform_real_distribution(-9.0, 9.0)(random) * sqrt2;
    REQUIRE(listed_entry(1, 0, packed) * sqrt2 == packed);
  }
}

TEST_CASE("SDPA writer: limits become a diagonal block, and the rest is refused by name") {
  ProblemData problem = read_text("min x st c: x + 2 y = 3\nbounds\n-4 <= x <= 5\ny free\nend");
  problem.cones.push_back({ConeKind::semidefinite, false, {1}, {6}, {}});
  CHECK(sdpa_text(problem) ==
        "2\n2\n1 -4\n1 0\n0 1 1 1 -6\n0 2 1 1 3\n0 2 2 2 -3\n0 2 3 3 -4\n0 2 4 4 -5\n"
        "1 2 1 1 1\n1 2 2 2 -1\n1 2 3 3 1\n1 2 4 4 -1\n2 1 1 1 1\n2 2 1 1 2\n2 2 2 2 -2\n");
  CHECK_THROWS_WITH(mps_text(problem), "MPS cannot hold cone 0: it is semidefinite; write CBF");
  problem.cones[0].kind = ConeKind::second_order;
  CHECK_THROWS_WITH(sdpa_text(problem), "SDPA cannot hold cone 0, a second-order cone; write CBF");
  const auto check = [](const std::string& file, const char* words) {
    CHECK_THROWS_WITH(sdpa_text(read_text(file)), doctest::Contains(words));
  };
  check("min x st c: [ x^2 ] <= 1 end", "the quadratic part of row 'c'");
  check("max x st c: x <= 1 end", "a maximisation");
  check("min x + 1\nst\nc: x <= 1\nend", "the objective's constant");
}
