/// @file
/// The C99 interface of innerpath. With derivative.h and conflict.h, it is the whole binary interface. It
/// solves
///
///     minimise or maximise  f(x)  subject to  row_lower <= a(x) <= row_upper,  lower <= x <= upper,
///
/// where f and each row of a are a sum of linear, quadratic, separable and callback parts and a sum of
/// squares. Besides, any list of variables or linear rows may be held in a second-order, exponential or power
/// cone.
///
/// Below, n is the number of variables and m the number of rows. Indices start at 0. Arrays and strings are
/// copied before a call returns. A call that can fail returns an innerpath_code; it then leaves its handle
/// as it was, but for a message that names the cause. A handle serves one thread at a time, except that
/// any number of solvers may solve one problem at once.
#ifndef INNERPATH_INNERPATH_H
#define INNERPATH_INNERPATH_H

#include <math.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

// ---- Common ----------------------------------------------------------------------------------------------

/// The version of this header. Releases with the same major number keep the binary interface.
#define INNERPATH_VERSION_MAJOR 1
#define INNERPATH_VERSION_MINOR 2
#define INNERPATH_VERSION_PATCH 0

/// The version of the library in use, as "major.minor.patch".
const char* innerpath_version(void);

/// An index or a count of variables, rows or entries.
typedef int32_t innerpath_index;

/// An absent bound. Any bound of size 1e20 or more means the same.
#define INNERPATH_INFINITY HUGE_VAL

/// The owner of a quadratic, separable or callback part is a row's index, or this.
#define INNERPATH_OBJECTIVE (-1)

/// What a call returns. How a solve ended is an innerpath_status instead.
typedef int innerpath_code;
enum {
  INNERPATH_OK = 0,
  INNERPATH_INVALID_ARGUMENT = 1,  ///< A bad index, size, number, pointer or option.
  INNERPATH_FILE_ERROR = 2,        ///< A file cannot be opened, read or written.
  INNERPATH_FORMAT_ERROR = 3,      ///< A file is malformed, or the format cannot hold the problem.
  INNERPATH_NONCONVEX = 4,         ///< The objective or a row is not convex.
  INNERPATH_NOT_APPLICABLE = 5,    ///< The chosen method cannot take this problem.
  INNERPATH_TOO_LARGE = 6,         ///< Past a limit on size, or the factor cannot fit in memory.
  INNERPATH_CALLBACK_ERROR = 7,    ///< A callback failed, or returned NaN or a wrong derivative.
  INNERPATH_OUT_OF_MEMORY = 8,     ///< An allocation failed.
  INNERPATH_INTERNAL_ERROR = 9     ///< A fault in the library.
};

/// What a callback returns. Callbacks run on the thread that called the library, and must not change or
/// destroy the problem or the solver in use.
typedef int innerpath_reply;
enum {
  INNERPATH_CONTINUE = 0,        ///< All is well.
  INNERPATH_STOP = 1,            ///< From an iteration callback: end the solve with the best point so far.
  INNERPATH_OUTSIDE_DOMAIN = 2,  ///< From a function: it is not defined at x, so try a shorter step.
  INNERPATH_FAIL = 3             ///< End the call with INNERPATH_CALLBACK_ERROR, as any other reply does.
};

// ---- The parts of a problem ------------------------------------------------------------------------------

/// How a sparse matrix is stored.
typedef int innerpath_layout;
enum {
  INNERPATH_TRIPLETS = 0,  ///< `rows` and `columns` hold an index for each entry.
  INNERPATH_CSR = 1,       ///< `rows` holds row_count + 1 starts, from 0 up to entry_count.
  INNERPATH_CSC = 2        ///< `columns` holds column_count + 1 starts, from 0 up to entry_count.
};

/// A view of a sparse matrix. Entries come in any order, and repeated ones add up. Explicit zeros stay in
/// the sparsity pattern, so they keep a place for values that a later solve needs.
typedef struct innerpath_matrix {
  innerpath_layout layout;         ///< What `rows` and `columns` hold.
  innerpath_index row_count;       ///< The height of the matrix.
  innerpath_index column_count;    ///< Its width.
  innerpath_index entry_count;     ///< The length of `values`.
  const innerpath_index* rows;     ///< Row indices, or row starts for CSR.
  const innerpath_index* columns;  ///< Column indices, or column starts for CSC.
  const double* values;            ///< Finite numbers.
} innerpath_matrix;

