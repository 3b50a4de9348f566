#include "io/nl/expression.hpp"

#include <utility>

#include "io/text/size_limits.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

constexpr int kPlus = 0;
constexpr int kMinus = 1;
constexpr int kTimes = 2;
constexpr int kDivide = 3;
constexpr int kRaise = 5;
constexpr int kNegate = 16;
constexpr int kSumList = 54;

constexpr std::array<std::pair<int, const char*>, 7> kCommonFunctions{
    {{15, "abs"}, {39, "sqrt"}, {41, "sin"}, {42, "log10"}, {43, "log"}, {44, "exp"}, {46, "cos"}}};

Polynomial constant_polynomial(double value) {
  return {{kNoFactor, kNoFactor, value}};
}

/// Also merges the terms, and drops those that cancel.
int simplified_degree(Polynomial& terms) {
  sort_and_merge(terms);
  std::erase_if(terms, [](const Entry& term) { return term.value == 0; });
  if (terms.empty() || terms.back().column == kNoFactor) return 0;
  return terms.back().row == kNoFactor ? 1 : 2;
}

}  // namespace

/// With a stack of its own, since a file may nest to any depth.
Polynomial NlExpressions::read() {
  std::vector<Operation> pending;
  while (true) {
    records_.expect(1, "an operator, a number or a variable");
    if (records_[0].front() == 'o') {
      pending.push_back(open(records_[0].substr(1)));
      continue;
    }
    Polynomial value = leaf(records_[0]);
    for (; !pending.empty(); pending.pop_back()) {
      apply(pending.back(), std::exchange(value, {}));
      if (--pending.back().operands_left > 0) break;
      value = std::move(pending.back().value).value_or(Polynomial());
    }
    if (!pending.empty()) continue;
    simplified_degree(value);
    return value;
  }
}

NlExpressions::Operation NlExpressions::open(std::string_view code) {
  Operation operation{records_.count(code, kMostNames), 2, {}, lines_.number()};
  if (operation.code == kNegate) return {kMinus, 1, Polynomial(), operation.line};
  if (operation.code == kSumList) {
    records_.expect(1, "the number of terms");
    operation.operands_left = records_.count(records_[0], kMostCoefficients);
    if (operation.operands_left == 0) lines_.fail("a sum needs at least one term");
    operation.code = kPlus;
  }
  if (operation.code <= kDivide || operation.code == kRaise) return operation;
  for (const auto& [known, name] : kCommonFunctions) {
    if (known == operation.code) refuse(operation.line, name);
  }
  refuse(operation.line, "operator " + std::to_string(operation.code));
}

Polynomial NlExpressions::leaf(std::string_view word) {
  if (word.front() == 'v') return variable(word.substr(1));
  if (word.front() == 'f') refuse(lines_.number(), "an imported function");
  const bool is_number = word.front() == 'n' || word.front() == 's' || word.front() == 'l';
  const std::optional<double> value = is_number ? parse_number(word.substr(1)) : std::nullopt;
  if (!value) lines_.fail("expected an operator, a number or a variable, but found " + in_quotes(word));
  return constant_polynomial(*value);
}

void NlExpressions::define(Index number, Polynomial value) {
  simplified_degree(value);
  if (number < variables_ || !defined_.try_emplace(number, std::move(value)).second) {
    lines_.fail("variable " + std::to_string(number) + " is defined twice");
  }
}

Polynomial NlExpressions::variable(std::string_view number) {
  const auto found = defined_.find(records_.count(number, kMostNames));
  if (found == defined_.end()) return {{kNoFactor, records_.index(number, variables_, "variable"), 1}};
  count_terms(found->second.size());
  return found->second;
}

void NlExpressions::apply(Operation& operation, Polynomial operand) {
  if (!operation.value) {
    operation.value = std::move(operand);
    return;
  }
  Polynomial& value = *operation.value;
  const LineNumber line = operation.line;
  if (operation.code == kTimes) {
    value = product(std::move(value), std::move(operand), line);
  } else if (operation.code == kDivide) {
    const double divisor = constant(std::move(operand), line, "division by a variable");
    if (divisor == 0) lines_.fail_at(line, "division by zero");
    count_terms(value.size());
    for (Entry& term : value) term.value /= divisor;
  } else if (operation.code == kRaise) {
    value = power(std::move(value), std::move(operand), line);
  } else {
    if (operation.code == kMinus) operand = product(constant_polynomial(-1), std::move(operand), line);
    if (operand.size() > value.size()) value.swap(operand);  // so that a chain of sums takes linear time
    value.insert(value.end(), operand.begin(), operand.end());
  }
}

Polynomial NlExpressions::product(Polynomial a, Polynomial b, LineNumber line) {
  if (simplified_degree(a) + simplified_degree(b) > 2) refuse(line, "a product of degree three or more");
  count_terms(std::uint64_t{a.size()} * b.size());
  Polynomial terms;
  for (const Entry& s : a) {
    for (const Entry& t : b) {
      // At least two of the four factors are kNoFactor, which is the least.
      const Index second = std::max({s.row, t.row, std::min(s.column, t.column)});
      terms.push_back({second, std::max(s.column, t.column), s.value * t.value});
    }
  }
  return terms;
}

/// The terms come out sorted and distinct, which spares a long sum its sort.
Polynomial NlExpressions::square(Polynomial base, LineNumber line) {
  if (simplified_degree(base) != 1) return product(base, base, line);
  count_terms(std::uint64_t{base.size()} * base.size());
  Polynomial terms;
  terms.reserve(base.size() * (base.size() + 1) / 2);
  for (auto s = base.begin(); s != base.end(); ++s) {
    for (auto t = s; t != base.end(); ++t)
      terms.push_back({s->column, t->column, (s == t ? 1 : 2) * s->value * t->value});
  }
  return terms;
}

Polynomial NlExpressions::power(Polynomial base, Polynomial exponent, LineNumber line) {
  const double degree = constant(std::move(exponent), line, "a variable in an exponent");
  if (degree == 0) return constant_polynomial(1);
  if (degree == 1) return base;
  if (degree == 2) return square(std::move(base), line);
  return constant_polynomial(
      std::pow(constant(std::move(base), line, "a variable to the power " + number_text(degree)), degree));
}

double NlExpressions::constant(Polynomial value, LineNumber line, const std::string& what) const {
  if (simplified_degree(value) > 0) refuse(line, what);
  return value.empty() ? 0 : value[0].value;
}

void NlExpressions::count_terms(std::uint64_t count) {
  terms_ += count;
  if (terms_ <= kMostExpandedTerms) return;
  lines_.fail("multiplying out the expressions takes more terms than the limit of " +
                  std::to_string(kMostExpandedTerms),
              ErrorKind::too_large);
}

void NlExpressions::refuse(LineNumber line, const std::string& what) const {
  lines_.fail_at(line, what + " is not supported: an NL file must be linear or quadratic");
}

}  // namespace innerpath::core
