#include "platforms/processor/time_account.hpp"

#include <algorithm>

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

void TimeAccount::change_activity(unsigned next, Picoseconds time) {
  activity_times_[activity_] += time - accounted_until_;
  accounted_until_ = time;
  if (next != activity_) trace_activity(next, time);
  activity_ = next;
}

void TimeAccount::in_kernel(Picoseconds start, Picoseconds length) {
  trace_pause(timeline::Pause::kernel, start, length);
  take_out_of_activity(length);
  in_kernel_ += length;
}

void TimeAccount::idle(Picoseconds start, Picoseconds length) {
  if (length == 0) return;
  trace_activity(OLDIRON_IDLE, start);
  trace_activity(activity_, start + length);
  take_out_of_activity(length);
  activity_times_[OLDIRON_IDLE] += length;
}

void TimeAccount::trace_activity(unsigned activity, Picoseconds time) const {
  if (!timeline_.has_listeners()) return;
  timeline_.notify(
      timeline::Activity{time, processor_, static_cast<timeline::Activity::Kind>(activity)});
}

ProcessorCounters TimeAccount::counters(Picoseconds now) const {
  auto times = activity_times_;
  const Picoseconds current = times[activity_] + now;
  times[activity_] = current - std::min(current, accounted_until_);
  return {.work_ns = times[OLDIRON_WORK] / nanosecond,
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