/// Which entries of a symmetric matrix are given. A matrix that contradicts it is refused.
typedef int innerpath_triangle;
enum {
  INNERPATH_UPPER = 0,  ///< Those with row <= column.
  INNERPATH_LOWER = 1,  ///< Those with row >= column.
  INNERPATH_FULL = 2    ///< All; mirror images must agree to within rounding.
};

/// The direction of the objective.
typedef int innerpath_sense;
enum {
  INNERPATH_MINIMISE = 0,  ///< Of a convex objective; the default.
  INNERPATH_MAXIMISE = 1   ///< Of a concave one.
};

/// The catalogue of functions of one variable; p is the term's parameter.
typedef int innerpath_term_kind;
enum {
  INNERPATH_ENTROPY = 0,       ///< x log x, on x > 0.
  INNERPATH_NEGATIVE_LOG = 1,  ///< -log x, on x > 0.
  INNERPATH_POWER = 2,         ///< x^p, on x > 0; on the whole line if p is 2, 4, 6, ...
  INNERPATH_EXPONENTIAL = 3,   ///< exp(p x).
  INNERPATH_SOFTPLUS = 4       ///< log(1 + exp(p x)).
};

/// A separable term, weight * kind(x[variable]).
typedef struct innerpath_term {
  innerpath_index owner;     ///< The row that it is added to, or INNERPATH_OBJECTIVE.
  innerpath_index variable;  ///< Its argument.
  innerpath_term_kind kind;  ///< Its shape.
  double weight;             ///< Its factor.
  double parameter;          ///< p, for the kinds that have one.
} innerpath_term;

/// A view of a sum of squares, weight * |F x - targets|^2.
typedef struct innerpath_squares {
  double weight;            ///< Its factor.
  innerpath_matrix matrix;  ///< F, as CSR with sorted, distinct columns.
  const double* targets;    ///< One for each row of F.
} innerpath_squares;

/// Evaluates the caller's function at x (all n variables). Writes its value, a gradient entry for each
/// declared variable and a Hessian entry for each declared pair, in the declared order; the arrays arrive
/// zeroed. Replies INNERPATH_CONTINUE, INNERPATH_OUTSIDE_DOMAIN or INNERPATH_FAIL. NaN is an error.
typedef innerpath_reply (*innerpath_function)(innerpath_index n, const double* x, double* value,
                                              double* gradient, double* hessian, void* data);

/// The cones, each the closure of the set of v shown. With k weights, a is the weights over their sum.
typedef int innerpath_cone_kind;
enum {
  INNERPATH_SECOND_ORDER_CONE = 0,      ///< v0 >= |(v1, v2, ...)|.
  INNERPATH_ROTATED_CONE = 1,           ///< 2 v0 v1 >= |(v2, v3, ...)|^2, with v0, v1 >= 0.
  INNERPATH_EXPONENTIAL_CONE = 2,       ///< v0 >= v1 exp(v2 / v1), with v1 > 0.
  INNERPATH_DUAL_EXPONENTIAL_CONE = 3,  ///< v0 >= -v2 exp(v1 / v2 - 1), with v2 < 0.
  INNERPATH_POWER_CONE = 4,             ///< The product of vi^ai, over vi >= 0 with i < k, >= |(vk, ...)|.
  INNERPATH_DUAL_POWER_CONE = 5,        ///< The same, of (vi / ai)^ai.
  /// v is a positive semidefinite matrix of order n, packed: its lower triangle by columns, with the entries
  /// off the diagonal times sqrt(2). Entry (i, j), with i >= j, is v[j n - j (j + 1) / 2 + i]. The cone's
  /// duals are packed in the same way.
  INNERPATH_SEMIDEFINITE_CONE = 6
};

/// What the members of a cone are.
typedef int innerpath_cone_over;
enum {
  INNERPATH_OVER_ROWS = 0,      ///< Rows, which must be linear.
  INNERPATH_OVER_VARIABLES = 1  ///< Variables.
};

