#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

namespace innerpath::core {

/// The memory of one solver: a few large chunks, in which every Array of a solve takes its block.
///
/// The first write to a new page is a fault, which in a virtual machine can cost as much as fifteen passes
/// over that page. Here the iterations reuse the pages of the set-up, large chunks get huge pages, and a
/// later solve asks the system for nothing.
class Arena {
 public:
  /// While it lives, this thread's Arrays come from `arena`, or from the heap if that is null.
  class Scope {
   public:
    explicit Scope(Arena* arena);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Arena* outer_;
  };

  static constexpr std::size_t kCacheLine = 64;

  Arena() = default;
  /// Every block must have been released.
  ~Arena();
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  /// Null outside a Scope.
  static Arena* current();
  static void* allocate(std::size_t bytes);
  /// From any thread, and whichever arena is current.
  static void release(void* memory) noexcept;

  /// Makes sure that so many bytes can be had without asking the system. Pages cost nothing until written.
  void reserve(std::size_t bytes);

 private:
  struct Block;
  struct Chunk;

  Block* take(std::uint32_t lines);
  Block** find_room(std::uint32_t lines);
  void add_chunk(std::size_t size);
  void give_back(Block* block);

  std::atomic<Block*> returned_ = nullptr;  // from outside a Scope, and so perhaps by another thread
  Chunk* chunks_ = nullptr;
  Block* free_ = nullptr;           // in the order of the chunks, and then of the addresses
  std::array<Block*, 12> small_{};  // free blocks of so many cache lines
  std::size_t total_ = 0;
};

/// A class with this base takes its own memory from the current Arena too.
struct ArenaAllocated {
  static void* operator new(std::size_t bytes) { return Arena::allocate(bytes); }
  static void operator delete(void* memory) noexcept { Arena::release(memory); }
};

}  // namespace innerpath::core
