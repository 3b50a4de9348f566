#pragma once

#include <optional>

#include "model/program.hpp"

namespace innerpath::core {

/// Adds a Program's Hessians, off their diagonals, to the Newton matrix.
class HessianAssembly {
 public:
  HessianAssembly() = default;
  /// `places` are as HessianPattern has them, but among the matrix's values.
  HessianAssembly(const Layout& layout, Buffer<Index> places)
      : places_(std::move(places)), forms_(length(layout.forms)) {}

  /// Lets threads share the forms. May allocate.
  void divide(const Layout& layout, int threads);
  void add(const Program& program, const Evaluation& at, View weight, MutableView values) const;

 private:
  Buffer<Index> places_;
  Index forms_ = 0;
  int threads_ = 1;
  /// A row for each thread, of forms that share no variable with another thread's; then a row of the rest.
  /// None if all go in turn.
  std::optional<Pattern> shares_;
};

}  // namespace innerpath::core