/// A view of the constraint that v lies in a cone, where v[i] is row or variable members[i] plus offsets[i].
/// A member keeps its own bounds, and may be in other cones too.
typedef struct innerpath_cone {
  innerpath_cone_kind kind;  ///< Its shape.
  innerpath_cone_over over;  ///< What `members` holds.
  /// The length of v: at least 1, 2 if rotated; exactly 3 if exponential; n (n + 1) / 2 if semidefinite.
  innerpath_index size;
  const innerpath_index* members;  ///< `size` indices.
  const double* offsets;           ///< `size` finite numbers; NULL means zeros.
  innerpath_index weight_count;    ///< From 1 to `size` for the two power cones, and 0 for the others.
  const double* weights;           ///< Positive numbers.
} innerpath_cone;

// ---- Building a problem ----------------------------------------------------------------------------------

/// The data of a problem.
typedef struct innerpath_problem innerpath_problem;

/// A problem with no variables and no rows, or NULL if memory ran out. Every call takes a NULL problem: it
/// fails with INNERPATH_INVALID_ARGUMENT, or reads as an empty one.
innerpath_problem* innerpath_problem_create(void);
/// Frees the problem.
void innerpath_problem_destroy(innerpath_problem* problem);
/// Why the last failed call on this problem failed; empty if none has. Never NULL.
const char* innerpath_problem_error(const innerpath_problem* problem);

/// Starts afresh, with free variables, empty and free rows, and a zero objective to minimise.
innerpath_code innerpath_problem_reset(innerpath_problem* problem, innerpath_index variable_count,
                                       innerpath_index row_count);
/// Makes `problem` a copy of `source`. The two share their functions' `data` pointers.
innerpath_code innerpath_problem_copy(innerpath_problem* problem, const innerpath_problem* source);
/// Replaces the problem by that of an MPS, QPS, LP, CBF, NL or SDPA file, which may be gzipped.
innerpath_code innerpath_problem_read(innerpath_problem* problem, const char* path);
/// Warning k, from 0, about what the file that was read left open to interpretation; NULL after the last.
const char* innerpath_problem_warning(const innerpath_problem* problem, innerpath_index k);
/// Writes CBF if the path ends in ".cbf", SDPA if in ".dat-s", and MPS otherwise; gzipped if ".gz" follows.
/// None holds separable terms or functions. Only MPS holds quadratic parts, and only the others semidefinite
/// cones; SDPA holds no other cone, no maximisation and no constant. Without cones or sums of squares, which
/// add variables and rows at the end, MPS reads back exactly. A failure leaves an earlier file as it was.
innerpath_code innerpath_problem_write(const innerpath_problem* problem, const char* path);

/// Appends a variable, whose index is the former n. Takes constant time on average.
innerpath_code innerpath_problem_add_variable(innerpath_problem* problem, double lower, double upper,
                                              double cost);
/// Appends the row lower <= sum of values[k] * x[variables[k]] <= upper, whose index is the former m. Its
/// time depends on `count` alone, on average.
innerpath_code innerpath_problem_add_row(innerpath_problem* problem, double lower, double upper,
                                         innerpath_index count, const innerpath_index* variables,
                                         const double* values);

/// Chooses between minimising and maximising.
innerpath_code innerpath_problem_set_sense(innerpath_problem* problem, innerpath_sense sense);
/// Sets the constant of the objective.
innerpath_code innerpath_problem_set_constant(innerpath_problem* problem, double constant);
/// Sets the n linear coefficients of the objective.
innerpath_code innerpath_problem_set_costs(innerpath_problem* problem, const double* costs);
/// Sets one of them.
innerpath_code innerpath_problem_set_cost_of(innerpath_problem* problem, innerpath_index variable,
                                             double cost);
/// Sets the n bounds on each side of x; NULL means none on that side. No lower may exceed its upper.
innerpath_code innerpath_problem_set_bounds(innerpath_problem* problem, const double* lower,
                                            const double* upper);
/// Sets the bounds of one variable. Equal bounds fix it.
innerpath_code innerpath_problem_set_bounds_of(innerpath_problem* problem, innerpath_index variable,
                                               double lower, double upper);
/// Sets the m bounds on each side of the rows; NULL means none on that side.
innerpath_code innerpath_problem_set_row_bounds(innerpath_problem* problem, const double* lower,
                                                const double* upper);
/// Sets the bounds of one row. Equal bounds make an equality. A curved row takes one finite bound.
innerpath_code innerpath_problem_set_row_bounds_of(innerpath_problem* problem, innerpath_index row,
                                                   double lower, double upper);
