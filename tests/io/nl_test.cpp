#include "reading.hpp"

using namespace innerpath::core;

namespace {

/// Maximise 3 y - e - 7 subject to 1 <= x + y + 1 <= 3 and e <= 9, where e = 2 y + (x - 5)^2 + x y / 2.
const char* const kNl = R"(g3 1 1 0	# problem
 2 2 1 1 0	# variables, rows, objectives
 1 1
 0 0
 2 2 2
 0 0 0 1
 0 0 0 0 0
 4 2
 0 0
 1 0 0 0 0
S0 1 priority
0 4
V2 1 0
1 2
o0
o5
o1
v0	#x
n5
n2
o3
o2
v0
v1
n2
C0
v2
C1
n1
O0 1
o54
3
o16
v2
n-3
n-4
x1
0 1.5
r
1 9
0 1 3
b
3
2 -1
k1
2
J0 2
0 0
1 0
J1 2
0 1
1 1
G0 2
0 0
1 3
)";

}  // namespace

TEST_CASE("NL: expressions are multiplied out") {
  const ProblemData written_out = read_text(
      "max\n 10 v0 + v1 + [ - 2 v0^2 - v0 * v1 ] / 2 - 32\nst\n C0: - 10 v0 + 2 v1 + [ v0^2 + 0.5 v0 * v1 ] "
      "<= -16\n"
      " C1: 0 <= v0 + v1 <= 2\nbounds\n v0 free\n v1 >= -1\nend");
  CHECK(same_problem(read_text(kNl), written_out));
  CHECK(same_problem(read_text(replaced(kNl, "k1\n", "K1\n")), written_out));
  std::string deep;
  for (int k = 0; k < 20'000; ++k) deep += "o16\n";
  CHECK(same_problem(read_text(replaced(kNl, "C1\n", "C1\n" + deep)), written_out));
}

TEST_CASE("NL: what is not a continuous quadratic problem is refused by name") {
  const auto with_row = [](const std::string& body) { return replaced(kNl, "C1\nn1\n", "C1\n" + body); };
  check_refusal(with_row("o44\nv0\n"), "line 29: exp is not supported");
  check_refusal(with_row("o2\nv0\nv2\n"), "line 29: a product of degree three");
  check_refusal(with_row("o5\nv0\nn1.5\n"), "a variable to the power 1.5");
  check_refusal(with_row("o5\nn2\nv0\n"), "a variable in an exponent");
  check_refusal(with_row("o3\nn1\nv0\n"), "division by a variable");
  check_refusal(with_row("o3\nv0\nn0\n"), "division by zero");
  check_refusal(with_row("o5\nn-1\nn0.5\n"), "line 28: a coefficient of this expression is not finite");
  check_refusal(with_row("v3\n"), "line 29: there is no variable '3'");
  check_refusal(replaced(kNl, " 0 0 0 0 0\n", " 0 1 0 0 0\n"), "line 7: integer variables");
  check_refusal(replaced(kNl, "priority", "sosno"), "line 11: SOS constraints");
  check_refusal(replaced(kNl, "1 9\n", "5 1 1\n"), "complementarity");
  check_refusal(replaced(kNl, "2 2 1 1", "2 2 2 1"), "multiple objectives");
  check_refusal(replaced(kNl, "g3", "b3"), "binary");
}

TEST_CASE("NL: a file cut anywhere is refused, or within its last number gives a warning") {
  const std::string text = kNl;
  read_with_warning(text.substr(0, text.size() - 1), "may be cut short");
  for (std::size_t size = 1; size + 1 < text.size(); ++size) check_refusal(text.substr(0, size), "line ");
}
