#pragma once

#include <cstdint>
#include <memory>

namespace innerpath::core {

/// Names one state of a problem's matrices, terms, cones and sense: of all but its costs, limits and offsets.
/// A solver that finds the revision of its last solve need not look at those again.
class Revision {
 public:
  /// Of a problem whose changes are not counted. It matches none.
  Revision() = default;
  /// The first of a new problem. Whoever holds a copy keeps its address from being used again.
  static Revision first() { return Revision(std::make_shared<const char>()); }

  void advance() { ++count_; }
  bool matches(const Revision& other) const {
    return problem_ && problem_ == other.problem_ && count_ == other.count_;
  }

 private:
  explicit Revision(std::shared_ptr<const char> problem) : problem_(std::move(problem)) {}

  std::shared_ptr<const char> problem_;
  std::uint64_t count_ = 0;
};

}  // namespace innerpath::core
