#pragma once

#include "platforms/processor/pacer.hpp"

namespace oldiron::os {

// Sleeps through the turns of a loop that only polls memory, and then counts them.
class Poller {
 public:
  Poller(cpu::Core& core, const Pacer& pacer, Picoseconds clock_period)
      : core_(core), pacer_(pacer), clock_period_(clock_period) {}

  // From the processor's thread, after the core's polling trap. Returns the turns passed over.
  std::uint64_t sleep();
  bool is_asleep() const { return is_asleep_; }
  // The core's, with the turns of a sleep that is under way.
  cpu::CoreCounters core_counters() const;

 private:
  std::uint64_t turns_so_far() const;

  cpu::Core& core_;
  const Pacer& pacer_;
  Picoseconds clock_period_;
  bool is_asleep_ = false;
  sc_core::sc_event line_lost_;
};

}  // namespace oldiron::os
