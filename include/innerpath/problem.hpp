/// @file
/// The data of a problem.
#pragma once

#include <memory>

#include "innerpath/cones.hpp"
#include "innerpath/symmetric.hpp"
#include "innerpath/terms.hpp"

namespace innerpath {

/// An absent bound. Any bound of size 1e20 or more means the same.
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The direction of the objective.
enum class Sense {
  minimise = INNERPATH_MINIMISE,  ///< Of a convex objective; the default.
  maximise = INNERPATH_MAXIMISE,  ///< Of a concave one.
};

/// Minimise or maximise f(x) subject to row_lower <= a(x) <= row_upper and lower <= x <= upper, with n
/// variables and m rows. f and each row are a sum of linear, quadratic, separable and callback parts and a
/// sum of squares. Besides, any list of variables or linear rows may be held in a cone. Any number of solvers
/// may solve one Problem at once; otherwise it serves one thread at a time.
class Problem {
 public:
  /// No variables and no rows.
  Problem() = default;
  /// Free variables, empty and free rows, and a zero objective to minimise.
  Problem(Index variable_count, Index row_count) {
    check(innerpath_problem_reset(get(), variable_count, row_count));
  }
  /// Copies the data. The two problems share their Function objects.
  Problem(const Problem& other) : functions_(other.functions_) {
    check(innerpath_problem_copy(get(), other.handle()));
  }
  /// Leaves `other` fit only to be assigned to or destroyed.
  Problem(Problem&& other) noexcept = default;
  /// As the copy constructor.
  Problem& operator=(const Problem& other) { return *this = Problem(other); }
  /// As the move constructor.
  Problem& operator=(Problem&& other) noexcept = default;
  /// Frees the data, and the Function objects that no copy shares.
  ~Problem() = default;

  /// Reads an MPS, QPS, LP, CBF, NL or SDPA file, which may be gzipped.
  static Problem read(const std::string& path) {
    Problem problem;
    problem.check(innerpath_problem_read(problem.get(), path.c_str()));
    return problem;
  }
  /// What the file that was read left open to interpretation, and how it was taken.
  std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    for (Index k = 0; const char* text = innerpath_problem_warning(handle(), k); ++k) all.emplace_back(text);
    return all;
  }
  /// Writes CBF if the path ends in ".cbf", SDPA if in ".dat-s", and MPS otherwise; gzipped if ".gz" follows.
  /// What a format cannot hold is refused by name; see innerpath_problem_write. Without cones or sums of
  /// squares, which add variables and rows at the end, MPS reads back exactly. A failure leaves an earlier
  /// file as it was.
  void write(const std::string& path) const { check(innerpath_problem_write(handle(), path.c_str())); }

  /// Appends a variable and returns its index. Takes constant time on average.
  Index add_variable(double lower = -kInfinity, double upper = kInfinity, double cost = 0) {
    check(innerpath_problem_add_variable(get(), lower, upper, cost));
    return variable_count() - 1;
  }
  /// Appends the row lower <= sum of values[k] * x[variables[k]] <= upper and returns its index. Its time
  /// depends on its entries alone, on average.
  Index add_row(double lower, double upper, const std::vector<Index>& variables = {},
                const Values& values = {}) {
    const Index count = detail::count_of("variables", variables.size());
    check(innerpath_problem_add_row(get(), lower, upper, count, variables.data(),
                                    detail::whole("values", values, count)));
    return row_count() - 1;
  }

  /// Removes these variables, with all their entries and terms; the later ones move down. None may be a
  /// member of a cone, and the problem may have no functions. Like the next two, it takes time in proportion
  /// to the whole problem.
  void remove_variables(const std::vector<Index>& variables) {
    check(innerpath_problem_remove_variables(get(), detail::count_of("variables", variables.size()),
                                             variables.data()));
  }
  /// Removes these rows, with all their parts; the later ones move down. None may be a member of a cone.
  void remove_rows(const std::vector<Index>& rows) {
    check(innerpath_problem_remove_rows(get(), detail::count_of("rows", rows.size()), rows.data()));
  }
  /// Removes these cones; the later ones move down. Their rows stay.
  void remove_cones(const std::vector<Index>& cones) {
    check(innerpath_problem_remove_cones(get(), detail::count_of("cones", cones.size()), cones.data()));
  }

