#include "io/text/line_reader.hpp"

#include <algorithm>
#include <cstring>

#include "io/text/size_limits.hpp"

namespace innerpath::core {

LineReader::LineReader(std::istream& stream, const std::string& name) : name_(name), source_(stream, name) {
  const std::string_view start = source_.next();
  decoder_ = WideDecoder(start);
  append(start);
}

bool LineReader::advance() {
  line_ = {};
  skip_line_feed();
  if (next_ == text_.size() && !refill()) return false;
  ++number_;
  const std::size_t end = find_line_end();
  if (text_[end] == '\0' && end < text_.size()) fail("a zero byte: this is not a text file");
  line_ = std::string_view(text_).substr(next_, end - next_);
  after_carriage_return_ = text_[end] == '\r';
  ends_within_word_ = end == text_.size() && !line_.empty() && line_.back() > ' ' &&
                      line_.find('#') == std::string_view::npos;
  next_ = std::min(end + 1, text_.size());
  if (!is_ascii(line_)) {
    normalised_ = normalised_line(line_);
    line_ = normalised_;
  }
  return true;
}

void LineReader::skip_rest() {
  line_ = {};
  next_ = text_.size();
  while (!source_.next().empty()) {
  }
}

void LineReader::skip_line_feed() {
  if (!after_carriage_return_ || (next_ == text_.size() && !refill())) return;
  if (text_[next_] == '\n') ++next_;
  after_carriage_return_ = false;
}

/// The place of the first line end or zero byte, or the end of the text if the file has no more.
std::size_t LineReader::find_line_end() {
  std::size_t size = 0;
  do {
    size += std::strcspn(&text_[next_ + size], "\r\n");
    if (size > kMostLineBytes) {
      fail("the line is longer than the limit of " + std::to_string(kMostLineBytes / kMebibyte) + " MiB",
           ErrorKind::too_large);
    }
  } while (next_ + size == text_.size() && refill());
  return next_ + size;
}

void LineReader::append(std::string_view bytes) {
  if (decoder_.is_needed()) {
    decoder_.append(bytes, text_);
  } else {
    text_ += bytes;
  }
}

bool LineReader::refill() {
  text_.erase(0, next_);
  next_ = 0;
  const std::size_t kept = text_.size();
  append(source_.next());
  return text_.size() > kept;
}

std::string LineReader::place(LineNumber line) const {
  return name_ + ": line " + std::to_string(line) + ": ";
}

void LineReader::fail(const std::string& cause, ErrorKind kind) const {
  throw Error(kind, place(number_) + cause);
}

void LineReader::fail_at(LineNumber line, const std::string& cause, ErrorKind kind) const {
  throw Error(kind, place(line) + cause);
}

void LineReader::fail_file(const std::string& cause) const {
  throw Error(ErrorKind::format, name_ + ": " + cause);
}

void LineReader::warn_if_unended() {
  if (ends_within_word_)
    warn(Doubt::unended_line, "the last line has no end, so its last number may be cut short");
}

std::vector<std::string> LineReader::warnings() const {
  std::vector<std::string> all = warnings_;
  if (source_.has_trailing_bytes()) all.push_back(name_ + ": the bytes after the gzip data are left out");
  return all;
}

void LineReader::warn_at(LineNumber line, Doubt doubt, const std::string& text) {
  if (!has_warned(doubt)) warnings_.push_back(place(line) + text);
  doubts_ |= bit(doubt);
}

}  // namespace innerpath::core
