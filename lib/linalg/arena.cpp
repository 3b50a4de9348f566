#include "linalg/arena.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <new>
#include <utility>

#include "linalg/host_limits.hpp"

#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(memory, bytes) static_cast<void>(0)
#define ASAN_UNPOISON_MEMORY_REGION(memory, bytes) static_cast<void>(0)
#endif

namespace innerpath::core {

/// What stands before the memory of a block.
struct alignas(std::max_align_t) Arena::Block {
  union {
    Arena* owner;  // while it is in use; null if it is from the heap
    Block* next;   // while it is free
  };
  std::size_t size;  // with this header

  Block* end() { return this + size / sizeof(Block); }
};

struct Arena::Chunk {
  Chunk* next;
};

namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = 2 << 20;
// A block of this size comes from the heap, which hands it back to the system as soon as it is released.
constexpr std::size_t kLargestBlock = 32 << 20;

// The largest chunk that glibc keeps, less what aligning it adds.
constexpr std::size_t kLargestKept = kLargestBlock - 3 * kHugePage;

// Set by a Scope alone, so it lasts no longer than one call of the library.
thread_local Arena* current_arena = nullptr;

std::size_t round_up(std::size_t size, std::size_t unit) {
  return (size + unit - 1) / unit * unit;
}

char* aligned(void* memory, std::size_t unit) {
  const auto address = reinterpret_cast<std::uintptr_t>(memory);
  return static_cast<char*>(memory) + (round_up(address, unit) - address);
}

/// A hint: where the system ignores it, only time is lost.
void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  char* first = aligned(memory, kHugePage);
  const std::ptrdiff_t rest = static_cast<char*>(memory) + bytes - first;
  if (rest >= static_cast<std::ptrdiff_t>(kHugePage))
    madvise(first, rest / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace

Arena::Scope::Scope(Arena* arena) : outer_(std::exchange(current_arena, arena)) {}

Arena::Scope::~Scope() {
  current_arena = outer_;
}

Arena::~Arena() {
  while (chunks_ != nullptr) ::operator delete(std::exchange(chunks_, chunks_->next));
}

Arena* Arena::current() {
  return current_arena;
}

void* Arena::allocate(std::size_t bytes) {
  Arena* arena = current_arena;
  if (arena == nullptr || bytes >= kLargestBlock) {
    auto* block = new (::operator new(sizeof(Block) + bytes)) Block{{nullptr}, 0};
    prefer_huge_pages(block, bytes);
    return block + 1;
  }
  const std::size_t size = round_up(sizeof(Block) + bytes, kCacheLine);

  Block** link = arena->find_room(size);
  Block* block = *link;
  if (block->size == size) {
    *link = block->next;
  } else {
    Block* rest = block + size / sizeof(Block);
    ASAN_UNPOISON_MEMORY_REGION(rest, sizeof(Block));
    *link = new (rest) Block{{.next = block->next}, block->size - size};
  }
  *block = {{arena}, size};
  ASAN_UNPOISON_MEMORY_REGION(block + 1, bytes);
  return block + 1;
}

void Arena::release(void* memory) noexcept {
  Block* block = static_cast<Block*>(memory) - 1;
  if (block->owner == nullptr) return ::operator delete(block);
  Arena& owner = *block->owner;
  if (&owner == current_arena) return owner.give_back(block);
  block->next = owner.returned_;
  while (!owner.returned_.compare_exchange_weak(block->next, block)) {
  }
}

void Arena::reserve(std::size_t bytes) {
  find_room(round_up(std::min(bytes, kLargestBlock), kCacheLine));
}

/// The first free block that is large enough.
Arena::Block** Arena::find_room(std::size_t size) {
  for (Block* block = returned_ != nullptr ? returned_.exchange(nullptr) : nullptr; block != nullptr;)
    give_back(std::exchange(block, block->next));
  for (;;) {
    for (Block** link = &free_; *link != nullptr; link = &(*link)->next) {
      if ((*link)->size >= size) return link;
    }
    add_chunk(size);
  }
}

/// Room to spare costs nothing until it is touched. And while the largest chunk is most of the total, glibc
/// keeps them all for the next solver, which then finds its pages mapped.
void Arena::add_chunk(std::size_t size) {
  const bool is_frugal = is_address_space_limited();
  if (!is_frugal) size = std::max({size, total_ / 2, std::min(2 * std::max(size, total_), kLargestKept)});
  const std::size_t unit = size >= kHugePage && !is_frugal ? kHugePage : kCacheLine;
  const std::size_t usable = round_up(size + kCacheLine, unit);
  chunks_ = new (::operator new(sizeof(Chunk) + unit + usable)) Chunk{chunks_};
  char* first = aligned(chunks_ + 1, unit);
  prefer_huge_pages(first, usable);
  total_ += usable;
  // Each header ends a cache line, so that each array begins one.
  give_back(new (first + kCacheLine - sizeof(Block)) Block{{this}, usable - kCacheLine});
}

/// Joins it to the free blocks on both sides.
void Arena::give_back(Block* block) {
  ASAN_POISON_MEMORY_REGION(block + 1, block->size - sizeof(Block));
  Block* before = nullptr;
  Block** link = &free_;
  for (; *link != nullptr && std::less()(*link, block); link = &before->next) before = *link;
  block->next = std::exchange(*link, block);
  for (Block* first : {block, before}) {
    if (first == nullptr || first->end() != first->next) continue;
    first->size += first->next->size;
    first->next = first->next->next;
  }
}

}  // namespace innerpath::core
