#pragma once

#include <oldiron.h>
#include <parallel/parallel.h>

#include <algorithm>
#include <cstdint>
#include <oldiron/model.hpp>

#include <oldiron/engine/shared.hpp>

namespace oldiron::pdes {

// The global count of blocked or idle LPs. A processor reads the epoch, visits all its LPs, and
// then reports either progress or that they are all blocked. Progress may unblock anyone, so it
// starts a new epoch with a count of zero. A count that reaches the number of LPs therefore means
// that nothing can happen anywhere.
class BlockedCounter {
 public:
  using Epoch = std::uint32_t;

  explicit BlockedCounter(std::size_t lps) : all_(lps) {}

  Epoch epoch() const { return epoch_.load(); }

  void report_progress() {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    S_LOCK(&lock_);
    start_epoch();
    S_UNLOCK(&lock_);
  }

  // Returns in a later epoch. The processor that completes the count first calls `all_blocked`,
  // with the least `bound` that was reported.
  template <class AllBlocked>
  void report_blocked(Epoch visited_in, std::size_t lps, Time bound, AllBlocked all_blocked) {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    if (epoch() != visited_in) return;
    S_LOCK(&lock_);
    if (epoch() == visited_in) {
      blocked_ += lps;
      least_bound_ = std::min(least_bound_, bound);
      if (blocked_ == all_) {
        all_blocked(least_bound_);
        start_epoch();
      }
    }
    S_UNLOCK(&lock_);
    oldiron_set_activity(OLDIRON_IDLE);
    while (epoch() == visited_in) {
    }
  }

 private:
  void start_epoch() {
    blocked_ = 0;
    least_bound_ = never;
    epoch_.store(epoch() + 1);
  }

  alignas(cache_line) slock_t lock_ = L_UNLOCKED;
  std::size_t blocked_ = 0;
  Time least_bound_ = never;
  std::size_t all_;
  alignas(cache_line) Shared<Epoch> epoch_;
};

}  // namespace oldiron::pdes
