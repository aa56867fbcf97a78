// Every clock shows emulated time.

#include <ctime>

#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

constexpr std::int64_t calendar_at_boot = 725'846'400;  // 1993-01-01 00:00 UTC

template <class Integer>
std::array<Integer, 2> split_time(Picoseconds time, Picoseconds fraction, std::int64_t origin = 0) {
  return {static_cast<Integer>(origin + static_cast<std::int64_t>(time / second)),
          static_cast<Integer>(time % second / fraction)};
}

bool is_calendar(std::uint32_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE;
}

template <class Integer>
std::int64_t read_clock(SystemCall& call) {
  const Scheduler& scheduler = call.process.scheduler;
  Picoseconds time = simulated_now();
  if (call[0] == CLOCK_PROCESS_CPUTIME_ID) time = scheduler.total_run_time();
  if (call[0] == CLOCK_THREAD_CPUTIME_ID) time = scheduler.run_time(call.thread);
  if (call[0] > CLOCK_BOOTTIME) return -EINVAL;
  call.put(call[1],
           split_time<Integer>(time, nanosecond, is_calendar(call[0]) ? calendar_at_boot : 0));
  return 0;
}

template <class Integer>
std::int64_t resolution(SystemCall& call) {
  call.put_if_wanted(call[1], split_time<Integer>(nanosecond, nanosecond));
  return 0;
}

std::int64_t time_of_day(SystemCall& call) {
  call.put_if_wanted(call[0],
                     split_time<std::int32_t>(simulated_now(), microsecond, calendar_at_boot));
  return 0;
}

std::int64_t calendar_seconds(SystemCall& call) {
  const std::int32_t seconds =
      split_time<std::int32_t>(simulated_now(), second, calendar_at_boot)[0];
  call.put_if_wanted(call[0], seconds);
  return seconds;
}

std::int64_t ticks(SystemCall& call) {
  constexpr Picoseconds tick = 10 * millisecond;
  const auto user = static_cast<std::uint32_t>(call.process.scheduler.total_run_time() / tick);
  call.put_if_wanted(call[0], std::array<std::uint32_t, 4>{user});
  return static_cast<std::int64_t>(simulated_now() / tick);
}

std::int64_t resource_usage(SystemCall& call) {
  const auto user = split_time<std::int32_t>(call.process.scheduler.total_run_time(), microsecond);
  call.put(call[1], std::array<std::int32_t, 18>{user[0], user[1]});
  return 0;
}

std::int64_t sleep_until(SystemCall& call, std::optional<Picoseconds> deadline) {
  call.process.scheduler.block(call.thread, {.futex = {}, .deadline = deadline});
  return 0;
}

std::int64_t sleep(SystemCall& call) {
  return sleep_until(call, read_deadline(call, call[0], TimeWidth::bits32, Since::now));
}

template <TimeWidth Width>
std::int64_t sleep_by_clock(SystemCall& call) {
  Since since = Since::now;
  if ((call[1] & TIMER_ABSTIME) != 0) {
    since = is_calendar(call[0]) ? Since::calendar_epoch : Since::boot;
  }
  return sleep_until(call, read_deadline(call, call[2], Width, since));
}

}  // namespace

std::optional<Picoseconds> read_deadline(const SystemCall& call, Address timespec, TimeWidth width,
                                         Since since) {
  const bool wide = width == TimeWidth::bits64;
  std::int64_t seconds = wide ? call.get<std::int64_t>(timespec) : call.get<std::int32_t>(timespec);
  const auto nanoseconds = call.get<std::uint32_t>(timespec + (wide ? 8 : 4));
  if (seconds < 0 || nanoseconds >= second / nanosecond) throw Errno{EINVAL};
  if (since == Since::calendar_epoch) seconds -= calendar_at_boot;
  if (seconds < 0) return 0;
  if (static_cast<Picoseconds>(seconds) >= end_of_time / second) return std::nullopt;
  return (since == Since::now ? simulated_now() : 0) + static_cast<Picoseconds>(seconds) * second +
         nanoseconds * nanosecond;
}

CallTable clock_calls() {
  return {{13, calendar_seconds},
          {43, ticks},
          {77, resource_usage},
          {78, time_of_day},
          {162, sleep},
          {265, read_clock<std::int32_t>},
          {266, resolution<std::int32_t>},
          {267, sleep_by_clock<TimeWidth::bits32>},
          {403, read_clock<std::int64_t>},
          {406, resolution<std::int64_t>},
          {407, sleep_by_clock<TimeWidth::bits64>}};
}

}  // namespace oldiron::os