  /// Chooses between minimising and maximising.
  void set_sense(Sense sense) { check(innerpath_problem_set_sense(get(), static_cast<int>(sense))); }
  /// Sets the constant of the objective.
  void set_constant(double constant) { check(innerpath_problem_set_constant(get(), constant)); }
  /// Sets the n linear coefficients of the objective.
  void set_costs(const Values& costs) {
    check(innerpath_problem_set_costs(get(), detail::whole("costs", costs, variable_count())));
  }
  /// Sets one of them.
  void set_cost_of(Index variable, double cost) {
    check(innerpath_problem_set_cost_of(get(), variable, cost));
  }
  /// Sets the n bounds on each side of x; {} means none on that side. No lower may exceed its upper.
  void set_bounds(const Values& lower, const Values& upper) {
    check(innerpath_problem_set_bounds(get(), detail::whole_or_null("lower", lower, variable_count()),
                                       detail::whole_or_null("upper", upper, variable_count())));
  }
  /// Sets the bounds of one variable. Equal bounds fix it.
  void set_bounds_of(Index variable, double lower, double upper) {
    check(innerpath_problem_set_bounds_of(get(), variable, lower, upper));
  }
  /// Sets the m bounds on each side of the rows; {} means none on that side.
  void set_row_bounds(const Values& lower, const Values& upper) {
    check(innerpath_problem_set_row_bounds(get(), detail::whole_or_null("lower", lower, row_count()),
                                           detail::whole_or_null("upper", upper, row_count())));
  }
  /// Sets the bounds of one row. Equal bounds make an equality. A curved row takes one finite bound.
  void set_row_bounds_of(Index row, double lower, double upper) {
    check(innerpath_problem_set_row_bounds_of(get(), row, lower, upper));
  }
  /// Replaces the linear parts of all rows by an m by n matrix.
  void set_linear(const Matrix& matrix) {
    const innerpath_matrix view = detail::view_of(matrix);
    check(innerpath_problem_set_linear(get(), &view));
  }
  /// Replaces the linear part of one row by the sum of values[k] * x[variables[k]].
  void set_row(Index row, const std::vector<Index>& variables, const Values& values) {
    const Index count = detail::count_of("variables", variables.size());
    check(innerpath_problem_set_row(get(), row, count, variables.data(),
                                    detail::whole("values", values, count)));
  }
  /// Sets one linear coefficient of a row. A zero keeps its place in the sparsity pattern.
  void set_entry(Index row, Index variable, double value) {
    check(innerpath_problem_set_entry(get(), row, variable, value));
  }
  /// Replaces the quadratic part of `owner` by x'Qx/2, for a symmetric n by n matrix Q. With triplets the
  /// time depends on the entries alone. Convexity is checked by the solve.
  void set_quadratic(Index owner, const Matrix& matrix, Triangle triangle) {
    const innerpath_matrix view = detail::view_of(matrix);
    check(innerpath_problem_set_quadratic(get(), owner, &view, static_cast<int>(triangle)));
  }
  /// The same for a small Q, whose rows and columns stand for these distinct variables, one for each.
  void set_quadratic_on(Index owner, const std::vector<Index>& variables, const Matrix& matrix,
                        Triangle triangle) {
    const innerpath_matrix view = detail::view_of(matrix);
    detail::require_length("variables", variables.size(), static_cast<std::size_t>(view.row_count));
    check(innerpath_problem_set_quadratic_on(get(), owner, variables.data(), &view,
                                             static_cast<int>(triangle)));
  }
  /// Replaces the sum of squares of `owner` by weight * |F x - targets|^2, for a matrix F with n columns. {}
  /// means zero targets, and an F without rows removes the sum. A negative weight makes it concave.
  void set_squares(Index owner, const Matrix& matrix, const Values& targets = {}, double weight = 1) {
    const innerpath_matrix view = detail::view_of(matrix);
    check(innerpath_problem_set_squares(get(), owner, weight, &view,
                                        detail::whole_or_null("targets", targets, view.row_count)));
  }
  /// Replaces the targets of that sum; {} means zeros.
  void set_targets(Index owner, const Values& targets) {
    const Index count = innerpath_problem_squares(handle(), owner).matrix.row_count;
    check(innerpath_problem_set_targets(
        get(), owner, count == 0 ? nullptr : detail::whole_or_null("targets", targets, count)));
  }
  /// Appends a separable term.
  void add_term(const Term& term) {
    const innerpath_term converted = detail::to_c(term);
    check(innerpath_problem_add_term(get(), &converted));
  }
  /// Replaces all separable terms, of every owner; {} removes them.
  void set_terms(const std::vector<Term>& terms) {
    std::vector<innerpath_term> converted;
    converted.reserve(terms.size());
    for (const Term& term : terms) converted.push_back(detail::to_c(term));
    check(innerpath_problem_set_terms(get(), detail::count_of("terms", terms.size()), converted.data()));
  }
  /// Adds the caller's smooth function to `owner`.
  void add_function(Index owner, Function function) {
    detail::require_length("hessian_columns", function.hessian_columns.size(), function.hessian_rows.size());
    const Index variables = detail::count_of("variables", function.variables.size());
    const Index pairs = detail::count_of("hessian_rows", function.hessian_rows.size());
    Function& kept = *functions_.emplace_back(std::make_shared<Function>(std::move(function)));
    const innerpath_code code = innerpath_problem_add_function(
        get(), owner, variables, kept.variables.data(), pairs, kept.hessian_rows.data(),
        kept.hessian_columns.data(), kept.evaluate ? detail::call_function : nullptr, &kept);
    if (code != INNERPATH_OK) functions_.pop_back();
    check(code);
  }
  /// Removes all functions.
  void clear_functions() {
    check(innerpath_problem_clear_functions(get()));
    functions_.clear();
  }
  /// Compares the gradient and Hessian of each function with finite differences at x, which must be inside
  /// every domain. Throws Error, and names the worst entry, if its relative error passes `tolerance`.
  void check_derivatives(const Values& x, double tolerance = 1e-4) const {
    check(innerpath_problem_check_derivatives(handle(), detail::whole("x", x, variable_count()), tolerance));
  }

