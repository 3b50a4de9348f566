#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <random>

#include "io/text/size_limits.hpp"
#include "io/write.hpp"
#include "reading.hpp"

using namespace innerpath::core;

namespace {

const char* const kMps =
    "NAME é\nROWS\n N obj\n G côté€\nCOLUMNS\n x obj 1.5 côté€ 2\nRHS\n r côté€ 3\nENDATA\n";
const char* const kLp = "\\Problem name: é\nmin\n 1.5 x\nst\n côté€: 2 x >= 3\nend\n";

class ScratchFile {
 public:
  explicit ScratchFile(const std::string& name)
      : path_(std::filesystem::temp_directory_path() / ("innerpath-" + std::to_string(getpid()) + name)) {}
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { unlink(path_.c_str()); }

  const std::string& path() const { return path_; }
  std::string bytes() const {
    std::ostringstream all;
    all << std::ifstream(path_, std::ios::binary).rdbuf();
    return all.str();
  }

 private:
  std::string path_;
};

std::string gzipped(const std::string& text) {
  const ScratchFile file(".gz");
  gzFile stream = gzopen(file.path().c_str(), "wb");
  gzfwrite(text.data(), 1, text.size(), stream);
  gzclose(stream);
  return file.bytes();
}

template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t k = 0; k < sizeof(Unit); ++k) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - k : k)));
    }
  }
  return bytes;
}

struct DecimalComma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
};

ProblemData random_problem(unsigned seed) {
  constexpr Index kSize = 12;
  std::mt19937 random(seed);
  const auto number = [&] {
    return std::ldexp(std::normal_distribution()(random), static_cast<int>(random() % 80) - 40);
  };
  const auto index = [&] { return static_cast<Index>(random() % kSize); };
  const auto bound = [&](double& lower, double& upper) {
    std::tie(lower, upper) = std::minmax({number(), number()});
    if (random() % 4 == 0) lower = -kInfinity;
    if (random() % 4 == 0) upper = kInfinity;
    if (random() % 8 == 0) lower = upper = number();
  };
  ProblemData problem(kSize, kSize);
  problem.maximise = seed % 2 == 0;
  problem.constant = number();
  std::vector<Entry> entries;
  for (Index k = 0; k < kSize; ++k) {
    problem.cost[index()] = number();
    bound(problem.lower[k], problem.upper[k]);
    bound(problem.row_lower[k], problem.row_upper[k]);
    entries.push_back({index(), index(), k == 0 ? 0 : number()});
    for (Quadratic* quadratic : {&problem.objective_quadratic, &problem.row_quadratic[index()]}) {
      const auto [i, j] = std::minmax({index(), index()});
      quadratic->push_back({i, j, number()});
      sort_and_merge(*quadratic);
    }
  }
  problem.linear = compress(kSize, entries);
  return problem;
}

Strings names_after_writing(const Strings& names) {
  ProblemData problem(length(names), length(names));
  problem.variable_names = problem.row_names = names;
  const ProblemData back = read_text(mps_text(problem));
  CHECK(same_numbers(problem, back));
  return back.variable_names;
}

}  // namespace

TEST_CASE("files: line ends, encodings and gzip change nothing") {
  const ProblemData plain = read_text(kMps);
  CHECK(plain.row_names == Strings{"côté€"});
  for (const std::string text : {kMps, kLp}) {
    const std::string windows = replaced(replaced(replaced(text, "é", "\xe9"), "ô", "\xf4"), "€", "\x80");
    for (const std::string& saved :
         {text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), "\xef\xbb\xbf" + text,
          "\n \n" + text + "\x1a", replaced(text, " 2", "\u00a02"), windows, gzipped(text),
          gzipped(text.substr(0, 20)) + gzipped(text.substr(20))}) {
      CAPTURE(saved);
      CHECK(same_problem(plain, read_text(saved)));
    }
  }
}

