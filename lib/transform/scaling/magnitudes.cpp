#include "transform/scaling/magnitudes.hpp"

#include <utility>

#include "transform/scaling/log_least_squares.hpp"

namespace innerpath::core {
namespace {

// The weight of a hint, which decides only what the terms and limits leave open. A bound may be far from
// tight, so it counts for less still.
constexpr double kHintWeight = 1e-2;
constexpr double kBoundWeight = 1e-4;
// A constant in a callback inflates its distances, so only one of this many sizes counts.
constexpr double kFarDistance = 1e3;
// No size is further from 1 than e to this power, so that products of sizes stay finite.
constexpr double kWidestLogarithm = 100;
// Lightly weighted equations need the fit this accurate.
constexpr double kMagnitudeAccuracy = 1e-7;

/// The unknowns are log size for each variable and each function. A variable under an exponential has
/// the size 1 / rate, and its unknown is rate * x, of which the term's logarithm is an affine function too.
class MagnitudeFit {
 public:
  MagnitudeFit(const ProblemData& problem, const Layout& layout, const Coefficients& coefficients,
               View offset)
      : problem_(problem),
        layout_(layout),
        data_(coefficients),
        limits_(coefficients.limits),
        offset_(offset),
        variables_(layout.variables),
        rate_(variables_, 0.0),
        has_own_limit_(layout.rows, 1),
        fit_(variables_, layout.jacobian.size()) {}

  Magnitudes solve(View guess) && {
    collect_terms();
    fit_terms();
    fit_bounds();
    Vector unknowns(variables_);
    fit_.solve(unknowns, kMagnitudeAccuracy);
    Magnitudes result{Vector(variables_), Vector(layout_.rows + 1, 0.0), Vector(variables_)};
    for (Index j = 0; j < variables_; ++j) place_variable(j, unknowns[j], result);
    if (!layout_.callbacks.empty()) size_callbacks(guess, result);
    size_functions(result);
    return result;
  }

 private:
  /// coefficient * x^power, or coefficient * exp(rate x).
  struct Term {
    Index function;
    Index variable;
    double coefficient;
    double power;
    double rate = 0;
    bool steers = true;  // otherwise it counts only towards its function's size
  };

  void add_term(Term term) {
    const bool is_dropped = term.function < layout_.rows && limits_.is_free(variables_ + term.function);
    if (term.coefficient != 0 && !is_dropped) terms_.push_back(term);
  }

  void collect_terms() {
    Array<Array<const SeparableTerm*>> separable(layout_.rows + 1);
    Array<Array<const SmoothFunction*>> callbacks(layout_.rows + 1);
    for (Index k = 0; k < length(layout_.terms); ++k)
      separable[layout_.terms[k].function].push_back(&problem_.separable[k]);
    for (Index k = 0; k < length(layout_.callbacks); ++k)
      callbacks[layout_.callbacks[k].function].push_back(&problem_.functions[k]);
    // The last function in which a variable's linear coefficient is no guide: in a callback it is only a part
    // of the slope, and beside x log x it changes with the logarithm of the unit.
    Indices misleads_in(variables_, -1);
    for (Index function = 0; function <= layout_.rows; ++function) {
      for (const SeparableTerm* term : separable[function]) {
        add_separable(function, *term);
        if (term->kind == TermKind::entropy) misleads_in[term->variable] = function;
      }
      for (const SmoothFunction* callback : callbacks[function]) {
        for (const Index j : callback->variables) {
          misleads_in[j] = function;
          if (rate_[j] == 0) fit_.add_hint(j, 0, kHintWeight);
        }
      }
      add_polynomial(function, misleads_in, !callbacks[function].empty());
    }
  }

