// SupernodalLdl's triangular solves.

#include "linalg/dispatch.hpp"
#include "linalg/supernodal/ldl.hpp"

namespace innerpath::core {
namespace {

template <class Visit>
void for_each_column(const TreePart& part, const Visit& visit) {
  for (const auto& [begin, end] : part.columns) {
    for (Index column = begin; column < end; ++column) visit(column);
  }
}

}  // namespace

/// Each thread sweeps a vector of its own, of which it touches its subtrees and the top. The threads' sums
/// for the top are added in a fixed order.
void SupernodalLdl::solve(View right, MutableView solution) {
  const Index* node = symbolic_.node.data();
  const TreePart& top = subtrees_.top;
  const std::vector<TreePart>& shares = subtrees_.shares;
  const auto take_right = [&](const TreePart& part, double* x) {
    for_each_column(part, [&](Index column) { x[column] = right[node[column]]; });
  };
  double* first = sweeps_[0].x.data();
  take_right(top, first);
  if (!shares.empty()) {
    subtree_team_.run([&](int part) {
      double* x = sweeps_[part].x.data();
      if (part > 0) for_each_column(top, [&](Index column) { x[column] = 0; });
      take_right(shares[part], x);
      sweep_forward(shares[part], sweeps_[part]);
    });
  }
  for (Index part = 1; part < length(shares); ++part) {
    const double* x = sweeps_[part].x.data();
    for_each_column(top, [&](Index column) { first[column] += x[column]; });
  }
  sweep_forward(top, sweeps_[0]);
  sweep_backward(top, sweeps_[0], solution);
  if (shares.empty()) return;
  subtree_team_.run([&](int part) {
    double* x = sweeps_[part].x.data();
    if (part > 0) for_each_column(top, [&](Index column) { x[column] = first[column]; });
    sweep_backward(shares[part], sweeps_[part], solution);
  });
}

/// x = L^-1 x, on the columns of `part`.
void SupernodalLdl::sweep_forward(const TreePart& part, Sweep& sweep) {
  const Index* start = symbolic_.structure.start.data();
  const Index* row = symbolic_.structure.index.data();
  const double* values = values_.data();
  double* x = sweep.x.data();
  dispatched([=, &part] {
    for (const ThinRun& run : part.thin) {
      unrolled_column(run.below, [&](auto below) {
        for (Index column = run.begin, first = start[column] + 1; column < run.end;
             ++column, first += below + 1) {
          const double value = x[column];
          for (Index p = 0; p < below; ++p) x[row[first + p]] -= values[first + p] * value;
        }
      });
    }
  });
  for (const Index k : part.panels) kernels_.solve_forward(block_of(k), x, sweep.below.data());
}

/// x = (D L')^-1 x, which is the solution.
void SupernodalLdl::sweep_backward(const TreePart& part, Sweep& sweep, MutableView solution) {
  const Index* node = symbolic_.node.data();
  const Index* start = symbolic_.structure.start.data();
  const Index* row = symbolic_.structure.index.data();
  const double* values = values_.data();
  double* x = sweep.x.data();
  for (Index k = length(part.panels) - 1; k >= 0; --k) {
    const Panel& panel = symbolic_.panels[part.panels[k]];
    const Index end = panel.first + panel.width;
    kernels_.solve_backward(block_of(part.panels[k]), pivot_.data(), x, sweep.below.data());
    for (Index column = panel.first; column < end; ++column) solution[node[column]] = x[column];
  }
  dispatched([=, &part] {
    for (Index k = length(part.thin) - 1; k >= 0; --k) {
      const ThinRun& run = part.thin[k];
      unrolled_column(run.below, [&](auto below) {
        for (Index column = run.end - 1, first = start[column]; column >= run.begin;
             --column, first -= below + 1) {
          double value = x[column] * values[first];  // a thin column keeps 1/pivot on its diagonal
          for (Index p = below; p > 0; --p) value -= values[first + p] * x[row[first + p]];
          solution[node[column]] = x[column] = value;
        }
      });
    }
  });
}

}  // namespace innerpath::core
