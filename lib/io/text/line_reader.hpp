#pragma once

#include <vector>

#include "io/text/byte_source.hpp"
#include "io/text/encoding.hpp"
#include "linalg/error.hpp"

namespace innerpath::core {

using LineNumber = std::int64_t;

/// What a reader accepts although it may not be what was meant. Each is reported once, at its first line.
enum class Doubt {
  asymmetric_matrix,
  asymmetric_row,
  both_triangles,
  constant_or_name,
  digit_name,
  further_bound_set,
  further_set,
  negative_upper_bound,
  repeated_coefficient,
  section_after_end,
  sense,
  text_after_end,
  undeclared_variable,
  unended_line,
  unhalved_objective,
};

/// The lines of a file in UTF-8, whatever its compression, encoding and line ends; and messages about them.
class LineReader {
 public:
  LineReader(std::istream& stream, const std::string& name);

  /// Moves to the next line; false at the end of the file.
  bool advance();
  /// Reads to the end unseen, where gzip checks its sum.
  void skip_rest();
  /// Valid until the next advance.
  std::string_view line() const { return line_; }
  LineNumber number() const { return number_; }

  [[noreturn]] void fail(const std::string& cause, ErrorKind kind = ErrorKind::format) const;
  [[noreturn]] void fail_at(LineNumber line, const std::string& cause,
                            ErrorKind kind = ErrorKind::format) const;
  /// For a fault of the whole file.
  [[noreturn]] void fail_file(const std::string& cause) const;

  bool has_warned(Doubt doubt) const { return (doubts_ & bit(doubt)) != 0; }
  void warn(Doubt doubt, const std::string& text) { warn_at(number_, doubt, text); }
  void warn_at(LineNumber line, Doubt doubt, const std::string& text);
  /// For a format without an end mark, once all is read: a last line without an end may have lost digits.
  void warn_if_unended();
  std::vector<std::string> warnings() const;

 private:
  static unsigned bit(Doubt doubt) { return 1U << static_cast<unsigned>(doubt); }
  std::string place(LineNumber line) const;
  void append(std::string_view bytes);
  bool refill();
  std::size_t find_line_end();
  void skip_line_feed();

  std::string name_;
  ByteSource source_;
  WideDecoder decoder_{""};
  std::string text_;
  std::size_t next_ = 0;  // where the next line starts in text_
  bool after_carriage_return_ = false;
  bool ends_within_word_ = false;  // the last line, with no line end or comment after it
  std::string normalised_;
  std::string_view line_;
  LineNumber number_ = 0;
  unsigned doubts_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace innerpath::core