/// Replaces the linear parts of all rows by an m by n matrix.
innerpath_code innerpath_problem_set_linear(innerpath_problem* problem, const innerpath_matrix* matrix);
/// Replaces the quadratic part of `owner` by x'Qx/2, for a symmetric n by n matrix Q. With triplets the
/// time depends on the entries alone. Convexity is checked by the solve.
innerpath_code innerpath_problem_set_quadratic(innerpath_problem* problem, innerpath_index owner,
                                               const innerpath_matrix* matrix, innerpath_triangle triangle);
/// The same for a small Q, whose rows and columns stand for these distinct variables, one for each.
innerpath_code innerpath_problem_set_quadratic_on(innerpath_problem* problem, innerpath_index owner,
                                                  const innerpath_index* variables,
                                                  const innerpath_matrix* matrix,
                                                  innerpath_triangle triangle);
/// Replaces the linear part of one row by the sum of values[k] * x[variables[k]].
innerpath_code innerpath_problem_set_row(innerpath_problem* problem, innerpath_index row,
                                         innerpath_index count, const innerpath_index* variables,
                                         const double* values);
/// Sets one linear coefficient of a row. A zero keeps its place in the sparsity pattern.
innerpath_code innerpath_problem_set_entry(innerpath_problem* problem, innerpath_index row,
                                           innerpath_index variable, double value);

/// Replaces the sum of squares of `owner` by weight * |F x - targets|^2, for a matrix F with n columns. NULL
/// targets mean zeros, and an F without rows removes the sum. A negative weight makes it concave.
innerpath_code innerpath_problem_set_squares(innerpath_problem* problem, innerpath_index owner, double weight,
                                             const innerpath_matrix* matrix, const double* targets);
/// Replaces the targets of that sum; NULL means zeros.
innerpath_code innerpath_problem_set_targets(innerpath_problem* problem, innerpath_index owner,
                                             const double* targets);

/// Removes these variables, with all their entries and terms; the later ones move down. None may be a member
/// of a cone, and the problem may have no functions. Like the next two, it takes time in proportion to the
/// whole problem.
innerpath_code innerpath_problem_remove_variables(innerpath_problem* problem, innerpath_index count,
                                                  const innerpath_index* variables);
/// Removes these rows, with all their parts; the later ones move down. None may be a member of a cone.
innerpath_code innerpath_problem_remove_rows(innerpath_problem* problem, innerpath_index count,
                                             const innerpath_index* rows);
/// Removes these cones; the later ones move down. Their rows stay.
innerpath_code innerpath_problem_remove_cones(innerpath_problem* problem, innerpath_index count,
                                              const innerpath_index* cones);

/// Appends a separable term.
innerpath_code innerpath_problem_add_term(innerpath_problem* problem, const innerpath_term* term);
/// Replaces all separable terms, of every owner. A count of 0 removes them.
innerpath_code innerpath_problem_set_terms(innerpath_problem* problem, innerpath_index count,
                                           const innerpath_term* terms);
/// Adds the caller's smooth function of `count` distinct `variables` to `owner`. Its Hessian is declared as
/// `hessian_count` pairs of those variables. An off-diagonal pair stands for both mirror images, so listing
/// it in both orders is an error; repeated pairs add up. `data` is passed to `function` and must outlive
/// its use.
innerpath_code innerpath_problem_add_function(innerpath_problem* problem, innerpath_index owner,
                                              innerpath_index count, const innerpath_index* variables,
                                              innerpath_index hessian_count,
                                              const innerpath_index* hessian_rows,
                                              const innerpath_index* hessian_columns,
                                              innerpath_function function, void* data);
/// Removes all functions.
innerpath_code innerpath_problem_clear_functions(innerpath_problem* problem);

/// Appends a cone over rows or variables that exist. Its index is the former number of cones.
innerpath_code innerpath_problem_add_cone(innerpath_problem* problem, const innerpath_cone* cone);
/// Appends the constraint that F x + g lies in a cone: a free row for each row of the matrix F, which has n
/// columns, and a cone over these rows whose offsets are g. NULL offsets mean zeros. With triplets or CSR
/// the time depends on F alone, on average.
innerpath_code innerpath_problem_add_affine_cone(innerpath_problem* problem, innerpath_cone_kind kind,
                                                 const innerpath_matrix* matrix, const double* offsets,
                                                 innerpath_index weight_count, const double* weights);
