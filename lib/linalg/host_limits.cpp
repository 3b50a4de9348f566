#include "linalg/host_limits.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <optional>
#include <sstream>

#include "linalg/vector.hpp"

// The library tells bad input and breakdown by NaN and infinity. cmake/Compiler.cmake undoes a host's flags.
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "innerpath cannot be compiled with -ffast-math or -ffinite-math-only"
#endif

namespace innerpath::core {
namespace {

using Words = std::vector<std::string>;

/// Empty if there is no such file, as on a system other than Linux.
std::vector<Words> read_table(const std::string& path) {
  std::vector<Words> lines;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    lines.emplace_back();
    for (std::string word; words >> word;) lines.back().push_back(word);
  }
  return lines;
}

/// A limit that is not set reads "max" or -1, and gives nothing.
std::optional<double> count_at(const Words& words, std::size_t place) {
  if (place >= words.size() || words[place].find_first_not_of("0123456789") != std::string::npos) return {};
  return static_cast<double>(std::strtoull(words[place].c_str(), nullptr, 10));
}

std::optional<double> read_count(const std::string& path, std::size_t place = 0) {
  const std::vector<Words> lines = read_table(path);
  return lines.empty() ? std::nullopt : count_at(lines[0], place);
}

std::optional<double> count_after(const std::vector<Words>& lines, const std::string& key) {
  for (const Words& words : lines) {
    if (!words.empty() && words[0] == key) return count_at(words, 1);
  }
  return {};
}

bool lists(const std::string& list, const std::string& item) {
  return ("," + list + ",").find("," + item + ",") != std::string::npos;
}

/// The folders of this process's control group and of its ancestors, whose limits bind it too, in either
/// version of the interface. See cgroups(7), and proc(5) for mountinfo.
Words control_groups(const std::string& root, const std::string& controller) {
  Words folders;
  const std::vector<Words> mounts = read_table(root + "/proc/self/mountinfo");
  std::ifstream memberships(root + "/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(memberships, id, ':') &&
                                          std::getline(memberships, controllers, ':') &&
                                          std::getline(memberships, path);) {
    if (!controllers.empty() && !lists(controllers, controller)) continue;
    for (const Words& mount : mounts) {
      if (mount.size() < 10) continue;
      const std::string& type = mount[mount.size() - 3];
      if (controllers.empty() ? type != "cgroup2" : type != "cgroup" || !lists(mount.back(), controller))
        continue;
      // A container's mount shows only the part of the hierarchy below its own group.
      const std::string shown = mount[3] == "/" ? "" : mount[3];
      std::string below = path.starts_with(shown + "/") ? path.substr(shown.size()) : "";
      const std::string top = root + mount[4];
      for (; below.size() > 1; below.erase(below.rfind('/'))) folders.push_back(top + below);
      folders.push_back(top);
    }
  }
  return folders;
}

/// Cached files and their directory entries count as used, but the kernel drops them before it kills
/// anything.
double free_in_group(const std::string& folder) {
  const std::optional<double> unified = read_count(folder + "/memory.max");
  const std::optional<double> limit = unified ? unified : read_count(folder + "/memory.limit_in_bytes");
  if (!limit) return kInfinity;
  const double used =
      read_count(folder + (unified ? "/memory.current" : "/memory.usage_in_bytes")).value_or(0);
  const std::vector<Words> stat = read_table(folder + "/memory.stat");
  const std::string prefix = unified ? "" : "total_";
  return *limit - used + count_after(stat, prefix + "inactive_file").value_or(0) +
         count_after(stat, prefix + "active_file").value_or(0) +
         count_after(stat, "slab_reclaimable").value_or(0);
}

double free_in_machine(const std::string& root) {
  const std::vector<Words> memory = read_table(root + "/proc/meminfo");
  if (const auto available = count_after(memory, "MemAvailable:"))
    return 1024 * (*available + count_after(memory, "SwapFree:").value_or(0));
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

double free_under(int resource, const std::string& root, const std::string& used) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kInfinity;
  return static_cast<double>(limit.rlim_cur) -
         1024 * count_after(read_table(root + "/proc/self/status"), used).value_or(0);
}

}  // namespace

FreeMemory free_memory(const std::string& root, double share) {
  FreeMemory least{share * free_in_machine(root), "this machine"};
  const auto consider = [&](double bytes, const char* limit) {
    if (bytes < least.bytes) least = {std::max(bytes, 0.0), limit};
  };
  for (const std::string& folder : control_groups(root, "memory"))
    consider(share * free_in_group(folder), "the control group's limit");
  consider(free_under(RLIMIT_AS, root, "VmSize:"), "the limit on address space");
  consider(free_under(RLIMIT_DATA, root, "VmData:"), "the limit on data size");
  return least;
}

bool is_address_space_limited() {
  return is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss);
#else
  return 1024 * static_cast<double>(usage.ru_maxrss);
#endif
}

std::string megabytes(double bytes) {
  return std::to_string(std::llround(bytes / 1e6)) + " MB";
}

bool has_room(double bytes) {
  constexpr double kAlwaysFits = 16e6;
  return bytes < kAlwaysFits || bytes < free_memory().bytes;
}

bool can_map(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return block != MAP_FAILED && munmap(block, bytes) == 0;  // NOLINT(performance-no-int-to-ptr)
}

double processor_quota(const std::string& root) {
  double least = kInfinity;
  const auto consider = [&](std::optional<double> quota, std::optional<double> period) {
    if (quota && period) least = std::min(least, *quota / *period);
  };
  for (const std::string& folder : control_groups(root, "cpu")) {
    consider(read_count(folder + "/cpu.max", 0), read_count(folder + "/cpu.max", 1));
    consider(read_count(folder + "/cpu.cfs_quota_us"), read_count(folder + "/cpu.cfs_period_us"));
  }
  return least;
}

}  // namespace innerpath::core
