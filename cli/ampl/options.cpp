#include "options.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <iomanip>
#include <sstream>

namespace innerpath::cli {
namespace {

struct Keyword {
  std::string_view name;
  std::string_view flag;  // of `innerpath solve`, which takes the value
  std::string_view help;
};

constexpr std::array<Keyword, 17> kKeywords{{
    {"factorisation", "--factorisation", "auto, supernodal or cholmod"},
    {"max_cpu_time", "--time-limit", "the same as time_limit"},
    {"max_iter", "--max-iterations", "the same as max_iterations"},
    {"max_iterations", "--max-iterations", "most iterations"},
    {"max_wall_time", "--time-limit", "the same as time_limit"},
    {"method", "--method",
     "predictor-corrector (default), iri-imai, value-estimation, potential-reduction, path-following or "
     "target-following"},
    {"option_file_name", "", "a file of further options"},
    {"outlev", "", "1 prints the log; 0 (default) only the message"},
    {"presolve", "", "0 solves the problem as it stands"},
    {"print_level", "", "the same as outlev"},
    {"steps", "--steps", "long (default) or textbook"},
    {"threads", "--threads", "most threads (default: all available)"},
    {"time_limit", "--time-limit", "most seconds to solve for"},
    {"tol", "--tol-abs", "sets both tolerances"},
    {"tol_abs", "--tol-abs", "absolute tolerance (default 1e-8)"},
    {"tol_rel", "--tol-rel", "relative tolerance (default 1e-8)"},
    {"wantsol", "", "ignored: the .sol file is always written"},
}};

/// How the names of Ipopt's own options start.
constexpr std::array<std::string_view, 23> kOfIpopt{"acceptable_",
                                                    "bound_",
                                                    "compl_inf_tol",
                                                    "constr_",
                                                    "dual_inf_tol",
                                                    "expect_infeasible",
                                                    "file_print_level",
                                                    "halt_on_ampl_error",
                                                    "hessian_",
                                                    "honor_original_bounds",
                                                    "jac_",
                                                    "linear_",
                                                    "ma27_",
                                                    "ma57_",
                                                    "mehrotra_",
                                                    "mu_",
                                                    "mumps_",
                                                    "nlp_scaling_",
                                                    "obj_scaling_factor",
                                                    "output_file",
                                                    "print_",
                                                    "sb",
                                                    "warm_start_"};

using Settings = std::vector<std::pair<std::string, std::string>>;

/// Pairs as name=value or name value. A value may be quoted, and # starts a comment.
Settings settings_in(const std::string& text) {
  std::vector<std::string> words;
  constexpr const char* kGaps = " \t\r\n=";
  for (std::size_t at = 0; (at = text.find_first_not_of(kGaps, at)) != std::string::npos;) {
    const char first = text[at];
    const bool is_quoted = first == '"' || first == '\'';
    if (is_quoted) ++at;
    const std::size_t end = std::min(
        text.size(), is_quoted ? text.find(first, at) : text.find_first_of(first == '#' ? "\n" : kGaps, at));
    if (first != '#') words.push_back(text.substr(at, end - at));
    at = end + 1;
  }
  if (words.size() % 2 != 0) throw std::invalid_argument("the option '" + words.back() + "' has no value");
  Settings settings;
  for (std::size_t k = 0; k < words.size(); k += 2) settings.emplace_back(words[k], words[k + 1]);
  return settings;
}

/// With those of a file in its place.
Settings all_settings(const std::vector<std::string>& words) {
  const char* inherited = std::getenv("innerpath_options");  // NOLINT(concurrency-mt-unsafe)
  std::string text = inherited == nullptr ? "" : inherited;
  for (const std::string& word : words) text.append("\n").append(word);
  Settings settings;
  for (const auto& [name, value] : settings_in(text)) {
    if (name != "option_file_name") {
      settings.emplace_back(name, value);
      continue;
    }
    const std::ifstream file(value);
    if (!file) throw std::invalid_argument("cannot open the file of options " + value);
    std::ostringstream content;
    content << file.rdbuf();
    for (const auto& setting : settings_in(content.str())) settings.push_back(setting);
  }
  return settings;
}

bool is_on(const std::string& name, const std::string& value) {
  if (value.empty() || value.find_first_not_of("0123456789") != std::string::npos)
    throw std::invalid_argument(name + ": '" + value + "' is not a whole number");
  return value.find_first_not_of('0') != std::string::npos;
}

}  // namespace

AmplOptions read_ampl_options(const std::vector<std::string>& words) {
  AmplOptions options;
  const Settings settings = all_settings(words);
  std::vector<const char*> line{"innerpath", "solve", "-"};
  bool has_log = false;
  bool has_presolve = true;
  for (const auto& setting : settings) {
    const std::string& name = setting.first;
    const std::string& value = setting.second;
    const auto* known = std::find_if(kKeywords.begin(), kKeywords.end(),
                                     [&](const Keyword& each) { return each.name == name; });
    if (known == kKeywords.end()) {
      if (std::none_of(kOfIpopt.begin(), kOfIpopt.end(),
                       [&](std::string_view start) { return name.starts_with(start); }))
        throw std::invalid_argument("there is no option '" + name + "'; innerpath -= lists them");
      if (std::count(options.ignored.begin(), options.ignored.end(), name) == 0)
        options.ignored.push_back(name);
      continue;
    }
    if (!known->flag.empty()) line.insert(line.end(), {known->flag.data(), value.c_str()});
    if (name == "tol") line.insert(line.end(), {"--tol-rel", value.c_str()});
    if (name == "outlev" || name == "print_level") has_log = is_on(name, value);
    if (name == "presolve") has_presolve = is_on(name, value);
  }
  options.arguments =
      parse_arguments(static_cast<int>(line.size()), line.data(), false).value_or(Arguments());
  options.arguments.quiet = !has_log;
  options.arguments.options.presolve = has_presolve;
  return options;
}

void list_ampl_options(std::ostream& stream) {
  constexpr int kWidth = 18;
  for (const Keyword& keyword : kKeywords)
    stream << std::left << std::setw(kWidth) << keyword.name << keyword.help << '\n';
}

}  // namespace innerpath::cli
