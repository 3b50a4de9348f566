#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <cerrno>
#include <charconv>
#include <cstdlib>

#include "innerpath/innerpath.hpp"

namespace innerpath::cli {
namespace {

template <class Choice>
using Choices = std::vector<std::pair<std::string, Choice>>;

template <class Choice>
Choices<Choice> all_choices() {
  Choices<Choice> all;
  for (int k = 0; !name_of(static_cast<Choice>(k)).empty(); ++k) {
    all.emplace_back(name_of(static_cast<Choice>(k)), static_cast<Choice>(k));
  }
  return all;
}

template <class Choice>
void add_choice(CLI::App& app, const std::string& flag, Choice& target, const std::string& help) {
  const Choices<Choice> choices = all_choices<Choice>();
  std::string listed;
  for (const auto& [name, choice] : choices) {
    listed += (listed.empty() ? "" : ", ") + name + (choice == target ? " (default)" : "");
  }
  const auto choose = [=, &target](const std::string& word) {
    const auto found =
        std::find_if(choices.begin(), choices.end(), [&](const auto& c) { return c.first == word; });
    if (found == choices.end()) throw CLI::ValidationError(flag, "'" + word + "' is not one of " + listed);
    target = found->second;
  };
  app.add_option_function<std::string>(flag, choose, help + ": " + listed)->type_name("NAME");
}

bool parse_whole_word(const std::string& word, int& value) {
  const char* end = word.data() + word.size();
  const auto parsed = std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  return parsed.ec == std::errc() && parsed.ptr == end;
}

/// libc++ has no from_chars for this. The command never leaves the C locale.
bool parse_whole_word(const std::string& word, double& value) {
  char* end = nullptr;
  errno = 0;
  value = std::strtod(word.c_str(), &end);
  return errno == 0 && !word.empty() && *end == '\0';
}

/// CLI11's own conversion would take an empty word for 0, and 010 for 8. The library checks the range.
template <class Number>
void add_number_function(CLI::App& app, const std::string& flag, const std::string& letter,
                         const std::function<void(Number)>& set, const std::string& help) {
  const auto convert = [flag, set](const std::string& word) {
    Number value{};
    if (!parse_whole_word(word, value)) {
      const char* kind = std::is_integral_v<Number> ? "a whole number below 2^31" : "a number";
      throw CLI::ValidationError(flag, "'" + word + "' is not " + kind);
    }
    set(value);
  };
  app.add_option_function<std::string>(flag, convert, help)->type_name(letter);
}

template <class Number, class Target>
void add_number(CLI::App& app, const std::string& flag, const std::string& letter, Target& target,
                const std::string& help) {
  add_number_function<Number>(
      app, flag, letter, [&target](Number value) { target = value; }, help);
}

void add_solver_options(CLI::App& solve, Options& options) {
  add_choice(solve, "--steps", options.steps, "The step rules");
  add_number<double>(solve, "--tol-abs", "E", options.tol_abs, "Absolute tolerance (default 1e-8)");
  add_number<double>(solve, "--tol-rel", "E", options.tol_rel, "Relative tolerance (default 1e-8)");
  add_number<double>(solve, "--time-limit", "S", options.time_limit, "Most seconds to solve for");
  add_number<int>(solve, "--max-iterations", "N", options.max_iterations, "Most iterations");
  add_number<int>(solve, "--threads", "N", options.threads, "Most threads (default: all available)");
  solve.add_flag_callback(
      "--no-presolve", [&] { options.presolve = false; }, "Solve the problem as it stands");
}

/// A name may itself hold an equals sign.
Movable movable_of(const std::string& word) {
  const std::size_t sign = word.rfind('=');
  double weight = 1;
  if (sign == std::string::npos || !parse_whole_word(word.substr(sign + 1), weight)) return {word};
  if (!(weight > 0)) throw CLI::ValidationError("--relax", "the weight in '" + word + "' must be positive");
  return {word.substr(0, sign), weight};
}

void add_infeasibility_options(CLI::App& solve, Arguments& arguments) {
  solve.option_defaults()->group("If the problem is infeasible");
  solve.add_flag("--conflict", arguments.conflict, "Name a few limits that cannot hold together");
  const auto set_model = [&](const std::string& path) {
    arguments.conflict = true;
    arguments.conflict_model = path;
  };
  solve
      .add_option_function<std::string>("--conflict-model", set_model,
                                        "The same, and write them as MPS, CBF or SDPA")
      ->type_name("PATH");
  const auto add_movable = [&](const std::vector<std::string>& words) {
    for (const std::string& word : words) arguments.movable.push_back(movable_of(word));
  };
  solve
      .add_option_function<std::vector<std::string>>(
          "--relax", add_movable,
          "Find the least change of these limits that repairs it: rows, bounds, a name, or the start of "
          "names and *; may repeat")
      ->type_name("WHAT[=WEIGHT]")
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_method_options(CLI::App& solve, Options& options) {
  solve.option_defaults()->group("Options of particular methods");
  add_number<double>(solve, "--optimal-value", "V", options.optimal_value, "The optimal objective, if known");
  add_number<double>(solve, "--lower-bound", "V", options.lower_bound,
                     "A value that the optimum cannot pass");
  add_number<double>(solve, "--harmonic-constant", "K", options.harmonic_constant,
                     "Textbook iri-imai, potential-reduction: the bound on the ratio of Hessians");
  solve.add_flag("--fixed-step", options.fixed_step,
                 "Textbook iri-imai: the proof's step, with no line search");
  solve.add_flag("--smoothing", options.smoothing, "value-estimation: the smoothed variants VEA and VEAL");
  solve.add_flag("--frozen-hessians", options.frozen_hessians,
                 "Textbook potential-reduction: keep the starting Hessians");
}

void add_parameters(CLI::App& solve, std::map<Parameter, double>& parameters) {
  solve.option_defaults()->group("The papers' parameters, each checked against its theorem's range");
  const auto add = [&](Parameter parameter, const std::string& help) {
    const auto set = [&parameters, parameter](double value) { parameters[parameter] = value; };
    add_number_function<double>(solve, std::string("--").append(name_of(parameter)), "V", set, help);
  };
  add(Parameter::l, "iri-imai: the exponent of the barrier");
  add(Parameter::h, "value-estimation: the extra weight on the objective");
  add(Parameter::q, "potential-reduction: the weight on the gap");
  add(Parameter::theta, "path-following: the radius of the neighbourhood; target-following: the cut");
  add(Parameter::delta, "path-following: sets the cut of the barrier");
  add(Parameter::smoothing_constant, "value-estimation: the constant of the smoothing");
  solve.add_flag_callback(
      "--printed-rule", [&] { parameters[Parameter::printed_rule] = 1; },
      "Textbook value-estimation: the paper's Step 3 as printed");
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& help, Command command,
                      Arguments& arguments) {
  CLI::App& added = *app.add_subcommand(name, help);
  added.callback([&arguments, command] { arguments.command = command; });
  added
      .add_option("FILE", arguments.input,
                  "An MPS, QPS, LP, CBF, NL or SDPA file, plain or gzip; - is standard input")
      ->required()
      ->type_name("");
  return added;
}

void describe_commands(CLI::App& app, Arguments& arguments) {
  const auto set_output = [&](const std::string& path) { arguments.output = path; };
  app.set_version_flag("--version", std::string("innerpath ").append(version()));
  app.footer(
      "For AMPL, Pyomo and JuMP: innerpath STUB -AMPL [name=value ...]; innerpath -= lists those options.");
  app.require_subcommand(0, 1);
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);

  CLI::App& solve = add_command(app, "solve", "Solve a problem", Command::solve, arguments);
  solve
      .add_option_function<std::string>("-o,--output", set_output,
                                        "Write the result as JSON; - is standard output")
      ->type_name("PATH");
  solve.add_flag("-q,--quiet", arguments.quiet, "Print no log or summary");
  add_choice(solve, "--method", arguments.options.method, "The method");
  add_solver_options(solve, arguments.options);
  add_choice(solve, "--factorisation", arguments.factorisation, "The factorisation");
  add_infeasibility_options(solve, arguments);
  add_method_options(solve, arguments.options);
  add_parameters(solve, arguments.parameters);
  solve.footer("Exit status: 0 optimal; 1 any other status; 2 bad input or usage.");

  CLI::App& compare = add_command(app, "compare", "Solve by all six methods, and plot their gaps",
                                  Command::compare, arguments);
  compare.add_option_function<std::string>("PLOT", set_output, "The SVG file; - is standard output")
      ->required()
      ->type_name("");
  add_solver_options(compare, arguments.options);
  add_method_options(compare, arguments.options);

  add_command(app, "info", "Print a problem's sizes, structure and coefficient ranges", Command::info,
              arguments);
  add_command(app, "convert", "Write a problem as MPS, CBF or SDPA", Command::convert, arguments)
      .add_option_function<std::string>(
          "OUT", set_output, "CBF if named .cbf, SDPA if .dat-s, else MPS; gzip if .gz; - is standard output")
      ->required()
      ->type_name("");
}

}  // namespace

std::optional<Arguments> parse_arguments(int count, const char* const* words, bool takes_out_of_core) {
  Arguments arguments;
  CLI::App app("Interior-point solver for large sparse convex problems", "innerpath");
  describe_commands(app, arguments);
  if (takes_out_of_core) {
    const auto set_folder = [&](const std::string& folder) { arguments.out_of_core = folder; };
    app.get_subcommand("solve")
        ->add_option_function<std::string>("--out-of-core", set_folder,
                                           "Keep the factor in files in this folder")
        ->type_name("FOLDER")
        ->group("Distributed solving");
  }
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    if (!app.get_subcommands().empty())
      throw std::invalid_argument(std::string(error.what()) + "; see --help");
  }
  if (app.get_subcommands().empty())
    throw std::invalid_argument("expected a command: solve, compare, info or convert; see --help");
  if (arguments.input == "-") arguments.input = "/dev/stdin";
  return arguments;
}

}  // namespace innerpath::cli
