#pragma once

#include "io/cbf/domains.hpp"
#include "model/problem_data.hpp"

namespace innerpath::core {

/// A problem's constraints as CBF has them: each variable and each row lies in one domain, with its
/// neighbours. A limit or a cone that does not fit this goes into further rows, after the problem's own.
///
/// Semidefinite cones stand apart. Those that make up the last variables are matrix variables, if no other
/// one depends on them. The rest are matrix constraints, and take the last rows with them if those are free.
struct CbfLayout {
  struct Block {
    const CbfDomain* domain;
    Index size;
    View weights;
  };
  /// An entry of [x; rows] plus an offset.
  struct Row {
    Index source;
    double offset;
  };

  explicit CbfLayout(const ProblemData& problem);

  Index scalar_variables;
  std::vector<const Cone*> matrix_variables;
  std::vector<const Cone*> matrix_constraints;
  std::vector<Block> variable_blocks;
  std::vector<Block> row_blocks;
  std::vector<Row> rows;
};

}  // namespace innerpath::core
