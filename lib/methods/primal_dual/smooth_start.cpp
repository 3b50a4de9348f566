#include "methods/primal_dual/smooth_start.hpp"

#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

// On its way to the linear rows, a variable goes this share of the way to a bound. Going further costs
// iterations on the generated models, since the barrier then has to push it back.
constexpr double kWayToBound = 0.5;
// The estimated sizes are trusted to this factor. It bounds the search for a callback's domain, the weights
// in the projection on the rows, and the distance that a row which is flat at the start may suggest.
constexpr double kSizeDoubt = 1e6;

void move_inside_by(const Limits& limits, View size, MutableView x) {
  for (Index j = 0; j < length(x); ++j) {
    const double margin = std::min(size.empty() ? 1 : size[j], (limits.upper[j] - limits.lower[j]) / 2);
    if (x[j] <= limits.lower[j]) x[j] = limits.lower[j] + margin;
    if (x[j] >= limits.upper[j]) x[j] = limits.upper[j] - margin;
  }
}

/// Evaluates the first of these that is in every domain: the guess, the typical point, the middle of the
/// bounds, and powers of ten in the caller's units.
void enter_domains(const Program& program, View guess, Iterate& iterate) {
  const Limits& limits = program.limits();
  const auto accepts = [&](const auto& value_of) {
    for (Index j = 0; j < program.variables(); ++j) iterate.x[j] = program.is_removed(j) ? 0 : value_of(j);
    move_inside_by(limits, program.scaling().typical_distance, iterate.x);
    return program.evaluate(iterate.x, iterate.at);
  };
  const auto accepts_value = [&](double value) {
    const auto plain = [&](Index j) { return value / program.scaling().variable[j]; };
    const auto central = [&](Index j) {
      const double middle = (limits.lower[j] + limits.upper[j]) / 2;
      return std::isfinite(middle) ? middle : plain(j);
    };
    return accepts(central) || accepts(plain);
  };
  if (!guess.empty() && accepts([&](Index j) { return guess[j]; })) return;
  if (accepts([&](Index j) { return program.scaling().typical_x[j]; }) || accepts_value(0)) return;
  for (int order = 0; order <= std::log10(kSizeDoubt); ++order) {
    const double power = std::pow(10, order);
    if (accepts_value(1 / power) || accepts_value(power) || accepts_value(-1 / power) ||
        accepts_value(-power))
      return;
  }
  throw Error(ErrorKind::invalid_argument,
              "found no point within the bounds at which every function is defined and finite; give one as "
              "the starting point");
}

/// Affine scaling: each variable's size, or its distance from a bound if that is less. A variable that has
/// outgrown its size takes the distance, unless an exponential fixes its size.
Vector scales_at(const Program& program, View x) {
  const Limits& limits = program.limits();
  Vector scale(x.size());
  for (Index j = 0; j < length(x); ++j)
    scale[j] = std::max(program.scaling().typical_distance[j], std::abs(x[j]));
  for (const SeparableTerm& term : program.problem().separable) {
    if (has_rate(term)) scale[term.variable] = program.scaling().typical_distance[term.variable];
  }
  for (Index j = 0; j < length(x); ++j)
    scale[j] = std::min({scale[j], x[j] - limits.lower[j], limits.upper[j] - x[j]});
  return scale;
}

/// The mean change of a function as one variable moves by its scale, over those that change it.
double typical_change(const Program& program, const Iterate& iterate, View scale, Index function) {
  const double sum = program.sum_along(iterate.at, function,
                                       [&](Index j, double slope) { return std::abs(slope) * scale[j]; });
  const double count =
      program.sum_along(iterate.at, function, [](Index, double slope) { return slope != 0 ? 1.0 : 0.0; });
  return sum > 0 ? sum / count : 1;
}

/// The least move, measured in scales, that meets the linear rows; as much of it as the domains allow.
bool approach_linear_rows(const Context& context, View scale, Iterate& iterate) {
  const Program& program = context.program;
  const Limits& limits = program.limits();
  const Index n = program.variables();
  Vector diagonal(program.size());
  Vector right(program.size(), 0.0);
  for (Index j = 0; j < n; ++j) diagonal[j] = 1 / (scale[j] * scale[j]);
  for (Index k = n; k < program.size(); ++k) {
    const bool is_linear = !program.is_curved(k - n) && !program.is_conic(k - n);
    if (is_linear)
      right[k] = std::clamp(iterate.activity(k), limits.lower[k], limits.upper[k]) - iterate.activity(k);
    const bool binds = is_linear && (right[k] != 0 || limits.is_fixed(k));
    diagonal[k] =
        std::pow(typical_change(program, iterate, scale, k - n), 2) * (binds ? 1 / kSizeDoubt : kSizeDoubt);
  }
  if (largest(right) == 0) return true;
  if (!context.system.factorise(iterate.at, Vector(program.rows() + 1, 0.0), diagonal)) return false;
  Vector move(program.size());
  context.system.solve_roughly(right, move);

  const Vector from = iterate.x;
  for (Index j = 0; j < n; ++j) {
    move[j] = std::clamp(move[j], kWayToBound * (limits.lower[j] - from[j]),
                         kWayToBound * (limits.upper[j] - from[j]));
  }
  for (int halvings = 0; halvings < std::log2(kSizeDoubt); ++halvings) {
    add_scaled(iterate.x, std::ldexp(1.0, -halvings), move);
    if (program.evaluate(iterate.x, iterate.at)) return true;
    iterate.x = from;
  }
  return program.evaluate(iterate.x, iterate.at);
}

/// Gives each side a slack, and all the same product: the objective changes by about its typical change for
/// each scale that x has to travel.
void centre_sides(const PrimalDual& point, View scale, Variables& start) {
  const Program& program = point.program();
  const ConeLayout& layout = point.cones().layout();
  const Index n = program.variables();
  const Iterate& iterate = start.iterate;
  double travel = 0;
  for (Index k = 0; k < point.size(); ++k) {
    const Side side = layout.sides[k];
    const double distance = side.slack(iterate.activity(side.index));
    const double least = side.index < n ? distance : typical_change(program, iterate, scale, side.index - n);
    start.slack[k] = std::max(std::abs(distance), least);
    travel += std::clamp(-distance / least, 1.0, kSizeDoubt) / point.size();
  }
  // A cone starts on its central ray, as far out as its largest entry.
  for (const ConeLayout::Extent& cone : layout.cones) {
    double most = 0;
    for (Index i = 0; i < cone.size; ++i) most = std::max(most, start.slack[cone.side(i)]);
    for (Index i = 0; i < cone.size; ++i) start.slack[cone.side(i)] = most;
  }
  const double change =
      point.goal() == Goal::objective ? typical_change(program, iterate, scale, program.rows()) : 1;
  for (Index k = 0; k < point.size(); ++k) {
    start.multiplier[k] = layout.identity[k] * travel * change / start.slack[k];
    start.slack[k] *= layout.identity[k];
  }
}

}  // namespace

void move_inside(const Program& program, MutableView x) {
  move_inside_by(program.limits(), {}, x);
}

bool start_smooth(PrimalDual& point, View guess) {
  const Program& program = point.program();

  Variables start(program, point.size());
  Iterate& iterate = start.iterate;
  enter_domains(program, guess, iterate);
  if (guess.empty() && !approach_linear_rows(point.context(), scales_at(program, iterate.x), iterate))
    return false;
  centre_sides(point, scales_at(program, iterate.x), start);
  return point.assign([&](Variables& variables) { variables = std::move(start); });
}

}  // namespace innerpath::core
