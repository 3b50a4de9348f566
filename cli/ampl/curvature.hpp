#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "innerpath/arrays.hpp"

namespace innerpath::cli {

/// Functions of separate variables, at one point.
struct Blocks {
  std::vector<Index> start;  // of each function's variables
  std::vector<double> sign;  // of the curvature that each must have
  std::vector<double> x;
  std::vector<double> value;
  std::vector<double> gradient;
  std::vector<Index> column_start;  // of the Hessian's upper triangle
  std::vector<Index> row;
  std::vector<double> hessian;
};

/// Tests each block of the Hessian by a sparse LDL', with a margin for rounding.
class CurvatureTest {
 public:
  explicit CurvatureTest(const Blocks& pattern);
  ~CurvatureTest();

  /// A function whose Hessian is not semidefinite of its sign.
  std::optional<std::size_t> find_wrong(const Blocks& at);

 private:
  struct Factor;
  std::unique_ptr<Factor> factor_;
};

}  // namespace innerpath::cli
