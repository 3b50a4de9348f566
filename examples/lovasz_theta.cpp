// The theta number of a graph bounds its Shannon capacity; for the pentagon it is sqrt(5) (Lovasz, 1979).
// With J all ones, and E the symmetric unit matrix of an edge:
//
//   minimise  t  subject to  t I + sum of y[edge] E - J  positive semidefinite.
#include <cstdio>
#include <innerpath/innerpath.hpp>

int main() {
  using namespace innerpath;
  constexpr Index kNodes = 5;
  std::vector<Triplet> identity;
  std::vector<Triplet> minus_ones;
  std::vector<Index> variables;
  std::vector<Matrix> matrices;
  Problem problem;
  for (Index i = 0; i < kNodes; ++i) {
    identity.push_back({i, i, 1});
    for (Index j = i; j < kNodes; ++j) minus_ones.push_back({i, j, -1});
    const Index next = (i + 1) % kNodes;
    variables.push_back(problem.add_variable());
    matrices.push_back(Matrix::triplets(kNodes, kNodes, {{std::min(i, next), std::max(i, next), 1}}));
  }
  variables.push_back(problem.add_variable(-kInfinity, kInfinity, 1));
  matrices.push_back(Matrix::triplets(kNodes, kNodes, identity));
  const Index cone = problem.add_matrix_inequality(Matrix::triplets(kNodes, kNodes, minus_ones), variables,
                                                   matrices, Triangle::upper);

  Solver solver;
  const Result result = solver.solve(problem);
  if (result.status != Status::optimal) {
    std::printf("%s\n", result.message.c_str());
    return 1;
  }
  // The dual is a matrix of trace 1 that is zero on the edges, and whose entries sum to theta.
  const std::vector<double> dual = unpack_symmetric(solver.cone_duals(cone));
  std::printf("theta %.5f; the dual has %.3f on its diagonal and %.3f between nodes that share no edge\n",
              result.objective, dual[0], dual[2]);
}
