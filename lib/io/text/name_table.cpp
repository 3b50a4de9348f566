#include "io/text/name_table.hpp"

#include <chrono>
#include <utility>

namespace innerpath::core {
namespace {

constexpr std::uint64_t kHashed = std::uint64_t{1} << 63;

/// A name of up to seven bytes is its own key, behind its length. A longer one has a hash.
std::uint64_t key_of(std::string_view name) {
  if (name.size() >= sizeof(std::uint64_t)) return std::hash<std::string_view>()(name) | kHashed;
  std::uint64_t key = name.size();
  for (const char letter : name) key = key << 8U | static_cast<unsigned char>(letter);
  return key;
}

}  // namespace

/// The multiplier differs from run to run, so that no file can be made whose names crowd the same slots.
NameTable::NameTable() {
  const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
  multiplier_ = std::hash<std::string>()(std::to_string(now)) | 1U;
}

std::uint32_t NameTable::hash_of(std::uint64_t key) const {
  key *= multiplier_;
  return static_cast<std::uint32_t>((key ^ key >> 32U) * multiplier_ >> 32U);
}

Index NameTable::find(std::string_view name) const {
  const std::uint64_t key = key_of(name);
  const auto is_at = [&](Index index) {
    return keys_[index] == key && (key < kHashed || names_[index] == name);
  };
  // Files mostly repeat a name or go on to the next, and both are in the cache.
  for (const Index guess : {recent_, recent_ + 1}) {
    if (guess < size() && is_at(guess)) return recent_ = guess;
  }
  const std::uint32_t hash = hash_of(key);
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t k = hash & mask; slots_[k].index != kAbsent; k = (k + 1) & mask) {
    if (slots_[k].hash == hash && is_at(slots_[k].index)) return recent_ = slots_[k].index;
  }
  return kAbsent;
}

Index NameTable::add(std::string_view name) {
  if (2 * names_.size() >= slots_.size()) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.index != kAbsent) place(slot);
    }
  }
  recent_ = size();
  names_.emplace_back(name);
  keys_.push_back(key_of(name));
  place({hash_of(keys_.back()), recent_});
  return recent_;
}

void NameTable::place(Slot slot) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t k = slot.hash & mask;
  while (slots_[k].index != kAbsent) k = (k + 1) & mask;
  slots_[k] = slot;
}

}  // namespace innerpath::core
