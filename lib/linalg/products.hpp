#pragma once

#include "linalg/supernodal/kernels.hpp"
#include "linalg/symmetric.hpp"
#include "linalg/threads.hpp"

namespace innerpath::core {

/// Products of square matrices. Our own kernels skip what a triangle or symmetry makes needless, which the
/// BLAS cannot always do. No call but the constructor allocates.
class Products {
 public:
  explicit Products(Index largest_order = 0);

  /// Null for one thread.
  void set_team(Team* team) { team_ = team; }

  /// out = a b'. A triangular `a` has zeros in its other triangle.
  void multiply(Square a, Square b, MutableSquare out, Shape of_a = Shape::full);
  /// The same for a product that is symmetric. Only the lower triangle of `out` is valid.
  void multiply_lower(Square a, Square b, MutableSquare out, Shape of_a = Shape::full);

  /// The lower triangle of A X A' for a packed X, at less cost if that is sparse. It lasts until the next
  /// congruence.
  MutableSquare congruence(Square a, View packed, Shape of_a = Shape::full);
  /// Only some of its packed entries.
  void congruence_at(Square a, Square a_transposed, View packed, std::span<const PackedEntry> entries,
                     MutableView out);

 private:
  void run(const SquareProduct& product);

  const Kernels* kernels_ = available_kernels().data();
  Team* team_ = nullptr;
  Buffer<double> packed_;
  Buffer<double> product_;
  Buffer<double> result_;
};

}  // namespace innerpath::core
