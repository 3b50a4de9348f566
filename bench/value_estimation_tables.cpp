// Repeats the experiments behind Tables 1 to 8 of the value-estimation paper, and prints the published
// counts beside those of its printed rule and of ours.
//
//   value_estimation_tables [INSTANCES [LARGEST_SIZE]]

#include <cstdio>
#include <cstdlib>
#include <numeric>

#include "methods/primal/value_estimation.hpp"
#include "problems/optimality.hpp"
#include "problems/value_estimation.hpp"
#include "transform/stages.hpp"
#include "value_estimation_published.hpp"

namespace innerpath::bench {
namespace {

using problems::RowType;

// The paper's.
constexpr double kPrecision = 1e-6;
constexpr int kInstances = 20;

constexpr int kMostSteps = 1000;
// Dense rows cost n^3 to store, so they stop at this size.
constexpr int kLargestDense = 200;

constexpr const char* kPreamble =
    "Value estimation with textbook steps, %d instances a size, beside the published figures.\n"
    "Each entry is a mean, with the standard deviation in brackets. The paper leaves these open:\n"
    "  problems     planted optimum; a quarter of the inequalities are active. A row has 8 variables, or "
    "all\n"
    "  start        the planted interior point x0\n"
    "  first bound  as far below the optimum as f(x0) is above it\n"
    "  exponent     m + h, with h = m + 3\n"
    "Printed rule: Step 3 moves the lower end to theta.\n"
    "  centring     until the Newton decrement is at most 0.5 and the dual bound confirms theta\n"
    "  line search  exact\n"
    "  smoothing    fixed at 1e-10\n"
    "  stop         Step 2, once the bracket is narrower than 1e-6\n"
    "Ours: the lower end moves to the dual bound.\n"
    "  centring     until the squared Newton decrement is at most 0.5 + m / 20, Newton's step changes no\n"
    "               slack by 90%%, and its dual bound halves the bracket\n"
    "  line search  to the minimum along the ray, but each side keeps a tenth of its slack;\n"
    "               from the fourth step on one estimate, along an arc that bends with the rows\n"
    "  smoothing    shrinks with the bracket\n"
    "  stop         the same, and that bracket is proved\n"
    "A run fails if its proved bound and f do not enclose the planted optimum, or after %d steps.\n";

struct Table {
  const char* title;
  RowType type;
  bool smoothing;
};

constexpr std::array<Table, 8> kTables{{
    {"VE, linear rows", RowType::linear, false},
    {"VEA, linear rows", RowType::linear, true},
    {"VE, quadratic rows", RowType::quadratic, false},
    {"VEA, quadratic rows", RowType::quadratic, true},
    {"VEL, linear rows and equalities", RowType::linear_with_equalities, false},
    {"VEAL, linear rows and equalities", RowType::linear_with_equalities, true},
    {"VEL, quadratic rows and equalities", RowType::quadratic_with_equalities, false},
    {"VEAL, quadratic rows and equalities", RowType::quadratic_with_equalities, true},
}};

/// The report at which the bracket closed, if it did so with no false bound.
std::optional<core::MethodReport> close_bracket(const problems::Instance& instance, bool smoothing,
                                                bool printed_rule) {
  const double optimum = instance.optimal_value.value_or(0);
  core::MethodSettings settings;
  settings.method = core::Method::value_estimation;
  settings.steps = core::Steps::textbook;
  settings.smoothing = smoothing;
  settings.printed_rule = printed_rule;
  settings.lower_bound = 2 * optimum - problems::objective_at(instance.problem, instance.interior_point);
  settings.tol_abs = kPrecision / 100;  // so that the paper's rule stops the run first
  settings.tol_rel = 0;

  core::StageOptions as_given;
  as_given.presolving = core::Presolving::none;
  as_given.equilibrates = false;
  const core::Stages stages(instance.problem, core::ConeList(instance.problem), as_given);
  const core::Program& program = stages.program();
  core::NewtonSystem system(program);
  core::ValueEstimation method({program, system, settings});
  if (method.start({instance.interior_point, {}}) != core::Progress::moved) return std::nullopt;
  while (!(method.upper_end() - method.lower_end() < kPrecision)) {
    if (method.report().newton_steps == kMostSteps || method.step() != core::Progress::moved)
      return std::nullopt;
  }
  const bool encloses = method.report().lower_bound <= optimum && optimum <= method.upper_end();
  return encloses ? std::optional(method.report()) : std::nullopt;
}

std::pair<double, double> mean_and_deviation(const core::Vector& values) {
  const double count = core::length(values);
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares / std::max(1.0, count - 1))};
}

void print_counts(const Counts& counts) {
  std::printf(" | %5.1f (%3.1f) %5.1f (%4.1f)", counts.updates, counts.updates_deviation, counts.steps,
              counts.steps_deviation);
}

/// Prints one line of a table. Returns how many runs failed.
int compare(const problems::Blueprint& shape, bool smoothing, int instances, const Counts& published) {
  std::printf("%5d %5d %5d %5d", shape.variables, shape.inequalities, shape.equalities, shape.row_width);
  print_counts(published);
  int failures = 0;
  for (const bool printed_rule : {true, false}) {
    core::Vector updates;
    core::Vector steps;
    for (int seed = 1; seed <= instances; ++seed) {
      if (const auto report = close_bracket(problems::plant(shape, seed), smoothing, printed_rule)) {
        updates.push_back(report->bound_updates);
        steps.push_back(report->newton_steps);
      }
    }
    const auto [mean_updates, updates_deviation] = mean_and_deviation(updates);
    const auto [mean_steps, steps_deviation] = mean_and_deviation(steps);
    print_counts({mean_updates, updates_deviation, mean_steps, steps_deviation});
    std::printf(" %6d", instances - core::length(steps));
    failures += instances - core::length(steps);
  }
  std::puts("");
  std::fflush(stdout);
  return failures;
}

int print_tables(int instances, int largest_size) {
  std::printf(kPreamble, instances, kMostSteps);
  int failures = 0;
  for (std::size_t number = 0; number < kTables.size(); ++number) {
    const Table& table = kTables[number];
    std::printf("\nTable %zu: %s\n%23s | %-24s | %-31s | ours\n", number + 1, table.title, "", "published",
                "printed rule");
    std::puts(
        "    n     m equal width |     updates Newton steps |     updates Newton steps failed |"
        "     updates Newton steps failed");
    std::vector<problems::Blueprint> shapes = problems::value_estimation_shapes(table.type);
    for (const bool dense : {false, true}) {
      const int largest = dense ? std::min(largest_size, kLargestDense) : largest_size;
      for (std::size_t line = 0; line < shapes.size() && shapes[line].variables <= largest; ++line) {
        if (dense) shapes[line].row_width = shapes[line].variables;
        failures += compare(shapes[line], table.smoothing, instances, kPublished[number][line]);
      }
    }
  }
  return failures;
}

}  // namespace
}  // namespace innerpath::bench

int main(int count, char** words) {
  const int instances = count > 1 ? std::atoi(words[1]) : innerpath::bench::kInstances;
  const int largest_size = count > 2 ? std::atoi(words[2]) : std::numeric_limits<int>::max();
  if (count > 3 || instances < 1 || largest_size < 100) {
    std::fputs("usage: value_estimation_tables [INSTANCES, at least 1 [LARGEST_SIZE, at least 100]]\n",
               stderr);
    return 2;
  }
  return innerpath::bench::print_tables(instances, largest_size) == 0 ? 0 : 1;
}
