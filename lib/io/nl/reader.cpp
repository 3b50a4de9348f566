#include "io/nl/reader.hpp"

#include "io/nl/expression.hpp"
#include "io/text/problem_builder.hpp"
#include "io/text/size_limits.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

/// What the first ten lines declare.
struct NlHeader {
  NlHeader(const LineReader& lines, Records& records) {
    if (records[0].starts_with('b'))
      lines.fail("this NL file is binary; only the text form, which starts with g, is read");
    const auto next = [&](std::size_t least) {
      if (!records.advance()) lines.fail("the file ends in its header: it may be cut short");
      if (records.size() < least)
        lines.fail("expected " + std::to_string(least) + " counts in this line of the header");
    };
    const auto count = [&](std::size_t field, std::uint64_t most = kMostNames) {
      return records.count(records[field], most);
    };
    next(3);
    variables = count(0);
    rows = count(1);
    objectives = count(2);
    if (objectives > 1) lines.fail("multiple objectives are not supported");
    for (int line = 3; line <= 7; ++line) next(2);
    for (std::size_t field = 0; field < records.size(); ++field) {
      if (count(field) > 0) lines.fail("integer variables are not supported");
    }
    next(2);
    linear_terms = std::int64_t{count(0, kMostCoefficients)} + count(1);
    for (int line = 9; line <= 10; ++line) next(2);
  }

  Index variables;
  Index rows;
  Index objectives;
  std::int64_t linear_terms;
};

/// Nothing is allocated for a declared size until the file has had a line for each variable and row.
class NlReader {
 public:
  explicit NlReader(LineReader& lines)
      : lines_(lines),
        records_(lines),
        header_(lines, records_),
        expressions_(lines, records_, header_.variables) {}

  ProblemData read() && {
    while (records_.advance()) read_segment();
    if (length(bounds_.lower) != header_.variables || length(row_bounds_.lower) != header_.rows ||
        bodies_ != header_.rows + header_.objectives || linear_terms_ != header_.linear_terms) {
      lines_.fail("the file does not hold what its header declares: it may be cut short");
    }
    lines_.warn_if_unended();
    return build();
  }

 private:
  struct Part {
    Index owner;
    LineNumber line;
    Polynomial terms;
  };

  void read_segment() {
    const std::string_view number = records_[0].substr(1);
    switch (records_[0].front()) {
      case 'C':
        return read_body(records_.index(number, header_.rows, "row"));
      case 'O':
        records_.index(number, header_.objectives, "objective");
        maximise_ = records_.count(records_[1], 1) == 1;
        return read_body(kObjective);
      case 'J':
        return read_linear_part(records_.index(number, header_.rows, "row"));
      case 'G':
        records_.index(number, header_.objectives, "objective");
        return read_linear_part(kObjective);
      case 'V':
        return read_definition(records_.count(number, kMostNames));
      case 'r':
        return read_bounds(row_bounds_, header_.rows);
      case 'b':
        return read_bounds(bounds_, header_.variables);
      case 'S':  // suffixes, which but for these are hints
        if (is_one_of(records_[2], {"sosno", "sos"}))
          lines_.fail(std::string(kSosConstraints) + " are not supported");
        return skip(records_[1], 2);
      case 'x':  // a start
      case 'd':
        return skip(number, 2);
      case 'k':  // the lengths of the columns, summed or each by itself
      case 'K':
        return skip(number, 1);
      case 'F':
        lines_.fail("imported functions are not supported");
      case 'L':
        lines_.fail("logical constraints are not supported");
      default:
        lines_.fail("expected the start of a segment, but found " + in_quotes(records_[0]));
    }
  }

  void skip(std::string_view count, std::size_t fields) {
    for (Index k = records_.count(count, kMostNames); k > 0; --k)
      records_.expect(fields, "a further line of the segment");
  }

  void read_body(Index owner) {
    ++bodies_;
    parts_.push_back({owner, lines_.number(), expressions_.read()});
  }