/// Appends the constraint that constant + the sum of x[variables[k]] * matrices[k] is positive semidefinite,
/// as a cone over new free rows, one for each packed entry. The `count` variables are distinct. The matrices
/// are symmetric and of one order, and `triangle` says which entries they all hold.
innerpath_code innerpath_problem_add_matrix_inequality(
    innerpath_problem* problem, const innerpath_matrix* constant, innerpath_index count,
    const innerpath_index* variables, const innerpath_matrix* matrices, innerpath_triangle triangle);
/// Replaces the offsets of one cone; NULL means zeros.
innerpath_code innerpath_problem_set_cone_offsets(innerpath_problem* problem, innerpath_index cone,
                                                  const double* offsets);
/// Removes all cones. Their rows stay.
innerpath_code innerpath_problem_clear_cones(innerpath_problem* problem);

/// Compares the gradient and Hessian of each function with finite differences at x (n entries, inside every
/// domain), entries missing from a pattern included. Returns INNERPATH_CALLBACK_ERROR, and names the worst
/// entry, if its relative error passes `tolerance`; 1e-4 suits most functions.
innerpath_code innerpath_problem_check_derivatives(const innerpath_problem* problem, const double* x,
                                                   double tolerance);

/// Names the problem. Names are UTF-8, and appear in messages and files.
innerpath_code innerpath_problem_set_name(innerpath_problem* problem, const char* name);
/// Names a variable.
innerpath_code innerpath_problem_set_variable_name(innerpath_problem* problem, innerpath_index variable,
                                                   const char* name);
/// Names a row.
innerpath_code innerpath_problem_set_row_name(innerpath_problem* problem, innerpath_index row,
                                              const char* name);

// ---- Reading a problem back. Pointers hold until it next changes; one to no entries may be NULL. ----------

/// n.
innerpath_index innerpath_problem_variable_count(const innerpath_problem* problem);
/// m.
innerpath_index innerpath_problem_row_count(const innerpath_problem* problem);
/// Whether the objective is minimised or maximised.
innerpath_sense innerpath_problem_sense(const innerpath_problem* problem);
/// The constant of the objective.
double innerpath_problem_constant(const innerpath_problem* problem);
/// The n linear coefficients of the objective.
const double* innerpath_problem_costs(const innerpath_problem* problem);
/// The n lower bounds of x; -INNERPATH_INFINITY where there is none.
const double* innerpath_problem_lower(const innerpath_problem* problem);
/// The n upper bounds of x; INNERPATH_INFINITY where there is none.
const double* innerpath_problem_upper(const innerpath_problem* problem);
/// The m lower bounds of the rows.
const double* innerpath_problem_row_lower(const innerpath_problem* problem);
/// The m upper bounds of the rows.
const double* innerpath_problem_row_upper(const innerpath_problem* problem);
/// The linear parts of the rows, as CSR with sorted, distinct columns.
innerpath_matrix innerpath_problem_linear(const innerpath_problem* problem);
/// Returns the number of entries in the upper triangle of the Q of `owner`, or -1 if there is no such
/// owner. Copies them, as sorted triplets, to those of the arrays that are not NULL.
innerpath_index innerpath_problem_quadratic(const innerpath_problem* problem, innerpath_index owner,
                                            innerpath_index* rows, innerpath_index* columns, double* values);
/// A view of the sum of squares of `owner`. It is all zeros if there is none.
innerpath_squares innerpath_problem_squares(const innerpath_problem* problem, innerpath_index owner);
/// Returns the number of separable terms, and copies them to `terms` unless that is NULL.
innerpath_index innerpath_problem_terms(const innerpath_problem* problem, innerpath_term* terms);
/// The number of the caller's functions.
innerpath_index innerpath_problem_function_count(const innerpath_problem* problem);
/// The number of cones.
innerpath_index innerpath_problem_cone_count(const innerpath_problem* problem);
/// A view of one cone. Its size is 0 if there is no such cone.
innerpath_cone innerpath_problem_cone(const innerpath_problem* problem, innerpath_index cone);
/// The name of the problem; empty if it has none.
const char* innerpath_problem_name(const innerpath_problem* problem);
/// The name of a variable; empty if it has none, and NULL if there is no such variable.
const char* innerpath_problem_variable_name(const innerpath_problem* problem, innerpath_index variable);
/// The name of a row; empty if it has none, and NULL if there is no such row.
const char* innerpath_problem_row_name(const innerpath_problem* problem, innerpath_index row);

