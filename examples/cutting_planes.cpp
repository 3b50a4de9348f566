// Kelley's cutting planes: minimises f(x) = |x - centre|^2 through a growing LP,
//
//   minimise t  subject to  t >= f(p) + f'(p) (x - p)  for each point p so far,  -1 <= x <= 1.
//
// Each solve starts from the last, though rows come and go.
#include <cstdio>
#include <innerpath/innerpath.hpp>

int main() {
  using namespace innerpath;
  const std::vector<double> centre{0.3, -0.6, 2};
  constexpr Index kHeight = 3;
  constexpr Index kMostCuts = 20;
  Problem problem;
  for (Index j = 0; j < kHeight; ++j) problem.add_variable(-1, 1);
  problem.add_variable(0, kInfinity, 1);

  Options options;
  options.warm_start = true;
  Solver solver(options);
  for (int cuts = 0;; ++cuts) {
    const Result result = solver.solve(problem);
    if (result.status != Status::optimal) return 1;
    double value = 0;
    double limit = 0;
    std::vector<double> slopes(kHeight + 1, -1);
    for (Index j = 0; j < kHeight; ++j) {
      slopes[j] = 2 * (result.x[j] - centre[j]);
      value += slopes[j] * slopes[j] / 4;
      limit += slopes[j] * result.x[j];
    }
    if (value - result.objective < 1e-5) {
      std::printf("%.4f at (%.1f, %.1f, %.1f), after %d cuts\n", value, result.x[0], result.x[1], result.x[2],
                  cuts);
      return 0;
    }
    if (problem.row_count() == kMostCuts) problem.remove_rows({0});
    problem.add_row(-kInfinity, limit - value, {0, 1, 2, kHeight}, slopes);
  }
}
