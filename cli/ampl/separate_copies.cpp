#include "separate_copies.hpp"

#include <array>
#include <charconv>

namespace innerpath::cli {
namespace {

/// A line of a prefix and a number, which reads back exactly.
template <class Number>
void append(std::string& text, std::string_view prefix, Number number, std::string_view suffix = "\n") {
  std::array<char, 32> digits{};
  text.append(prefix)
      .append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr)
      .append(suffix);
}

/// The lines that come before the node's operands.
void append_operator(std::string& text, const Node& node) {
  switch (node.kind) {
    case Node::Kind::sum: {
      const bool has_constant = node.constant != 0 || node.count == 0;
      const std::size_t count = node.count + (has_constant ? 1 : 0);
      if (count == 2) text += "o0\n";
      if (count > 2) append(text, "o54\n", count);
      if (has_constant) append(text, "n", node.constant);
      return;
    }
    case Node::Kind::call:
      return append(text, "o", node.index);
    default:
      text += node.kind == Node::Kind::product ? "o2\n" : node.kind == Node::Kind::quotient ? "o3\n" : "o5\n";
  }
}

}  // namespace

SeparateCopies::SeparateCopies(const Expressions& expressions, Index variables,
                               const std::vector<Index>& functions) {
  std::vector<Index> copy_of(variables, -1);
  for (const Index function : functions) {
    append(text, "C", start.size() - 1);
    for (std::vector<Operand> pending{{1, function}}; !pending.empty();) {
      const auto [factor, node] = pending.back();
      pending.pop_back();
      if (factor != 1) append(text, "o2\nn", factor);
      if (node < variables) {
        if (copy_of[node] < start.back()) {
          copy_of[node] = static_cast<Index>(original.size());
          original.push_back(node);
        }
        append(text, "v", copy_of[node]);
        continue;
      }
      append_operator(text, expressions[node]);
      const std::span<const Operand> operands = expressions.operands_of(node);
      expressions.count_steps(operands.size());
      pending.insert(pending.end(), operands.rbegin(), operands.rend());
    }
    start.push_back(static_cast<Index>(original.size()));
  }

  const Index copies = start.back();
  append(text, "k", copies - 1);
  for (Index j = 1; j < copies; ++j) append(text, "", j);
  for (std::size_t row = 0; row < functions.size(); ++row) {
    append(text, "J", row, " ");
    append(text, "", start[row + 1] - start[row]);
    for (Index j = start[row]; j < start[row + 1]; ++j) append(text, "", j, " 0\n");
  }
  std::string header;
  append(header, "g3 1 1 0\n", copies, " ");
  append(header, "", functions.size(), " 0 0 0\n");
  append(header, "", functions.size(), " 0\n0 0\n");
  append(header, "", copies, " 0 0\n0 0 0 1\n0 0 0 0 0\n");
  append(header, "", copies, " 0\n0 0\n0 0 0 0 0\n");
  text.insert(0, header);
}

}  // namespace innerpath::cli
