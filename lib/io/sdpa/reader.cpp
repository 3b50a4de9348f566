#include "io/sdpa/reader.hpp"

#include "io/text/matrix_entries.hpp"
#include "io/text/problem_builder.hpp"
#include "io/text/size_limits.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

// A lambda, so that a search inlines it.
constexpr auto kIsSdpaSeparator = [](char c) {
  return is_blank(c) || c == ',' || c == '(' || c == ')' || c == '{' || c == '}' || c == '[' || c == ']';
};

/// A comment, or a label such as "= mDIM".
bool starts_sdpa_remark(char c) {
  return c == '"' || c == '*' || c == '=';
}

/// Takes the next word off a line; empty if none is left before a remark.
std::string_view take_sdpa_word(std::string_view& rest) {
  const auto* begin = std::find_if_not(rest.begin(), rest.end(), kIsSdpaSeparator);
  const auto* end =
      std::find_if(begin, rest.end(), [](char c) { return kIsSdpaSeparator(c) || starts_sdpa_remark(c); });
  rest = {end, rest.end()};
  return {begin, end};
}

/// Nothing is allocated for a declared size until the whole file has been read.
class SdpaReader {
 public:
  explicit SdpaReader(LineReader& lines) : lines_(lines), rest_(lines.line()) {}

  ProblemData read() && {
    const Index variables = read_count("the number of variables");
    const Index blocks = read_count("the number of blocks");
    read_list(blocks, "block size", [&](std::string_view word) { add_block(word); });
    const LineNumber sizes_line = lines_.number();
    read_list(variables, "cost", [&](std::string_view word) { costs_.push_back(finite_number(word)); });
    for (std::string_view word; !(word = next_word()).empty();) read_entry(word);
    lines_.warn_if_unended();
    if (static_cast<std::uint64_t>(diagonal_size_) > entries_.size() + kMostUnusedEntries) {
      lines_.fail_at(sizes_line,
                     "the diagonal blocks have " + std::to_string(diagonal_size_) +
                         " rows, but the file lists " + std::to_string(entries_.size()) +
                         " entries; the limit on unused rows is " + std::to_string(kMostUnusedEntries),
                     ErrorKind::too_large);
    }
    return build();
  }

 private:
  struct Block {
    bool is_diagonal;
    Index order;
    Index place;  // its first row if it is diagonal, and otherwise its number among the full blocks
  };

  /// From this line or a later one; empty at the end of the file.
  std::string_view next_word() {
    std::string_view word = take_sdpa_word(rest_);
    while (word.empty() && lines_.advance()) {
      rest_ = lines_.line();
      word = take_sdpa_word(rest_);
    }
    if (word.empty()) rest_ = {};
    return word;
  }

  std::int64_t whole_number(std::string_view word, std::string_view what) const {
    const std::optional<double> value = parse_number(word);
    if (!value || *value != std::trunc(*value))
      lines_.fail("expected " + std::string(what) + ", a whole number, but found " + in_quotes(word));
    if (std::abs(*value) > static_cast<double>(kMostNames)) {
      lines_.fail(in_quotes(word) + " is more than the limit of " + std::to_string(kMostNames),
                  ErrorKind::too_large);
    }
    return static_cast<std::int64_t>(*value);
  }

  double finite_number(std::string_view word) const {
    const std::optional<double> value = parse_number(word);
    if (!value) lines_.fail(not_a_number(word));
    if (!std::isfinite(*value)) lines_.fail("a coefficient is infinite");
    return *value;
  }

  /// The rest of its line is a remark.
  Index read_count(const std::string& what) {
    const std::string_view word = next_word();
    if (word.empty()) lines_.fail("expected " + what + " of an SDPA file, but the file ends");
    const std::int64_t count = whole_number(word, what + " of an SDPA file");
    if (count < 0) lines_.fail(what + " is negative");
    rest_ = {};
    return static_cast<Index>(count);
  }

  /// A list may run over several lines, and words may follow it.
  template <class Add>
  void read_list(Index count, const std::string& what, const Add& add) {
    const std::string expected = "expected " + std::to_string(count) + " " + what + (count == 1 ? "" : "s");
    LineNumber first_line = 0;
    for (Index k = 0; k < count; ++k) {
      const std::string_view word = next_word();
      if (word.empty()) lines_.fail(expected + ", but the file ends: it may be cut short");
      if (k == 0) first_line = lines_.number();
      add(word);
    }
    if (parse_number(take_sdpa_word(rest_))) {
      // A list that is too short takes its last numbers from the lines that follow it.
      if (lines_.number() > first_line)
        lines_.fail_at(first_line, expected + ", but no line from here ends with the last of them");
      lines_.warn(Doubt::further_set, expected + "; the numbers after that are left out");
    }
    rest_ = {};
  }

