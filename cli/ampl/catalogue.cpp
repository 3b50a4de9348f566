#include "catalogue.hpp"

#include <cmath>
#include <numbers>

namespace innerpath::cli {
namespace {

bool is_even_power(double p) {
  return p > 0 && std::fmod(p, 2) == 0;
}

Expansion scaled(Expansion affine, double factor) {
  affine.constant *= factor;
  for (Operand& each : affine.linear) each.factor *= factor;
  return affine;
}

class Recogniser {
 public:
  Recogniser(const NlModel& model, double weight)
      : model_(model), nodes_(model.expressions), weight_(weight) {}

  std::optional<KnownTerm> term(Index node) const {
    const Index a = nodes_.operand(node, 0);
    if (nodes_[node].kind == Node::Kind::call) return call(nodes_[node].index, a);
    const Index b = nodes_.operand(node, 1);
    if (nodes_[node].kind == Node::Kind::product) {
      if (is_affine(a) && is_affine(b)) return product(nodes_.expand(a), nodes_.expand(b));
      return is_affine(a) ? entropy(a, b) : entropy(b, a);
    }
    if (nodes_[node].kind == Node::Kind::quotient)
      return nodes_.is_number(a) ? power(nodes_[a].constant, b, -1) : std::nullopt;
    if (nodes_.is_number(b)) return power(1, a, nodes_[b].constant);
    if (!nodes_.is_number(a) || nodes_[a].constant <= 0 || !is_affine(b)) return std::nullopt;
    return KnownTerm{TermKind::exponential, weight_, scaled(nodes_.expand(b), std::log(nodes_[a].constant))};
  }

 private:
  bool is_affine(Index node) const { return nodes_[node].degree == 1; }

  /// b = ratio * a, to rounding.
  static std::optional<double> ratio_of(const Expansion& a, const Expansion& b) {
    if (a.linear.empty() || a.linear.size() != b.linear.size()) return std::nullopt;
    const double ratio = b.linear[0].factor / a.linear[0].factor;
    const auto fits = [&](double of_a, double of_b) {
      return std::abs(ratio * of_a - of_b) <= 2 * std::numeric_limits<double>::epsilon() * std::abs(of_b);
    };
    const auto is_same = [&](const Operand& s, const Operand& t) {
      return s.node == t.node && fits(s.factor, t.factor);
    };
    if (!fits(a.constant, b.constant) ||
        !std::equal(a.linear.begin(), a.linear.end(), b.linear.begin(), is_same))
      return std::nullopt;
    return ratio;
  }

  KnownTerm product(Expansion a, Expansion b) const {
    if (const std::optional<double> ratio = ratio_of(a, b))
      return {TermKind::power, weight_ * *ratio, std::move(a), 2};
    return {.kind = TermKind::power, .weight = weight_, .argument = std::move(a), .factor = std::move(b)};
  }

  std::optional<KnownTerm> call(int code, Index a) const {
    if (code == opcode::kSqrt) return power(1, a, 0.5);
    if (code == opcode::kExp && is_affine(a))
      return KnownTerm{TermKind::exponential, weight_, nodes_.expand(a)};
    if (code != opcode::kLog && code != opcode::kLog10) return std::nullopt;
    const double weight = code == opcode::kLog ? weight_ : weight_ / std::numbers::ln10;
    const Expansion inner = nodes_.expand(a);
    if (is_affine(a)) return KnownTerm{TermKind::negative_log, -weight, inner};

    // log(c + d exp(y)) = log c + softplus(y + log(d / c))
    if (inner.constant <= 0 || !inner.linear.empty() || inner.others.size() != 1) return std::nullopt;
    const auto [d, exponential] = inner.others[0];
    if (d <= 0 || !nodes_.is_call(exponential, opcode::kExp) || !is_affine(nodes_.operand(exponential, 0)))
      return std::nullopt;
    Expansion y = nodes_.expand(nodes_.operand(exponential, 0));
    y.constant += std::log(d / inner.constant);
    return KnownTerm{TermKind::softplus, weight, std::move(y), 1, weight * std::log(inner.constant)};
  }

  /// The library takes an odd or a negative power on y > 0 alone, though it is defined below too.
  std::optional<KnownTerm> power(double factor, Index base, double p) const {
    if (!is_affine(base)) return std::nullopt;
    Expansion y = nodes_.expand(base);
    double least = y.constant;
    for (const auto [slope, j] : y.linear) least += slope * (slope > 0 ? model_.lower[j] : model_.upper[j]);
    if (p == std::round(p) && !is_even_power(p) && !(least >= 0)) return std::nullopt;
    return KnownTerm{TermKind::power, weight_ * factor, std::move(y), p};
  }

  /// r y log y.
  std::optional<KnownTerm> entropy(Index affine, Index other) const {
    if (!is_affine(affine)) return std::nullopt;
    const Expansion outer = nodes_.expand(other);
    if (outer.others.size() != 1 || !outer.linear.empty()) return std::nullopt;
    const auto [factor, logarithm] = outer.others[0];
    if (!nodes_.is_call(logarithm, opcode::kLog) || !is_affine(nodes_.operand(logarithm, 0)))
      return std::nullopt;
    Expansion y = nodes_.expand(nodes_.operand(logarithm, 0));
    const std::optional<double> r = ratio_of(y, nodes_.expand(affine));
    if (!r) return std::nullopt;
    return KnownTerm{.kind = TermKind::entropy,
                     .weight = weight_ * factor * *r,
                     .argument = std::move(y),
                     .slope = weight_ * outer.constant * *r};
  }

  const NlModel& model_;
  const Expressions& nodes_;
  double weight_;
};

}  // namespace

double KnownTerm::curvature() const {
  if (factor) return 0;
  return std::copysign(1.0, kind == TermKind::power && parameter > 0 && parameter < 1 ? -weight : weight);
}

std::optional<KnownTerm> recognise(const NlModel& model, Operand term) {
  return Recogniser(model, term.factor).term(term.node);
}

bool reduce_to_variable(KnownTerm& term) {
  if (term.argument.linear.size() != 1) return false;
  const double a = term.argument.linear[0].factor;
  const double b = term.argument.constant;
  const bool has_rate = term.kind == TermKind::exponential || term.kind == TermKind::softplus;
  const bool takes_any_sign = has_rate || (term.kind == TermKind::power && is_even_power(term.parameter));
  const double factor = term.kind == TermKind::exponential ? std::exp(b)
                        : term.kind == TermKind::power     ? std::pow(std::abs(a), term.parameter)
                        : term.kind == TermKind::entropy   ? a
                                                           : 1;
  // Past its square root's range, a weight would overflow where the term itself does not.
  if ((b != 0 && term.kind != TermKind::exponential) || (a < 0 && !takes_any_sign) ||
      !std::isnormal(factor * factor))
    return false;
  if (has_rate) term.parameter = a;
  if (term.kind == TermKind::negative_log) term.constant -= term.weight * std::log(a);
  if (term.kind == TermKind::entropy) term.slope = a * (term.slope + term.weight * std::log(a));
  term.weight *= factor;
  term.argument = {0, {{1, term.argument.linear[0].node}}, {}};
  return true;
}

}  // namespace innerpath::cli
