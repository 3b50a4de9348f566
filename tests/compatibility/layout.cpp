// Prints the size of each public type of a release, and the place and size of each of its members.
#include <cstdio>
#include <innerpath/innerpath.hpp>

namespace {

template <class Object, class... Members>
void describe(const char* name, const Object& object, const Members&... members) {
  [[maybe_unused]] const auto address = [](const auto& part) { return reinterpret_cast<const char*>(&part); };
  std::printf("%s %zu:", name, sizeof object);
  (std::printf(" %td+%zu", address(members) - address(object), sizeof(Members)), ...);
  std::printf("\n");
}

}  // namespace

int main() {
  using namespace innerpath;
  std::printf("headers %d.%d\n", INNERPATH_VERSION_MAJOR, INNERPATH_VERSION_MINOR);
  const innerpath_matrix m{};
  describe("innerpath_matrix", m, m.layout, m.row_count, m.column_count, m.entry_count, m.rows, m.columns,
           m.values);
  const innerpath_term c{};
  describe("innerpath_term", c, c.owner, c.variable, c.kind, c.weight, c.parameter);
  const Triplet e{};
  describe("Triplet", e, e.row, e.column, e.value);
  const Matrix a(0, 0);
  describe("Matrix", a, a.layout, a.row_count, a.column_count, a.rows, a.columns, a.values);
  const Term t{};
  describe("Term", t, t.owner, t.variable, t.kind, t.weight, t.parameter);
  const Function f{};
  describe("Function", f, f.variables, f.hessian_rows, f.hessian_columns, f.evaluate);
  const Options o{};
  describe("Options", o, o.method, o.steps, o.tol_abs, o.tol_rel, o.time_limit, o.max_iterations, o.threads,
           o.presolve, o.warm_start, o.optimal_value, o.lower_bound, o.harmonic_constant, o.fixed_step,
           o.smoothing, o.frozen_hessians);
  const Result r{};
  describe("Progress", static_cast<const Progress&>(r), r.objective, r.primal_error, r.dual_error, r.gap,
           r.seconds, r.iterations, r.phase_one_iterations, r.newton_steps, r.bound_updates, r.lower_bound,
           r.potential, r.proximity);
  describe("Result", r, r.status, r.message, r.x, r.row_activity, r.row_duals, r.bound_duals, r.ray,
           r.symbolic_analyses, r.factorisations);
  describe("Problem", Problem());
  describe("Solver", Solver());
  describe("Error", Error(ErrorCode::invalid_argument, ""));
#if RELEASE_MINOR >= 1
  const innerpath_cone v{};
  describe("innerpath_cone", v, v.kind, v.over, v.size, v.members, v.offsets, v.weight_count, v.weights);
  const Cone k{};
  describe("Cone", k, k.kind, k.over, k.members, k.offsets, k.weights);
  const auto describe_data = [](const char* name, const auto& d) {
    describe(name, d, d.costs, d.lower, d.upper, d.row_lower, d.row_upper, d.linear, d.quadratic,
             d.cone_offsets);
  };
  describe_data("innerpath_data_arrays", innerpath_data_arrays{});
  describe_data("DataArrays", DataArrays{});
  const auto describe_solution = [](const char* name, const auto& s) {
    describe(name, s, s.x, s.row_duals, s.bound_duals, s.cone_duals);
  };
  describe_solution("innerpath_solution_arrays", innerpath_solution_arrays{});
  describe_solution("SolutionArrays", SolutionArrays{});
  std::printf("Derivative %zu\n", sizeof(Derivative));
#endif
}
