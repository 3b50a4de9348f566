#pragma once

#include "cones/variables.hpp"

namespace innerpath::core {

/// The sides of all blocks: first the half-lines, then the cones of several entries.
struct ConeLayout {
  /// The entries of cones that are taken in lanes alternate.
  struct Extent {
    Index first;
    Index size;
    Index stride;
    Index degree;  // of the barrier

    Index side(Index i) const { return first + i * stride; }
  };

  Index half_lines() const { return cones.empty() ? sides.size() : cones.front().first; }

  Sides sides;
  Index variable_sides = 0;  // they come first
  Vector identity;  // for each side: the point e of its cone that is its own dual on the central path
  Array<Extent> cones;
  std::size_t own_values = 0;  // of a Direction
};

/// The arguments of NewtonSystem::factorise.
struct NewtonMatrix {
  Vector weight;  // of each function's Hessian
  Vector diagonal;
  Buffer<double> curved_rows;  // empty unless a block scales them
  Buffer<double> conic_rows;
};

struct BarrierLevels {
  double now;
  double final;  // where the gap meets its tolerance; 0 if no block may reset its variables there
  bool keeps_residuals = false;  // the next step leaves the primal ones as they are
};

/// What a direction is to achieve. With the scaled point lambda and the cone's product o, its complementarity
/// is
///
///   lambda o (ds + dz) = barrier e - products lambda o lambda - weight ds' o dz',
///
/// for the steps ds' and dz' of the `base` direction, which may be the one that it replaces.
struct Target {
  enum class Kind {
    affine,     // no barrier, and no base
    corrected,  // Mehrotra's
    centred,    // Gondzio's: the base's target, with the products after `step` moved into [low, high]
    given,      // the direction holds it already; for half-lines only
  };

  template <class T>
  T change_of(T product) const {
    return greater(lesser(greater(product, low), high) - product, -high);
  }

  Kind kind = Kind::affine;
  const Direction* base = nullptr;
  double barrier = 0;
  double weight = 0;
  StepLengths step{0, 0};  // for Mehrotra's, that which the affine direction allows
  double low = 0;
  double high = 0;
  double products = 1;
  double residuals = 1;  // the share of them that a full step removes
  double longest = 2;    // the step beyond which the boundary is of no interest
};

/// What the blocks ask of the next step. Each block can only tighten these.
struct StepRules {
  bool has_curved_boundary() const { return fraction < 1; }

  /// A curved boundary is hard to leave again. So until the end is near, a step goes only this share of the
  /// way to it.
  double fraction = 1;
  bool needs_equal_steps = false;
  bool is_nonsymmetric = false;
  /// Multiplier times violation, summed over curved rows: a part of the gap that the barrier omits.
  double weighted_violation = 0;
};

enum class Space { primal, dual };

/// All constraints of one kind. A block appends its sides to the layout when it is built, and reads and
/// writes only their entries. No call but the constructor allocates.
///
/// `residual` is each side's distance from its limit, less its slack.
class ConeBlock : public ArenaAllocated {
 public:
  virtual ~ConeBlock() = default;

  Index size() const { return last_ - first_; }
  bool has_side(Index side) const { return side >= first_ && side < last_; }
  /// Of the barrier function: on the central path, complementarity() is this many times mu.
  virtual Index degree() const { return size(); }

  /// For each side, a multiple of the identity that takes its cone's part of `point` inside; not positive
  /// if it is inside.
  virtual void measure_violation(View point, Space /*space*/, MutableView shift) const {
    for (Index k = first_; k < last_; ++k) shift[k] = -point[k];
  }
  /// Writes the block's conic rows as they are, for the least-squares start.
  virtual void write_unscaled(MutableView /*conic_rows*/) const {}
  /// The variables were set, rather than moved.
  virtual void reset(const Variables& /*variables*/) {}
  virtual double complementarity(const Variables& variables) const {
    return program_.team().sum(
        first_, last_, Team::kPass,
        [s = View(variables.slack), z = View(variables.multiplier)](Index k) { return s[k] * z[k]; });
  }

  /// Finds the scaling at this point, and writes the block's part of the matrix.
  virtual void scale(const Variables& variables, View residual, BarrierLevels barrier, NewtonMatrix& matrix,
                     StepRules& rules) = 0;
  /// Sets the direction's target, and eliminates slacks and multipliers into its right side.
  virtual void add_right_side(const Variables& variables, View residual, const Target& target,
                              Direction& direction) const = 0;
  /// Finds their steps from the direction's solution, and how far they reach within `longest`.
  virtual Reach recover(const Variables& variables, View residual, StepLengths longest,
                        Direction& direction) = 0;
  /// The mean product after a step, in one of its cones.
  virtual double product_after(const Variables& variables, const Direction& direction,
                               const ConeLayout::Extent& cone, StepLengths step) const {
    const Path path(variables, direction);
    return sum_over(0, cone.size, [&](Index i) { return path.product(cone.side(i), step); }) / cone.degree;
  }
  virtual void move(Variables& variables, const Direction& direction, StepLengths step) {
    program_.team().for_each(first_, last_, Team::kPass,
                             [s = variables.slack.data(), z = variables.multiplier.data(),
                              ds = direction.slack.data(), dz = direction.multiplier.data(), step](Index k) {
                               s[k] += step.primal * ds[k];
                               z[k] += step.dual * dz[k];
                             });
  }

 protected:
  /// Both must outlive the block.
  ConeBlock(const Program& program, const ConeLayout& layout)
      : program_(program),
        sides_(layout.sides),
        first_(layout.sides.size()),
        last_(first_),
        own_(layout.own_values) {}

  void add_side(ConeLayout& layout, Side side, double identity = 1) {
    layout.sides.push_back(side);
    layout.identity.push_back(identity);
    ++last_;
  }

  /// The sums of a Reach, a lane at a time.
  struct ReachInLanes {
    template <class T>
    void add(T own_ds_z, T own_s_dz, T own_ds_dz) {
      ds_z += widened(own_ds_z);
      s_dz += widened(own_s_dz);
      ds_dz += widened(own_ds_dz);
    }
    Reach total() const {
      return {boundary, sum_of(ds_z), sum_of(s_dz), sum_of(ds_dz), 0, 0, sum_of(hidden_dual_step)};
    }

    StepLengths boundary;
    Lanes ds_z = 0;
    Lanes s_dz = 0;
    Lanes ds_dz = 0;
    Lanes hidden_dual_step = 0;
  };

  /// Lets add(c, reach) take in each c in [0, count), on the program's threads if `work` repays that.
  template <class Add>
  Reach reach_of_each(Index count, double work, StepLengths longest, const Add& add) const {
    const auto by_range = [add, longest](Index begin, Index end) {
      ReachInLanes reach{longest};
      for (Index c = begin; c < end; ++c) add(c, reach);
      return reach.total();
    };
    return program_.team().reduce(count, work, by_range,
                                  [](const Reach& a, const Reach& b) { return join(a, b); });
  }

  static constexpr double kMultiplicationsPerCone = 50;

  const Program& program_;
  const Sides& sides_;
  Index first_;
  Index last_;
  std::size_t own_;  // where its part of Direction::own begins
};

}  // namespace innerpath::core