  void add_separable(Index function, const SeparableTerm& term) {
    const Index j = term.variable;
    switch (term.kind) {
      case TermKind::entropy:
        add_term({function, j, term.weight, 1});
        if (term.owner == kObjective && term.weight != 0) {
          // Where the term and its cost are least.
          const double logarithm = -1 - problem_.cost[j] / term.weight;
          if (std::abs(logarithm) < kWidestLogarithm) fit_.add_hint(j, logarithm, kHintWeight);
        }
        break;
      case TermKind::negative_log:
        add_term({function, j, term.weight, 0});
        // The row's limit shifts with the logarithm of the unit.
        if (term.owner != kObjective) has_own_limit_[function] = 0;
        break;
      case TermKind::power:
        add_term({function, j, term.weight, term.parameter});
        break;
      case TermKind::softplus:
        // It bends at the origin, and is about its weight there.
        add_term({function, j, term.weight, 0});
        if (term.weight != 0) rate_[j] = std::max(rate_[j], std::abs(term.parameter));
        break;
      case TermKind::exponential:
        add_term({function, j, term.weight, 0, term.parameter});
        if (term.weight != 0) rate_[j] = std::max(rate_[j], std::abs(term.parameter));
        break;
    }
  }

  /// Q is semidefinite, so its diagonal bounds the rest.
  void add_polynomial(Index function, const Indices& misleads_in, bool has_callback) {
    const Pattern& jacobian = layout_.jacobian;
    const bool is_curved = function < layout_.curved_rows || function == layout_.rows;
    for (Index i = 0; i < jacobian.count(function); ++i) {
      const Index j = jacobian.row(function)[i];
      if (limits_.is_fixed(j)) continue;  // its terms have joined the limits
      if (misleads_in[j] != function || has_callback) {
        add_term({function, j, data_.slope[jacobian.start[function] + i], 1, 0, misleads_in[j] != function});
      }
      if (is_curved) add_term({function, j, data_.diagonal[layout_.first_place(function) + i], 2});
    }
  }

  static double logarithm_at(const Term& term, double size, double x) {
    return std::log(std::abs(term.coefficient)) +
           (term.power != 0 ? term.power * std::log(size) : term.rate * x);
  }

  /// A row's terms share its limit, which therefore weighs as much as all of them.
  void fit_terms() {
    auto term = terms_.begin();
    for (Index function = 0; function <= layout_.rows; ++function) {
      double count = 0;
      for (; term != terms_.end() && term->function == function; ++term) {
        const Index j = term->variable;
        if (!term->steers) continue;
        if (limits_.is_fixed(j)) {
          const double logarithm = logarithm_at(*term, std::abs(offset_[j]), offset_[j]);
          if (std::isfinite(logarithm)) fit_.add_term(j, 0, logarithm, 1);
          continue;
        }
        ++count;
        const bool is_exponent = rate_[j] > 0;
        fit_.add_term(j, is_exponent ? term->rate / rate_[j] : term->power,
                      logarithm_at(*term, is_exponent ? 1 / rate_[j] : 1, 0), 1);
      }
      const double limit = function < layout_.rows && has_own_limit_[function] != 0
                               ? nearest_limit(variables_ + function)
                               : kInfinity;
      if (limit < kInfinity && count > 0) fit_.add_term(0, 0, std::log(limit / count), count);
      fit_.close_function();
    }
  }

  void fit_bounds() {
    for (Index j = 0; j < variables_; ++j) {
      const double limit = nearest_limit(j);
      if (rate_[j] > 0 || limit == kInfinity) continue;
      const bool excludes_zero = limits_.lower[j] > 0 || limits_.upper[j] < 0;
      fit_.add_hint(j, std::log(limit), excludes_zero ? kHintWeight : kBoundWeight);
    }
  }

  /// The magnitude of the limit nearest zero that is not zero itself.
  double nearest_limit(Index k) const {
    const auto size = [](double limit) { return limit == 0 ? kInfinity : std::abs(limit); };
    return std::min(size(limits_.lower[k]), size(limits_.upper[k]));
  }

  void place_variable(Index j, double unknown, Magnitudes& result) const {
    const double lower = limits_.lower[j];
    const double upper = limits_.upper[j];
    const double size =
        rate_[j] > 0 ? 1 / rate_[j] : std::exp(std::clamp(unknown, -kWidestLogarithm, kWidestLogarithm));
    const double margin = result.variable[j] = lower < upper ? std::min(size, (upper - lower) / 2) : size;
    const double wanted = rate_[j] > 0 ? unknown * size : 0;
    // The margin must outlast the rounding of a large bound.
    const auto inset = [&](double bound) {
      return std::max(margin, std::min(std::abs(bound), upper - lower) * std::sqrt(kEpsilon));
    };
    double& x = result.point[j] = wanted;
    if (lower > -kInfinity) x = std::max(x, lower + inset(lower));
    if (upper < kInfinity) x = std::min(x, upper - inset(upper));
    if (lower >= upper) x = lower;
  }

