#include "io/mps/fields.hpp"

#include <bit>
#include <cstring>

#include <algorithm>

#include "io/text/encoding.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

struct Card {
  std::size_t gap;  // blank columns before the field
  std::size_t width;
  bool is_number;
};

constexpr std::array<Card, 6> kLayout{
    {{1, 2, false}, {1, 8, false}, {2, 8, false}, {2, 12, true}, {3, 8, false}, {2, 12, true}}};
/// Between the last field and columns 73 to 80, which hold a card's serial number.
constexpr std::size_t kLastGap = 11;

/// Writers count columns in bytes or in characters.
enum class Unit { bytes, characters };

std::string_view take(std::string_view& rest, std::size_t columns, Unit unit) {
  std::size_t size = 0;
  for (; columns > 0 && size < rest.size(); --columns) {
    size += unit == Unit::bytes ? 1 : std::max<std::size_t>(utf8_length(rest.substr(size)), 1);
  }
  const std::string_view taken = rest.substr(0, size);
  rest.remove_prefix(size);
  return taken;
}

std::optional<Fields> split_columns(std::string_view rest, bool typed, Unit unit) {
  Fields fields;
  for (const Card& card : kLayout) {
    if (!trimmed(take(rest, card.gap, unit)).empty()) return {};
    // A number that ends the line may run past its field.
    const bool is_last_number = card.is_number && first_word(rest) == trimmed(rest) && !rest.starts_with(' ');
    const std::string_view field = trimmed(take(rest, is_last_number ? rest.size() : card.width, unit));
    if (field.empty()) continue;
    if (&card == kLayout.data() && !typed) return {};
    fields.push(field);
  }
  if (!trimmed(take(rest, kLastGap, unit)).empty()) return {};
  return fields;
}

/// Eight bytes at a time, up to the first that is a space or below, or to the last few.
const char* skip_graphic(const char* at, const char* end) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  for (std::uint64_t bytes = 0; std::endian::native == std::endian::little && end - at >= 8; at += 8) {
    std::memcpy(&bytes, at, sizeof bytes);
    const std::uint64_t low = (bytes - kOnes * '!') & ~bytes & kOnes * 0x80;  // a borrow marks each such byte
    if (low != 0) return at + std::countr_zero(low) / 8;
  }
  return at;
}

Fields split_tabs(std::string_view rest, bool typed) {
  Fields fields;
  rest = trimmed(rest);
  while (!rest.empty() && fields.size() < Fields::kMost) {
    const bool is_type = typed && fields.size() == 0;
    const std::string_view field = is_type ? first_word(rest) : rest.substr(0, rest.find('\t'));
    fields.push(trimmed(field));
    rest = trimmed(rest.substr(field.size()));
  }
  return fields;
}

}  // namespace

void Fields::drop_comment(std::size_t first, const NameTable& names) {
  for (std::size_t k = first; k < size_; ++k) {
    // Names such as *OBJ* are common, so before a number a star is more likely a misspelt name.
    const bool is_marked =
        text_[k].starts_with('$') || (text_[k].starts_with('*') && !parse_number((*this)[k + 1]));
    if (is_marked && !names.contains(text_[k])) size_ = k;
  }
}

Fields split_free(std::string_view line) {
  Fields fields;
  const auto* at = line.begin();
  while (fields.size() < Fields::kMost) {
    while (at != line.end() && is_blank(*at)) ++at;
    const auto* begin = at;
    at = skip_graphic(at, line.end());
    while (at != line.end() && !is_blank(*at)) ++at;
    if (at == begin) break;
    fields.push({begin, at});
  }
  return fields;
}

std::optional<Fields> split_fixed(std::string_view line, bool typed) {
  if (line.substr(0, line.find_last_not_of(" \t")).find('\t') != std::string_view::npos) {
    return split_tabs(line, typed);
  }
  const std::optional<Fields> fields = split_columns(line, typed, Unit::characters);
  return fields ? fields : split_columns(line, typed, Unit::bytes);
}

}  // namespace innerpath::core
