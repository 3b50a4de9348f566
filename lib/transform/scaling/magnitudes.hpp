#pragma once

#include "model/program.hpp"

namespace innerpath::core {

/// The sizes that a smooth problem's data suggest, in the caller's units and a Layout's order. They change
/// with those units as the quantities themselves do. A callback's come from its derivatives, at the guess if
/// there is one.
struct Magnitudes {
  Vector variable;  // a distance over which the functions change notably
  Vector function;  // the largest term of each row, then the objective's mean term
  Vector point;     // a typical x, strictly inside the bounds
};

/// Fits the sizes, by least squares in their logarithms, so that each function's terms and limits are alike.
/// That is Curtis and Reid's scaling, extended from the entries of a matrix to monomials and exponentials.
Magnitudes estimate_magnitudes(const ProblemData& problem, const Layout& layout,
                               const Coefficients& coefficients, const Scaling& oriented, View guess = {});

}  // namespace innerpath::core
