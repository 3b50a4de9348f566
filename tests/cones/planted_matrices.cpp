#include "cones/planted_matrices.hpp"

#include <numeric>

#include "cones/planting.hpp"
#include "linalg/packed.hpp"
#include "problems/random.hpp"

namespace innerpath::core::planted {
namespace {

// Curvature and bounds are on the first variables, which the direction leaves alone.
constexpr Index kCurved = 6;

/// Plants a point x, duals, and a direction. At an optimum the direction leads into the cones. Otherwise it
/// is the ray, or it is at right angles to every certificate and so keeps the rank low.
class MatrixPlanter : Planting {
 public:
  MatrixPlanter(const MatrixRecipe& recipe, unsigned seed) : Planting(0), recipe_(recipe), random_(seed) {}

  Instance plant() {
    for (Index j = 0; j < (recipe_.is_mixed ? kCurved : 0); ++j) add_variable(random_.uniform(-1, 1), 0);
    first_free_ = length(x_);
    const Index free = recipe_.form == Form::wide_inequality ? 40 : random_.integer(3, 8);
    for (Index j = 0; j < free; ++j) {
      const double value = random_.uniform(-1, 1);
      add_variable(value, has_zero_rows() && j % 2 == 0 ? 0 : random_.uniform(-1, 1));
    }
    last_free_ = length(x_);
    add_matrices();
    for (Index k = length(x_) > last_free_ ? free + 2 : 0; k > 0; --k) {
      const Vector a = draw_row(length(x_), 0);
      const double level = add_row(a, random_.uniform(-1, 1));
      problem_.row_lower.back() = problem_.row_upper.back() = level;
    }
    if (recipe_.is_mixed) add_other_constraints();
    add_last_row();
    Instance instance;
    instance.optimum = set_objective();
    problem_.linear = compress(problem_.rows(), entries_);
    instance.problem = std::move(problem_);
    return instance;
  }

 private:
  /// A cone's entries at x, its dual, and its entries' slopes along the direction.
  struct Entries {
    Vector slack;
    Vector dual;
    Vector slope;
  };

  bool is_optimal() const { return recipe_.status == Status::optimal; }
  /// Whether the direction leads into every constraint.
  bool leads_in() const {
    return is_optimal() || (recipe_.status == Status::unbounded && recipe_.rank == Rank::full);
  }
  bool has_zero_rows() const { return !is_optimal() && recipe_.rank == Rank::zero_rows; }
  bool has_direction() const { return recipe_.status != Status::infeasible || recipe_.rank != Rank::full; }

  Index add_variable(double value, double slope) {
    x_.push_back(value);
    direction_.push_back(slope);
    force_.push_back(0);
    traces_.push_back(0);
    problem_.cost.push_back(0);
    problem_.lower.push_back(-kInfinity);
    problem_.upper.push_back(kInfinity);
    return length(x_) - 1;
  }

  /// On some of the first `count` variables.
  Vector draw_row(Index count, double slope) {
    Vector a(x_.size());
    for (Index j = 0; j < count; ++j) a[j] = random_.chance(0.4) ? random_.uniform(-1, 1) : 0;
    const bool avoids_direction = has_zero_rows() && slope == 0;
    const Index pivot = avoids_direction ? first_free_ + 2 * random_.integer(0, 1)
                                         : random_.integer(first_free_ + 1, last_free_ - 1);
    for (Index j = 0; j < count && avoids_direction; ++j) a[j] = direction_[j] == 0 ? a[j] : 0;
    a[pivot] = random_.uniform(0.5, 1);
    if (!has_direction()) return a;
    const View own = View(direction_).first(count);
    const double miss = (slope - dot(a, direction_)) / dot(own, own);
    for (Index j = 0; j < count; ++j) a[j] += miss * own[j];
    return a;
  }

