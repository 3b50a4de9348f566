#include "methods/primal/line_search.hpp"

#include <utility>

namespace innerpath::core {
namespace {

// Enough for bisection alone to exhaust a double.
constexpr int kMostTrials = 60;
// An arc on which the potential falls for ever is followed for this many of Newton's steps.
constexpr double kFarthest = 1e4;
// A trial step is at most this multiple of the last.
constexpr double kExpansion = 2;

}  // namespace

void Arc::locate(double step, MutableView x) const {
  copy(origin.iterate().x, x);
  add_scaled(x, step, change);
  if (!correction.empty()) add_scaled(x, step * step, correction);
}

inline Derivatives LineSearch::Quartic::at(double t) const {
  const auto& [c0, c1, c2, c3, c4] = coefficient;
  return {c0 + t * (c1 + t * (c2 + t * (c3 + t * c4))), c1 + t * (2 * c2 + t * (3 * c3 + t * 4 * c4)),
          2 * c2 + t * (6 * c3 + t * 12 * c4)};
}

/// The logarithm also flattens where the objective has soared, so the slope is weighed by the growth of mu.
bool LineSearch::Probe::is_flat_beside(const Probe& start, double tolerance) const {
  return std::abs(slope) * std::max(1.0, mu / start.mu) <= -tolerance * start.slope;
}

LineSearch::LineSearch(const FeasibleSet& set)
    : set_(set),
      program_(set.program()),
      sides_(set.sides()),
      slack_(sides_.size()),
      point_(program_),
      tangent_(program_.size() + 1),
      cross_(program_.rows() + 1, 0.0),
      second_order_(program_.rows() + 1, 0.0) {}

double LineSearch::minimise(const Arc& arc, const Potential& potential, SearchRule rule, double guess) {
  expand(arc);
  const std::optional<Probe> start = probe(arc, potential, 0, 0);
  if (!start || !(start->slope < 0)) return 0;

  // Newton's method on the slope, kept within a bracket. On a ray the slope changes sign only once.
  double low = 0;
  double high = kFarthest * guess;
  double step = guess;
  double last_move = high;
  for (int trials = 0; trials < kMostTrials && low < (1 - rule.tolerance) * high; ++trials) {
    const std::optional<Probe> trial = probe(arc, potential, rule.kept, step);
    if (trial && trial->is_flat_beside(*start, rule.tolerance)) return step;
    (trial && trial->slope < 0 ? low : high) = step;
    const double newton = trial && trial->curvature > 0 ? step - trial->slope / trial->curvature : low;
    // Down an exponential, Newton's moves do not shrink, and bisection is faster.
    const bool converges = low < newton && newton < std::min(high, kExpansion * step) &&
                           std::abs(newton - step) <= last_move / 2;
    const double next = converges ? newton : std::min((low + high) / 2, kExpansion * step);
    last_move = std::abs(next - std::exchange(step, next));
  }
  return low;
}

void LineSearch::expand(const Arc& arc) {
  if (!arc.correction.empty())
    program_.curvature_along(arc.origin.iterate().at, arc.correction.first(program_.variables()),
                             second_order_, arc.change, cross_);
  for (Index i = 0; i < length(sides_); ++i) {
    slack_[i] = expansion(arc, sides_[i].index, arc.origin.slack()[i], sides_[i].sign);
  }
  objective_ = expansion(arc, program_.size(), arc.origin.objective(), 1);
}

/// `value`, plus `sign` times the change in an entry of [x; a(x); f], by that entry's second-order model.
LineSearch::Quartic LineSearch::expansion(const Arc& arc, Index entry, double value, double sign) const {
  const Index function = entry - program_.variables();
  const bool is_curved = function >= 0 && program_.is_curved(function);
  const double second_order = is_curved ? arc.second_order[function] : 0;
  if (arc.correction.empty()) return {{value, sign * arc.change[entry], sign * second_order, 0, 0}};
  return {{value, sign * arc.change[entry], sign * (second_order + arc.correction[entry]),
           is_curved ? sign * cross_[function] : 0, is_curved ? sign * second_order_[function] : 0}};
}

bool LineSearch::evaluate(const Arc& arc, double step) {
  const Index variables = program_.variables();
  arc.locate(step, point_.x);
  if (!set_.evaluate_inside(point_)) return false;
  const MutableView tangent = MutableView(tangent_).first(variables);
  copy(arc.change.first(variables), tangent);
  if (!arc.correction.empty()) add_scaled(tangent, 2 * step, arc.correction);
  program_.multiply(point_.at, tangent, MutableView(tangent_).subspan(variables));
  return true;
}

/// Empty where the step is too long.
std::optional<LineSearch::Probe> LineSearch::probe(const Arc& arc, const Potential& potential, double kept,
                                                   double step) {
  // Where the models are not exact they supply the curvature alone, which only steers the search.
  const bool is_exact = program_.is_quadratic() || step == 0;
  if (!is_exact && !evaluate(arc, step)) return std::nullopt;
  Derivatives f = objective_.at(step);
  if (!is_exact) {
    // The arc's objective differs from f by a linear term, which prices the equalities' error.
    const double residual_slope =
        arc.change.back() - dot(program_.gradient(arc.origin.iterate().at), arc.change);
    f.value = point_.objective() + (arc.origin.objective() - arc.origin.iterate().objective()) +
              step * residual_slope;
    f.first = tangent_.back() + residual_slope;
  }
  Probe sum{potential.mu(f.value), potential.slope(f.value) * f.first,
            potential.curvature(f.value) * f.first * f.first + potential.slope(f.value) * f.second};
  if (!std::isfinite(sum.mu)) return std::nullopt;
  for (Index i = 0; i < length(sides_); ++i) {
    Derivatives slack = slack_[i].at(step);
    if (!is_exact) {
      slack.value = sides_[i].slack(point_.activity(sides_[i].index));
      slack.first = sides_[i].sign * tangent_[sides_[i].index];
    }
    if (!(slack.value > kept * arc.origin.slack()[i])) return std::nullopt;
    const double inverse = 1 / slack.value;
    const double rate = slack.first * inverse;
    sum.slope -= set_.barrier_weight(i, slack.value) * rate;
    sum.curvature += rate * rate - slack.second * inverse;
  }
  return sum;
}

}  // namespace innerpath::core
