// Finds why a plan of production is infeasible, and repairs it by the least overtime.
#include <cstdio>
#include <innerpath/innerpath.hpp>

int main() {
  using namespace innerpath;
  Problem plan;
  plan.set_sense(Sense::maximise);
  const Index chairs = plan.add_variable(30, kInfinity, 20);  // the orders, and the profit on each
  const Index tables = plan.add_variable(10, kInfinity, 70);
  plan.set_variable_name(chairs, "chairs");
  plan.set_variable_name(tables, "tables");
  plan.set_row_name(plan.add_row(-kInfinity, 400, {chairs, tables}, {4, 15}), "wood");
  const Index hours = plan.add_row(-kInfinity, 100, {chairs, tables}, {2, 5});
  plan.set_row_name(hours, "hours");

  Solver solver;
  const Conflict conflict = solver.conflict(plan);
  std::printf("%s:", name_of(conflict.result.status).data());
  for (const Index j : conflict.lower) std::printf(" orders of %s,", plan.variable_name(j).c_str());
  for (const Index i : conflict.row_upper) std::printf(" limit on %s\n", plan.row_name(i).c_str());

  LimitArrays weights;
  weights.row_upper = {kInfinity, 1};  // only the hours may move
  const Relaxation repair = solver.relax(plan, weights);
  std::printf("%.1f more hours give a profit of %.0f\n", repair.changes.row_upper[hours],
              repair.result.objective);
}
