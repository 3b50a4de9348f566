#include "io/read.hpp"

#include <cerrno>
#include <filesystem>
#include <fstream>

#include "io/cbf/reader.hpp"
#include "io/lp/reader.hpp"
#include "io/mps/reader.hpp"
#include "io/mps/sections.hpp"
#include "io/nl/reader.hpp"
#include "io/sdpa/reader.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

constexpr std::string_view kCommentMarks = "*$#";

/// The other things that Pyomo and PuLP write, by the word that they start with.
void refuse_modelling_languages(const LineReader& lines, std::string_view word) {
  const char* language = nullptr;
  if (is_one_of(word, {"$offlisting", "$offdigit"})) language = "a GAMS model";
  if (word == "OPTIONS") language = "a BARON model";
  if (word.starts_with('{')) language = "JSON";
  if (language == nullptr) return;
  lines.fail(std::string("this looks like ") + language +
             ", which is not read: write the model as LP, MPS or NL");
}

/// The first line that is neither blank nor a comment tells the format.
ProblemData read_any_format(LineReader& lines) {
  LineNumber sense_comment = 0;
  while (lines.advance()) {
    if (is_comment_to_maximise(lines.line())) sense_comment = lines.number();
    const std::string_view word = first_word(lines.line());
    refuse_modelling_languages(lines, word);
    if (word.empty() || kCommentMarks.find(word.front()) != std::string_view::npos) continue;
    if (find_header(word) != nullptr) return read_mps(lines, sense_comment);
    if (starts_lp(word)) return read_lp(lines);
    if (spells(word, "ver")) return read_cbf(lines);
    if (starts_nl(word)) return read_nl(lines);
    if (starts_sdpa(word)) return read_sdpa(lines);
    lines.fail(
        "not MPS, LP, CBF, NL or SDPA: expected NAME, ROWS, Minimize, Maximize, VER, g3 or a count, but "
        "found " +
        in_quotes(word));
  }
  lines.fail_file("the file is empty");
}

}  // namespace

ProblemData read_problem(std::istream& stream, const std::string& name, std::vector<std::string>* warnings) {
  LineReader lines(stream, name);
  ProblemData problem = read_any_format(lines);
  if (warnings != nullptr) *warnings = lines.warnings();
  return problem;
}

ProblemData read_problem(const std::string& path, std::vector<std::string>* warnings) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw Error(ErrorKind::file, path + ": this is a folder");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    throw Error(ErrorKind::file, path + ": cannot open the file: " + std::generic_category().message(errno));
  }
  return read_problem(stream, path, warnings);
}

}  // namespace innerpath::core
