#pragma once

#include <atomic>
#include <cstddef>

namespace oldiron::pdes {

constexpr std::size_t cache_line = 16;

// A word that other processors read without a lock. The machines are sequentially consistent, so
// only the compiler has to be kept from reordering. Tests put their own type in its place.
template <class T>
class Shared {
 public:
  T load() const { return value_; }
  void store(T value) {
    std::atomic_signal_fence(std::memory_order_seq_cst);
    value_ = value;
  }

 private:
  volatile T value_{};
};

// After a load that shows plain data to be ready, and before using the data.
inline void acquire() { std::atomic_signal_fence(std::memory_order_acquire); }

}  // namespace oldiron::pdes
