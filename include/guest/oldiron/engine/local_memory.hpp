#pragma once

#include <parallel/parallel.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <oldiron/engine/shared.hpp>

namespace oldiron::pdes {

// One processor's allocator, from its own node's memory. Anyone may use it. Nothing is given back,
// so its users keep free lists.
class LocalMemory {
 public:
  // Of the running processor, for LocalAllocator and Pool.
  static inline thread_local LocalMemory* mine = nullptr;

  // The allocator lies on that node too.
  static LocalMemory& on(unsigned node) {
    std::byte* chunk = fetch(node, chunk_bytes);
    return *new (chunk)
        LocalMemory(node, chunk + sizeof(LocalMemory), chunk_bytes - sizeof(LocalMemory));
  }

  template <class T, class... Arguments>
  T* make(Arguments&&... arguments) {
    return new (allocate(sizeof(T), alignof(T))) T(std::forward<Arguments>(arguments)...);
  }

  template <class T>
  std::span<T> make_array(std::size_t count) {
    T* first = static_cast<T*>(allocate(count * sizeof(T), alignof(T)));
    std::uninitialized_value_construct_n(first, count);
    return {first, count};
  }

  [[gnu::noinline]] void* allocate(std::size_t bytes, std::size_t alignment) {
    S_LOCK(&lock_);
    if (std::align(alignment, bytes, next_, left_) == nullptr) {
      left_ = std::max(chunk_bytes, bytes + alignment);
      next_ = fetch(node_, left_);
      std::align(alignment, bytes, next_, left_);
    }
    void* block = std::exchange(next_, static_cast<std::byte*>(next_) + bytes);
    left_ -= bytes;
    used_ += bytes;
    S_UNLOCK(&lock_);
    return block;
  }

  std::size_t used() const { return used_; }

 private:
  static constexpr std::size_t chunk_bytes = 64 * 1024;

  LocalMemory(unsigned node, void* next, std::size_t left)
      : node_(node), next_(next), left_(left) {}

  static std::byte* fetch(unsigned node, std::size_t bytes) {
    void* chunk = shmalloc_on(static_cast<int>(node), bytes);
    if (chunk != nullptr) return static_cast<std::byte*>(chunk);
    std::perror("the simulator's memory is used up");
    std::_Exit(EXIT_FAILURE);
  }

  slock_t lock_ = L_UNLOCKED;
  unsigned node_;
  void* next_;
  std::size_t left_;
  std::size_t used_ = 0;
};

// For containers that grow to some size and keep it.
template <class T>
struct LocalAllocator {
  using value_type = T;

  LocalAllocator() = default;
  template <class Other>
  explicit LocalAllocator(const LocalAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(LocalMemory::mine->allocate(count * sizeof(T), alignof(T)));
  }
  void deallocate(T* /*first*/, std::size_t /*count*/) {}
  bool operator==(const LocalAllocator&) const = default;
};

template <class T>
using LocalVector = std::vector<T, LocalAllocator<T>>;

// One processor's free list.
template <class T>
class Pool {
 public:
  void* room() {
    return first_ != nullptr ? std::exchange(first_, first_->next)
                             : LocalMemory::mine->allocate(sizeof(T), alignof(T));
  }

  template <class... Members>
  T* make(const Members&... members) {
    return new (room()) T{members...};
  }

  void free(T* item) {
    item->~T();
    first_ = new (item) Free{first_};
  }

 private:
  struct Free {
    Free* next;
  };

  Free* first_ = nullptr;
};

}  // namespace oldiron::pdes
