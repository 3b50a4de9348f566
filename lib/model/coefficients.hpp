#pragma once

#include "model/layout.hpp"

namespace innerpath::core {

/// A draft's functions to second order, about an origin and in the order of a Layout. The scaling is chosen
/// from these, and the Program then takes them over.
struct Coefficients {
  /// `origin` is in the layout's order, and empty for zero. A fixed variable's is its value in any case.
  Coefficients(const Draft& draft, const Layout& layout, Vector origin);

  Vector offset;        // that origin
  Vector offset_terms;  // of each function: sum |slope offset|; empty without an offset
  Vector slope;         // on the Jacobian; without the terms and the callbacks
  Vector diagonal;      // of each Q, as in an Evaluation
  double constant;      // of the objective; those of the rows are in their limits
  Limits limits;
};

}  // namespace innerpath::core
