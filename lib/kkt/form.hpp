#pragma once

#include <string_view>

#include "linalg/ordering.hpp"
#include "model/layout.hpp"

namespace innerpath::core {

/// Which block of the Newton matrix is eliminated first. What cannot go first, such as a dense row or an
/// equality, stays in the Schur complement, which is then quasi-definite rather than definite.
enum class Condensing {
  condensed_to_variables,  // short inequality rows first
  condensed_to_rows,       // short columns with a diagonal Hessian first
  quasi_definite,          // as the ordering finds best
};

std::string_view name_of(Condensing form);

struct Plan {
  Condensing form;
  Ordering ordering;
  bool is_cut_short = false;  // the deadline passed while a better one was sought
  KeptOrder kept{};           // as it was first found; empty unless it has been asked for
};

/// The form and ordering of least predicted cost, for the matrix's off-diagonal `pairs`. Alternatives are
/// tried only while the factorisations that they could save outweigh the time to try them. A dense factor
/// needs no ordering beyond its form. With a `last` plan, which may be empty, its order is tried first.
Plan choose_plan(const Layout& layout, const Pattern& pairs, int threads = 1, const Deadline& deadline = {},
                 bool is_dense = false, const Plan* last = nullptr);

Plan make_plan(const Layout& layout, const Pattern& pairs, Condensing form);

}  // namespace innerpath::core