  /// Appends a cone over rows or variables that exist, and returns its index.
  Index add_cone(const Cone& cone) {
    const innerpath_cone view = detail::view_of(cone);
    check(innerpath_problem_add_cone(get(), &view));
    return cone_count() - 1;
  }
  /// Appends the constraint that F x + g lies in a cone, and returns the cone's index. Each row of `matrix`,
  /// F, becomes a free row of the problem. `offsets` is g, or {} for zeros.
  Index add_cone(ConeKind kind, const Matrix& matrix, const Values& offsets = {},
                 const Values& weights = {}) {
    const innerpath_matrix view = detail::view_of(matrix);
    check(innerpath_problem_add_affine_cone(get(), static_cast<innerpath_cone_kind>(kind), &view,
                                            detail::whole_or_null("offsets", offsets, matrix.row_count),
                                            detail::count_of("weights", weights.size()), weights.data()));
    return cone_count() - 1;
  }
  /// Appends the constraint that constant + the sum of x[variables[k]] * matrices[k] is positive
  /// semidefinite, and returns the cone's index. Each packed entry becomes a free row of the problem.
  Index add_matrix_inequality(const Matrix& constant, const std::vector<Index>& variables,
                              const std::vector<Matrix>& matrices, Triangle triangle) {
    detail::require_length("matrices", matrices.size(), variables.size());
    const innerpath_matrix view = detail::view_of(constant);
    std::vector<innerpath_matrix> views;
    views.reserve(matrices.size());
    for (const Matrix& matrix : matrices) views.push_back(detail::view_of(matrix));
    check(
        innerpath_problem_add_matrix_inequality(get(), &view, detail::count_of("variables", variables.size()),
                                                variables.data(), views.data(), static_cast<int>(triangle)));
    return cone_count() - 1;
  }
  /// Replaces the offsets of one cone; {} means zeros.
  void set_cone_offsets(Index cone, const Values& offsets) {
    check(innerpath_problem_set_cone_offsets(
        get(), cone, detail::whole_or_null("offsets", offsets, cone_view(cone).size)));
  }
  /// Removes all cones. Their rows stay.
  void clear_cones() { check(innerpath_problem_clear_cones(get())); }

  /// Names the problem. Names are UTF-8, and appear in messages and files.
  void set_name(const std::string& name) { check(innerpath_problem_set_name(get(), name.c_str())); }
  /// Names a variable.
  void set_variable_name(Index variable, const std::string& name) {
    check(innerpath_problem_set_variable_name(get(), variable, name.c_str()));
  }
  /// Names a row.
  void set_row_name(Index row, const std::string& name) {
    check(innerpath_problem_set_row_name(get(), row, name.c_str()));
  }

