#pragma once

#include <string>
#include <string_view>

#include "linalg/vector.hpp"

namespace innerpath::core {

/// Distinct names, numbered in order of arrival. Open addressing keeps a look-up to two cache misses, and
/// needs no allocation for each name.
class NameTable {
 public:
  static constexpr Index kAbsent = -1;

  NameTable();

  Index find(std::string_view name) const;
  bool contains(std::string_view name) const { return find(name) != kAbsent; }
  /// The name must be absent.
  Index add(std::string_view name);

  Index size() const { return length(names_); }
  const std::string& operator[](Index index) const { return names_[index]; }
  std::vector<std::string> release() && { return std::move(names_); }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    Index index = kAbsent;
  };

  std::uint32_t hash_of(std::uint64_t key) const;
  void place(Slot slot);

  std::uint64_t multiplier_;
  std::vector<std::string> names_;
  std::vector<std::uint64_t> keys_;
  std::vector<Slot> slots_ = std::vector<Slot>(2);  // a power of two, at most half full
  mutable Index recent_ = 0;
};

}  // namespace innerpath::core