  /// Evaluates each callback where the method will start, and calls visit(function, variable, |slope|,
  /// |curvature|, its share of |value|). One that is not defined there counts as of unit slope.
  template <class Visit>
  void probe_callbacks(View guess, const Magnitudes& sizes, const Visit& visit) const {
    Vector x(problem_.variables());
    for (Index j = 0; j < length(x); ++j) {
      const bool is_given = !guess.empty() && guess[j] > limits_.lower[j] && guess[j] < limits_.upper[j];
      x[j] = limits_.is_fixed(j) ? offset_[j] : is_given ? guess[j] : sizes.point[j];
    }
    Vector curvature(variables_);
    for (Index k = 0; k < length(layout_.callbacks); ++k) {
      const SmoothFunction& callback = problem_.functions[k];
      const Index function = layout_.callbacks[k].function;
      if (function < layout_.rows && limits_.is_free(variables_ + function)) continue;
      double value = 0;
      Vector gradient(callback.variables.size());
      Vector hessian(callback.hessian_rows.size());
      const bool is_defined = call(callback, x, value, gradient, hessian);
      for (Index e = 0; is_defined && e < length(hessian); ++e) {
        if (callback.hessian_rows[e] == callback.hessian_columns[e])
          curvature[callback.hessian_rows[e]] += hessian[e];
      }
      for (Index i = 0; i < length(gradient); ++i) {
        const Index j = callback.variables[i];
        // Beside a bound, the curvature holds only that far.
        const double room = std::min({sizes.variable[j], x[j] - limits_.lower[j], limits_.upper[j] - x[j]});
        visit(function, j, is_defined ? std::abs(gradient[i]) : 1,
              std::abs(std::exchange(curvature[j], 0)) * room / sizes.variable[j],
              is_defined ? std::abs(value) / length(gradient) : 0);
      }
    }
  }

  /// A variable that only callbacks have grows to the least distance d over which one of them changes by its
  /// own size: slope d + curvature d^2 / 2 = value. The derivatives then give the callbacks' terms.
  void size_callbacks(View guess, Magnitudes& result) {
    Vector distance(variables_, kInfinity);
    for (const Term& term : terms_) distance[term.variable] = term.steers ? 0 : distance[term.variable];
    probe_callbacks(guess, result, [&](Index, Index j, double slope, double curvature, double value) {
      const double d = 2 * value / (slope + std::sqrt(slope * slope + 2 * curvature * value));
      if (d > 0) distance[j] = std::min(distance[j], d);
    });
    for (Index j = 0; j < variables_; ++j) {
      if (distance[j] > kFarDistance * result.variable[j] && distance[j] < kInfinity)
        place_variable(j, std::log(distance[j]), result);
    }
    probe_callbacks(guess, result, [&](Index function, Index j, double slope, double curvature, double) {
      add_term({function, j, slope + curvature * result.variable[j], 1, 0, false});
    });
  }

  void size_functions(Magnitudes& result) const {
    double objective_terms = 0;
    for (const Term& term : terms_) {
      const Index j = term.variable;
      if (limits_.is_fixed(j)) continue;
      const double logarithm = logarithm_at(term, result.variable[j], result.point[j]);
      const double size = std::exp(std::clamp(logarithm, -kWidestLogarithm, kWidestLogarithm));
      double& own = result.function[term.function];
      if (term.function < layout_.rows) {
        own = std::max(own, size);
      } else {
        own += (size - own) / ++objective_terms;
      }
    }
    std::replace(result.function.begin(), result.function.end(), 0.0, 1.0);
  }

  const ProblemData& problem_;
  const Layout& layout_;
  const Coefficients& data_;
  const Limits& limits_;
  View offset_;
  Index variables_;
  Array<Term> terms_;
  Vector rate_;  // of each variable's steepest exponential
  Array<char> has_own_limit_;
  LogLeastSquares fit_;
};

}  // namespace

Magnitudes estimate_magnitudes(const ProblemData& problem, const Layout& layout,
                               const Coefficients& coefficients, const Scaling& oriented, View guess) {
  return MagnitudeFit(problem, layout, coefficients, oriented.offset).solve(guess);
}

}  // namespace innerpath::core
