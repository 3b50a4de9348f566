#include "conflict/witnesses.hpp"

#include <Eigen/SparseLU>

namespace innerpath::core {
namespace {

using Column = Eigen::VectorXd;
using Columns = Eigen::SparseMatrix<double>;
using Triplets = std::vector<Eigen::Triplet<double>>;

// The first block of [a I, A'; A, 0], for A with entries up to 1. So small an a keeps the pivots in A, whose
// condition is then not squared.
constexpr double kLeastNormWeight = 1e-8;
// A witness may miss its equations by this share of the contradiction that it removes, weighted by the
// certificate; and each by this share of the size that the data call for.
constexpr double kShareOfContradiction = 1e-4;
constexpr double kShareOfSize = 1e-8;

/// The members as equations, A x = b, with the pivot's last. Each row and column has entries up to 1.
struct Equations {
  Equations(const ProblemData& model, const Constraints& members, Index pivot)
      : a(length(members), model.variables()), b(length(members)) {
    const Limits limits = limits_of(model);
    const auto& [pattern, values] = model.linear;
    Triplets entries;
    for (Index i = 0; i < length(members); ++i) {
      const auto [kind, index] = members[i == pivot                 ? length(members) - 1
                                         : i == length(members) - 1 ? pivot
                                                                    : i];
      b[i] = (kind == Constraint::Kind::lower ? limits.lower : limits.upper)[index];
      const Index row = index - model.variables();
      if (row < 0) entries.emplace_back(i, index, 1);
      for (Index k = row < 0 ? 0 : pattern.start[row]; row >= 0 && k < pattern.start[row + 1]; ++k)
        entries.emplace_back(i, pattern.index[k], values[k]);
    }
    Column of_rows = Column::Constant(a.rows(), std::numeric_limits<double>::min());
    Column of_columns = Column::Constant(a.cols(), std::numeric_limits<double>::min());
    for (const auto& e : entries) of_rows[e.row()] = std::max(of_rows[e.row()], std::abs(e.value()));
    for (const auto& e : entries)
      of_columns[e.col()] = std::max(of_columns[e.col()], std::abs(e.value()) / of_rows[e.row()]);
    for (auto& e : entries) e = {e.row(), e.col(), e.value() / of_rows[e.row()] / of_columns[e.col()]};
    a.setFromTriplets(entries.begin(), entries.end());
    b.array() /= of_rows.array();
  }

  /// Of all rows but the last.
  Columns least_norm_system() const {
    const auto n = static_cast<Index>(a.cols());
    const auto last = static_cast<Index>(a.rows()) - 1;
    Triplets entries;
    for (Index j = 0; j < n; ++j) {
      entries.emplace_back(j, j, kLeastNormWeight);
      for (Columns::InnerIterator e(a, j); e && e.index() < last; ++e) {
        entries.emplace_back(n + e.index(), j, e.value());
        entries.emplace_back(j, n + e.index(), e.value());
      }
    }
    Columns system(n + last, n + last);
    system.setFromTriplets(entries.begin(), entries.end());
    return system;
  }

  Columns a;
  Column b;
};

}  // namespace

Array<char> have_witnesses(const ProblemData& model, const Constraints& members, Index pivot,
                           const Series& series) {
  Array<char> found(members.size());
  const Array<char> is_curved = curved_rows(model);
  const Index n = model.variables();
  const Index last = length(members) - 1;
  if (!model.cones.empty() || std::count(is_curved.begin(), is_curved.end(), 1) > 0 || last < 1 || last > n)
    return found;
  const Equations equations(model, members, pivot);
  const auto& [a, b] = equations;
  const Eigen::SparseLU<Columns> factor(equations.least_norm_system());
  if (factor.info() != Eigen::Success) return found;

  // x meets all but the last. With the certificate y, y'A = 0 and y[last] = -1.
  Column right = Column::Zero(n + last);
  right.tail(last) = b.head(last);
  const Column x = factor.solve(right).eval().head(n);
  const Column last_row = a.transpose() * Column::Unit(last + 1, last);
  right << last_row, Column::Zero(last);
  Column y(last + 1);
  y << factor.solve(right).eval().tail(last), -1;
  const double contradiction = b[last] - last_row.dot(x);
  const Columns sizes = a.cwiseAbs();

  for (Index i = 0; i <= last && !series.has_ended(); ++i) {
    Column witness = x;
    if (i < last) {  // a move that changes only row i and the last, until that holds
      const Column move = factor.solve(Column::Unit(n + last, n + i)).eval().head(n);
      witness += contradiction / last_row.dot(move) * move;
    }
    Column misses =
        (a * witness - b).cwiseAbs() + std::numeric_limits<double>::epsilon() * (sizes * witness.cwiseAbs());
    misses[i] = 0;
    found[i] = static_cast<char>(y.cwiseAbs().dot(misses) < kShareOfContradiction * std::abs(contradiction) &&
                                 misses.maxCoeff() <= kShareOfSize * witness.lpNorm<Eigen::Infinity>());
  }
  std::swap(found[pivot], found[last]);
  return found;
}

}  // namespace innerpath::core
