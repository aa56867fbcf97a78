// Where a processor's time goes: its counters, and its track in a trace.

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cpu/fault.hpp"
#include "platforms/processor/processor.hpp"
#include "platforms/processor/progress_mark.hpp"

namespace oldiron::os {

std::vector<CounterField<ProcessorCounters>> ProcessorCounters::fields() {
  using C = ProcessorCounters;
  return {
      {&C::instructions, "instructions", "instructions", "executed; a repeated one counts once"},
      {&C::substituted, "substituted", "instructions",
       "later than the processor, priced as a sequence"},
      {&C::clocks, "clocks", "clocks",
       "from the tables and oldiron_spin, without stalls or allowance"},
      {&C::system_calls, "system_calls", "calls", "system calls"},
      {&C::thread_switches, "thread_switches", "switches", "times a thread was put on a processor"},
      {&C::work_ns, "work_ns", "ns", "executing, unless the guest says otherwise"},
      {&C::search_ns, "search_ns", "ns", "executing what the guest marks as looking for work"},
      {&C::synchronize_ns, "synchronize_ns", "ns", "executing what it marks as synchronization"},
      {&C::message_ns, "message_ns", "ns", "in the kernel, sending, receiving and probing"},
      {&C::idle_ns, "idle_ns", "ns", "blocked, or in what the guest marks as idle"},
      {&C::stall_ns, "stall_ns", "ns", "stalled for memory, as on an idle machine"},
      {&C::queued_ns, "queued_ns", "ns", "stalled further, behind other traffic"},
      {&C::search_stall_ns, "search_stall_ns", "ns",
       "the part of those two that came while looking for work"},
      {&C::synchronize_stall_ns, "synchronize_stall_ns", "ns",
       "and the part that came in synchronization"},
  };
}

void Processor::change_activity(unsigned activity, std::uint64_t clock) {
  if (activity >= activity_times_.size()) throw cpu::Fault(fmt::format("no activity {}", activity));
  thread_->activity = activity;
  account(activity, time_at(clock));
}

void Processor::mark_progress(const cpu::Op& mark, std::uint64_t clock) {
  if (timeline::sink == nullptr) return;
  trace_mark(mark, core_.registers, process_.memory, time_at(clock), number());
}

void Processor::account(unsigned next_activity, Picoseconds time) {
  activity_times_[activity_] += time - accounted_until_;
  accounted_until_ = time;
  if (timeline::sink != nullptr && next_activity != activity_) trace_activity(next_activity, time);
  activity_ = next_activity;
}

void Processor::trace_activity(unsigned activity, Picoseconds time) const {
  timeline::sink->add(
      timeline::Activity{time, number(), static_cast<timeline::Activity::Kind>(activity)});
}

void Processor::trace_pause(timeline::Pause::Kind kind, Picoseconds start,
                            Picoseconds length) const {
  if (timeline::sink == nullptr || length == 0) return;
  timeline::sink->add(timeline::Pause{start, start + length, number(), kind});
}

ProcessorCounters Processor::counters() const {
  auto times = activity_times_;
  const Picoseconds current = times[activity_] + simulated_now();
  times[activity_] = current - std::min(current, accounted_until_);
  return {.instructions = core_counters().instructions,
          .substituted = core_counters().substituted,
          .clocks = core_counters().clocks + spun_clocks_,
          .system_calls = system_calls_,
          .thread_switches = thread_switches_,
          .work_ns = times[OLDIRON_WORK] / nanosecond,
          .search_ns = times[OLDIRON_SEARCH] / nanosecond,
          .synchronize_ns = times[OLDIRON_SYNCHRONIZE] / nanosecond,
          .message_ns = in_kernel_ / nanosecond,
          .idle_ns = times[OLDIRON_IDLE] / nanosecond,
          .stall_ns = stalled_ / nanosecond,
          .queued_ns = queued_ / nanosecond,
          .search_stall_ns = activity_stalls_[OLDIRON_SEARCH] / nanosecond,
          .synchronize_stall_ns = activity_stalls_[OLDIRON_SYNCHRONIZE] / nanosecond};
}

}  // namespace oldiron::os
