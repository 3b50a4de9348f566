#include "api/checks.hpp"

#include <array>
#include <charconv>

#include "linalg/error.hpp"

namespace innerpath::core {

std::string Argument::text() const {
  std::string text = name;
  if (entry != kWhole) text.append("[").append(std::to_string(entry)).append("]");
  return text + field;
}

std::string to_text(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::abs(value) <= std::numeric_limits<Index>::max() && value == std::trunc(value)) {
    return std::to_string(static_cast<Index>(value));
  }
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

void refuse(const std::string& message) {
  throw Error(ErrorKind::invalid_argument, message);
}

void require(bool holds, const Argument& argument, double value, const char* rule) {
  if (!holds) refuse(argument.text() + " is " + to_text(value) + "; it must be " + rule);
}

void require_pointer(const void* pointer, const Argument& argument) {
  if (pointer == nullptr) refuse(argument.text() + " is NULL");
}

void require_array(const void* array, const Argument& argument, Index count) {
  if (count > 0) require_pointer(array, argument);
}

void require_count(Index count, const Argument& argument) {
  require(count >= 0, argument, count, "at least 0");
}

void require_finite(double value, const Argument& argument) {
  require(std::isfinite(value), argument, value, "finite");
}

void require_index(Index index, Index size, const Argument& argument) {
  if (index >= 0 && index < size) return;
  require(false, argument, index, ("at least 0 and below " + std::to_string(size)).c_str());
}

void require_owner(Index owner, const ProblemData& problem, const Argument& argument) {
  if (owner >= kObjective && owner < problem.rows()) return;
  require(false, argument, owner,
          ("the objective (-1) or a row below " + std::to_string(problem.rows())).c_str());
}

void require_choice(int value, int last, const Argument& argument) {
  require(value >= 0 && value <= last, argument, value, "one of the constants of its type");
}

void require_room(std::int64_t variables, std::int64_t rows, std::int64_t entries) {
  // The Newton system holds a few indices for each of them.
  constexpr std::int64_t kMost = 1'000'000'000;
  if (variables + rows + entries <= kMost) return;
  throw Error(ErrorKind::too_large, std::to_string(variables) + " variables, " + std::to_string(rows) +
                                        " rows and " + std::to_string(entries) +
                                        " entries are too many: together they may not pass " +
                                        std::to_string(kMost));
}

Vector finite_values(const double* values, Index count, const char* name) {
  Vector copied(count);
  replace_values(copied, values, name);
  return copied;
}

void replace_values(MutableView stored, const double* values, const char* name) {
  require_array(values, name, length(stored));
  for (Index k = 0; k < length(stored); ++k) require_finite(values[k], {name, k});
  std::copy_n(values, stored.size(), stored.begin());
}

Indices checked_indices(const Index* indices, Index count, Index size, const char* name) {
  require_array(indices, name, count);
  for (Index k = 0; k < count; ++k) require_index(indices[k], size, {name, k});
  return {indices, indices + count};
}

Indices require_distinct(Indices indices, const char* name) {
  std::sort(indices.begin(), indices.end());
  if (const auto twice = std::adjacent_find(indices.begin(), indices.end()); twice != indices.end())
    refuse(std::string(name) + " lists " + std::to_string(*twice) + " twice");
  return indices;
}

Interval checked_bounds(double lower, double upper, Index entry) {
  require(lower < kInfiniteBound, {"lower", entry}, lower, "a number below 1e20");
  require(upper > -kInfiniteBound, {"upper", entry}, upper, "a number above -1e20");
  if (lower > upper) {
    refuse(Argument("lower", entry).text() + " is " + to_text(lower) + ", above " +
           Argument("upper", entry).text() + ", which is " + to_text(upper));
  }
  return {lower <= -kInfiniteBound ? -kInfinity : lower, upper >= kInfiniteBound ? kInfinity : upper};
}

}  // namespace innerpath::core
