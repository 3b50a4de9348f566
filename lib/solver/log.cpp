#include "solver/log.hpp"

#include <array>
#include <charconv>

#include "linalg/blas.hpp"
#include "solver/ranges.hpp"

namespace innerpath::core {
namespace {

/// Columns of right-aligned numbers, written the same in every locale.
class Line {
 public:
  Line& text(std::string_view words, int width = 0) {
    for (int pad = width - length(words); pad > 0; --pad) put(' ');
    for (const char letter : words) put(letter);
    return *this;
  }
  Line& integer(int value, int width = 0) { return formatted(width, value); }
  Line& real(std::optional<double> value, int digits, int width = 0,
             std::chars_format format = std::chars_format::scientific) {
    return value ? formatted(width, *value, format, digits) : text("-", width);
  }
  std::string_view view() const { return {buffer_.data(), size_}; }

 private:
  template <class... Arguments>
  Line& formatted(int width, Arguments... arguments) {
    std::array<char, 40> digits{};
    const auto written = std::to_chars(digits.data(), digits.data() + digits.size(), arguments...);
    return text({digits.data(), written.ptr}, width);
  }
  void put(char letter) {
    if (size_ < buffer_.size()) buffer_[size_++] = letter;
  }

  std::array<char, 200> buffer_{};
  std::size_t size_ = 0;
};

std::string counted(std::ptrdiff_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace

void Log::note(std::string_view text) const {
  const Arena::Scope outside(nullptr);  // what the sink makes may outlive the solver
  if (settings_.log) settings_.log(text);
}

void Log::warn(const std::string& text) const {
  if (!text.empty()) note("warning   " + text);
}

void Log::introduce(const Program& program, bool is_reduced) const {
  if (!settings_.log) return;
  Index curved = 0;
  Index fixed = 0;
  Index dropped = 0;
  for (Index row = 0; row < program.rows(); ++row) curved += static_cast<Index>(program.is_curved(row));
  for (Index k = 0; k < program.size(); ++k)
    (k < program.variables() ? fixed : dropped) += static_cast<Index>(program.is_removed(k));
  const auto sizes = [&](Index variables, Index rows, Index nonzeros) {
    return counted(variables, "variable") + ", " + counted(rows, "row") + " (" + std::to_string(curved) +
           " curved), " + counted(nonzeros, "nonzero") + " in the rows";
  };
  const std::string own =
      sizes(program.variables(), program.rows(), program.jacobian().size() - program.variables());
  const ProblemData& whole = program.problem();
  if (is_reduced) {
    note("problem   " + sizes(whole.variables(), whole.rows(), whole.linear.pattern.size()));
    note("presolve  leaves " + own);
  } else {
    note("problem   " + own);
    if (fixed + dropped > 0)
      note("presolve  " + counted(fixed, "variable") + " fixed, " + counted(dropped, "row") + " dropped");
  }
  warn(describe_extreme_range(whole));
  note("method    " + std::string(name_of(settings_.method)) +
       (settings_.steps == Steps::textbook ? ", textbook steps, " : ", long steps, ") +
       counted(program.threads(), "thread") + ", " + describe_blas());
}

void Log::introduce(const NewtonSystem& system, bool reused) const {
  if (!settings_.log) return;
  note("system    " + system.describe() + (reused ? " (analysis reused)" : ""));
  note("");
  Line header;
  header.text("iter", 6).text("objective", 17).text("primal", 10).text("dual", 10).text("gap", 10);
  header.text("barrier", 10).text("step", 8).text("seconds", 9);
  if (settings_.method != Method::predictor_corrector) {
    header.text("bound", 17).text("updates", 9).text("potential", 12).text("proximity", 11);
  }
  note(header.view());
}

void Log::iteration(const IterationInfo& info, const MethodReport& report, bool is_fallback) const {
  if (!settings_.log) return;
  Line line;
  line.integer(is_fallback           ? info.fallback_iterations
               : report.in_phase_one ? info.phase_one_iterations
                                     : info.iterations,
               5)
      .text(is_fallback           ? "f"
            : report.in_phase_one ? "p"
                                  : " ");
  line.real(info.objective, 8, 17)
      .real(info.primal_error, 1, 10)
      .real(info.dual_error, 1, 10)
      .real(info.gap, 1, 10);
  const bool fits = report.step_length < 100;  // a line search may go far beyond Newton's step
  line.real(report.barrier, 1, 10);
  line.real(report.step_length, fits ? 4 : 0, 8,
            fits ? std::chars_format::fixed : std::chars_format::scientific);
  line.real(info.seconds, 3, 9, std::chars_format::fixed);
  if (settings_.method != Method::predictor_corrector) {
    line.real(info.lower_bound, 8, 17)
        .integer(info.bound_updates, 9)
        .real(info.potential, 3, 12)
        .real(info.proximity, 1, 11);
  }
  note(line.view());
}

void Log::summarise(const Outcome& outcome) const {
  if (!settings_.log) return;
  note("");
  note("status      " + std::string(name_of(outcome.status)) + ": " + std::string(outcome.message));
  if (outcome.status != Status::infeasible && outcome.status != Status::unbounded) {
    note(Line().text("objective   ").real(outcome.objective, 12, 0, std::chars_format::general).view());
    Line errors;
    errors.text("errors      primal ")
        .real(outcome.primal_error, 1)
        .text(", dual ")
        .real(outcome.dual_error, 1);
    note(errors.text(", gap ").real(outcome.gap, 1).view());
  }
  if (outcome.lower_bound) {
    Line bound;
    bound.text("bound       ").real(outcome.lower_bound, 12, 0, std::chars_format::general);
    note(bound.text(" after ").text(counted(outcome.bound_updates, "update")).view());
  }
  const std::string phase_one =
      outcome.phase_one_iterations > 0
          ? " after " + std::to_string(outcome.phase_one_iterations) + " in phase one"
          : "";
  const std::string fallback = outcome.fallback_iterations > 0
                                   ? " and " + std::to_string(outcome.fallback_iterations) + " of fallbacks"
                                   : "";
  note("work        " + counted(outcome.iterations, "iteration") + phase_one + fallback + ", " +
       counted(outcome.factorisations, "factorisation"));
  note(Line().text("seconds     ").real(outcome.seconds, 3, 0, std::chars_format::fixed).view());
}

}  // namespace innerpath::core
