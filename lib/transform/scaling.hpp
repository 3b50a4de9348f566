#pragma once

#include "model/program.hpp"
#include "transform/stage.hpp"

namespace innerpath::core {

struct ScalingOptions {
  View guess{};  // the start, if any: a callback may be safe to call only there
  /// Otherwise it does only what every method needs: fixed variables and free rows go, and concave functions
  /// change sign. A paper's algorithm is stated on the problem as given.
  bool equilibrates = true;
  /// For a derivative, since a fixed variable's value can be changed.
  bool keeps_fixed_variables = false;
  /// An x near the solution, or empty. It gives the units their common size, or else it is the origin.
  Vector point{};
  bool is_point_the_origin = false;
  int threads = 1;
  /// Work that needs only the layout. On a large problem with two threads, it is done beside the scaling.
  std::function<void(const Layout&)> beside_scaling{};
};

/// The last stage. It finds powers of two that bring the Newton matrix, x and the duals near unit size,
/// whatever the caller's units were, and builds the Program in them.
class ScaledProgram final : public Stage {
 public:
  /// What decides a layout and its factors, beside the matrices.
  struct Outline {
    explicit Outline(const Draft& draft);
    bool is_like(const Outline& other) const;

    Array<char> kinds;  // stacked: which limits are finite or equal, and what is left out
    Pattern rows;       // only with a semidefinite cone, whose offsets decide how it splits
    double largest_cost;
    double largest_limit = 0;  // that is finite
  };
  struct Remains {
    Outline outline;
    Layout layout;
    Scaling scaling;
  };

  /// It takes over the `last` layout and factors, which are of the same matrices, if they still fit.
  ScaledProgram(Draft& draft, const ScalingOptions& options, Remains* last = nullptr);

  const Program& program() const { return program_; }
  bool is_resumed() const { return is_resumed_; }
  Remains dismantle() &&;

  void forward(Point& point) const override;
  void back(Point& point, Claim claim) const override;
  void carry(Array<Link>& links) const override;

 private:
  Outline outline_;  // of the draft that the factors were found for
  bool is_resumed_;
  Program program_;
};

}  // namespace innerpath::core
