#include "io/mps/writer.hpp"

#include <utility>

#include "io/mps/cones.hpp"
#include "io/mps/long_range.hpp"
#include "io/mps/names.hpp"
#include "io/mps/plain_cones.hpp"
#include "io/text/cone_rules.hpp"
#include "io/text/words.hpp"

namespace innerpath::core {
namespace {

/// Every MPS reader takes this for infinity, while not all know the word.
constexpr double kWrittenInfinity = 1e30;
constexpr std::size_t kFlushBytes = 65536;

struct RowForm {
  std::string_view type;
  double right_side;
  std::string range{};
};

RowForm row_form(double lower, double upper) {
  if (lower == upper) return {"E", lower};
  // A free row is not written as N, which readers drop.
  if (lower == -kInfinity) return {"L", std::min(upper, kWrittenInfinity)};
  if (upper == kInfinity) return {"G", lower};
  const double width = upper - lower;
  if (width < kInfiniteBound && lower + width == upper) return {"G", lower, number_text(width)};
  if (width < kInfiniteBound && upper - width == lower) return {"L", upper, number_text(width)};
  const std::string extended = long_range(lower, upper);
  return std::abs(lower) <= std::abs(upper) ? RowForm{"G", lower, extended} : RowForm{"L", upper, extended};
}

/// Why CSECTION cannot hold the cone; null if it can.
const char* csection_fault(const Cone& cone) {
  if (cone.kind == ConeKind::semidefinite) return "it is semidefinite";
  if (cone.weights.size() > 2) return "it has more than two weights";
  if (cone.weights.size() == 2) {
    const double exponent = cone.weights[0] / (cone.weights[0] + cone.weights[1]);
    if (exponent == 0 || exponent == 1) return "its exponent rounds to 0 or 1";
  }
  return largest(cone.offsets) < kInfiniteBound ? nullptr : "an offset is 1e20 or more";
}

class MpsWriter {
 public:
  MpsWriter(const ProblemData& problem, const Sink& sink) : problem_(problem), names_(problem), sink_(sink) {}

  void write() {
    header("NAME", names_.title);
    if (problem_.maximise) text_ += "OBJSENSE\n    MAX\n";
    write_rows();
    write_columns();
    write_right_sides();
    write_ranges();
    write_bounds();
    write_quadratics();
    write_cones();
    header("ENDATA");
    sink_(text_);
  }

 private:
  RowForm form(Index row) const { return row_form(problem_.row_lower[row], problem_.row_upper[row]); }

  void write_rows() {
    header("ROWS");
    record("N", names_.objective);
    for (Index row = 0; row < problem_.rows(); ++row) record(form(row).type, names_.rows[row]);
  }

  void write_columns() {
    header("COLUMNS");
    Indices source;
    const Pattern columns =
        transpose(problem_.linear.pattern, problem_.rows(), problem_.variables(), &source);
    for (Index j = 0; j < problem_.variables(); ++j) {
      const std::string& name = names_.variables[j];
      if (problem_.cost[j] != 0 || columns.count(j) == 0)
        record("", name, names_.objective, problem_.cost[j]);
      for (Index k = columns.start[j]; k < columns.start[j + 1]; ++k) {
        record("", name, names_.rows[columns.index[k]], problem_.linear.value[source[k]]);
      }
    }
  }

  void write_right_sides() {
    header("RHS");
    if (problem_.constant != 0) record("", "rhs", names_.objective, -problem_.constant);
    for (Index row = 0; row < problem_.rows(); ++row) {
      if (const double value = form(row).right_side; value != 0) record("", "rhs", names_.rows[row], value);
    }
  }

  void write_ranges() {
    pending_header_ = "RANGES\n";
    for (Index row = 0; row < problem_.rows(); ++row) {
      if (const std::string range = form(row).range; !range.empty())
        record("", "range", names_.rows[row], range);
    }
  }

  void write_bounds() {
    pending_header_ = "BOUNDS\n";
    for (Index j = 0; j < problem_.variables(); ++j) {
      const std::string& name = names_.variables[j];
      const double lower = problem_.lower[j];
      const double upper = problem_.upper[j];
      if (lower == upper) {
        record("FX", "bound", name, lower);
        continue;
      }
      if (lower == -kInfinity) {
        record(upper == kInfinity ? "FR" : "MI", "bound", name);
      } else if (lower != 0 || upper < 0) {
        record("LO", "bound", name, lower);
      }
      if (upper < kInfinity) record("UP", "bound", name, upper);
    }
  }

