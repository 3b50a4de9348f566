#pragma once

#include <string>

#include "model/problem_data.hpp"

namespace innerpath::core {

/// Names what is checked: "cost", "costs[3]" or "terms[3].weight". Its text is built only for an error.
struct Argument {
  Argument(const char* argument, Index at = kWhole, const char* member = "")
      : name(argument), entry(at), field(member) {}
  std::string text() const;

  static constexpr Index kWhole = -1;
  const char* name;
  Index entry;
  const char* field;
};

struct Interval {
  double lower;
  double upper;
};

/// The shortest text that reads back as `value`, in any locale.
std::string to_text(double value);

/// Each of these throws Error(invalid_argument), naming the argument, unless its condition holds.
[[noreturn]] void refuse(const std::string& message);
void require(bool holds, const Argument& argument, double value, const char* rule);
void require_pointer(const void* pointer, const Argument& argument);
/// The array is there, unless it has no entries.
void require_array(const void* array, const Argument& argument, Index count);
void require_count(Index count, const Argument& argument);
void require_finite(double value, const Argument& argument);
void require_index(Index index, Index size, const Argument& argument);
void require_owner(Index owner, const ProblemData& problem, const Argument& argument);
/// `value` is one of the constants 0 to `last` of a C enumeration.
void require_choice(int value, int last, const Argument& argument);

/// Throws Error(too_large) unless the variables, rows and entries of a problem together fit in an Index.
void require_room(std::int64_t variables, std::int64_t rows, std::int64_t entries);

/// A checked copy of `count` finite numbers.
Vector finite_values(const double* values, Index count, const char* name);
/// The same in place, once all are checked.
void replace_values(MutableView stored, const double* values, const char* name);
/// A checked copy of `count` indices below `size`.
Indices checked_indices(const Index* indices, Index count, Index size, const char* name);
/// Returns them sorted.
Indices require_distinct(Indices indices, const char* name);
/// The checked bounds, with those of size 1e20 or more made infinite.
Interval checked_bounds(double lower, double upper, Index entry = Argument::kWhole);

}  // namespace innerpath::core
