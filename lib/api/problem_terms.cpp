// The smooth parts of a problem: separable terms and the caller's functions.
#include "api/checks.hpp"
#include "api/handles.hpp"
#include "model/derivative_check.hpp"

using namespace innerpath::core;

static_assert(static_cast<int>(TermKind::entropy) == INNERPATH_ENTROPY &&
              static_cast<int>(TermKind::negative_log) == INNERPATH_NEGATIVE_LOG &&
              static_cast<int>(TermKind::power) == INNERPATH_POWER &&
              static_cast<int>(TermKind::exponential) == INNERPATH_EXPONENTIAL &&
              static_cast<int>(TermKind::softplus) == INNERPATH_SOFTPLUS);
static_assert(kObjective == INNERPATH_OBJECTIVE);

namespace {

SeparableTerm checked_term(const innerpath_term& term, const ProblemData& data, const char* name,
                           Index entry) {
  require_owner(term.owner, data, {name, entry, ".owner"});
  require_index(term.variable, data.variables(), {name, entry, ".variable"});
  require_choice(term.kind, INNERPATH_SOFTPLUS, {name, entry, ".kind"});
  require_finite(term.weight, {name, entry, ".weight"});
  require_finite(term.parameter, {name, entry, ".parameter"});
  return {term.owner, term.variable, static_cast<TermKind>(term.kind), term.weight, term.parameter};
}

void require_declared(const Indices& indices, const Indices& sorted_variables, const char* name) {
  for (Index k = 0; k < length(indices); ++k) {
    require(std::binary_search(sorted_variables.begin(), sorted_variables.end(), indices[k]), {name, k},
            indices[k], "one of the function's variables");
  }
}

/// A Hessian that is listed in full would silently count twice.
void require_no_mirror_images(const Indices& rows, const Indices& columns) {
  std::vector<std::pair<Index, Index>> pairs(rows.size());
  for (Index k = 0; k < length(rows); ++k) pairs[k] = {rows[k], columns[k]};
  std::sort(pairs.begin(), pairs.end());
  for (Index k = 0; k < length(rows); ++k) {
    const std::pair mirror(columns[k], rows[k]);
    if (rows[k] == columns[k] || !std::binary_search(pairs.begin(), pairs.end(), mirror)) continue;
    refuse("hessian_rows and hessian_columns list pair " + std::to_string(k) + ", (" +
           std::to_string(rows[k]) + ", " + std::to_string(columns[k]) +
           "), and its mirror image; list one of the two");
  }
}

void require_consistent_pattern(const SmoothFunction& function) {
  const Indices sorted = require_distinct(function.variables, "variables");
  require_declared(function.hessian_rows, sorted, "hessian_rows");
  require_declared(function.hessian_columns, sorted, "hessian_columns");
  require_no_mirror_images(function.hessian_rows, function.hessian_columns);
}

SmoothFunction::Callback adapt(innerpath_function function, void* data, Index owner) {
  if (function == nullptr) refuse("function is NULL");
  const std::string name =
      "a function of " + (owner == kObjective ? "the objective" : "row " + std::to_string(owner));
  return [function, data, name](View x, double& value, MutableView gradient, MutableView hessian) {
    return continues(function(length(x), x.data(), &value, gradient.data(), hessian.data(), data),
                     INNERPATH_OUTSIDE_DOMAIN, name.c_str());
  };
}

}  // namespace

innerpath_code innerpath_problem_add_term(innerpath_problem* problem, const innerpath_term* term) {
  return edit(problem, [&](ProblemData& data) {
    require_pointer(term, "term");
    data.separable.push_back(checked_term(*term, data, "term", Argument::kWhole));
  });
}

innerpath_code innerpath_problem_set_terms(innerpath_problem* problem, innerpath_index count,
                                           const innerpath_term* terms) {
  return edit(problem, [&](ProblemData& data) {
    require_count(count, "count");
    require_array(terms, "terms", count);
    std::vector<SeparableTerm> checked(count);
    for (Index k = 0; k < count; ++k) checked[k] = checked_term(terms[k], data, "terms", k);
    data.separable = std::move(checked);
  });
}

innerpath_code innerpath_problem_add_function(innerpath_problem* problem, innerpath_index owner,
                                              innerpath_index count, const innerpath_index* variables,
                                              innerpath_index hessian_count,
                                              const innerpath_index* hessian_rows,
                                              const innerpath_index* hessian_columns,
                                              innerpath_function function, void* data) {
  return edit(problem, [&](ProblemData& model) {
    require_owner(owner, model, "owner");
    require_count(count, "count");
    require_count(hessian_count, "hessian_count");
    SmoothFunction smooth;
    smooth.owner = owner;
    smooth.variables = checked_indices(variables, count, model.variables(), "variables");
    smooth.hessian_rows = checked_indices(hessian_rows, hessian_count, model.variables(), "hessian_rows");
    smooth.hessian_columns =
        checked_indices(hessian_columns, hessian_count, model.variables(), "hessian_columns");
    smooth.callback = adapt(function, data, owner);
    require_consistent_pattern(smooth);
    model.functions.push_back(std::move(smooth));
  });
}

innerpath_code innerpath_problem_clear_functions(innerpath_problem* problem) {
  return edit(problem, [](ProblemData& data) { data.functions.clear(); });
}

innerpath_code innerpath_problem_check_derivatives(const innerpath_problem* problem, const double* x,
                                                   double tolerance) {
  return guarded(problem, [&](const innerpath_problem& handle) {
    require(std::isfinite(tolerance) && tolerance > 0, "tolerance", tolerance, "finite and positive");
    const Vector point = finite_values(x, handle.data.variables(), "x");
    const DerivativeCheck check = check_derivatives(handle.data, point, tolerance);
    if (!check.passed) throw Error(ErrorKind::callback, check.message);
  });
}