  /// Three matrices with the same eigenvectors, which join only rows of the same part.
  Entries draw_matrices(const Indices& part) {
    const Index order = length(part);
    const Index rank = order == 1 ? random_.integer(0, 1) : random_.integer(1, order - 1);
    std::vector<Vector> basis(order, Vector(order));
    for (Index k = 0; k < order; ++k) basis[k][k] = 1;
    for_each_packed(order, [&](Index, Index i, Index j) {
      if (i == j || part[i] != part[j] || (recipe_.rank == Rank::zero_rows && (i < rank) != (j < rank)))
        return;
      const double angle = random_.uniform(-3, 3);
      const Vector old = basis[i];
      for (Index k = 0; k < order; ++k) {
        basis[i][k] = std::cos(angle) * old[k] + std::sin(angle) * basis[j][k];
        basis[j][k] = std::cos(angle) * basis[j][k] - std::sin(angle) * old[k];
      }
    });
    const auto matrix = [&](Index first, Index last) {
      Vector packed(packed_size(order));
      for (Index k = first; k < last; ++k) {
        const double value = random_.uniform(0.3, 3);
        for_each_packed(order, [&](Index place, Index i, Index j) {
          packed[place] += (i == j ? 1 : kOffDiagonal) * value * basis[k][i] * basis[k][j];
        });
      }
      return packed;
    };
    const bool is_low = recipe_.rank != Rank::full;
    if (!is_optimal())
      return {matrix(0, order), matrix(is_low ? rank : 0, order), matrix(0, is_low ? rank : order)};
    Entries own{matrix(0, rank), matrix(rank + (is_low ? 1 : 0), order), Vector(packed_size(order))};
    for (Index k = 0; k < order; ++k) own.slope[packed_place(order, k, k)] = 1;
    return own;
  }

  void add_entry(Cone& cone, const Entries& own, const Vector& a) {
    const Index i = cone.size();
    cone.members.push_back(problem_.rows());
    cone.offsets.push_back(own.slack[i] - add_row(a, own.dual[i]));
    priced_slack_ += own.slack[i] * own.dual[i];
  }

  void add_inequality(const Indices& part) {
    const Entries own = draw_matrices(part);
    Cone cone{ConeKind::semidefinite, true, {}, {}, {}};
    for_each_packed(length(part), [&](Index place, Index i, Index j) {
      const Vector a = part[i] == part[j] ? draw_row(last_free_, own.slope[place]) : Vector(x_.size());
      if (i == j) add_scaled(traces_, 1, a);
      add_entry(cone, own, a);
    });
    problem_.cones.push_back(std::move(cone));
  }

  /// The odd entries of a partial one are in its last row, where the direction has no slope.
  void add_matrix_variable(Index order, Form form) {
    const bool is_partial = form == Form::partial_variable;
    Indices part(order);
    part.back() = is_partial && !is_optimal() ? 1 : 0;
    const Entries own = draw_matrices(part);
    Cone cone{ConeKind::semidefinite, form != Form::variable, {}, {}, {}};
    Index shared = 0;
    for_each_packed(order, [&](Index place, Index i, Index j) {
      const Index odd = is_partial && i == order - 1 && i != j ? j : -1;
      if (odd == 0) return add_entry(cone, own, Vector(x_.size()));
      const double offset = random_.chance(0.2) ? random_.uniform(-1, 1) : 0;
      const double factor = cone.on_rows && i != j ? kOffDiagonal : 1;
      const Index v =
          odd == 2 ? shared : add_variable((own.slack[place] - offset) / factor, own.slope[place] / factor);
      shared = odd == 1 ? v : shared;
      if (odd == 3 || odd == 4) {
        problem_.lower[v] = x_[v];
        problem_.upper[v] = x_[v] + (odd == 3 ? 0 : 1);
        force_[v] += 0.5;
      }
      if (i == j) traces_[v] = 1;
      if (recipe_.objective == Objective::squared_norm && odd != 2)
        squares_.push_back({v, v, factor * factor});
      if (cone.on_rows) {
        Vector a(x_.size());
        a[v] = factor;
        add_entry(cone, own, a);
        if (odd != 2) cone.offsets.back() = offset;
        return;
      }
      cone.members.push_back(v);
      cone.offsets.push_back(offset);
      force_[v] += own.dual[place];
      priced_slack_ += own.slack[place] * own.dual[place];
    });
    problem_.cones.push_back(std::move(cone));
  }

  void add_matrices() {
    const auto add = [&](Form form, Index order) {
      form == Form::inequality ? add_inequality(Indices(order)) : add_matrix_variable(order, form);
    };
    if (recipe_.form == Form::many_blocks) {
      for (Index k = 0; k < 9; ++k) add(kForms[k % 3], random_.integer(1, 4));
    } else if (recipe_.form == Form::shuffled_blocks) {
      Indices part(11);
      for (Index& own : part) own = random_.integer(0, 3);
      add_inequality(part);
    } else if (recipe_.form == Form::wide_inequality) {
      add(Form::inequality, random_.integer(3, 4));
    } else {
      add(recipe_.form, random_.integer(recipe_.form == Form::partial_variable ? 6 : 3, 9));
    }
  }

