#include "commands.hpp"

#include <algorithm>
#include <csignal>
#include <iostream>

#include "ampl/protocol.hpp"
#include "ampl/translation.hpp"
#include "compare.hpp"
#include "infeasibility.hpp"
#include "info.hpp"
#include "interrupt.hpp"
#include "output_file.hpp"
#include "result_json.hpp"
#include "terminal.hpp"

namespace innerpath::cli {
namespace {

constexpr int kSuccess = 0;
constexpr int kNotOptimal = 1;
constexpr int kBadInput = 2;

Problem read_and_warn(const std::string& path) {
  Problem problem = Problem::read(path);
  for (const std::string& warning : problem.warnings())
    print_line(std::cerr, "innerpath: warning: " + warning);
  return problem;
}

/// A file's problem. An NL file that is binary or not quadratic goes through AMPL's library.
class Input {
 public:
  /// A conflict or a relaxation must speak of the model's own rows and variables, by their own names.
  Input(const std::string& path, bool is_examined) {
    try {
      own_ = read_and_warn(path);
      if (is_examined && path.ends_with(".nl")) take_names(path.substr(0, path.rfind('.')), own_);
    } catch (const Error& error) {
      const std::string_view cause = error.what();
      const auto says = [&](std::string_view words) { return cause.find(words) != std::string_view::npos; };
      if (!path.ends_with(".nl") || !(says("must be linear or quadratic") || says("NL file is binary")))
        throw;
      translation_.emplace(NlFile(path).read(), !is_examined);
    }
  }

  const Problem& problem() const { return translation_ ? translation_->problem() : own_; }
  Result solve(Solver& solver) { return translation_ ? translation_->solve(solver) : solver.solve(own_); }
  /// A translation's own solve, which tests the curvature, comes first.
  Conflict conflict(Solver& solver) {
    if (!translation_) return solver.conflict(own_);
    Conflict found;
    found.result = solve(solver);
    return found.result.status == Status::infeasible ? solver.conflict(problem()) : found;
  }

 private:
  Problem own_;
  std::optional<Translation> translation_;
};

Solver solver_for(const Arguments& arguments) {
  Solver solver(arguments.options);
  solver.set_factorisation(arguments.factorisation);
  for (const auto& [parameter, value] : arguments.parameters) solver.set_parameter(parameter, value);
  solver.set_iteration_callback([](const Progress&) { return !was_interrupted(); });
  return solver;
}

OutputFile model_file(const std::string& path, const std::string& input, const std::string& writer) {
  if (path.ends_with(".lp") || path.ends_with(".lp.gz"))
    throw std::invalid_argument(path + ": " + writer + " writes MPS, CBF or SDPA, not LP");
  return {path, input};
}

Findings examine(Input& input, const Arguments& arguments, Solver& solver) {
  const Problem& problem = input.problem();
  const LimitArrays weights = weights_of(problem, arguments.movable);
  Findings findings;
  if (arguments.conflict) {
    Conflict conflict = input.conflict(solver);
    findings.result = conflict.result;
    if (findings.result.status == Status::infeasible) findings.conflict = std::move(conflict);
  } else {
    findings.result = input.solve(solver);
  }
  // Another solver, since the first one's result is still to be written.
  if (findings.result.status == Status::infeasible && !arguments.movable.empty())
    findings.relaxation = solver_for(arguments).relax(problem, weights);
  return findings;
}

int solve(const Arguments& arguments, const Extension& extension) {
  Solver solver = solver_for(arguments);
  std::optional<OutputFile> output;
  if (arguments.output) output.emplace(*arguments.output, arguments.input);
  std::optional<OutputFile> model;
  if (arguments.conflict_model)
    model = model_file(*arguments.conflict_model, arguments.input, "--conflict-model");
  const bool takes_standard_output =
      (output && output->is_standard_output()) || (model && model->is_standard_output());
  std::ostream& log = takes_standard_output ? std::cerr : std::cout;
  if (!arguments.quiet) solver.set_log([&](std::string_view line) { print_line(log, line); });

  // A reader of the log that leaves early, such as head(1), must not cost the result.
  if (output || model) std::signal(SIGPIPE, SIG_IGN);
  catch_interrupts();

  Input input(arguments.input, arguments.conflict || !arguments.movable.empty());
  const Problem& problem = input.problem();
  if (extension.before_solve) extension.before_solve(solver, arguments);
  const Findings findings = examine(input, arguments, solver);
  if (extension.after_solve && !arguments.quiet) extension.after_solve(log);
  if (findings.conflict && !arguments.quiet) print_conflict(log, problem, *findings.conflict);
  if (findings.relaxation && !arguments.quiet) print_relaxation(log, problem, *findings.relaxation);
  if (output) {
    output->write_stream([&](std::ostream& stream) { write_result(stream, problem, solver, findings); });
  }
  if (model && findings.conflict) {
    const Problem& members = findings.conflict->model;
    model->write_path([&](const std::string& name) { members.write(name); });
  }
  return findings.result.status == Status::optimal ? kSuccess : kNotOptimal;
}

int compare(const Arguments& arguments) {
  const OutputFile plot(arguments.output.value_or(""), arguments.input);
  const Problem problem = read_and_warn(arguments.input);
  std::signal(SIGPIPE, SIG_IGN);
  catch_interrupts();
  const std::vector<GapCurve> curves =
      compare_methods(problem, arguments.options, plot.is_standard_output() ? std::cerr : std::cout);
  const std::string title = std::filesystem::path(arguments.input).filename();
  plot.write_stream([&](std::ostream& stream) { write_gap_plot(stream, title, curves); });
  const bool is_solved =
      std::any_of(curves.begin(), curves.end(), [](const GapCurve& curve) { return curve.is_optimal; });
  return is_solved ? kSuccess : kNotOptimal;
}

int info(const std::string& input) {
  print_info(std::cout, read_and_warn(input));
  if (!std::cout) throw std::runtime_error("cannot write to standard output");
  return kSuccess;
}

int convert(const std::string& input, const std::string& path) {
  const OutputFile output = model_file(path, input, "convert");
  const Problem problem = read_and_warn(input);
  output.write_path([&](const std::string& name) { problem.write(name); });
  return kSuccess;
}

int run(int count, const char* const* words, const Extension& extension) {
  if (const std::optional<int> status = run_for_ampl({words + std::min(count, 1), words + count}))
    return *status;
  const std::optional<Arguments> arguments =
      parse_arguments(count, words, static_cast<bool>(extension.before_solve));
  if (!arguments) return kSuccess;
  if (arguments->command == Command::compare) return compare(*arguments);
  if (arguments->command == Command::info) return info(arguments->input);
  if (arguments->command == Command::convert)
    return convert(arguments->input, arguments->output.value_or(""));
  return solve(*arguments, extension);
}

}  // namespace

int run_command(int count, const char* const* words, const Extension& extension) {
  // Past a limit on file size, fail with a message and tidy up, rather than die.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return run(count, words, extension);
  } catch (const std::bad_alloc&) {
    std::cerr << "innerpath: error: out of memory\n";
  } catch (const std::exception& error) {
    print_line(std::cerr, std::string("innerpath: error: ") + error.what());
  }
  return kBadInput;
}

}  // namespace innerpath::cli