TEST_CASE("files: UTF-16 and UTF-32 are read, with or without a byte-order mark") {
  for (const bool big_endian : {false, true}) {
    for (const std::size_t skip : {0, 1}) {
      for (const std::string& bytes :
           {bytes_of(std::u16string(u"\ufeffmin é + 𝑥\r\nend").substr(skip), big_endian),
            bytes_of(std::u32string(U"\ufeffmin é + 𝑥\r\nend").substr(skip), big_endian)}) {
        CHECK(read_text(bytes).variable_names == Strings{"é", "𝑥"});
      }
    }
  }
}

TEST_CASE("files: lines are counted rightly across the pieces in which a file is read") {
  constexpr int kLines = 100'000;
  for (const char* end : {"\n", "\r\n", "\r"}) {
    std::string text;
    for (int line = 0; line < kLines; ++line) text.append("*").append(end);
    check_refusal(text + "nonsense", "line 100001: not MPS, LP, CBF, NL or SDPA");
  }
}

TEST_CASE("files: the locale changes no number") {
  const std::locale before = std::locale::global(std::locale(std::locale(), new DecimalComma));
  const ProblemData problem = read_text(kMps);
  const std::string written = mps_text(problem);
  std::locale::global(before);
  CHECK(problem.cost == Vector{1.5});
  CHECK(written.find(" 1.5\n") != std::string::npos);
}

TEST_CASE("files: what is no problem file is refused for what it is") {
  check_refusal("", "the file is empty");
  check_refusal(std::string(100, '\0'), "not a text file");
  check_refusal("BZh91AY", "bzip2");
  check_refusal("$offlisting\n$offdigit\n", "line 1: this looks like a GAMS model");
  check_refusal("OPTIONS {\n", "a BARON model");
  check_refusal(R"({"parameters": {}})", "JSON");
  std::string packed = gzipped(kLp);
  check_refusal(packed.substr(0, packed.size() - 1), "gzip data is cut short");
  ++packed[packed.size() - 6];
  check_refusal(packed, "gzip data is damaged");
  CHECK_THROWS_WITH(read_problem("/no/such.mps"),
                    "/no/such.mps: cannot open the file: No such file or directory");
  CHECK_THROWS_WITH(read_problem("/"), "/: this is a folder");
}

TEST_CASE("files: bytes after the gzip data are left out, with a warning unless they are padding") {
  for (const std::string text : {kMps, kLp}) {
    for (const std::string rest : {"\n", "\x1f", "signed by someone"}) {
      CHECK(same_problem(read_text(text), read_with_warning(gzipped(text) + rest, "after the gzip data")));
    }
    Strings warnings;
    read_text(gzipped(text) + std::string(512, '\0'), &warnings);
    CHECK(warnings.empty());
  }
}

TEST_CASE("files: a gzip bomb and an endless name meet their limits") {
  const std::string member = gzipped(std::string(kMebibyte, ' '));
  std::string bomb;
  for (int k = 0; k < 2000; ++k) bomb += member;
  check_refusal(bomb, "expands past the limit", ErrorKind::too_large);
  check_refusal("min " + std::string(kMostNameBytes + 1, 'x'), "x...' is longer than", ErrorKind::too_large);
}

TEST_CASE("files: a message spells out control characters") {
  check_refusal("ROWS\nCOLUMNS\n x \x1b[2J\u009b 1\n", R"(unknown row '\x1b[2J\x9b')");
}

TEST_CASE("writer: random problems come back exactly") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    const ProblemData problem = random_problem(seed);
    CHECK(same_numbers(problem, read_text(mps_text(problem))));
  }
}

TEST_CASE("writer: bounds that no double range joins, or that cross, come back exactly") {
  ProblemData problem(1, 2);
  problem.row_lower = {-1, -9e19};
  problem.row_upper = {1 + kEpsilon, 9e19};
  problem.lower = {0};
  problem.upper = {-1};
  CHECK(same_numbers(problem, read_text(mps_text(problem))));
}