  /// The pair is on the boundaries. Adding 1 to its first entry brings either inside.
  void add_small_cone(ConeKind kind, const Vector& weights, Entries own) {
    own.slope = leads_in() ? own.slack : Vector(own.slack.size());
    if (leads_in()) own.slope[0] += 1;
    if (!is_optimal()) own.slack[0] += 1;
    if (!is_optimal()) own.dual[0] += 1;
    Cone cone{kind, true, {}, {}, weights};
    for (const double slope : own.slope) add_entry(cone, own, draw_row(length(x_), slope));
    problem_.cones.push_back(std::move(cone));
  }

  void add_other_constraints() {
    add_small_cone(ConeKind::second_order, {}, {{1, 0.6, 0.8}, {1, -0.6, -0.8}, {}});
    add_small_cone(ConeKind::exponential, {}, {{1, 1, 0}, {1, -1, -1}, {}});
    add_small_cone(ConeKind::power, {1, 3}, {{1, 1, 1}, {0.25, 0.75, -1}, {}});
    const double room = recipe_.status == Status::unbounded ? 1 : 0;
    const double inequality = add_row(draw_row(length(x_), leads_in() ? 1 : 0), 0.4);
    problem_.row_lower.back() = inequality - room;
    problem_.lower[0] = x_[0];
    force_[0] += 0.5;
    problem_.upper[1] = x_[1] + 1;
    // A ball on the variables 2 and 3.
    const double level = add_row(draw_row(last_free_, leads_in() ? -1 : 0), -0.7);
    problem_.row_upper.back() = level + 0.5 * (x_[2] * x_[2] + x_[3] * x_[3]) + room;
    problem_.row_quadratic.back() = {{2, 2, 1}, {3, 3, 1}};
    for (const Index j : {2, 3}) force_[j] -= 0.7 * x_[j];
    problem_.objective_quadratic = {{4, 4, 2}, {4, 5, 1}, {5, 5, 1}};
  }

  /// A limit on the traces gives the dual of an optimum an interior. A row that cancels the others' forces
  /// closes a certificate, or holds every ray on the cones' boundaries.
  void add_last_row() {
    if (is_optimal()) {
      const double level = add_row(traces_, 0);
      problem_.row_upper.back() = level + 5;
    } else if (!leads_in()) {
      Vector a(x_.size());
      add_scaled(a, -1, force_);
      const double level = add_row(a, 1);
      problem_.row_lower.back() = level + (recipe_.status == Status::infeasible ? priced_slack_ + 1 : -1);
    }
  }

  double set_objective() {
    problem_.cost =
        is_optimal() ? force_ : draw_row(length(x_), recipe_.status == Status::unbounded ? -1 : 1);
    for (const Entry& square : squares_) problem_.objective_quadratic.push_back(square);
    // The last variable is an entry of any matrix variable.
    return bend_objective(recipe_.objective == Objective::smooth ? Indices{first_free_, length(x_) - 1}
                                                                 : Indices());
  }

  const MatrixRecipe& recipe_;
  problems::Random random_;
  std::vector<Entry> squares_;
  Index first_free_ = 0;  // of the variables that are in no matrix variable, and move with the direction
  Index last_free_ = 0;
  Vector direction_;
  Vector traces_;  // the slopes of their sum
};

}  // namespace

void change_units(Instance& instance, double decades, unsigned seed) {
  ProblemData& problem = instance.problem;
  problems::Random random(~seed);
  const auto factors = [&](Index count) {
    Vector values = random.uniforms(count, -decades, decades);
    for (double& value : values) value = std::pow(10.0, value);
    return values;
  };
  Vector column = factors(problem.variables());
  Vector row = factors(problem.rows());
  for (Cone& cone : problem.cones) {
    const Vector own = factors(cone.size());
    Vector unit(cone.size(), own[0]);
    if (cone.kind == ConeKind::semidefinite) {
      for_each_packed(order_of(cone.size()),
                      [&](Index place, Index i, Index j) { unit[place] = std::sqrt(own[i] * own[j]); });
    }
    for (Index i = 0; i < cone.size(); ++i) {
      (cone.on_rows ? row : column)[cone.members[i]] = cone.on_rows ? unit[i] : 1 / unit[i];
      cone.offsets[i] *= unit[i];
      instance.entry_units.push_back(unit[i]);
    }
  }
  instance.objective_unit = factors(1)[0];
  instance.optimum *= instance.objective_unit;
  rescale(problem, column, row, instance.objective_unit);
}

Instance make(const MatrixRecipe& recipe, unsigned seed) {
  Instance instance = MatrixPlanter(recipe, seed).plant();
  change_units(instance, recipe.decades, seed);
  return instance;
}

}  // namespace innerpath::core::planted
