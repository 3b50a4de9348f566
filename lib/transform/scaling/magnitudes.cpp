#include "transform/scaling/magnitudes.hpp"

#include "transform/scaling/log_least_squares.hpp"

namespace innerpath::core {
namespace {

// The weight of a hint, which decides only what the terms and limits leave open. A bound may be far from
// tight, so it counts for less still.
constexpr double kHintWeight = 1e-2;
constexpr double kBoundWeight = 1e-4;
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

  Magnitudes solve() && {
    collect_terms();
    fit_terms();
    fit_bounds();
    Vector unknowns(variables_);
    fit_.solve(unknowns, kMagnitudeAccuracy);
    Magnitudes result{Vector(variables_), Vector(layout_.rows + 1, 0.0), Vector(variables_)};
    for (Index j = 0; j < variables_; ++j) place_variable(j, unknowns[j], result);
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
          add_term({function, j, 1, 1, 0, false});
        }
      }
      add_polynomial(function, misleads_in);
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
  void add_polynomial(Index function, const Indices& misleads_in) {
    const Pattern& jacobian = layout_.jacobian;
    const bool is_curved = function < layout_.curved_rows || function == layout_.rows;
    for (Index i = 0; i < jacobian.count(function); ++i) {
      const Index j = jacobian.row(function)[i];
      if (limits_.is_fixed(j)) continue;  // its terms have joined the limits
      if (misleads_in[j] != function) add_term({function, j, data_.slope[jacobian.start[function] + i], 1});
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
                               const Coefficients& coefficients, const Scaling& oriented) {
  return MagnitudeFit(problem, layout, coefficients, oriented.offset).solve();
}

}  // namespace innerpath::core
