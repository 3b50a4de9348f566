#pragma once

#include "expression.hpp"

namespace innerpath::cli {

/// An NL file with a row for each function, in which each row has copies of its variables to itself.
///
/// AMPL's library gives the Hessian of a weighted sum of all rows, and takes as long for one row as for all.
/// With such copies, that one Hessian holds each row's as a block.
struct SeparateCopies {
  SeparateCopies(const Expressions& expressions, Index variables, const std::vector<Index>& functions);

  std::string text;
  std::vector<Index> start{0};  // of each function's copies
  std::vector<Index> original;  // of each copy
};

}  // namespace innerpath::cli