// ---- Results. Pointers hold as long as the result does. A NULL result reads as an unsolved one. -----------

/// How a solve ended, or the state of one in progress. It belongs to its solver.
typedef struct innerpath_result innerpath_result;

/// How a solve ended. The first three are checked on the caller's data before they are claimed; the next
/// five come with the best point found.
typedef int innerpath_status;
enum {
  INNERPATH_OPTIMAL = 0,            ///< Primal error, dual error and gap are within the tolerances.
  INNERPATH_INFEASIBLE = 1,         ///< No point is feasible; the duals are the certificate.
  INNERPATH_UNBOUNDED = 2,          ///< The objective improves without end along the ray.
  INNERPATH_INACCURATE = 3,         ///< Progress ended near an optimum, short of the tolerances.
  INNERPATH_ITERATION_LIMIT = 4,    ///< The iterations ran out.
  INNERPATH_TIME_LIMIT = 5,         ///< The time ran out.
  INNERPATH_INTERRUPTED = 6,        ///< The iteration callback stopped the solve.
  INNERPATH_NUMERICAL_FAILURE = 7,  ///< Progress ended far from an optimum.
  INNERPATH_UNSOLVED = 8            ///< No solve has ended.
};

/// A status as the command spells it, such as "time_limit"; NULL if there is no such status.
const char* innerpath_status_name(innerpath_status status);

/// How the solve ended.
innerpath_status innerpath_result_status(const innerpath_result* result);
/// One sentence on why. When infeasible, it names the rows and bounds that carry the contradiction.
const char* innerpath_result_message(const innerpath_result* result);
/// The n variables. This and the other arrays are NULL while unsolved, and if they have no entries.
const double* innerpath_result_x(const innerpath_result* result);
/// The m values a(x).
const double* innerpath_result_row_activity(const innerpath_result* result);
/// The m shadow prices of the rows: grad f = J' row_duals + bound_duals, whatever the sense.
const double* innerpath_result_row_duals(const innerpath_result* result);
/// The n shadow prices of the bounds.
const double* innerpath_result_bound_duals(const innerpath_result* result);
/// Returns the size of a cone of the problem that was solved, or -1 if there is no such cone. Copies its dual
/// to `duals` unless that is NULL. The dual lies in the dual cone, or in its negative at a maximum, and is a
/// part of its members' row or bound duals.
innerpath_index innerpath_result_cone_duals(const innerpath_result* result, innerpath_index cone,
                                            double* duals);
/// The n entries of an improving direction when unbounded; NULL otherwise.
const double* innerpath_result_ray(const innerpath_result* result);
/// The symbolic analyses that the solver has made in its whole life; 0 while unsolved.
int innerpath_result_symbolic_analyses(const innerpath_result* result);
/// The numeric factorisations of this solve; 0 while unsolved.
int innerpath_result_factorisations(const innerpath_result* result);

/// f(x). This and the figures below are also there during a solve.
double innerpath_result_objective(const innerpath_result* result);
/// The largest violation of a bound or a row.
double innerpath_result_primal_error(const innerpath_result* result);
/// The largest entry of grad f - J' row_duals - bound_duals.
double innerpath_result_dual_error(const innerpath_result* result);
/// The absolute duality gap.
double innerpath_result_gap(const innerpath_result* result);
/// The wall time of set-up and solve.
double innerpath_result_seconds(const innerpath_result* result);
/// The iterations, less those of phase one.
int innerpath_result_iterations(const innerpath_result* result);
/// The iterations spent on finding a start.
int innerpath_result_phase_one_iterations(const innerpath_result* result);
/// The iterations of other runs that a solve fell back on, after the chosen method had stalled.
int innerpath_result_fallback_iterations(const innerpath_result* result);
/// The Newton steps outside phase one.
int innerpath_result_newton_steps(const innerpath_result* result);
/// How often the method improved its bound on the optimum.
int innerpath_result_bound_updates(const innerpath_result* result);
/// The bound on the optimum that the method has proved, an upper one when maximising; NaN if none.
double innerpath_result_lower_bound(const innerpath_result* result);
/// The method's potential function; NaN if it has none.
double innerpath_result_potential(const innerpath_result* result);
/// The method's distance from its path or target; NaN if it has none.
double innerpath_result_proximity(const innerpath_result* result);

