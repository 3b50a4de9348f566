#include "info.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <sstream>

#include "terminal.hpp"

namespace innerpath::cli {
namespace {

/// The least and the largest size among finite, nonzero numbers.
class Magnitudes {
 public:
  Magnitudes& add(const std::vector<double>& values) {
    for (const double value : values) {
      if (value == 0 || !std::isfinite(value)) continue;
      least_ = std::min(least_, std::abs(value));
      largest_ = std::max(largest_, std::abs(value));
    }
    return *this;
  }

  friend std::ostream& operator<<(std::ostream& stream, const Magnitudes& range) {
    if (range.largest_ == 0) return stream << "none";
    return stream << std::scientific << std::setprecision(1) << range.least_ << " to " << range.largest_;
  }

 private:
  double least_ = kInfinity;
  double largest_ = 0;
};

struct QuadraticRows {
  Index count = 0;
  std::size_t entries = 0;
  Magnitudes range;
};

QuadraticRows quadratic_rows(const Problem& problem) {
  QuadraticRows rows;
  for (Index row = 0; row < problem.row_count(); ++row) {
    const std::vector<double> values = problem.quadratic(row).values;
    rows.count += values.empty() ? 0 : 1;
    rows.entries += values.size();
    rows.range.add(values);
  }
  return rows;
}

/// Such as "7 (4 bounded below, 3 fixed)". `equal` is the word for those whose two bounds are equal.
std::string count_by_bounds(const std::vector<double>& lower, const std::vector<double>& upper,
                            const char* equal) {
  std::vector<std::pair<const char*, Index>> kinds{
      {"free", 0}, {"bounded below", 0}, {"bounded above", 0}, {"bounded on both sides", 0}, {equal, 0}};
  for (std::size_t k = 0; k < lower.size(); ++k) {
    const int finite_sides = (std::isfinite(lower[k]) ? 1 : 0) + (std::isfinite(upper[k]) ? 2 : 0);
    ++(lower[k] == upper[k] ? kinds.back() : kinds[finite_sides]).second;
  }
  std::ostringstream text;
  text << lower.size();
  const char* separator = " (";
  for (const auto& [kind, count] : kinds) {
    if (count > 0) text << std::exchange(separator, ", ") << count << ' ' << kind;
  }
  return text.str() + (lower.empty() ? "" : ")");
}

Index longest_row(const Matrix& csr) {
  Index longest = 0;
  for (Index row = 0; row < csr.row_count; ++row)
    longest = std::max(longest, csr.rows[row + 1] - csr.rows[row]);
  return longest;
}

Index longest_column(const Matrix& csr) {
  std::vector<Index> counts(csr.column_count, 0);
  Index longest = 0;
  for (const Index column : csr.columns) longest = std::max(longest, ++counts[column]);
  return longest;
}

struct Cones {
  std::array<Index, 7> counts{};  // by kind
  std::size_t largest = 0;
  Index largest_order = 0;  // of a semidefinite one
  Magnitudes offsets;
};

Cones cones_of(const Problem& problem) {
  Cones cones;
  for (Index k = 0; k < problem.cone_count(); ++k) {
    const Cone cone = problem.cone(k);
    ++cones.counts.at(static_cast<std::size_t>(cone.kind));
    cones.largest = std::max(cones.largest, cone.members.size());
    if (cone.kind == ConeKind::semidefinite)
      cones.largest_order = std::max(cones.largest_order, order_of_packed(cone.members.size()));
    cones.offsets.add(cone.offsets);
  }
  return cones;
}

/// Such as "2 second-order, 1 power".
std::string count_by_kind(const Cones& cones) {
  constexpr std::array kNames{"second-order", "rotated",    "exponential", "dual exponential",
                              "power",        "dual power", "semidefinite"};
  std::ostringstream text;
  const char* separator = "";
  for (std::size_t kind = 0; kind < kNames.size(); ++kind) {
    if (cones.counts[kind] > 0)
      text << std::exchange(separator, ", ") << cones.counts[kind] << ' ' << kNames[kind];
  }
  return text.str();
}

const char* problem_class(const Matrix& objective, const QuadraticRows& rows, bool has_cones) {
  if (has_cones) return "conic";
  if (rows.count > 0) return "QCQP";
  return objective.values.empty() ? "LP" : "QP";
}

template <class... Parts>
void print_item(std::ostream& stream, std::string_view label, const Parts&... parts) {
  constexpr int kLabelWidth = 24;
  std::ostringstream line;
  ((line << std::left << std::setw(kLabelWidth) << label) << ... << parts);
  print_line(stream, line.str());
}

}  // namespace

void print_info(std::ostream& stream, const Problem& problem) {
  const Matrix linear = problem.linear();
  const Matrix objective = problem.quadratic(kObjective);
  const QuadraticRows curved = quadratic_rows(problem);
  const Cones cones = cones_of(problem);
  const bool has_cones = problem.cone_count() > 0;
  const bool is_diagonal = !objective.values.empty() && objective.rows == objective.columns;

  if (!problem.name().empty()) print_item(stream, "Name", problem.name());
  print_item(stream, "Problem", problem_class(objective, curved, has_cones),
             problem.sense() == Sense::maximise ? ", maximise" : ", minimise");
  print_item(stream, "Variables", count_by_bounds(problem.lower(), problem.upper(), "fixed"));
  print_item(stream, "Rows", count_by_bounds(problem.row_lower(), problem.row_upper(), "equality"));
  print_item(stream, "Quadratic rows", curved.count);
  if (has_cones) {
    print_item(stream, "Cones", problem.cone_count(), " (", count_by_kind(cones), "; the largest has ",
               cones.largest, " entries)");
  }
  if (cones.largest_order > 0)
    print_item(stream, "Largest matrix", cones.largest_order, " by ", cones.largest_order);
  print_line(stream, "Nonzeros");
  print_item(stream, "  linear rows", linear.values.size(), " (at most ", longest_row(linear), " in a row, ",
             longest_column(linear), " in a column)");
  print_item(stream, "  objective Q", objective.values.size(),
             is_diagonal ? " (diagonal)" : " (one triangle)");
  print_item(stream, "  row Q", curved.entries, " (one triangle)");
  print_line(stream, "Magnitudes");
  print_item(stream, "  linear rows", Magnitudes().add(linear.values));
  print_item(stream, "  objective Q", Magnitudes().add(objective.values));
  print_item(stream, "  row Q", curved.range);
  print_item(stream, "  costs", Magnitudes().add(problem.costs()));
  print_item(stream, "  variable bounds", Magnitudes().add(problem.lower()).add(problem.upper()));
  print_item(stream, "  row bounds", Magnitudes().add(problem.row_lower()).add(problem.row_upper()));
  if (has_cones) print_item(stream, "  cone offsets", cones.offsets);
}

}  // namespace innerpath::cli
