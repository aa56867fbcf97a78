#pragma once

#include "platforms/cpu/core.hpp"
#include "platforms/os/process.hpp"
#include "platforms/processor/processor_config.hpp"
#include "platforms/processor/time_account.hpp"

namespace oldiron::os {

// Decides how far a processor's own time may get ahead of SystemC's, and brings the two together.
class Pacer {
 public:
  // `index` is the processor's place in the process's scheduler.
  Pacer(const ProcessorConfig& config, const Process& process, unsigned index, cpu::Core& core,
        TimeAccount& account)
      : config_(config), process_(process), index_(index), core_(core), account_(account) {}

  Picoseconds local_time() const { return account_.time_at(core_.clock()); }
  // Whether every access, hit or miss, waits for all that comes before it.
  bool is_lockstep() const {
    return config_.pacing == Pacing::shared_memory && config_.quantum == 0;
  }
  // The latest time at which it must come back, whatever the other processors do.
  Picoseconds horizon() const;
  // The clock at which a core that is now at `clock` must come back.
  std::uint64_t limit_from(std::uint64_t clock) const;
  bool time_slice_is_over() const;
  // Whether the board may have this call while the processor is ahead.
  bool may_call_early(std::uint32_t number) const;

  // These three wait, so they are for the processor's own thread.
  void before_access(std::uint64_t clock) const;
  void synchronize(std::uint64_t clock);
  static void wait_until(Picoseconds time);

  // Others' use of its memory has stalled it. It notices when it next stalls or synchronizes.
  void hold_up(Picoseconds time) { held_up_ += time; }
  void stall(Picoseconds length, Picoseconds queued);
  // It has slept until now.
  void resume();

 private:
  Picoseconds slice_end() const;

  ProcessorConfig config_;
  const Process& process_;
  unsigned index_;
  cpu::Core& core_;
  TimeAccount& account_;
  Picoseconds held_up_ = 0;
  Picoseconds interrupts_counted_ = 0;
};

}  // namespace oldiron::os
