#include "protocol.hpp"

#include <iostream>
#include <sstream>

#include "interrupt.hpp"
#include "options.hpp"
#include "terminal.hpp"
#include "translation.hpp"

namespace innerpath::cli {
namespace {

constexpr int kRefused = 510;

/// AMPL's ranges are solved, solved?, infeasible, unbounded, limit and failure, a hundred each.
int solve_result_num(Status status) {
  switch (status) {
    case Status::optimal:
      return 0;
    case Status::inaccurate:
      return 100;
    case Status::infeasible:
      return 200;
    case Status::unbounded:
      return 300;
    case Status::iteration_limit:
      return 400;
    case Status::time_limit:
      return 401;
    case Status::interrupted:
      return 402;
    default:
      return 500;
  }
}

/// What a modelling tool takes for the solver's name and version.
std::string banner() {
  return std::string("innerpath ").append(version());
}

Result solve_stub(NlFile& file, const std::vector<std::string>& words, std::ostream& message) {
  const auto [arguments, ignored] = read_ampl_options(words);
  Solver solver(arguments.options);
  solver.set_factorisation(arguments.factorisation);
  if (!arguments.quiet) solver.set_log([](std::string_view line) { print_line(std::cout, line); });
  Translation translation(file.read(), true);
  catch_interrupts();
  Result result = translation.solve(solver);
  message << name_of(result.status) << "; " << result.message << '\n';
  constexpr int kDigits = 12;
  message.precision(kDigits);
  if (result.status != Status::infeasible && result.status != Status::unbounded)
    message << "objective " << result.objective << ", ";
  message << result.iterations + result.phase_one_iterations + solver.fallback_iterations() << " iterations";
  for (const std::string& name : ignored) message << "\nignored the option " << name;
  return result;
}

}  // namespace

std::optional<int> run_for_ampl(const std::vector<std::string>& words) {
  if (words.size() == 1 && (words[0] == "-v" || words[0] == "-=")) {
    words[0] == "-v" ? print_line(std::cout, banner()) : list_ampl_options(std::cout);
    return 0;
  }
  if (words.size() < 2 || words[1] != "-AMPL") return std::nullopt;
  NlFile file(words[0]);
  std::ostringstream message;
  message << banner() << ": ";
  Result result;
  int code = kRefused;
  try {
    result = solve_stub(file, {words.begin() + 2, words.end()}, message);
    code = solve_result_num(result.status);
  } catch (const std::bad_alloc&) {
    message << "out of memory";
  } catch (const std::exception& error) {
    message << "refused; " << error.what();
  }
  {
    const HeldSignals until_written;
    file.write_solution(message.str(), code, std::move(result));
  }
  std::istringstream lines(message.str());
  for (std::string line; std::getline(lines, line);) print_line(std::cout, line);
  return 0;
}

}  // namespace innerpath::cli
