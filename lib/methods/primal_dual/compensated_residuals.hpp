#pragma once

#include "linalg/compensated_sum.hpp"
#include "model/iterate.hpp"

namespace innerpath::core {

/// Sums an iterate's rows and its dual residual again, as if in twice the precision. Where their terms
/// cancel, Newton's steps then act as iterative refinement does, and reach the solution's last digits.
class CompensatedResiduals {
 public:
  /// `program` must outlive it.
  explicit CompensatedResiduals(const Program& program);

  /// Not for a program with smooth terms. Allocates nothing.
  void update(Iterate& iterate);
  /// What the iterate's value of a row has lost to rounding, at the last update.
  double remainder(const Iterate& iterate, Index row) const {
    return activities_[row].minus(iterate.at.value[row]);
  }

 private:
  template <class T>
  void add_form(const Form<T>& form, Index l, View x, double weight);

  const Program& program_;
  Array<CompensatedSum> slopes_;
  Array<CompensatedSum> product_;  // Q x, of one function
  Array<CompensatedSum> activities_;
};

}  // namespace innerpath::core
