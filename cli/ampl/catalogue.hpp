#pragma once

#include "nl_file.hpp"

namespace innerpath::cli {

/// constant + weight * kind(argument), where the argument is affine; or a product of two affine factors.
struct KnownTerm {
  /// 1 if it is convex, -1 if concave, and 0 for a product.
  double curvature() const;
  bool is_square() const { return !factor && kind == TermKind::power && parameter == 2; }

  TermKind kind;
  double weight;
  Expansion argument;
  double parameter = 1;
  double constant = 0;
  double slope = 0;  // a further multiple of the argument
  std::optional<Expansion> factor = std::nullopt;
};

/// The term as one that the library knows, with the same domain within the variables' bounds.
std::optional<KnownTerm> recognise(const NlModel& model, Operand term);

/// Makes the argument a plain variable, if it is a multiple of one that the term's other numbers can absorb.
bool reduce_to_variable(KnownTerm& term);

}  // namespace innerpath::cli
