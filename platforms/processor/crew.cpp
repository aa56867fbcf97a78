#include "platforms/processor/crew.hpp"

namespace oldiron::os {
namespace {

// Waking a thread takes longer than most slices, so an idle one looks for work for a while.
constexpr unsigned looks_before_yielding = 200;
constexpr unsigned looks_before_sleeping = 1000;

void wait_a_moment(unsigned looks) {
  if (looks >= looks_before_yielding) {
    std::this_thread::yield();
  } else {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
}

}  // namespace

Crew::Crew(unsigned threads, cpu::CodeCache& code) : code_(code) {
  for (unsigned count = 1; count < threads; ++count) {
    cpu::CodeCache& own = *caches_.emplace_back(code.empty_twin());
    workers_.emplace_back([this, &own] { work(own); });
  }
}

Crew::~Crew() {
  is_over_ = true;
  ++alarm_;
  alarm_.notify_all();
}

// A worker that falls asleep just now misses this offer, and is woken by the next.
void Crew::offer(Slice& slice) {
  slice.state_.store(Slice::offered, std::memory_order_release);
  const std::uint32_t number = offered_.load(std::memory_order_relaxed);
  offers_[number % places].store(&slice, std::memory_order_release);
  offered_.store(number + 1, std::memory_order_release);
  if (sleepers_.load(std::memory_order_relaxed) > 0 && sleepers_.exchange(0) > 0) {
    ++alarm_;
    alarm_.notify_all();
  }
}

bool Crew::take(Slice& slice) {
  Slice::State expected = Slice::offered;
  return slice.state_.compare_exchange_strong(expected, Slice::taken, std::memory_order_acquire);
}

bool Crew::advance(Slice& slice, std::uint64_t clocks) {
  if (!take(slice)) {
    finish(slice);
  } else if (slice.execute(code_, clocks)) {
    slice.state_.store(Slice::done, std::memory_order_release);
  } else {
    offer(slice);
    return false;
  }
  return true;
}

bool Crew::try_to_run(Slice& slice, cpu::CodeCache& code) {
  if (!take(slice)) return false;
  slice.execute(code, all_clocks);
  slice.state_.store(Slice::done, std::memory_order_release);
  return true;
}

// False if there is no offer.
bool Crew::run_oldest(cpu::CodeCache& code) {
  std::uint32_t number = taken_.load(std::memory_order_acquire);
  if (number == offered_.load(std::memory_order_acquire)) return false;
  if (taken_.compare_exchange_strong(number, number + 1)) {
    try_to_run(*offers_[number % places].load(std::memory_order_acquire), code);
  }
  return true;
}

void Crew::help_until_done(Slice& slice) {
  if (try_to_run(slice, code_)) return;
  for (unsigned looks = 0; slice.state_.load(std::memory_order_acquire) != Slice::done;) {
    if (!run_oldest(code_)) wait_a_moment(++looks);
  }
}

void Crew::work(cpu::CodeCache& code) {
  for (unsigned looks = 0; !is_over_.load(std::memory_order_relaxed);) {
    if (run_oldest(code)) {
      looks = 0;
    } else if (++looks < looks_before_sleeping) {
      wait_a_moment(looks);
    } else {
      const unsigned before = alarm_;
      ++sleepers_;
      if (!is_over_) alarm_.wait(before);
      looks = 0;
    }
  }
}

}  // namespace oldiron::os
