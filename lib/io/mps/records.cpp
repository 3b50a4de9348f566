#include "io/mps/records.hpp"

#include "io/text/words.hpp"

namespace innerpath::core {

Fault MpsRecords::read_row(Fields fields) {
  fields.drop_comment(2, rows_.names());
  // Gurobi follows each of several objectives with its priority, weight and two tolerances.
  if (spells(fields[0], "n") && fields.size() == 6 && parse_number(fields[2]) && parse_number(fields[5])) {
    builder_.refuse("multiple objectives");
  }
  if (fields.size() != 2) {
    return "expected a row's type and name";
  }
  for (const std::string_view type : {"n", "l", "g", "e"}) {
    if (!spells(fields[0], type)) continue;
    rows_.add(type.front(), fields[1]);
    return {};
  }
  return "unknown row type " + in_quotes(fields[0]) + ": expected N, L, G or E";
}

Fault MpsRecords::parse_row_values(Fields& fields, RowValues& values) const {
  fields.drop_comment(1, rows_.names());
  if (fields.size() > 1 + 2 * values.items.size()) return "more than two rows on one line";
  const std::size_t first = fields.size() % 2;
  if (first == 1) values.label = fields[0];
  for (std::size_t k = first; k < fields.size(); k += 2) {
    const Index row = rows_.names().find(fields[k]);
    const std::optional<double> value = parse_number(fields[k + 1]);
    if (first == 0 && row == NameTable::kAbsent && (!value || rows_.names().contains(fields[k + 1]))) {
      return "expected a name and then pairs of a row and a value; a field is missing";
    }
    if (row == NameTable::kAbsent) return "unknown row " + in_quotes(fields[k]);
    if (!value) return not_a_number(fields[k + 1]);
    values.items[values.count++] = {row, *value, fields[k + 1]};
  }
  return {};
}

Fault MpsRecords::read_column(Fields fields) {
  if (spells(fields[1], "'marker'") || spells(fields[2], "'marker'")) return read_marker(fields);
  RowValues values;
  if (Fault fault = parse_row_values(fields, values); !fault.empty()) return fault;
  // In fixed format, a blank name continues the column.
  constexpr std::size_t kNameEnd = 12;
  if (!values.label.empty()) {
    if (in_integer_block_) builder_.refuse_integer(values.label);
    column_ = builder_.variable(values.label);
  } else if (column_ == NameTable::kAbsent || !trimmed(lines_.line().substr(0, kNameEnd)).empty()) {
    return "expected a variable and then pairs of a row and a value";
  }
  for (const RowValue& item : values.all()) rows_.add_coefficient(item.row, column_, item.value);
  return {};
}

Fault MpsRecords::read_marker(const Fields& fields) {
  const std::string_view kind = fields[fields.size() - 1];
  if (spells(kind, "'sosorg'")) builder_.refuse(kSosConstraints);
  if (!is_one_of(kind, {"'intorg'", "'intend'"})) return "unknown marker " + in_quotes(kind);
  in_integer_block_ = spells(kind, "'intorg'");
  return {};
}

Fault MpsRecords::read_right_side(Fields fields) {
  RowValues values;
  Fault fault = parse_row_values(fields, values);
  if (!fault.empty() || !is_in_first_set(right_side_set_, values.label)) return fault;
  for (const RowValue& item : values.all()) rows_.set_right_side(item.row, item.value);
  return {};
}

Fault MpsRecords::read_range(Fields fields) {
  RowValues values;
  Fault fault = parse_row_values(fields, values);
  if (!fault.empty() || !is_in_first_set(range_set_, values.label)) return fault;
  for (const RowValue& item : values.all()) rows_.set_range(item.row, item.value, item.text);
  return {};
}

/// A file may hold several sets of right sides or ranges. The first is the problem's.
bool MpsRecords::is_in_first_set(std::string& first, std::string_view set) {
  if (first.empty()) first = set;
  if (set.empty() || set == first) return true;
  if (!lines_.has_warned(Doubt::further_set)) {
    lines_.warn(Doubt::further_set, "set " + in_quotes(set) +
                                        " is left out: only the first set of a section, here " +
                                        in_quotes(first) + ", is read");
  }
  return false;
}

Fault MpsRecords::read_bound(Fields fields) {
  fields.drop_comment(2, builder_.variables());
  const std::string_view type = fields[0];
  const bool has_value = is_one_of(type, {"up", "lo", "fx", "li", "ui"});
  if (!has_value && !is_one_of(type, {"fr", "mi", "pl", "bv", "sc", "si"})) {
    return "unknown bound type " + in_quotes(type);
  }
  const std::size_t place = place_of_bound_variable(fields, has_value);
  const std::string_view name = fields[place];
  const std::string_view text = fields[place + 1];
  const bool only_names_the_set = place == 1 && name == bound_set_ && !builder_.variables().contains(name);
  if (name.empty() || only_names_the_set || fields.size() > place + 2 || (has_value && text.empty())) {
    return "expected a bound's type, set, variable and value";
  }
  const std::optional<double> value = text.empty() ? 0.0 : parse_number(text);
  if (!value) return not_a_number(text);
  apply_bound(type, name, *value, place != 2 || !is_further_bound_set(fields[1]));
  return {};
}

/// Some writers name a set for each bound, so a further set is not left out, as it is among right sides.
bool MpsRecords::is_further_bound_set(std::string_view set) {
  if (bound_set_.empty()) bound_set_ = set;
  if (set == bound_set_) return false;
  if (!lines_.has_warned(Doubt::further_bound_set)) {
    lines_.warn(Doubt::further_bound_set,
                "bound set " + in_quotes(set) + " follows " + in_quotes(bound_set_) +
                    ", and gives only the bounds that have not been given; some solvers leave it out");
  }
  return true;
}

/// 2, or 1 if the set is left out. A type that needs no value may still have one.
std::size_t MpsRecords::place_of_bound_variable(const Fields& fields, bool has_value) const {
  if (fields.size() != 3) return fields.size() < 3 ? 1 : 2;
  const NameTable& variables = builder_.variables();
  if (variables.contains(fields[2]) && !variables.contains(fields[1])) return 2;
  if (has_value) return 1;
  return !variables.contains(fields[2]) && variables.contains(fields[1]) && parse_number(fields[2]) ? 1 : 2;
}

void MpsRecords::apply_bound(std::string_view type, std::string_view name, double value, bool may_replace) {
  if (is_one_of(type, {"bv", "li", "ui", "si"})) builder_.refuse_integer(name);
  if (spells(type, "sc")) builder_.refuse_semi_continuous(name);
  const Index variable = late_variable(name);
  // Half of an FX or an FR would make a range that neither set gives.
  if (!may_replace && ((builder_.lower_is_set(variable) && is_one_of(type, {"lo", "mi", "fx", "fr"})) ||
                       (builder_.upper_is_set(variable) && is_one_of(type, {"up", "pl", "fx", "fr"})))) {
    return;
  }
  if (is_one_of(type, {"lo", "fx"})) builder_.set_lower(variable, value);
  if (is_one_of(type, {"mi", "fr"})) builder_.set_lower(variable, -kInfinity);
  if (is_one_of(type, {"up", "fx"})) builder_.set_upper(variable, value);
  if (is_one_of(type, {"pl", "fr"})) builder_.set_upper(variable, kInfinity);
  if (spells(type, "up") && value < 0 && !builder_.lower_is_set(variable)) {
    builder_.set_lower(variable, -kInfinity);
    lines_.warn(Doubt::negative_upper_bound, "variable " + in_quotes(name) +
                                                 " has a negative upper bound, so its default lower bound is "
                                                 "-infinity instead of 0");
  }
}

Index MpsRecords::late_variable(std::string_view name) {
  if (const Index known = builder_.variables().find(name); known != NameTable::kAbsent) return known;
  if (!lines_.has_warned(Doubt::undeclared_variable)) {
    lines_.warn(Doubt::undeclared_variable,
                "variable " + in_quotes(name) + " is not in COLUMNS; it is added");
  }
  return builder_.variable(name);
}

}  // namespace innerpath::core