  void add_block(std::string_view word) {
    const auto size = static_cast<Index>(whole_number(word, "a block size"));
    if (size >= 0) {
      blocks_.push_back({false, size, full_.count()});
      return full_.declare(lines_, size);
    }
    blocks_.push_back({true, -size, diagonal_size_});
    diagonal_size_ -= size;
    if (static_cast<std::uint64_t>(diagonal_size_) <= kMostNames) return;
    lines_.fail("the diagonal blocks have more rows than the limit of " + std::to_string(kMostNames),
                ErrorKind::too_large);
  }

  Index number_between(std::string_view word, Index least, Index most, std::string_view what) const {
    Index value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size())
      value = static_cast<Index>(whole_number(word, "the number of a " + std::string(what)));
    if (value >= least && value <= most) return value;
    lines_.fail("there is no " + std::string(what) + " " + in_quotes(word) + ": they run from " +
                std::to_string(least) + " to " + std::to_string(most));
  }

  void read_entry(std::string_view first) {
    std::array<std::string_view, 5> words{first};
    for (std::size_t k = 1; k < words.size(); ++k) words[k] = take_sdpa_word(rest_);
    if (words.back().empty() || !take_sdpa_word(rest_).empty()) {
      lines_.fail("expected a matrix, a block, a row, a column and a value, but found " +
                  in_quotes(trimmed(lines_.line())));
    }
    const Index matrix = number_between(words[0], 0, length(costs_), "matrix");
    const Block& block = blocks_[number_between(words[1], 1, length(blocks_), "block") - 1];
    const Index i = number_between(words[2], 1, block.order, "row") - 1;
    const Index j = number_between(words[3], 1, block.order, "column") - 1;
    const double value = finite_number(words[4]);
    if (value == 0) return;
    if (entries_.size() >= kMostCoefficients) {
      lines_.fail("more coefficients than the limit of " + std::to_string(kMostCoefficients),
                  ErrorKind::too_large);
    }
    if (entries_.empty()) entries_line_ = lines_.number();
    if (block.is_diagonal) {
      if (i != j) lines_.fail("block " + std::string(words[1]) + " is diagonal, but this entry is not");
      return entries_.push_back({block.place + i, matrix, value});
    }
    const auto [place, packed] = full_.pack(lines_, block.place, i, j, value);
    entries_.push_back({diagonal_size_ + place, matrix, packed});
  }

  /// Column k is Fk.
  SparseMatrix summed() {
    SparseMatrix matrices = compress(diagonal_size_ + full_.size(), entries_);
    if (largest(matrices.value) == kInfinity)
      lines_.fail_at(entries_line_, "repeated entries sum to infinity");
    if (matrices.value.size() < entries_.size()) {
      lines_.warn_at(entries_line_, Doubt::repeated_coefficient,
                     "from here on an entry is listed more than once, or in both triangles; the values are "
                     "summed");
    }
    return matrices;
  }

  ProblemData build() {
    const auto [pattern, values] = summed();
    ProblemData problem(length(costs_), diagonal_size_ + full_.size());
    problem.cost = std::move(costs_);
    problem.linear = {};
    Vector offsets(problem.rows(), 0.0);
    for (Index row = 0; row < problem.rows(); ++row) {
      Index k = pattern.start[row];
      if (pattern.count(row) > 0 && pattern.index[k] == 0) offsets[row] = 0 - values[k++];
      for (; k < pattern.start[row + 1]; ++k) {
        problem.linear.pattern.index.push_back(pattern.index[k] - 1);
        problem.linear.value.push_back(values[k]);
      }
      problem.linear.pattern.close_row();
    }
    for (Index row = 0; row < diagonal_size_; ++row) {
      problem.row_lower[row] = as_bound(0 - offsets[row]);
      if (problem.row_lower[row] == kInfinity)
        lines_.fail_at(entries_line_, "a diagonal block is asked to reach an infinite value");
    }
    full_.add_cones(problem, true, View(offsets).subspan(diagonal_size_));
    return problem;
  }

  LineReader& lines_;
  std::string_view rest_;  // of the current line
  std::vector<Block> blocks_;
  PackedMatrices full_;
  Index diagonal_size_ = 0;
  Vector costs_;
  std::vector<Entry> entries_;  // by the problem's row and the number of the matrix
  LineNumber entries_line_ = 0;
};

}  // namespace

bool starts_sdpa(std::string_view word) {
  if (word.starts_with('"')) return true;
  std::string_view count = take_sdpa_word(word);
  if (count.starts_with('+')) count.remove_prefix(1);
  return !count.empty() && std::all_of(count.begin(), count.end(), is_digit);
}

ProblemData read_sdpa(LineReader& lines) {
  return SdpaReader(lines).read();
}

}  // namespace innerpath::core
