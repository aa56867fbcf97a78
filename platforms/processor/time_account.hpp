#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "include/guest/oldiron/calls.h"
#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/presentation.hpp"
#include "platforms/kernel/timeline.hpp"

namespace oldiron::os {

// The times up to `queued_ns` add up to the processor's whole time.
struct ProcessorCounters {
  std::uint64_t instructions = 0;
  std::uint64_t substituted = 0;
  std::uint64_t clocks = 0;
  std::uint64_t system_calls = 0;
  std::uint64_t thread_switches = 0;
  std::uint64_t work_ns = 0;
  std::uint64_t search_ns = 0;
  std::uint64_t synchronize_ns = 0;
  std::uint64_t message_ns = 0;
  std::uint64_t idle_ns = 0;
  std::uint64_t stall_ns = 0;
  std::uint64_t queued_ns = 0;
  std::uint64_t search_stall_ns = 0;
  std::uint64_t synchronize_stall_ns = 0;

  static std::vector<CounterField<ProcessorCounters>> fields();
};

inline constexpr std::array processor_shares{
    TimeShare{"work", "cpu.work_ns", "work"},
    TimeShare{"search", "cpu.search_ns", "searching"},
    TimeShare{"synchronize", "cpu.synchronize_ns", "synchronizing"},
    TimeShare{"messages", "cpu.message_ns", "messages"},
    TimeShare{"stalls", "cpu.stall_ns", "memory stalls"},
    TimeShare{"bus_waits", "cpu.queued_ns", "contention"},
    TimeShare{"idle", "cpu.idle_ns", "idle", true},
};

// A processor's own time, and where it went. That time is the core's clocks, and all the time in
// which the core's clock stood still.
class TimeAccount {
 public:
  static constexpr unsigned activities = OLDIRON_IDLE + 1;

  TimeAccount(unsigned processor, Picoseconds clock_period, const Timeline& timeline)
      : processor_(processor), clock_period_(clock_period), timeline_(timeline) {}

  Picoseconds time_at(std::uint64_t clock) const { return stood_still_ + clock * clock_period_; }

  void change_activity(unsigned next, Picoseconds time);

  // Each of these moves the processor's time on.
  // `queued` is the part that was spent behind other traffic.
  void stall(Picoseconds length, Picoseconds queued) {
    take_out_of_activity(length);
    activity_stalls_[activity_] += length;
    queued_ += queued;
    stalled_ += length - queued;
  }
  void in_kernel(Picoseconds start, Picoseconds length);
  void idle(Picoseconds start, Picoseconds length);
  void in_present_activity(Picoseconds length) { stood_still_ += length; }

  void trace_pause(timeline::Pause::Kind kind, Picoseconds start, Picoseconds length) const {
    if (!timeline_.has_listeners() || length == 0) return;
    timeline_.notify(timeline::Pause{start, start + length, processor_, kind});
  }
  // Only the times are filled in.
  ProcessorCounters counters(Picoseconds now) const;

 private:
  void take_out_of_activity(Picoseconds length) {
    stood_still_ += length;
    accounted_until_ += length;
  }
  void trace_activity(unsigned activity, Picoseconds time) const;

  unsigned processor_;
  Picoseconds clock_period_;
  const Timeline& timeline_;
  Picoseconds stood_still_ = 0;
  unsigned activity_ = OLDIRON_IDLE;
  Picoseconds accounted_until_ = 0;
  std::array<Picoseconds, activities> activity_times_{};
  std::array<Picoseconds, activities> activity_stalls_{};
  Picoseconds stalled_ = 0;
  Picoseconds queued_ = 0;
  Picoseconds in_kernel_ = 0;
};

}  // namespace oldiron::os
