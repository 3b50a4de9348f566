#pragma once

#include "curvature.hpp"
#include "nl_file.hpp"

namespace innerpath::cli {

/// A model's general smooth functions, which AMPL's solver library evaluates and differentiates.
class Functions {
 public:
  struct Item {
    Index owner;
    Index node;
    double sign;  // 1 if it must be convex, and -1 if concave
  };

  /// Adds each item, which has a variable, to the problem. This object must outlive the problem's solves.
  Functions(const NlModel& model, std::vector<Item> items, Problem& problem);
  Functions(const Functions&) = delete;
  Functions& operator=(const Functions&) = delete;

  /// Evaluates all at x.
  void move_to(Span<const double> x);
  /// The owner of a function that curves the wrong way where they were last evaluated.
  std::optional<Index> find_wrong_curvature();

 private:
  void read(const std::string& text);
  Function function_for(std::size_t k);
  /// Evaluates all, unless function k is known at x. False outside a domain.
  bool move_to(Span<const double> x, std::size_t k);

  std::vector<Item> items_;
  AslHandle asl_;
  std::vector<Index> original_;  // of each of the functions' copies of a variable
  Blocks at_;
  std::optional<CurvatureTest> test_;
  enum class State { unknown, outside, inside, tested } state_ = State::unknown;
};

}  // namespace innerpath::cli