TEST_CASE("writer: ranges of every size and sign come back exactly") {
  constexpr Index kRows = 3000;
  std::mt19937 random(1);
  const auto number = [&](unsigned exponents) {
    return std::ldexp(std::normal_distribution()(random), 60 - static_cast<int>(random() % exponents));
  };
  ProblemData problem(0, kRows);
  for (Index row = 0; row < kRows; ++row) {
    const unsigned exponents = row % 3 == 0 ? 1100 : row % 3 == 1 ? 70 : 3;
    std::tie(problem.row_lower[row], problem.row_upper[row]) =
        std::minmax({number(exponents), number(exponents)});
  }
  CHECK(same_numbers(problem, read_text(mps_text(problem))));
}

TEST_CASE("writer: names are kept where MPS can hold them, and mended where not") {
  CHECK(names_after_writing({"obj", "RHS", "größe[1]"}) == Strings{"obj", "RHS", "größe[1]"});
  CHECK(names_after_writing({"A B", "A  B 1", "C"}) == Strings{"A B", "A  B 1", "C"});
  CHECK(names_after_writing({"a long name", "a_long_name"}) == Strings{"a_long_name_1", "a_long_name"});
  CHECK(names_after_writing({"", "x0", "x0", "a\nb", "$c"}) == Strings{"x0_1", "x0", "x0_2", "a_b", "_c"});
}

TEST_CASE("writer: the path's ending chooses the format and gzip") {
  const ProblemData problem = read_text(kLp);
  for (const std::string name : {".mps", ".mps.gz", ".CBF", ".cbf.gz"}) {
    const ScratchFile file(name);
    write_problem(problem, file.path());
    CHECK(file.bytes().starts_with(name == ".mps" ? "NAME" : name == ".CBF" ? "VER" : "\x1f\x8b"));
    const ProblemData back = read_problem(file.path());
    CHECK(same_numbers(problem, back));
    CHECK((back.row_names == problem.row_names) == name.starts_with(".mps"));
  }
}

TEST_CASE("writer: a write that fails halfway leaves the earlier file, and no other") {
  namespace fs = std::filesystem;
  const ScratchFile folder("-folder");
  fs::create_directory(folder.path());
  const ScratchFile file("-folder/model.mps");
  const ScratchFile link("-link");
  fs::create_symlink(file.path(), link.path());
  write_problem(read_text(kLp), link.path());
  fs::permissions(file.path(), static_cast<fs::perms>(0664));
  const std::string before = file.bytes();

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{1000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  std::string message;
  setrlimit(RLIMIT_FSIZE, &small);
  try {
    write_problem(ProblemData(500, 0), link.path());
  } catch (const Error& error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  CHECK(message == link.path() + ": cannot write the file: File too large");
  CHECK(file.bytes() == before);

  write_problem(ProblemData(500, 0), link.path());
  CHECK(read_problem(file.path()).variables() == 500);
  CHECK(fs::status(file.path()).permissions() == static_cast<fs::perms>(0664));
  CHECK(fs::remove_all(folder.path()) == 2);
}

TEST_CASE("writer: a refusal leaves the file as it was, and a failed write is reported") {
  const ScratchFile file(".mps");
  ProblemData problem(1, 1);
  write_mps(problem, file.path());
  const std::string before = file.bytes();
  CHECK_THROWS_WITH(write_mps(problem, "/dev/full"),
                    "/dev/full: cannot write the file: No space left on device");
  problem.row_lower = {1};
  problem.row_upper = {0};
  CHECK_THROWS_WITH(write_mps(problem, file.path()),
                    "MPS cannot hold row 0: its lower bound exceeds its upper bound");
  problem = ProblemData(1, 1);
  problem.separable.emplace_back();
  CHECK_THROWS_WITH(write_mps(problem, file.path()), "MPS cannot hold separable terms or callback functions");
  CHECK(file.bytes() == before);
}