  /// n.
  Index variable_count() const { return innerpath_problem_variable_count(handle()); }
  /// m.
  Index row_count() const { return innerpath_problem_row_count(handle()); }
  /// Whether the objective is minimised or maximised.
  Sense sense() const { return static_cast<Sense>(innerpath_problem_sense(handle())); }
  /// The constant of the objective.
  double constant() const { return innerpath_problem_constant(handle()); }
  /// A copy of the costs.
  std::vector<double> costs() const {
    return detail::to_vector(innerpath_problem_costs(handle()), variable_count());
  }
  /// A copy of the lower bounds of x.
  std::vector<double> lower() const {
    return detail::to_vector(innerpath_problem_lower(handle()), variable_count());
  }
  /// A copy of the upper bounds of x.
  std::vector<double> upper() const {
    return detail::to_vector(innerpath_problem_upper(handle()), variable_count());
  }
  /// A copy of the lower bounds of the rows.
  std::vector<double> row_lower() const {
    return detail::to_vector(innerpath_problem_row_lower(handle()), row_count());
  }
  /// A copy of the upper bounds of the rows.
  std::vector<double> row_upper() const {
    return detail::to_vector(innerpath_problem_row_upper(handle()), row_count());
  }
  /// A copy of the linear parts of the rows, as CSR with sorted, distinct columns.
  Matrix linear() const { return copy_of(innerpath_problem_linear(handle())); }
  /// A copy of the sum of squares of `owner`.
  Squares squares(Index owner) const {
    if (owner < kObjective || owner >= row_count()) throw no_such("owner", owner);
    const innerpath_squares sum = innerpath_problem_squares(handle(), owner);
    if (sum.matrix.row_count == 0) return {Matrix(0, variable_count()), {}};
    return {copy_of(sum.matrix), detail::to_vector(sum.targets, sum.matrix.row_count), sum.weight};
  }
  /// A copy of the upper triangle of the Q of `owner`, as sorted triplets.
  Matrix quadratic(Index owner) const {
    const Index count = innerpath_problem_quadratic(handle(), owner, nullptr, nullptr, nullptr);
    if (count < 0) throw no_such("owner", owner);
    Matrix q(variable_count(), variable_count());
    q.values.resize(static_cast<std::size_t>(count));
    q.rows.resize(q.values.size());
    q.columns.resize(q.values.size());
    innerpath_problem_quadratic(handle(), owner, q.rows.data(), q.columns.data(), q.values.data());
    return q;
  }
  /// A copy of the separable terms, in the order given.
  std::vector<Term> terms() const {
    std::vector<innerpath_term> stored(static_cast<std::size_t>(innerpath_problem_terms(handle(), nullptr)));
    innerpath_problem_terms(handle(), stored.data());
    std::vector<Term> all;
    all.reserve(stored.size());
    for (const innerpath_term& t : stored) {
      all.push_back({t.owner, t.variable, static_cast<TermKind>(t.kind), t.weight, t.parameter});
    }
    return all;
  }
  /// The number of the caller's functions.
  Index function_count() const { return innerpath_problem_function_count(handle()); }
  /// The number of cones.
  Index cone_count() const { return innerpath_problem_cone_count(handle()); }
  /// A copy of one cone.
  Cone cone(Index index) const { return detail::cone_of(cone_view(index)); }
  /// The name of the problem; empty if it has none.
  std::string name() const { return innerpath_problem_name(handle()); }
  /// The name of a variable; empty if it has none.
  std::string variable_name(Index variable) const {
    if (const char* text = innerpath_problem_variable_name(handle(), variable)) return text;
    throw no_such("variable", variable);
  }
  /// The name of a row; empty if it has none.
  std::string row_name(Index row) const {
    if (const char* text = innerpath_problem_row_name(handle(), row)) return text;
    throw no_such("row", row);
  }

  /// The same problem, for the C interface.
  const innerpath_problem* handle() const noexcept { return handle_.get(); }

 private:
  friend class Solver;

  static Matrix copy_of(const innerpath_matrix& a) {
    return Matrix::csr(a.row_count, a.column_count, {a.rows, a.rows + a.row_count + 1},
                       {a.columns, a.columns + a.entry_count}, detail::to_vector(a.values, a.entry_count));
  }
  innerpath_problem* get() noexcept { return handle_.get(); }
  void check(innerpath_code code) const { detail::throw_on_failure(code, innerpath_problem_error(handle())); }
  innerpath_cone cone_view(Index index) const {
    const innerpath_cone view = innerpath_problem_cone(handle(), index);
    if (view.size == 0) throw no_such("cone", index);
    return view;
  }
  static Error no_such(const std::string& argument, Index index) {
    return {ErrorCode::invalid_argument,
            argument + " is " + std::to_string(index) + "; there is no such index"};
  }

  std::unique_ptr<innerpath_problem, void (*)(innerpath_problem*)> handle_{
      detail::allocated(innerpath_problem_create()), innerpath_problem_destroy};
  std::vector<std::shared_ptr<Function>> functions_;
};

}  // namespace innerpath
