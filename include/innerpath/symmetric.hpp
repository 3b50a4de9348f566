/// @file
/// A symmetric matrix as a semidefinite cone and its duals hold it: the lower triangle by columns, with the
/// entries off the diagonal times sqrt(2). The inner product of two such vectors is that of the matrices.
#pragma once

#include <algorithm>
#include <cmath>

#include "innerpath/arrays.hpp"

namespace innerpath {

/// The order n of the matrix that has `size` = n (n + 1) / 2 packed entries. Throws for any other size.
inline Index order_of_packed(std::size_t size) {
  const auto order = static_cast<std::size_t>(std::sqrt(2 * static_cast<double>(size)));
  if (order * (order + 1) / 2 != size) {
    throw Error(ErrorCode::invalid_argument,
                "a packed matrix has n (n + 1) / 2 entries, not " + std::to_string(size));
  }
  return static_cast<Index>(order);
}

/// Packs a symmetric matrix from all its n * n entries, by rows or by columns. Mirror images must agree to
/// within rounding. For an Eigen matrix, pass its reshaped().
inline std::vector<double> pack_symmetric(const Values& entries) {
  constexpr double kRounding = 1e-11;
  const auto n = static_cast<std::size_t>(std::sqrt(static_cast<double>(entries.size())));
  if (n * n != entries.size()) {
    throw Error(ErrorCode::invalid_argument,
                "a square matrix has n * n entries, not " + std::to_string(entries.size()));
  }
  const auto at = [&](std::size_t i, std::size_t j) { return entries.data()[i * n + j]; };
  std::vector<double> packed;
  packed.reserve(n * (n + 1) / 2);
  for (std::size_t j = 0; j < n; ++j) {
    packed.push_back(at(j, j));
    for (std::size_t i = j + 1; i < n; ++i) {
      const double diagonal = std::sqrt(std::abs(at(i, i))) * std::sqrt(std::abs(at(j, j)));
      if (std::abs(at(i, j) - at(j, i)) > kRounding * std::max(std::abs(at(i, j)), diagonal)) {
        throw Error(ErrorCode::invalid_argument, "the matrix is not symmetric: entry (" + std::to_string(i) +
                                                     ", " + std::to_string(j) +
                                                     ") differs from its mirror image");
      }
      packed.push_back((at(i, j) / 2 + at(j, i) / 2) * std::sqrt(2.0));
    }
  }
  return packed;
}

/// All n * n entries of a packed matrix, such as a cone's duals.
inline std::vector<double> unpack_symmetric(const Values& packed) {
  const auto n = static_cast<std::size_t>(order_of_packed(packed.size()));
  std::vector<double> entries(n * n);
  const double* next = packed.data();
  for (std::size_t j = 0; j < n; ++j) {
    entries[j * n + j] = *next++;
    for (std::size_t i = j + 1; i < n; ++i)
      entries[i * n + j] = entries[j * n + i] = *next++ / std::sqrt(2.0);
  }
  return entries;
}

}  // namespace innerpath
