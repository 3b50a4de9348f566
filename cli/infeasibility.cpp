#include "infeasibility.hpp"

#include <array>
#include <sstream>

#include "terminal.hpp"

namespace innerpath::cli {
namespace {

/// One of the four kinds of limit.
struct Side {
  bool of_rows;
  const char* relation;
  std::vector<double> (Problem::*limits)() const;
  std::vector<Index> Conflict::*members;
  std::vector<double> LimitArrays::*numbers;
};

constexpr std::array<Side, 4> kSides{
    {{true, " >= ", &Problem::row_lower, &Conflict::row_lower, &LimitArrays::row_lower},
     {true, " <= ", &Problem::row_upper, &Conflict::row_upper, &LimitArrays::row_upper},
     {false, " >= ", &Problem::lower, &Conflict::lower, &LimitArrays::lower},
     {false, " <= ", &Problem::upper, &Conflict::upper, &LimitArrays::upper}}};

std::string name_on(const Side& side, const Problem& problem, Index k) {
  const std::string name = side.of_rows ? problem.row_name(k) : problem.variable_name(k);
  return name.empty() ? std::to_string(k) : name;
}

std::string text_of(double value) {
  constexpr int kDigits = 10;
  std::ostringstream text;
  text.precision(kDigits);
  text << value;
  return text.str();
}

std::string line_of(const Side& side, const Problem& problem, Index k, double limit) {
  return (side.of_rows ? "  row " : "  variable ") + name_on(side, problem, k) + side.relation +
         text_of(limit);
}

bool matches(std::string_view word, const Side& side, std::string_view name) {
  return word == (side.of_rows ? "rows" : "bounds") || word == name ||
         (word.ends_with('*') && name.starts_with(word.substr(0, word.size() - 1)));
}

}  // namespace

LimitArrays weights_of(const Problem& problem, const std::vector<Movable>& movable) {
  LimitArrays weights;
  for (const auto& [word, weight] : movable) {
    bool is_known = word == "rows" || word == "bounds";
    for (const Side& side : kSides) {
      const Index count = side.of_rows ? problem.row_count() : problem.variable_count();
      (weights.*side.numbers).resize(count, kInfinity);
      for (Index k = 0; k < count; ++k) {
        if (!matches(word, side, name_on(side, problem, k))) continue;
        (weights.*side.numbers)[k] = weight;
        is_known = true;
      }
    }
    if (!is_known) throw std::invalid_argument("--relax: no row or variable is named '" + word + "'");
  }
  return weights;
}

void print_conflict(std::ostream& stream, const Problem& problem, const Conflict& conflict) {
  print_line(stream, conflict.irreducible
                         ? "These cannot hold together, though they can without any one of them:"
                         : "These cannot hold together; the set is not known to be irreducible:");
  // The inequalities come first: equalities mostly just carry the contradiction.
  std::vector<std::string> of_equalities;
  for (const Side& side : kSides) {
    const std::vector<double> lower = side.of_rows ? problem.row_lower() : problem.lower();
    const std::vector<double> upper = side.of_rows ? problem.row_upper() : problem.upper();
    const std::vector<double> limits = (problem.*side.limits)();
    for (const Index k : conflict.*side.members) {
      const std::string line = line_of(side, problem, k, limits[k]);
      lower[k] == upper[k] ? of_equalities.push_back(line + ", of an equality") : print_line(stream, line);
    }
  }
  for (const Index cone : conflict.cones) print_line(stream, "  cone " + std::to_string(cone));
  for (const std::string& line : of_equalities) print_line(stream, line);
}

void print_relaxation(std::ostream& stream, const Problem& problem, const Relaxation& relaxation) {
  std::vector<std::string> lines;
  for (const Side& side : kSides) {
    const std::vector<double> limits = (problem.*side.limits)();
    const std::vector<double>& changes = relaxation.changes.*side.numbers;
    for (Index k = 0; k < std::ssize(changes); ++k) {
      if (changes[k] == 0) continue;
      lines.push_back(line_of(side, problem, k, limits[k] + changes[k]) + ", from " + text_of(limits[k]));
    }
  }
  if (lines.empty()) return print_line(stream, "No change of the limits that may move was found to help.");
  print_line(stream, "The least change of the limits that may move:");
  for (const std::string& line : lines) print_line(stream, line);
  const Result& result = relaxation.result;
  print_line(stream,
             std::string("With it: ").append(name_of(result.status)) +
                 (result.status == Status::optimal ? ", objective " + text_of(result.objective) : ""));
}

}  // namespace innerpath::cli
