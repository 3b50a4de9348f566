#pragma once

#include "linalg/compensated_sum.hpp"
#include "model/iterate.hpp"

namespace innerpath::core {

/// Sums an iterate's linear rows and its dual residual again, as if in twice the precision. Where their terms
/// cancel, Newton's steps then act as iterative refinement does, and reach the solution's last digits.
class CompensatedResiduals {
 public:
  /// `program` must outlive it.
  explicit CompensatedResiduals(const Program& program);

  /// Not for a program with smooth terms. Allocates nothing.
  void update(Iterate& iterate, double objective_weight);

 private:
  void add_up(Iterate& iterate, double objective_weight);
  void add_objective_curvature(View x);

  const Program& program_;
  Array<CompensatedSum> slopes_;
};

}  // namespace innerpath::core
