#pragma once

#include <span>
#include <vector>

#include "innerpath/innerpath.hpp"

namespace innerpath::cli {

/// The NL format's numbers of the operators that have a meaning here.
namespace opcode {
inline constexpr int kAbs = 15;
inline constexpr int kSqrt = 39;
inline constexpr int kLog10 = 42;
inline constexpr int kLog = 43;
inline constexpr int kExp = 44;
}  // namespace opcode

/// factor * a node.
struct Operand {
  double factor;
  Index node;
};

struct Node {
  enum class Kind : char { sum, variable, product, quotient, power, call };
  static constexpr int kBeyondQuadratic = 3;

  Kind kind = Kind::sum;  // a number is a sum without operands
  int degree = 0;         // as a polynomial
  int index = 0;          // of the variable, or the opcode of the call
  double constant = 0;    // of a sum
  std::size_t first = 0;  // of its operands
  std::size_t count = 0;
};

/// A sum, multiplied out as far as its constant factors go.
struct Expansion {
  double constant = 0;
  std::vector<Operand> linear;  // each node is a variable's index; they ascend
  std::vector<Operand> others;  // neither sums nor variables
};

/// The expressions of a model. Node j is variable j, and a defined variable is one node with several users.
class Expressions {
 public:
  explicit Expressions(Index variables);

  const Node& operator[](Index node) const { return nodes_[node]; }
  std::span<const Operand> operands_of(Index node) const {
    return std::span(operands_).subspan(nodes_[node].first, nodes_[node].count);
  }
  Index operand(Index node, std::size_t k) const { return operands_of(node)[k].node; }
  bool is_number(Index node) const { return nodes_[node].kind == Node::Kind::sum && nodes_[node].count == 0; }
  bool is_call(Index node, int code) const {
    return nodes_[node].kind == Node::Kind::call && nodes_[node].index == code;
  }

  /// Each adds a node, folds what is constant, and returns its index.
  Index sum(std::span<const Operand> operands, double constant = 0);
  Index product(Index a, Index b);
  Index quotient(Index a, Index b);
  Index power(Index base, Index exponent);
  Index call(int code, Index argument);

  /// How often each variable is an operand.
  std::vector<int> count_uses(Index variables) const;
  Expansion expand(Index node) const;
  /// Throws once all walks together pass a limit, as defined variables can make them exponentially long.
  void count_steps(std::size_t steps) const;

 private:
  Index scaled(double factor, Index node);
  Index add(Node node, std::initializer_list<Index> operands);

  std::vector<Node> nodes_;
  std::vector<Operand> operands_;
  mutable std::size_t steps_ = 0;
};

/// An error of this kind is the model's, and its message says what is not supported.
[[noreturn]] void refuse(const std::string& cause);

}  // namespace innerpath::cli
