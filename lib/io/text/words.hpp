#pragma once

#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>

// Words and numbers, whatever the locale.
namespace innerpath::core {

/// Ctrl-Z counts, since DOS editors end a file with it.
inline bool is_blank(char c) {
  return c <= ' ' && (c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a');
}

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

inline bool is_control(char c) {
  return static_cast<unsigned char>(c) < ' ' || c == '\x7f';
}

std::string_view trimmed(std::string_view text);

/// The text up to the first blank that follows a word, less leading blanks.
std::string_view first_word(std::string_view text);

/// Whether `text` is `keyword` in either case.
bool spells(std::string_view text, std::string_view keyword);

/// In either case.
bool ends_in(std::string_view text, std::string_view suffix);

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> keywords);

/// Whether the word asks to maximise; nothing if it is no spelling of minimise or maximise.
std::optional<bool> parse_sense(std::string_view word);

/// For a message: in quotes, cut to a readable length, with control characters spelled out.
std::string in_quotes(std::string_view text);

/// Takes a sign, an E or D exponent, and "inf" or "infinity"; never NaN. Overflow gives an infinity.
std::optional<double> parse_number(std::string_view text);

/// The shortest text that reads back to the same value.
template <class Number>
std::string number_text(Number value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

/// Why parse_number refuses `text`.
std::string not_a_number(std::string_view text);

}  // namespace innerpath::core
