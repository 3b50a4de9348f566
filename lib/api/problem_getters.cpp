#include "api/handles.hpp"
#include "api/matrices.hpp"

using namespace innerpath::core;

namespace {

const double* entries_of(const innerpath_problem* problem, Vector ProblemData::*array) {
  return problem == nullptr ? nullptr : (problem->data.*array).data();
}

const char* name_at(const std::vector<std::string>& names, Index count, Index index) {
  if (index < 0 || index >= count) return nullptr;
  return names.empty() ? "" : names[index].c_str();
}

}  // namespace

innerpath_index innerpath_problem_variable_count(const innerpath_problem* problem) {
  return problem == nullptr ? 0 : problem->data.variables();
}

innerpath_index innerpath_problem_row_count(const innerpath_problem* problem) {
  return problem == nullptr ? 0 : problem->data.rows();
}

innerpath_sense innerpath_problem_sense(const innerpath_problem* problem) {
  return problem != nullptr && problem->data.maximise ? INNERPATH_MAXIMISE : INNERPATH_MINIMISE;
}

double innerpath_problem_constant(const innerpath_problem* problem) {
  return problem == nullptr ? 0 : problem->data.constant;
}

const double* innerpath_problem_costs(const innerpath_problem* problem) {
  return entries_of(problem, &ProblemData::cost);
}

const double* innerpath_problem_lower(const innerpath_problem* problem) {
  return entries_of(problem, &ProblemData::lower);
}

const double* innerpath_problem_upper(const innerpath_problem* problem) {
  return entries_of(problem, &ProblemData::upper);
}

const double* innerpath_problem_row_lower(const innerpath_problem* problem) {
  return entries_of(problem, &ProblemData::row_lower);
}

const double* innerpath_problem_row_upper(const innerpath_problem* problem) {
  return entries_of(problem, &ProblemData::row_upper);
}

innerpath_matrix innerpath_problem_linear(const innerpath_problem* problem) {
  static constexpr Index kOnlyStart = 0;
  if (problem == nullptr) return {INNERPATH_CSR, 0, 0, 0, &kOnlyStart, nullptr, nullptr};
  return view_of_csr(problem->data.linear, problem->data.variables());
}

innerpath_index innerpath_problem_quadratic(const innerpath_problem* problem, innerpath_index owner,
                                            innerpath_index* rows, innerpath_index* columns, double* values) {
  if (owner < kObjective || owner >= innerpath_problem_row_count(problem)) return -1;
  if (problem == nullptr) return 0;
  const Quadratic& entries = problem->data.quadratic(owner);
  for (Index k = 0; k < length(entries); ++k) {
    if (rows != nullptr) rows[k] = entries[k].row;
    if (columns != nullptr) columns[k] = entries[k].column;
    if (values != nullptr) values[k] = entries[k].value;
  }
  return length(entries);
}

innerpath_index innerpath_problem_terms(const innerpath_problem* problem, innerpath_term* terms) {
  if (problem == nullptr) return 0;
  const std::vector<SeparableTerm>& stored = problem->data.separable;
  for (Index k = 0; terms != nullptr && k < length(stored); ++k) {
    const SeparableTerm& term = stored[k];
    terms[k] = {term.owner, term.variable, static_cast<int>(term.kind), term.weight, term.parameter};
  }
  return length(stored);
}

innerpath_index innerpath_problem_function_count(const innerpath_problem* problem) {
  return problem == nullptr ? 0 : length(problem->data.functions);
}

const char* innerpath_problem_name(const innerpath_problem* problem) {
  return problem == nullptr ? "" : problem->data.name.c_str();
}

const char* innerpath_problem_variable_name(const innerpath_problem* problem, innerpath_index variable) {
  if (problem == nullptr) return nullptr;
  return name_at(problem->data.variable_names, problem->data.variables(), variable);
}

const char* innerpath_problem_row_name(const innerpath_problem* problem, innerpath_index row) {
  if (problem == nullptr) return nullptr;
  return name_at(problem->data.row_names, problem->data.rows(), row);
}