// ---- Solving ---------------------------------------------------------------------------------------------

/// Options, callbacks, the last result, and a symbolic analysis that serves for as long as the sparsity
/// patterns of the problems that it is given stay the same. Without warm starts, presolve may first analyse a
/// smaller pattern, which serves until an update breaks one of its reductions.
typedef struct innerpath_solver innerpath_solver;

/// The interior-point methods.
typedef int innerpath_method;
enum {
  INNERPATH_PREDICTOR_CORRECTOR = 0,  ///< Infeasible-start primal-dual; the default.
  INNERPATH_IRI_IMAI = 1,             ///< Newton's method on the multiplicative barrier.
  INNERPATH_VALUE_ESTIMATION = 2,     ///< Barrier minimisation with a rising estimate of the optimum.
  INNERPATH_POTENTIAL_REDUCTION = 3,  ///< Scaling potential reduction.
  INNERPATH_PATH_FOLLOWING = 4,       ///< Monteiro and Adler's primal-dual path following.
  INNERPATH_TARGET_FOLLOWING = 5      ///< Weighted target following.
};

/// A method as the command spells it, such as "iri-imai"; NULL if there is no such method.
const char* innerpath_method_name(innerpath_method method);

/// The step rules of a method.
typedef int innerpath_steps;
enum {
  INNERPATH_LONG_STEPS = 0,  ///< Practical steps, which need nothing from the caller; the default.
  INNERPATH_TEXTBOOK = 1     ///< The constants and the problem class of the method's paper.
};

/// Step rules as the command spells them, "long" or "textbook"; NULL if there are no such rules.
const char* innerpath_steps_name(innerpath_steps steps);

/// The code that factorises the Newton matrix.
typedef int innerpath_factorisation;
enum {
  INNERPATH_AUTOMATIC = 0,   ///< The library's choice; the default.
  INNERPATH_SUPERNODAL = 1,  ///< The library's own supernodal LDL'.
  INNERPATH_CHOLMOD = 2      ///< CHOLMOD's numeric factorisation.
};

/// A factorisation as the command spells it, such as "auto"; NULL if there is no such factorisation.
const char* innerpath_factorisation_name(innerpath_factorisation factorisation);

/// The parameters of the methods, by their papers' names. A solve checks those that its method uses against
/// the range of the method's theorem.
typedef int innerpath_parameter;
enum {
  INNERPATH_PARAMETER_L = 0,                   ///< The exponent of iri-imai's barrier.
  INNERPATH_PARAMETER_H = 1,                   ///< The extra weight on value-estimation's objective.
  INNERPATH_PARAMETER_Q = 2,                   ///< The weight on the gap in potential-reduction.
  INNERPATH_PARAMETER_THETA = 3,               ///< theta of path-following or of target-following.
  INNERPATH_PARAMETER_DELTA = 4,               ///< delta, which sets the cut of path-following's barrier.
  INNERPATH_PARAMETER_SMOOTHING_CONSTANT = 5,  ///< The constant in value-estimation's smoothing.
  INNERPATH_PARAMETER_PRINTED_RULE = 6         ///< 1: textbook value-estimation takes Step 3 as printed.
};

/// A parameter as the command spells it, such as "smoothing-constant"; NULL if there is no such parameter.
const char* innerpath_parameter_name(innerpath_parameter parameter);

/// Receives a line of the log, without its line end. Replies INNERPATH_CONTINUE or INNERPATH_FAIL.
typedef innerpath_reply (*innerpath_log)(const char* line, void* data);
/// Sees the figures of a solve at its start and after each iteration; `progress` holds during the call.
/// Replies INNERPATH_CONTINUE, INNERPATH_STOP or INNERPATH_FAIL.
typedef innerpath_reply (*innerpath_iteration_callback)(const innerpath_result* progress, void* data);

/// A silent solver with default options, or NULL if memory ran out. Every call takes a NULL solver: it
/// fails with INNERPATH_INVALID_ARGUMENT, or reads as a new one.
innerpath_solver* innerpath_solver_create(void);
/// Frees the solver and its result.
void innerpath_solver_destroy(innerpath_solver* solver);
/// Why the last failed call on this solver failed; empty if none has. Never NULL.
const char* innerpath_solver_error(const innerpath_solver* solver);

