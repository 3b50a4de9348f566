#include "linalg/host_limits.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "linalg/vector.hpp"

namespace innerpath::core {
namespace {

/// A folder that stands for /, with 900 MiB free in the machine.
struct FakeRoot {
  FakeRoot() {
    REQUIRE(mkdtemp(root.data()) != nullptr);
    write("/proc/meminfo", "MemTotal: 2000000 kB\nMemAvailable:  819200 kB\nSwapFree: 102400 kB\n");
  }
  ~FakeRoot() { std::filesystem::remove_all(root); }
  FakeRoot(const FakeRoot&) = delete;
  FakeRoot& operator=(const FakeRoot&) = delete;

  void write(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text;
  }

  std::string root = std::filesystem::temp_directory_path() / "innerpath-XXXXXX";
};

TEST_CASE_FIXTURE(FakeRoot, "without control groups the machine is the limit") {
  CHECK(free_memory(root).bytes == 900 << 20);
  CHECK(free_memory(root, 0.25).bytes == 225 << 20);
  CHECK(processor_quota(root) == kInfinity);
}

TEST_CASE_FIXTURE(FakeRoot, "the tightest limit of a unified control group and its ancestors binds") {
  write("/proc/self/cgroup", "0::/pod/job\n");
  write("/proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n");
  write("/sys/fs/cgroup/pod/job/memory.max", "max\n");
  write("/sys/fs/cgroup/pod/job/cpu.max", "150000 100000\n");
  write("/sys/fs/cgroup/pod/cpu.max", "max 100000\n");
  write("/sys/fs/cgroup/pod/memory.max", "5000000\n");
  write("/sys/fs/cgroup/pod/memory.current", "3000000\n");
  write("/sys/fs/cgroup/pod/memory.stat",
        "anon 2400000\ninactive_file 300000\nactive_file 100000\nslab_reclaimable 100000\nslab_unreclaimable "
        "100000\n");
  CHECK(free_memory(root).bytes == 2500000);
  CHECK(std::string(free_memory(root).limit) == "the control group's limit");
  CHECK(processor_quota(root) == 1.5);
}

TEST_CASE_FIXTURE(FakeRoot, "a container's limits are found in the first version of control groups") {
  write("/proc/self/cgroup", "5:memory:/docker/a1\n4:cpu,cpuacct:/docker/a1\n3:cpuset:/docker/a1\n");
  write("/proc/self/mountinfo",
        "40 30 0:30 /docker/a1 /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
        "41 30 0:31 /docker/a1 /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "8000000\n");
  write("/sys/fs/cgroup/memory/memory.usage_in_bytes", "1000000\n");
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  CHECK(free_memory(root).bytes == 7000000);
  CHECK(processor_quota(root) == kInfinity);
  write("/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  CHECK(processor_quota(root) == 0.5);
}

}  // namespace
}  // namespace innerpath::core
