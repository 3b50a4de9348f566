#include "kkt/schur_complement.hpp"

namespace innerpath::core {
namespace {

// In the time of one multiplication in a loop over vectors, a dense product does this many flops; and in
// that of one value that is copied or scattered, this many.
constexpr double kVectorCost = 5;
constexpr double kCopyCost = 16;
// Of an entry, relative to the root of the sum of the squares of its terms.
constexpr double kSchurRounding = 16 * kEpsilon;

void grow(Buffer<double>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer = Buffer<double>(size);
}

}  // namespace

SchurComplement::SchurComplement(const ConstraintMatrices& matrices, Scratch& scratch) {
  find_covers(matrices);
  for (Index first = 0; first < length(matrices.nodes); first += kBatch) {
    formulas_.push_back(choose(matrices, first));
    grow(scratch.factors, std::size_t{2} * kBatch * matrices.order * formulas_.back().width);
  }
  grow(scratch.packed,
       std::max<std::size_t>(matrices.cone.size, scratch.factors.size() / (std::size_t{2} * kBatch)));
  grow(scratch.on_support, matrices.support.size());
  grow(scratch.products, kBatch * matrices.support.size());
}

/// Each entry goes to the one of its row and its column that has more entries.
void SchurComplement::find_covers(const ConstraintMatrices& matrices) {
  Indices degree(matrices.order);
  Indices place(matrices.order, -1);
  cover_of_.reserve(matrices.terms.index.size());
  for (Index i = 0; i < length(matrices.nodes); ++i) {
    const auto for_each_entry = [&](const auto& visit) {
      for (const Index e : matrices.terms.row(i)) visit(matrices.support[e].row, matrices.support[e].column);
    };
    for_each_entry([&](Index row, Index column) { ++degree[row], ++degree[column]; });
    const Index first = covers_.size();
    for_each_entry([&](Index row, Index column) {
      const Index k = degree[row] > degree[column] ? row : column;
      if (place[k] < first) {
        place[k] = covers_.size();
        covers_.index.push_back(k);
      }
      cover_of_.push_back(place[k] - first);
    });
    for_each_entry([&](Index row, Index column) { degree[row] = degree[column] = 0; });
    covers_.close_row();
  }
}

SchurComplement::Formulas SchurComplement::choose(const ConstraintMatrices& matrices, Index first) {
  const Index count = std::min(kBatch, length(matrices.nodes) - first);
  const double n = matrices.order;
  const double needed = matrices.needed[first];
  const auto sparse_cost = [&](Index i) { return kVectorCost * matrices.terms.count(i) * (n + kCopyCost); };
  const auto dense_cost = [&](Index i) {
    return std::min(2 * n * n * n, 2 * sparse_cost(i)) + std::min(n * n * n, kVectorCost * needed * n) +
           kCopyCost * (3 * n * n + needed);
  };
  Formulas best{};
  double least = kInfinity;
  for (Index dense = matrices.cone.is_curved ? count : 0; dense <= count; ++dense) {
    Index width = 0;
    double cost = 0;
    for (Index i = first; i < first + count; ++i) {
      cost += i < first + dense ? dense_cost(i) : sparse_cost(i);
      if (i >= first + dense) width = std::max(width, covers_.count(i));
    }
    cost += 2.0 * kBatch * width * (kVectorCost * needed + kCopyCost * n);
    if (cost < least) best = {dense, width};
    least = std::min(least, cost);
  }
  cost_ += least + kBatch * (kVectorCost * (matrices.terms.size() - matrices.terms.start[first]) +
                             kCopyCost * (length(matrices.nodes) - first));
  return best;
}

void SchurComplement::find_factors(const ConstraintMatrices& matrices, Square w, Index first,
                                   Scratch& scratch) const {
  const Formulas formulas = formulas_[first / kBatch];
  const Index n = w.order;
  const std::size_t stride = std::size_t{2} * kBatch * formulas.width;
  std::fill_n(scratch.factors.begin(), stride * n, 0.0);
  const MutableSquare sums{scratch.packed.data(), n};
  for (Index i = first + formulas.dense; i < std::min(first + kBatch, length(matrices.nodes)); ++i) {
    const std::span<const Index> cover = covers_.row(i);
    std::fill_n(sums.values, cover.size() * n, 0.0);
    for (Index t = matrices.terms.start[i]; t < matrices.terms.start[i + 1]; ++t) {
      const PackedEntry& entry = matrices.support[matrices.terms.index[t]];
      const double value = matrices.values[t] * entry.factor() / 2;
      const double* column = w.column(entry.row + entry.column - cover[cover_of_[t]]);
      double* __restrict sum = sums.column(cover_of_[t]);
      for (Index row = 0; row < n; ++row) sum[row] += value * column[row];
    }
    for (Index k = 0; k < length(cover); ++k) {
      double* out = &scratch.factors[2 * kBatch * k + i - first];
      for (Index row = 0; row < n; ++row, out += stride) {
        out[0] = w(row, cover[k]);
        out[kBatch] = sums(row, k);
      }
    }
  }
}

void SchurComplement::multiply_factors(const ConstraintMatrices& matrices, Index first,
                                       Scratch& scratch) const {
  const auto* factors = reinterpret_cast<const Batch*>(scratch.factors.data());
  auto* products = reinterpret_cast<Batch*>(scratch.products.data());
  unrolled<1, 2>(formulas_[first / kBatch].width, [&](auto width) {
    for (Index e = 0; e < matrices.needed[first]; ++e) {
      const PackedEntry& entry = matrices.support[e];
      const Batch* row = factors + std::size_t{2} * width * entry.row;
      const Batch* column = factors + std::size_t{2} * width * entry.column;
      Batch sum{};
      for (Index k = 0; k < 2 * width; k += 2) {
        for (Index l = 0; l < length(sum); ++l)
          sum[l] += row[k][l] * column[k + 1][l] + row[k + 1][l] * column[k][l];
      }
      for (Index l = 0; l < length(sum); ++l) products[e][l] = entry.factor() * sum[l];
    }
  });
}

void SchurComplement::multiply_dense(const ConstraintMatrices& matrices, Square w,
                                     const MatrixScaling& scaling, Index i, Scratch& scratch) {
  const MutableView packed = MutableView(scratch.packed).first(matrices.cone.size);
  fill(packed, 0);
  for (Index t = matrices.terms.start[i]; t < matrices.terms.start[i + 1]; ++t)
    packed[matrices.support[matrices.terms.index[t]].place] = matrices.values[t];
  const auto needed = std::span(matrices.support).first(matrices.needed[i]);
  if (scaling.is_curved && scaling.values != nullptr) {
    weigh(scaling, scratch.dense.congruence(scaling.rotated(), packed), packed);
    scratch.dense.congruence_at(scaling.rotated_transposed(), scaling.rotated(), packed, needed,
                                scratch.on_support);
  } else {
    scratch.dense.congruence_at(w, w, packed, needed, scratch.on_support);
  }
  for (Index e = 0; e < matrices.needed[i]; ++e)
    scratch.products[static_cast<std::size_t>(e) * kBatch + i % kBatch] = scratch.on_support[e];
}

/// Near a solution the complement has eigenvalues below the rounding of its terms, and would come out
/// indefinite. So each diagonal entry gains that rounding, with |W_ab|^2 <= W_aa W_bb. Refinement removes it.
void SchurComplement::cover_rounding(const ConstraintMatrices& matrices, Square w, Scratch& scratch,
                                     MutableView diagonal) {
  for (Index e = 0; e < length(matrices.support); ++e) {
    const PackedEntry& entry = matrices.support[e];
    scratch.on_support[e] = w(entry.row, entry.row) * w(entry.column, entry.column);
  }
  for (Index i = 0; i < length(matrices.nodes); ++i) {
    const double terms = sum_over(matrices.terms.start[i], matrices.terms.start[i + 1], [&](Index t) {
      return matrices.values[t] * matrices.values[t] * scratch.on_support[matrices.terms.index[t]];
    });
    diagonal[matrices.nodes[i]] += matrices.sign() * kSchurRounding * terms;
  }
}

void SchurComplement::add(const ConstraintMatrices& matrices, Square w, const MatrixScaling& scaling,
                          const Index* places, Scratch& scratch, MutableView values,
                          MutableView diagonal) const {
  const Index count = length(matrices.nodes);
  if (!scaling.is_curved) cover_rounding(matrices, w, scratch, diagonal);
  for (Index first = 0; first < count; first += kBatch) {
    dispatched([&] {
      find_factors(matrices, w, first, scratch);
      multiply_factors(matrices, first, scratch);
    });
    for (Index i = first; i < first + formulas_[first / kBatch].dense; ++i)
      multiply_dense(matrices, w, scaling, i, scratch);

    std::array<const Index*, kBatch> columns{};
    for (Index i = first; i < std::min(count, first + kBatch); ++i)
      columns[i - first] = places + packed_place(count, i, i) - i;
    dispatched([=, sign = matrices.sign(), products = reinterpret_cast<const Batch*>(scratch.products.data()),
                start = matrices.terms.start.data(), entry = matrices.terms.index.data(),
                value = matrices.values.data(), nodes = matrices.nodes.data()] {
      for (Index j = first; j < count; ++j) {
        // Two sums, so that no addition waits for the last.
        Batch sum{};
        Batch other{};
        const auto add_term = [&](Batch& to, Index t) {
          for (Index l = 0; l < length(to); ++l) to[l] += value[t] * products[entry[t]][l];
        };
        Index t = start[j];
        for (; t + 1 < start[j + 1]; t += 2) add_term(sum, t), add_term(other, t + 1);
        if (t < start[j + 1]) add_term(sum, t);
        std::array<double, kBatch> row{};
        for (Index l = 0; l < length(sum); ++l) store(&row[l * kLanes<Lanes>], sign * (sum[l] + other[l]));
        if (j >= first + kBatch) {
          for (Index l = 0; l < kBatch; ++l) values[columns[l][j]] += row[l];
          continue;
        }
        for (Index l = 0; l < j - first; ++l) values[columns[l][j]] += row[l];
        diagonal[nodes[j]] += row[j - first];
      }
    });
  }
}

}  // namespace innerpath::core