/// Gives every option its default again, which is also how to unset one. The log, the iteration callback,
/// the factorisation and the papers' parameters stay.
innerpath_code innerpath_solver_reset_options(innerpath_solver* solver);
/// Chooses the method. A change needs no new analysis.
innerpath_code innerpath_solver_set_method(innerpath_solver* solver, innerpath_method method);
/// Chooses the step rules.
innerpath_code innerpath_solver_set_steps(innerpath_solver* solver, innerpath_steps steps);
/// Primal error, dual error and gap must each be at most tol_abs + tol_rel * its scale. Both are 1e-8 by
/// default; neither may be negative, and one must be positive.
innerpath_code innerpath_solver_set_tolerances(innerpath_solver* solver, double tol_abs, double tol_rel);
/// Limits the wall time of each solve, in seconds, checked between iterations. The default is no limit.
innerpath_code innerpath_solver_set_time_limit(innerpath_solver* solver, double time_limit);
/// Limits the iterations, phase one included. The default is 300, or 1,000,000 with textbook steps.
innerpath_code innerpath_solver_set_max_iterations(innerpath_solver* solver, int max_iterations);
/// Limits the threads of a solve. The default, 0, takes as many as OpenMP offers.
innerpath_code innerpath_solver_set_threads(innerpath_solver* solver, int threads);
/// Turns presolve off (0) or on (the default).
innerpath_code innerpath_solver_set_presolve(innerpath_solver* solver, int presolve);
/// If not 0, each solve starts from the last result, provided that it has the same sizes and is not
/// infeasible, unbounded or a numerical failure. Off by default.
innerpath_code innerpath_solver_set_warm_start(innerpath_solver* solver, int warm_start);
/// Gives the optimal value of the objective. The primal methods' textbook steps need this or the next.
innerpath_code innerpath_solver_set_optimal_value(innerpath_solver* solver, double optimal_value);
/// Gives a value that the optimum cannot pass: below it when minimising, above it when maximising.
innerpath_code innerpath_solver_set_lower_bound(innerpath_solver* solver, double lower_bound);
/// Gives a k >= 1 with Hessian(x) <= k Hessian(y) for every function and all feasible x and y. Textbook
/// iri-imai and potential-reduction use it; on a quadratic problem it is 1 and need not be given.
innerpath_code innerpath_solver_set_harmonic_constant(innerpath_solver* solver, double harmonic_constant);
/// If not 0, textbook iri-imai takes the step of its convergence proof, not an exact line search.
innerpath_code innerpath_solver_set_fixed_step(innerpath_solver* solver, int fixed_step);
/// If not 0, value-estimation smooths max(f - estimate, 0): the variants VEA and VEAL.
innerpath_code innerpath_solver_set_smoothing(innerpath_solver* solver, int smoothing);
/// If not 0, textbook potential-reduction keeps the functions' Hessians from the starting point.
innerpath_code innerpath_solver_set_frozen_hessians(innerpath_solver* solver, int frozen_hessians);

/// Chooses the factorisation. A change needs a new analysis.
innerpath_code innerpath_solver_set_factorisation(innerpath_solver* solver,
                                                  innerpath_factorisation factorisation);
/// Sets one of the papers' parameters. NaN, the default, leaves it to the method.
innerpath_code innerpath_solver_set_parameter(innerpath_solver* solver, innerpath_parameter parameter,
                                              double value);

/// Sends the log to `log`, with `data`. NULL, the default, keeps the solver silent.
innerpath_code innerpath_solver_set_log(innerpath_solver* solver, innerpath_log log, void* data);
/// Calls `callback`, with `data`, at each iteration. NULL removes it.
innerpath_code innerpath_solver_set_iteration_callback(innerpath_solver* solver,
                                                       innerpath_iteration_callback callback, void* data);

/// Solves the problem. INNERPATH_OK means that there is a new result, whatever its status.
innerpath_code innerpath_solver_solve(innerpath_solver* solver, const innerpath_problem* problem);
/// Solves it from a point that need not be feasible: n variables, m row duals and n bound duals. Any of
/// the three may be NULL.
innerpath_code innerpath_solver_solve_from(innerpath_solver* solver, const innerpath_problem* problem,
                                           const double* x, const double* row_duals,
                                           const double* bound_duals);
/// The result of the last solve that returned INNERPATH_OK; it holds until the next one does.
const innerpath_result* innerpath_solver_result(const innerpath_solver* solver);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif  // INNERPATH_INNERPATH_H
