#pragma once

#include <optional>
#include <unordered_map>

#include "io/text/records.hpp"
#include "linalg/sparse.hpp"

namespace innerpath::core {

/// Stands for the factor 1 in a term.
inline constexpr Index kNoFactor = -1;
/// A sum of terms value * x[row] * x[column], with row <= column. Terms may repeat.
using Polynomial = std::vector<Entry>;

/// Multiplies out the expressions of an NL file, which are in prefix form with a word to a line.
class NlExpressions {
 public:
  NlExpressions(const LineReader& lines, Records& records, Index variables)
      : lines_(lines), records_(records), variables_(variables) {}

  /// Reads one expression, from the next record. The result is sorted, and no term repeats.
  Polynomial read();
  /// Lets later expressions use `value` as the variable of this number.
  void define(Index number, Polynomial value);
  Polynomial variable(std::string_view number);

 private:
  struct Operation {
    int code;
    Index operands_left;
    std::optional<Polynomial> value;  // of the operands so far
    LineNumber line;
  };

  Operation open(std::string_view code);
  Polynomial leaf(std::string_view word);
  void apply(Operation& operation, Polynomial operand);
  Polynomial product(Polynomial a, Polynomial b, LineNumber line);
  Polynomial square(Polynomial base, LineNumber line);
  Polynomial power(Polynomial base, Polynomial exponent, LineNumber line);
  double constant(Polynomial value, LineNumber line, const std::string& what) const;
  void count_terms(std::uint64_t count);
  [[noreturn]] void refuse(LineNumber line, const std::string& what) const;

  const LineReader& lines_;
  Records& records_;
  Index variables_;
  std::unordered_map<Index, Polynomial> defined_;
  std::uint64_t terms_ = 0;
};

}  // namespace innerpath::core
