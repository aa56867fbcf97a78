#include "platforms/processor/poller.hpp"

#include <algorithm>

namespace oldiron::os {

// Waking at the very invalidation keeps locks and barriers clear of the quantum's error. The
// kernel's writes invalidate nothing, so the sleep has an end even without one.
std::uint64_t Poller::sleep() {
  const Picoseconds until = std::max(pacer_.horizon(), pacer_.local_time());
  core_.filter().watch([this] { line_lost_.notify(); });
  is_asleep_ = true;
  sc_core::wait(to_sc_time(until - simulated_now()), line_lost_);
  const std::uint64_t turns = turns_so_far();
  core_.skip_poll_turns(turns);
  is_asleep_ = false;
  core_.filter().watch(nullptr);
  return turns;
}

std::uint64_t Poller::turns_so_far() const {
  if (!is_asleep_ || simulated_now() <= pacer_.local_time()) return 0;
  const Picoseconds turn = core_.poll_turn().clocks * clock_period_;
  return (simulated_now() - pacer_.local_time() - 1) / turn + 1;
}

cpu::CoreCounters Poller::core_counters() const {
  return core_.counters().plus(turns_so_far(), core_.poll_turn());
}

}  // namespace oldiron::os