  void write_quadratics() {
    const std::vector<std::string>& names = names_.variables;
    pending_header_ = "QUADOBJ\n";
    for (const Entry& entry : problem_.objective_quadratic) {
      record("", names[entry.row], names[entry.column], entry.value);
    }
    for (Index row = 0; row < problem_.rows(); ++row) {
      if (!problem_.row_quadratic[row].empty()) header("QCMATRIX", names_.rows[row]);
      for (const auto& [i, j, value] : problem_.row_quadratic[row]) {
        record("", names[i], names[j], value / 2);
        if (i != j) record("", names[j], names[i], value - value / 2);
      }
    }
  }

  void write_cones() {
    for (Index k = 0; k < length(problem_.cones); ++k) {
      const Cone& cone = problem_.cones[k];
      const auto* type = std::find_if(kMpsConeTypes.begin(), kMpsConeTypes.end(),
                                      [&](const MpsConeType& each) { return each.kind == cone.kind; });
      // The name, the number and the type start in columns 15, 25 and 40.
      const auto padded = [](std::string text, std::size_t width) {
        return text.append(std::max(width, text.size() + 1) - text.size(), ' ');
      };
      const std::string exponent = number_text(cone.weights.empty() ? 0 : cone.weights[0]);
      header("CSECTION",
             padded(std::to_string(k).insert(0, 1, 'k'), 10) + padded(exponent, 15).append(type->name));
      for (const Index j : cone.members) record("", names_.variables[j]);
    }
  }

  void header(std::string_view keyword, std::string_view argument = {}) {
    constexpr std::size_t kArgumentColumn = 14;
    pending_header_ = {};
    text_ += keyword;
    if (!argument.empty()) text_.append(kArgumentColumn - keyword.size(), ' ').append(argument);
    text_ += '\n';
  }

  void record(std::string_view type, std::string_view first, std::string_view second, double value) {
    record(type, first, second, number_text(value));
  }

  void record(std::string_view type, std::string_view first, std::string_view second = {},
              std::string_view value = {}) {
    text_.append(std::exchange(pending_header_, {})).append(" ").append(type);
    text_.append(3 - type.size(), ' ').append(first);
    if (!second.empty()) text_.append(gap_after(first), ' ').append(second);
    if (!value.empty()) text_.append(gap_after(second), ' ').append(value);
    text_ += '\n';
    if (text_.size() < kFlushBytes) return;
    sink_(text_);
    text_.clear();
  }

  /// Short names land in the columns of fixed format, so that one layout serves both formats.
  static std::size_t gap_after(std::string_view name) {
    return 2 + kFixedNameWidth - std::min(name.size(), kFixedNameWidth);
  }

  const ProblemData& problem_;
  MpsNames names_;
  const Sink& sink_;
  std::string text_;
  std::string_view pending_header_;  // written only if its section gets a record
};

}  // namespace

void require_mps_can_hold(const ProblemData& problem) {
  const auto refuse = [](const std::string& what) {
    throw Error(ErrorKind::format, "MPS cannot hold " + what);
  };
  if (!problem.separable.empty() || !problem.functions.empty())
    refuse("separable terms or callback functions");
  for (Index row = 0; row < problem.rows(); ++row) {
    if (problem.row_lower[row] > problem.row_upper[row]) {
      refuse(problem.describe_owner(row) + ": its lower bound exceeds its upper bound");
    }
  }
  for (Index k = 0; k < length(problem.cones); ++k) {
    if (const char* fault = csection_fault(problem.cones[k]))
      refuse("cone " + std::to_string(k) + ": " + fault + "; write CBF");
  }
  require_linear_cone_rows(problem);
}

void emit_mps(const ProblemData& problem, const Sink& sink) {
  if (problem.cones.empty()) return MpsWriter(problem, sink).write();
  MpsWriter(with_plain_cones(problem), sink).write();
}

}  // namespace innerpath::core
