#include "expression.hpp"

#include <algorithm>
#include <cmath>

namespace innerpath::cli {

void refuse(const std::string& cause) {
  throw Error(ErrorCode::format_error, cause);
}

Expressions::Expressions(Index variables) {
  for (Index j = 0; j < variables; ++j) nodes_.push_back({Node::Kind::variable, 1, j});
}

Index Expressions::add(Node node, std::initializer_list<Index> operands) {
  node.degree = std::min(node.degree, Node::kBeyondQuadratic);
  node.first = operands_.size();
  node.count = operands.size();
  for (const Index operand : operands) operands_.push_back({1, operand});
  nodes_.push_back(node);
  return static_cast<Index>(nodes_.size()) - 1;
}

Index Expressions::sum(std::span<const Operand> operands, double constant) {
  const Index index = add({.constant = constant}, {});
  Node& node = nodes_.back();
  for (const Operand& each : operands) {
    if (is_number(each.node)) {
      node.constant += each.factor * nodes_[each.node].constant;
    } else if (each.factor != 0) {
      node.degree = std::max(node.degree, nodes_[each.node].degree);
      operands_.push_back(each);
      ++node.count;
    }
  }
  return index;
}

Index Expressions::scaled(double factor, Index node) {
  const Operand only{factor, node};
  return sum({&only, 1});
}

Index Expressions::product(Index a, Index b) {
  if (is_number(a)) return scaled(nodes_[a].constant, b);
  if (is_number(b)) return scaled(nodes_[b].constant, a);
  return add({Node::Kind::product, nodes_[a].degree + nodes_[b].degree}, {a, b});
}

Index Expressions::quotient(Index a, Index b) {
  if (is_number(b)) return scaled(1 / nodes_[b].constant, a);
  return add({Node::Kind::quotient, Node::kBeyondQuadratic}, {a, b});
}

Index Expressions::power(Index base, Index exponent) {
  if (!is_number(exponent)) return add({Node::Kind::power, Node::kBeyondQuadratic}, {base, exponent});
  const double p = nodes_[exponent].constant;
  if (is_number(base) || p == 0) return sum({}, std::pow(nodes_[base].constant, p));
  if (p == 1) return base;
  return add({Node::Kind::power, p == 2 ? 2 * nodes_[base].degree : Node::kBeyondQuadratic},
             {base, exponent});
}

Index Expressions::call(int code, Index argument) {
  return add({Node::Kind::call, Node::kBeyondQuadratic, code}, {argument});
}

void Expressions::count_steps(std::size_t steps) const {
  constexpr std::size_t kMostSteps = 100'000'000;
  steps_ += steps;
  if (steps_ > kMostSteps + 4 * operands_.size())
    refuse("the expressions multiply out to more than 100 million further terms");
}

std::vector<int> Expressions::count_uses(Index variables) const {
  std::vector<int> uses(variables);
  for (const Operand& each : operands_) {
    if (each.node < variables) ++uses[each.node];
  }
  return uses;
}

Expansion Expressions::expand(Index node) const {
  Expansion out;
  for (std::vector<Operand> pending{{1, node}}; !pending.empty();) {
    const Operand next = pending.back();
    pending.pop_back();
    const Node& own = nodes_[next.node];
    if (own.kind != Node::Kind::sum) {
      (own.kind == Node::Kind::variable ? out.linear : out.others).push_back(next);
      continue;
    }
    count_steps(own.count);
    out.constant += next.factor * own.constant;
    const std::span<const Operand> operands = operands_of(next.node);
    for (std::size_t k = operands.size(); k-- > 0;)
      pending.push_back({next.factor * operands[k].factor, operands[k].node});
  }
  std::vector<Operand>& linear = out.linear;
  std::sort(linear.begin(), linear.end(), [](const Operand& a, const Operand& b) { return a.node < b.node; });
  for (std::size_t k = 1; k < linear.size(); ++k) {
    if (linear[k].node == linear[k - 1].node) linear[k].factor += std::exchange(linear[k - 1].factor, 0);
  }
  std::erase_if(linear, [](const Operand& each) { return each.factor == 0; });
  return out;
}

}  // namespace innerpath::cli
