#pragma once

#include "conflict/elastic.hpp"
#include "conflict/series.hpp"

namespace innerpath::core {

/// For each member of a conflict, whether a point was found that meets all the others. It takes one
/// factorisation for all, where the deletion filter takes a solve for each. It finds none unless the members
/// are linear and, less any one, independent, as those of an irreducible set are (van Loon, 1981). `pivot` is
/// the place of a member that the contradiction surely needs.
Array<char> have_witnesses(const ProblemData& model, const Constraints& members, Index pivot,
                           const Series& series);

}  // namespace innerpath::core
