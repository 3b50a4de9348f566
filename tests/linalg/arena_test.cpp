#include "linalg/arena.hpp"

#include <doctest/doctest.h>
#include <sys/resource.h>

#include <thread>

#include "problems/random.hpp"

namespace innerpath::core {
namespace {

/// An arena that is current, and whose first chunk holds all small requests.
struct InArena {
  InArena() { arena.reserve(1 << 20); }

  Arena arena;
  Arena::Scope scope{&arena};
};

/// Where the next request of this size would go.
void* next_place(std::size_t bytes) {
  void* memory = Arena::allocate(bytes);
  Arena::release(memory);
  return memory;
}

TEST_CASE_FIXTURE(InArena, "a released block serves the next requests that fit in it") {
  void* first = Arena::allocate(1000);
  void* second = Arena::allocate(1000);
  Arena::release(first);
  CHECK(next_place(1000) == first);
  CHECK(next_place(2000) > second);
  void* part = Arena::allocate(300);
  CHECK(part == first);
  CHECK(next_place(300) > part);
  CHECK(next_place(300) < second);
  Arena::release(part);
  Arena::release(second);
}

TEST_CASE_FIXTURE(InArena, "released neighbours join, in whichever order they go") {
  std::array turns{0, 1, 2};
  do {
    const std::array blocks{Arena::allocate(1000), Arena::allocate(1000), Arena::allocate(1000)};
    void* fence = Arena::allocate(1000);
    for (const int turn : turns) {
      CHECK(next_place(3000) > fence);
      Arena::release(blocks[turn]);
    }
    CHECK(next_place(3000) == blocks[0]);
    Arena::release(fence);
  } while (std::next_permutation(turns.begin(), turns.end()));
}

TEST_CASE("every array begins a cache line and keeps its values, while chunks are added") {
  Arena arena;
  const Arena::Scope scope(&arena);
  problems::Random random(1);
  std::vector<Array<char>> arrays(40);
  for (int round = 0; round < 400; ++round) {
    const Index k = random.integer(0, length(arrays) - 1);
    REQUIRE(std::count(arrays[k].begin(), arrays[k].end(), static_cast<char>(k)) == length(arrays[k]));
    // Up to 4 MB, since a chunk of huge pages is laid out in its own way.
    const auto bytes = static_cast<std::size_t>(std::exp2(round % 100 == 99 ? 22 : random.uniform(0, 16)));
    arrays[k] = Array<char>(bytes, static_cast<char>(k));
    REQUIRE(reinterpret_cast<std::uintptr_t>(arrays[k].data()) % 64 == 0);
  }
}

TEST_CASE("a block goes back to its own arena from outside a scope, from another arena and from a thread") {
  Arena own;
  Arena other;
  const auto release_elsewhere = [&](const auto& release) {
    void* memory = nullptr;
    {
      const Arena::Scope scope(&own);
      memory = Arena::allocate(1000);
    }
    release(memory);
    const Arena::Scope scope(&own);
    CHECK(next_place(1000) == memory);
  };
  release_elsewhere(Arena::release);
  release_elsewhere([&](void* memory) {
    const Arena::Scope scope(&other);
    Arena::release(memory);
    CHECK(next_place(1000) != memory);
  });
  release_elsewhere([](void* memory) { std::thread(Arena::release, memory).join(); });
}

TEST_CASE_FIXTURE(InArena, "scopes nest and hold for one thread, and a null one leaves the arena alone") {
  void* vacant = next_place(1000);
  {
    const Arena::Scope heap(nullptr);
    CHECK(Arena::current() == nullptr);
    void* memory = Arena::allocate(1000);
    CHECK(memory != vacant);
    CHECK(reinterpret_cast<std::uintptr_t>(memory) % alignof(std::max_align_t) == 0);
    const Arena::Scope inner(&arena);
    Arena::release(memory);
  }
  CHECK(Arena::current() == &arena);
  CHECK(next_place(1000) == vacant);
  Arena* on_thread = &arena;
  std::thread([&] { on_thread = Arena::current(); }).join();
  CHECK(on_thread == nullptr);
}

TEST_CASE("under a limit on address space, a full arena still serves small requests") {
  rlimit before{};
  REQUIRE(getrlimit(RLIMIT_AS, &before) == 0);
  const rlimit limited{std::min<rlim_t>(before.rlim_cur, rlim_t{1} << 60), before.rlim_max};
  REQUIRE(setrlimit(RLIMIT_AS, &limited) == 0);
  {
    Arena arena;
    const Arena::Scope scope(&arena);
    const Vector large(1 << 17);
    const std::vector<Vector> small(100, Vector{1, 2, 3});
    CHECK(small.back()[2] == 3);
  }
  CHECK(setrlimit(RLIMIT_AS, &before) == 0);
}

}  // namespace
}  // namespace innerpath::core
