#include "io/text/problem_builder.hpp"

#include "io/text/size_limits.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {

double as_bound(double value) {
  return std::abs(value) < kInfiniteBound ? value : std::copysign(kInfinity, value);
}

void ProblemBuilder::set_constant(double constant) {
  if (!std::isfinite(constant)) lines_.fail("the objective's constant is infinite");
  problem_.constant = constant;
}

Index ProblemBuilder::variable(std::string_view name) {
  if (const Index known = variables_.find(name); known != NameTable::kAbsent) return known;
  check_name(name, variables_.size());
  problem_.cost.push_back(0);
  problem_.lower.push_back(0);
  problem_.upper.push_back(kInfinity);
  lower_is_set_.push_back(false);
  upper_is_set_.push_back(false);
  return variables_.add(name);
}

void ProblemBuilder::set_lower(Index variable, double bound) {
  if (bound >= kInfiniteBound) {
    lines_.fail("variable " + in_quotes(variables_[variable]) + " has a lower bound of +infinity");
  }
  problem_.lower[variable] = as_bound(bound);
  lower_is_set_[variable] = true;
}

void ProblemBuilder::set_upper(Index variable, double bound) {
  if (bound <= -kInfiniteBound) {
    lines_.fail("variable " + in_quotes(variables_[variable]) + " has an upper bound of -infinity");
  }
  problem_.upper[variable] = as_bound(bound);
  upper_is_set_[variable] = true;
}

Index ProblemBuilder::add_row(std::string_view name) {
  check_name(name, rows());
  problem_.row_names.emplace_back(name);
  problem_.row_lower.push_back(-kInfinity);
  problem_.row_upper.push_back(kInfinity);
  problem_.row_quadratic.emplace_back();
  return rows() - 1;
}

void ProblemBuilder::set_row_bounds(Index row, double lower, double upper) {
  if (!(lower < kInfiniteBound && upper > -kInfiniteBound)) {
    lines_.fail("row " + in_quotes(problem_.row_names[row]) + " is asked to reach an infinite value");
  }
  problem_.row_lower[row] = as_bound(lower);
  problem_.row_upper[row] = as_bound(upper);
}

void ProblemBuilder::add_linear(Index owner, Index variable, double value) {
  count_coefficient(value);
  if (owner == kObjective) {
    problem_.cost[variable] += value;
  } else {
    entries_.push_back({owner, variable, value});
  }
}

void ProblemBuilder::add_quadratic(Index owner, Index i, Index j, double value) {
  count_coefficient(value);
  Quadratic& quadratic = owner == kObjective ? problem_.objective_quadratic : problem_.row_quadratic[owner];
  quadratic.push_back({std::min(i, j), std::max(i, j), value});
}

void ProblemBuilder::refuse_integer(std::string_view name) const {
  lines_.fail("variable " + in_quotes(name) + " is integer; only continuous variables are supported");
}

void ProblemBuilder::refuse_semi_continuous(std::string_view name) const {
  lines_.fail("variable " + in_quotes(name) + " is semi-continuous, which needs an integer solver");
}

void ProblemBuilder::refuse(std::string_view what) const {
  lines_.fail(std::string(what) + " are not supported");
}

void ProblemBuilder::check_name(std::string_view name, Index count) const {
  if (name.size() > kMostNameBytes) {
    lines_.fail("name " + in_quotes(name) + " is longer than the limit of " + std::to_string(kMostNameBytes) +
                    " bytes",
                ErrorKind::too_large);
  }
  if (static_cast<std::uint64_t>(count) >= kMostNames) {
    lines_.fail("more variables or rows than the limit of " + std::to_string(kMostNames),
                ErrorKind::too_large);
  }
}

void ProblemBuilder::count_coefficient(double value) {
  if (!std::isfinite(value)) lines_.fail("a coefficient is infinite");
  if (++coefficients_ > kMostCoefficients) {
    lines_.fail("more coefficients than the limit of " + std::to_string(kMostCoefficients),
                ErrorKind::too_large);
  }
}

ProblemData ProblemBuilder::finish() && {
  problem_.variable_names = std::move(variables_).release();
  problem_.linear = compress(rows(), entries_);
  sort_and_merge(problem_.objective_quadratic);
  for (Quadratic& quadratic : problem_.row_quadratic) {
    sort_and_merge(quadratic);
    quadratic
        .shrink_to_fit();  // growth and the mirror images of a whole Q have left it up to four times as large
  }
  check_sums();
  return std::move(problem_);
}

void ProblemBuilder::check_sums() const {
  const auto check = [&](Index owner, View linear) {
    const Quadratic& quadratic = problem_.quadratic(owner);
    const auto is_finite = [](const Entry& entry) { return std::isfinite(entry.value); };
    if (largest(linear) < kInfinity && std::all_of(quadratic.begin(), quadratic.end(), is_finite)) return;
    lines_.fail_file("repeated coefficients sum to infinity in " +
                     (owner == kObjective ? "the objective" : "row " + in_quotes(problem_.row_names[owner])));
  };
  check(kObjective, problem_.cost);
  const Pattern& pattern = problem_.linear.pattern;
  for (Index row = 0; row < rows(); ++row) {
    check(row, View(problem_.linear.value).subspan(pattern.start[row], pattern.count(row)));
  }
}

}  // namespace innerpath::core
