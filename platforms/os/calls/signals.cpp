// Signals that a guest sends to itself: raise, abort, pthread_kill and pthread_cancel. A fault
// is never a signal; it ends the run with a diagnosis.

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <csignal>
#include <cstring>

#include "platforms/cpu/fault.hpp"
#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

constexpr Address default_action = 0;
constexpr Address ignore_action = 1;
constexpr std::uint32_t not_deferred = 0x40000000;
constexpr std::uint32_t reset_when_run = 0x80000000;

constexpr std::uint64_t bit_of(std::uint32_t signal) { return std::uint64_t{1} << (signal - 1); }

// Linux's rt_sigframe, which the C++ unwinder reads when a thread is cancelled.
struct Frame {
  Address return_address;
  std::uint32_t signal;
  Address information_address;
  Address context_address;
  std::array<std::int32_t, 32> information;
  std::array<std::uint32_t, 9> context_head;
  std::array<std::uint32_t, 8> general_from_edi_down;
  std::array<std::uint32_t, 2> trap;
  Address eip;
  std::array<std::uint32_t, 9> context_tail;
};

std::int64_t set_action(SystemCall& call) {
  auto& actions = call.process.signal_actions;
  if (call[0] - 1 >= actions.size() || (call[0] == SIGKILL && call[1] != 0)) return -EINVAL;
  const SignalAction before = actions[call[0] - 1];
  if (call[1] != 0) actions[call[0] - 1] = call.get<SignalAction>(call[1]);
  call.put_if_wanted(call[2], before);
  return 0;
}

std::int64_t set_mask(SystemCall& call) {
  std::uint64_t& blocked = call.thread.signals.blocked;
  const std::uint64_t before = blocked;
  if (call[1] != 0) {
    const std::uint64_t given = call.get<std::uint64_t>(call[1]) & ~bit_of(SIGKILL);
    switch (call[0]) {
      case SIG_BLOCK: blocked |= given; break;
      case SIG_UNBLOCK: blocked &= ~given; break;
      case SIG_SETMASK: blocked = given; break;
      default: return -EINVAL;
    }
  }
  call.put_if_wanted(call[2], before);
  return 0;
}

std::int64_t send(SystemCall& call, std::int32_t thread_id, std::uint32_t signal) {
  Scheduler& scheduler = call.process.scheduler;
  const auto target = std::ranges::find(scheduler.threads(), thread_id, &Thread::id);
  if (target == scheduler.threads().end()) return -ESRCH;
  if (signal > call.process.signal_actions.size()) return -EINVAL;
  if (signal != 0) target->signals.pending |= bit_of(signal);
  if (target->signals.due() && target->state == Thread::State::blocked) {
    scheduler.wake(*target, -EINTR);
  } else if (target->signals.due()) {
    scheduler.interrupt();
  }
  return 0;
}

std::int64_t kill_process(SystemCall& call) {
  if (call.as_signed(0) != Scheduler::first_thread_id && call[0] != 0) return -ESRCH;
  return send(call, call.thread.id, call[1]);
}

std::int64_t kill_thread(SystemCall& call) { return send(call, call.as_signed(1), call[2]); }

std::int64_t pause(SystemCall& call) {
  call.process.scheduler.block(call.thread, {});
  return 0;
}

std::int64_t return_from_handler(SystemCall& call) {
  SignalState& signals = call.thread.signals;
  // The restorer has popped a word or two. Frames below that one were left by a long jump.
  const Address stack = call.thread.registers[cpu::esp];
  while (!signals.interrupted.empty() && signals.interrupted.back().frame + 8 < stack) {
    signals.interrupted.pop_back();
  }
  if (signals.interrupted.empty()) throw cpu::Fault("return from a signal that was never taken");
  call.thread.registers = signals.interrupted.back().registers;
  signals.blocked = signals.interrupted.back().blocked;
  signals.interrupted.pop_back();
  return call.thread.registers[cpu::eax];
}

void enter_handler(Process& process, Thread& thread, std::uint32_t signal,
                   const SignalAction& action) {
  cpu::Registers& registers = thread.registers;
  const Address place = ((registers[cpu::esp] - Address{sizeof(Frame)}) & ~15U) - 4;
  Frame frame{};
  frame.return_address = action.restorer;
  frame.signal = signal;
  frame.information_address = place + offsetof(Frame, information);
  frame.context_address = place + offsetof(Frame, context_head);
  frame.information = {static_cast<std::int32_t>(signal), 0, SI_TKILL, Scheduler::first_thread_id};
  std::reverse_copy(registers.general.begin(), registers.general.begin() + 8,
                    frame.general_from_edi_down.begin());
  frame.eip = registers.eip;
  std::memcpy(process.memory.touch(place, sizeof frame, writable).data(), &frame, sizeof frame);

  auto& interrupted = thread.signals.interrupted;
  while (!interrupted.empty() && interrupted.back().frame <= place) interrupted.pop_back();
  interrupted.push_back({place, registers, thread.signals.blocked});
  thread.signals.blocked |= std::bit_cast<std::uint64_t>(action.mask);
  if ((action.flags & not_deferred) == 0) thread.signals.blocked |= bit_of(signal);
  registers[cpu::esp] = place;
  registers.eip = action.handler;
  registers.flags.direction = false;
  registers.fpu.occupied = 0;
}

}  // namespace

void deliver_signal(Process& process, Thread& thread) {
  SignalState& signals = thread.signals;
  const auto signal =
      static_cast<std::uint32_t>(std::countr_zero(signals.pending & ~signals.blocked) + 1);
  signals.pending &= ~bit_of(signal);
  SignalAction& action = process.signal_actions[signal - 1];
  const bool harmless = signal == SIGCHLD || signal == SIGCONT || signal == SIGWINCH;
  if (action.handler == ignore_action || (action.handler == default_action && harmless)) return;
  if (action.handler == default_action) {
    throw cpu::Fault(signal == SIGABRT ? "aborted" : fmt::format("killed by signal {}", signal));
  }
  enter_handler(process, thread, signal, action);
  if ((action.flags & reset_when_run) != 0) action.handler = default_action;
}

CallTable signal_calls() {
  return {
      {29, pause},       {37, kill_process}, {119, return_from_handler}, {173, return_from_handler},
      {174, set_action}, {175, set_mask},    {270, kill_thread}};
}

}  // namespace oldiron::os
