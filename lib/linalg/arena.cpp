#include "linalg/arena.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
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
  std::uint32_t lines;  // of the cache, with this header
  std::uint32_t chunk;  // its number

  Block* after(std::uint32_t count) { return this + std::size_t{count} * (kCacheLine / sizeof(Block)); }
  /// New chunks go last, wherever they lie, so the same requests get the same blocks in a second round.
  bool precedes(const Block* other) const {
    return chunk != other->chunk ? chunk < other->chunk : this < other;
  }
};

struct Arena::Chunk {
  Chunk* next;
  std::uint32_t number;
};

namespace {

constexpr std::size_t kHugePage = 2 << 20;
// A block of this size comes from the heap, which hands it back to the system as soon as it is released.
constexpr std::size_t kLargestBlock = 32 << 20;

// A new chunk must join the list of free blocks, and not wait among the small ones.
constexpr std::size_t kSmallestChunk = 16 << 10;
// The largest chunk that glibc keeps, less what aligning it adds.
constexpr std::size_t kLargestKept = kLargestBlock - 3 * kHugePage;

// Set by a Scope alone, so it lasts no longer than one call of the library. By default each reading is a call
// into the loader; glibc keeps room for the direct form, which OpenMP's runtime uses too.
#ifdef __GLIBC__
__attribute__((tls_model("initial-exec")))
#endif
thread_local Arena* current_arena = nullptr;

std::size_t round_up(std::size_t size, std::size_t unit) {
  return (size + unit - 1) / unit * unit;
}

std::uint32_t lines_in(std::size_t bytes) {
  return static_cast<std::uint32_t>(round_up(bytes, Arena::kCacheLine) / Arena::kCacheLine);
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
    auto* block = new (::operator new(sizeof(Block) + bytes)) Block{{nullptr}, 0, 0};
    prefer_huge_pages(block, bytes);
    return block + 1;
  }
  Block* block = arena->take(lines_in(sizeof(Block) + bytes));
  block->owner = arena;
  ASAN_UNPOISON_MEMORY_REGION(block + 1, bytes);
  return block + 1;
}

Arena::Block* Arena::take(std::uint32_t lines) {
  if (lines < small_.size() && small_[lines] != nullptr)
    return std::exchange(small_[lines], small_[lines]->next);
  Block** link = find_room(lines);
  Block* block = *link;
  if (block->lines == lines) return std::exchange(*link, block->next);
  ASAN_UNPOISON_MEMORY_REGION(block->after(lines), sizeof(Block));
  *link = new (block->after(lines)) Block{{.next = block->next}, block->lines - lines, block->chunk};
  block->lines = lines;
  return block;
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
  find_room(lines_in(std::min(bytes, kLargestBlock)));
}

/// The first free block that is large enough.
Arena::Block** Arena::find_room(std::uint32_t lines) {
  for (Block* block = returned_ != nullptr ? returned_.exchange(nullptr) : nullptr; block != nullptr;)
    give_back(std::exchange(block, block->next));
  for (;;) {
    for (Block** link = &free_; *link != nullptr; link = &(*link)->next) {
      if ((*link)->lines >= lines) return link;
    }
    add_chunk(lines * kCacheLine);
  }
}

/// Room to spare costs nothing until it is touched. And while the largest chunk is most of the total, glibc
/// keeps them all for the next solver, which then finds its pages mapped.
void Arena::add_chunk(std::size_t size) {
  size = std::max(size, kSmallestChunk);
  const bool is_frugal = std::max(size, total_) >= kHugePage / 4 && is_address_space_limited();
  if (!is_frugal) size = std::max({size, total_ / 2, std::min(2 * std::max(size, total_), kLargestKept)});
  const std::size_t unit = size >= kHugePage && !is_frugal ? kHugePage : kCacheLine;
  const std::size_t usable = round_up(size + kCacheLine, unit);
  chunks_ = new (::operator new(sizeof(Chunk) + unit + usable))
      Chunk{chunks_, chunks_ == nullptr ? 0 : chunks_->number + 1};
  char* first = aligned(chunks_ + 1, unit);
  prefer_huge_pages(first, usable);
  total_ += usable;
  // Each header ends a cache line, so that each array begins one.
  give_back(new (first + kCacheLine - sizeof(Block)) Block{{this}, lines_in(usable) - 1, chunks_->number});
}

/// A small block waits for the next request of its size. Any other joins the free blocks on both sides.
void Arena::give_back(Block* block) {
  ASAN_POISON_MEMORY_REGION(block + 1, block->lines * kCacheLine - sizeof(Block));
  if (block->lines < small_.size()) {
    block->next = std::exchange(small_[block->lines], block);
    return;
  }
  Block* before = nullptr;
  Block** link = &free_;
  for (; *link != nullptr && (*link)->precedes(block); link = &before->next) before = *link;
  block->next = std::exchange(*link, block);
  for (Block* first : {block, before}) {
    if (first == nullptr || first->after(first->lines) != first->next) continue;
    first->lines += first->next->lines;
    first->next = first->next->next;
  }
}

}  // namespace innerpath::core
