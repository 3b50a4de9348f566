#include "linalg/gram.hpp"

#include <numeric>

#include "linalg/supernodal/kernels.hpp"
#include "linalg/supernodal/symbolic.hpp"

namespace innerpath::core {
namespace {

template <class Visit>
void along_row(const WeightedRows& f, Index i, const Visit& visit) {
  const Pattern& pattern = f.matrix.pattern;
  for (Index k = pattern.start[f.rows[i]]; k < pattern.start[f.rows[i] + 1]; ++k) {
    if (const Index j = f.place[pattern.index[k]]; j >= 0) visit(j, f.matrix.value[k]);
  }
}

/// A batch of rows is a panel of F', so this is the factorisation's own update.
Array<Entry> dense_gram(const WeightedRows& f) {
  constexpr Index kBatch = Symbolic::kPanelWidth;
  const Index n = f.columns;
  const auto size = static_cast<std::size_t>(n);
  Indices in_order(n + kOverread);
  std::iota(in_order.begin(), in_order.end(), 0);
  Vector panel(size * kBatch + kOverread);
  Vector gram(size * size + kOverread);
  Vector negated(kBatch);
  Vector magnitudes(n);
  Scratch scratch{
      {nullptr, magnitudes.data(), negated.data()}, {}, Buffer<double>(kBatch * (kBatch + kOverread))};
  for (Index first = 0; first < length(f.rows); first += kBatch) {
    const Index count = std::min(kBatch, length(f.rows) - first);
    fill(panel, 0);
    for (Index i = 0; i < count; ++i) {
      along_row(f, first + i, [&](Index j, double value) { panel[i * size + j] = value; });
      negated[i] = -f.weights[first + i];
    }
    for (Index j = 0; j < n; j += kBatch) {
      available_kernels()[0].update({panel.data(), n, count, in_order.data()}, {j, n},
                                    {j, std::min(n, j + kBatch)}, {gram.data(), n, n, in_order.data()},
                                    scratch);
    }
  }
  Array<Entry> entries;
  entries.reserve(size * (size + 1) / 2);
  for (Index i = 0; i < n; ++i) {
    for (Index j = i; j < n; ++j) entries.push_back({i, j, gram[i * size + j]});
  }
  return entries;
}

Array<Entry> sparse_gram(const WeightedRows& f) {
  SparseMatrix own;
  for (Index i = 0; i < length(f.rows); own.pattern.close_row(), ++i) {
    along_row(f, i, [&](Index j, double value) {
      own.pattern.index.push_back(j);
      own.value.push_back(value);
    });
  }
  Indices source;
  const Pattern columns = transpose(own.pattern, own.pattern.rows(), f.columns, &source);
  Array<Entry> entries;
  Indices place(f.columns, -1);
  for (Index j = 0; j < f.columns; ++j) {
    const Index first = length(entries);
    for (Index p = columns.start[j]; p < columns.start[j + 1]; ++p) {
      const double factor = f.weights[columns.index[p]] * own.value[source[p]];
      for (Index k = source[p]; k < own.pattern.start[columns.index[p] + 1]; ++k) {
        Index& at = place[own.pattern.index[k]];
        if (at < first) {
          at = length(entries);
          entries.push_back({j, own.pattern.index[k], 0});
        }
        entries[at].value += factor * own.value[k];
      }
    }
    std::sort(entries.begin() + first, entries.end(),
              [](const Entry& a, const Entry& b) { return a.column < b.column; });
  }
  return entries;
}

}  // namespace

Array<Entry> gram_matrix(const WeightedRows& f) {
  constexpr double kKernelSpeed = 16;  // over that of a sparse product
  double products = 0;
  for (const Index row : f.rows) products += std::pow(f.matrix.pattern.count(row), 2);
  return kKernelSpeed * products >= std::pow(f.columns, 2) * length(f.rows) ? dense_gram(f) : sparse_gram(f);
}

}  // namespace innerpath::core
