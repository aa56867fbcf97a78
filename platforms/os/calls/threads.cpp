// What the C library builds pthreads from.

#include <linux/futex.h>
#include <linux/sched.h>

#include <algorithm>

#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

constexpr std::size_t most_threads = 1024;

std::int64_t exit_process(SystemCall& call) {
  call.process.exit(static_cast<int>(call[0] & 0xffU));
  return 0;
}

std::int64_t exit_thread(SystemCall& call) {
  if (call.process.scheduler.threads().size() == 1) return exit_process(call);
  call.end_thread();
  if (const Address watched = call.thread.cleared_at_exit; watched != 0) {
    call.put<std::uint32_t>(watched, 0);
    call.process.scheduler.wake_futex(watched, 1);
  }
  return 0;
}

// A segment descriptor begins with its entry number and its base.
void set_thread_storage(SystemCall& call, Address descriptor, cpu::Registers& registers) {
  registers[cpu::gs_base] = call.get<Address>(descriptor + 4);
}

std::int64_t set_thread_area(SystemCall& call) {
  constexpr std::uint32_t first_thread_entry = 6;
  call.put(call[0], first_thread_entry);
  set_thread_storage(call, call[0], call.thread.registers);
  return 0;
}

std::int64_t clone(SystemCall& call) {
  const auto has = [flags = call[0]](std::uint32_t flag) { return (flags & flag) != 0; };
  if (!has(CLONE_THREAD)) return -ENOSYS;
  if (call.process.scheduler.threads().size() == most_threads) return -EAGAIN;
  cpu::Registers registers = call.thread.registers;
  registers[cpu::eax] = 0;
  registers[cpu::esp] = call[1];
  if (has(CLONE_SETTLS)) set_thread_storage(call, call[3], registers);
  Thread& child = call.process.scheduler.start(registers);
  child.signals.blocked = call.thread.signals.blocked;
  if (has(CLONE_CHILD_CLEARTID)) child.cleared_at_exit = call[4];
  if (has(CLONE_PARENT_SETTID)) call.put(call[2], child.id);
  if (has(CLONE_CHILD_SETTID)) call.put(call[4], child.id);
  return child.id;
}

std::int64_t set_cleared_at_exit(SystemCall& call) {
  call.thread.cleared_at_exit = call[0];
  return call.thread.id;
}

std::int64_t futex_wait(SystemCall& call, TimeWidth width, Since since) {
  if (call.get<std::uint32_t>(call[0]) != call[2]) return -EAGAIN;
  Wait wait{.futex = call[0], .deadline = {}, .result_at_deadline = -ETIMEDOUT};
  if (call[3] != 0) wait.deadline = read_deadline(call, call[3], width, since);
  call.process.scheduler.block(call.thread, wait);
  return 0;
}

// A bit set is taken to match: a wake too many is allowed, and the C library sets all bits.
template <TimeWidth Width>
std::int64_t futex(SystemCall& call) {
  const bool calendar = (call[1] & FUTEX_CLOCK_REALTIME) != 0;
  switch (call.as_signed(1) & FUTEX_CMD_MASK) {
    case FUTEX_WAIT: return futex_wait(call, Width, Since::now);
    case FUTEX_WAIT_BITSET:
      return futex_wait(call, Width, calendar ? Since::calendar_epoch : Since::boot);
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET: return call.process.scheduler.wake_futex(call[0], call[2]);
    default: return -ENOSYS;
  }
}

std::int64_t yield(SystemCall& call) {
  if (call.process.scheduler.has_queue()) call.process.scheduler.yield(call.thread);
  return 0;
}

std::int64_t list_processors(SystemCall& call) {
  const unsigned processors = call.process.scheduler.processors();
  const std::uint32_t size = (processors + 31) / 32 * 4;
  if (call[1] < size) return -EINVAL;
  const std::span<std::byte> mask = call.bytes(call[2], size, writable);
  std::ranges::fill(mask, std::byte{0});
  for (unsigned i = 0; i < processors; ++i) mask[i / 8] |= std::byte{1} << i % 8;
  return size;
}

std::int64_t which_processor(SystemCall& call) {
  call.put_if_wanted<std::uint32_t>(call[0], call.thread.processor.value_or(0));
  call.put_if_wanted<std::uint32_t>(call[1], 0);
  return 0;
}

std::int64_t thread_id(SystemCall& call) { return call.thread.id; }

// Threads have a processor each already, so a wish for one needs nothing done.
std::int64_t set_affinity(SystemCall& /*call*/) { return 0; }

}  // namespace

CallTable thread_calls() {
  return {{1, exit_thread},
          {120, clone},
          {158, yield},
          {224, thread_id},
          {240, futex<TimeWidth::bits32>},
          {241, set_affinity},
          {242, list_processors},
          {243, set_thread_area},
          {252, exit_process},
          {258, set_cleared_at_exit},
          {318, which_processor},
          {422, futex<TimeWidth::bits64>}};
}

}  // namespace oldiron::os
