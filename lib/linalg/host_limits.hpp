#pragma once

#include <string>

// What the operating system will let this process have. `root` is where /proc and /sys are found.

namespace innerpath::core {

struct FreeMemory {
  double bytes;
  const char* limit;  // the tightest one, for a message
};

/// What can still be allocated and used, within the machine, the control groups and the resource limits.
/// The first two serve other processes too, and this one may have `share` of them.
FreeMemory free_memory(const std::string& root = "", double share = 1);

/// The most resident memory that this process has had, in bytes.
double peak_memory();

/// For a message, such as "120 MB".
std::string megabytes(double bytes);

/// True if `bytes` are free, or are too few to be worth asking about.
bool has_room(double bytes);

/// True if even untouched memory counts against a limit.
bool is_address_space_limited();

/// True if so much address space can be mapped now. It is given back untouched.
bool can_map(std::size_t bytes);

/// The processors' worth of time that the control groups allow; infinite if they set no quota.
double processor_quota(const std::string& root = "");

}  // namespace innerpath::core