  /// Zeros only mark the places of the nonlinear part's gradient.
  Polynomial read_linear_terms(Index count) {
    Polynomial terms;
    for (; count > 0; --count) {
      records_.expect(2, "a variable and a coefficient");
      const double coefficient = records_.finite_number(1);
      for (const auto& [i, j, value] : expressions_.variable(records_[0])) {
        if (coefficient != 0) terms.push_back({i, j, coefficient * value});
      }
    }
    return terms;
  }

  void read_linear_part(Index owner) {
    const Index count = records_.count(records_[1], kMostNames);
    linear_terms_ += count;
    parts_.push_back({owner, lines_.number(), read_linear_terms(count)});
  }

  void read_definition(Index number) {
    Polynomial terms = read_linear_terms(records_.count(records_[1], kMostNames));
    const Polynomial rest = expressions_.read();
    terms.insert(terms.end(), rest.begin(), rest.end());
    expressions_.define(number, std::move(terms));
  }

  /// A type, then its bounds: 0 both, 1 the upper, 2 the lower, 3 neither, 4 one value for both.
  void read_bounds(Limits& limits, Index count) {
    constexpr std::array<std::size_t, 5> kFields{3, 2, 2, 1, 2};
    for (; count > 0; --count) {
      if (!records_.advance()) lines_.fail("expected bounds, but the file ends: it may be cut short");
      if (records_[0] == "5") lines_.fail("complementarity constraints are not supported");
      const Index type = records_.index(records_[0], length(kFields), "type of bound");
      if (records_.size() != kFields[type])
        lines_.fail("this type of bound takes " + std::to_string(kFields[type] - 1) + " numbers");
      limits.lower.push_back(type == 1 || type == 3 ? -kInfinity : as_bound(records_.number(1)));
      limits.upper.push_back(type == 2 || type == 3 ? kInfinity
                                                    : as_bound(records_.number(records_.size() - 1)));
      if (limits.lower.back() == kInfinity || limits.upper.back() == -kInfinity)
        lines_.fail("this bound asks for an infinite value");
    }
  }

  ProblemData build() {
    ProblemBuilder builder(lines_);
    builder.set_maximise(maximise_);
    for (Index j = 0; j < header_.variables; ++j) {
      builder.variable(std::to_string(j).insert(0, 1, 'v'));
      builder.set_lower(j, bounds_.lower[j]);
      builder.set_upper(j, bounds_.upper[j]);
    }
    for (Index i = 0; i < header_.rows; ++i) builder.add_row(std::to_string(i).insert(0, 1, 'C'));
    Vector constants(header_.rows + 1, 0.0);  // the objective's is first
    for (const auto& [owner, line, terms] : parts_) {
      for (const auto& [i, j, value] : terms) {
        if (!std::isfinite(value)) lines_.fail_at(line, "a coefficient of this expression is not finite");
        if (j == kNoFactor) {
          constants[owner - kObjective] += value;
        } else if (i == kNoFactor) {
          builder.add_linear(owner, j, value);
        } else {
          builder.add_quadratic(owner, i, j, i == j ? 2 * value : value);
        }
      }
    }
    builder.set_constant(constants[0]);
    for (Index i = 0; i < header_.rows; ++i) {
      builder.set_row_bounds(i, row_bounds_.lower[i] - constants[i + 1],
                             row_bounds_.upper[i] - constants[i + 1]);
    }
    return std::move(builder).finish();
  }

  LineReader& lines_;
  Records records_;
  NlHeader header_;
  NlExpressions expressions_;
  std::vector<Part> parts_;
  Limits bounds_;
  Limits row_bounds_;
  bool maximise_ = false;
  std::int64_t bodies_ = 0;
  std::int64_t linear_terms_ = 0;
};

}  // namespace

bool starts_nl(std::string_view word) {
  return (word.starts_with('g') || word.starts_with('b')) &&
         std::all_of(word.begin() + 1, word.end(), is_digit);
}

ProblemData read_nl(LineReader& lines) {
  return NlReader(lines).read();
}

}  // namespace innerpath::core
