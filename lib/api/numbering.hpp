#pragma once

#include <memory>

#include "model/selection.hpp"

namespace innerpath::core {

/// Lasting numbers for the variables, the rows or the cones of a problem. They ascend, and none is used
/// twice, so a warm start can tell what has been removed and added. Until something is removed they are the
/// indices.
class Serials {
 public:
  std::int64_t of(Index k) const { return k < length(first_) ? first_[k] : next_ + (k - length(first_)); }
  /// After all but these of `count` have been removed.
  Serials keeping(const Indices& kept, Index count) const;
  /// For each of `count`, its index among `earlier_count` earlier ones, or -1.
  Indices places_in(const Serials& earlier, Index earlier_count, Index count) const;

  bool operator==(const Serials&) const = default;

 private:
  std::vector<std::int64_t> first_;
  std::int64_t next_ = 0;  // of the first that is not listed
};

struct Numbering {
  static Numbering first() { return {std::make_shared<const char>()}; }
  Numbering keeping(const Selection& kept, const ProblemData& before) const {
    return {lineage, variables.keeping(kept.variables, before.variables()),
            rows.keeping(kept.rows, before.rows()), cones.keeping(kept.cones, length(before.cones))};
  }

  bool operator==(const Numbering&) const = default;

  std::shared_ptr<const char> lineage;  // that a problem shares with its copies
  Serials variables{};
  Serials rows{};
  Serials cones{};
};

}  // namespace innerpath::core
