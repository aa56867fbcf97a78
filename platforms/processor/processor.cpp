#include "platforms/processor/processor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cpu/fault.hpp"
#include "platforms/os/observer.hpp"
#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

// Even a lone processor comes back this often, for time slices and the time limit.
constexpr Picoseconds longest_run = millisecond;
constexpr std::size_t coroutine_stack_bytes = 1U << 20U;

constexpr Address machine_call_bytes = 7;

Permission permission_for(cpu::Access kind) {
  switch (kind) {
    case cpu::Access::fetch: return executable;
    case cpu::Access::read: return readable;
    default: return writable;
  }
}

}  // namespace

Processor::Processor(const sc_core::sc_module_name& name, unsigned index, std::string title,
                     Process& process, Config config, cpu::HitFilter filter,
                     cpu::HitFilter* fetch_filter)
    : sc_module(name),
      index_(index),
      title_(std::move(title)),
      process_(process),
      config_(config),
      core_(process.memory.host(), process.application.code, std::move(filter), *this,
            fetch_filter) {
  if (config.quantum == 0 && process.board == nullptr) core_.filter().disable();
  process.memory.on_protection_change([this] {
    core_.filter().revoke_all();
    core_.fetch_filter().revoke_all();
  });
  if (observer != nullptr) observer->add_processor({*this, title_, process, core_, thread_});
  if (references_are_observed()) report_hits(nullptr);
  SC_THREAD(main);
  set_stack_size(coroutine_stack_bytes);
}

void Processor::report_hits(std::function<void(Address, cpu::Access)> listener) {
  hit_listener_ = std::move(listener);
  core_.filter().hide_grants();
  core_.fetch_filter().hide_grants();
}

void Processor::overhear(Address address, cpu::Access kind, std::uint64_t clock) {
  if (hit_listener_) hit_listener_(address, kind);
  if (observer != nullptr) observer->referred(core_, {address, kind, time_at(clock)});
}

void Processor::main() {
  std::string cause;
  try {
    while (!process_.ended()) execute(wait_for_thread());
    account(OLDIRON_IDLE, local_time());
    return;
  } catch (const cpu::Fault& fault) {
    cause = fault.what();  // coroutines must not switch inside a handler
  }
  report(cause);
}

Thread& Processor::wait_for_thread() {
  account(OLDIRON_IDLE, local_time());
  while (process_.scheduler.running_on(index_) == nullptr) {
    wait(process_.scheduler.given_work(index_));
  }
  count_wait();
  ++thread_switches_;
  return *process_.scheduler.running_on(index_);
}

void Processor::execute(Thread& thread) {
  thread_ = &thread;
  core_.registers = thread.registers;
  account(thread.activity, local_time());
  while (!process_.ended()) {
    if (process_.board != nullptr) process_.board->enter_due_handler(core_.registers);
    if (thread.signals.due()) {
      thread.registers = core_.registers;
      deliver_signal(process_, thread);
      core_.registers = thread.registers;
    }
    const cpu::Trap trap = core_.run(limit_from(core_.clock()));
    if (trap.kind == cpu::Trap::polling) sleep_through_polling();
    call_is_pending_ = trap.kind == cpu::Trap::machine_call;
    if (!may_stay_ahead_for(trap)) catch_up(core_.clock());
    call_is_pending_ = false;
    if (process_.ended() || !keeps_processor_after(trap, thread)) break;
    if (process_.scheduler.has_queue() && simulated_now() >= slice_end()) {
      thread.registers = core_.registers;
      process_.scheduler.yield(thread);
      break;
    }
  }
  thread_ = nullptr;
}

bool Processor::may_stay_ahead_for(cpu::Trap trap) const {
  return trap.kind == cpu::Trap::machine_call && process_.board != nullptr &&
         process_.board->takes_call_early(trap.number) && !process_.scheduler.has_queue() &&
         local_time() < simulated_now() + longest_run;
}

// Waking at the very invalidation keeps locks and barriers clear of the quantum's error. The
// kernel's writes invalidate nothing, so the sleep has an end even without one.
void Processor::sleep_through_polling() {
  const Picoseconds until = std::max(longest_horizon(), local_time());
  core_.filter().watch([this] { line_lost_.notify(); });
  polling_ = true;
  wait(to_sc_time(until - simulated_now()), line_lost_);
  if (observer != nullptr) observer->repeated_poll(core_, poll_turns_so_far());
  core_.skip_poll_turns(poll_turns_so_far());
  polling_ = false;
  core_.filter().watch(nullptr);
}

std::uint64_t Processor::poll_turns_so_far() const {
  if (!polling_ || simulated_now() <= local_time()) return 0;
  return (simulated_now() - local_time() - 1) /
             (core_.poll_turn().clocks * config_.execution_period) +
         1;
}

cpu::CoreCounters Processor::core_counters() const {
  return core_.counters().plus(poll_turns_so_far(), core_.poll_turn());
}

bool Processor::keeps_processor_after(cpu::Trap trap, Thread& thread) {
  try {
    if (trap.kind == cpu::Trap::machine_call) machine_call(trap.number);
  } catch (const cpu::Fault&) {
    core_.registers.eip -= machine_call_bytes;  // what follows may be from another line
    throw;
  }
  if (trap.kind == cpu::Trap::read_timestamp) {
    const std::uint64_t clocks = simulated_now() / config_.period;
    core_.registers[cpu::eax] = static_cast<std::uint32_t>(clocks);
    core_.registers[cpu::edx] = static_cast<std::uint32_t>(clocks >> 32U);
  }
  if (trap.kind != cpu::Trap::system_call) return true;
  ++system_calls_;
  thread.registers = core_.registers;
  SystemCall(process_, thread).perform();
  if (process_.ended() || process_.scheduler.running_on(index_) != &thread) return false;
  core_.registers = thread.registers;
  return true;
}

void Processor::access(Address address, std::uint32_t size, cpu::Access kind, std::uint64_t clock) {
  ++(kind == cpu::Access::write  ? passed_writes_
     : kind == cpu::Access::read ? passed_reads_
                                 : passed_fetches_);
  const Address last = address + size - 1;
  const Permission needed = permission_for(kind);
  if (config_.quantum == 0 && process_.board == nullptr) let_others_catch_up(time_at(clock));
  const bool near_stack = address - (core_.registers[cpu::esp] - 64) < 0x10000;
  if (near_stack && kind != cpu::Access::fetch && !process_.memory.allows(address, readable)) {
    throw cpu::Fault("stack overflow");
  }
  process_.memory.touch(address, needed);
  access_line(address, kind, clock);
  if (core_.filter().line_of(last) != core_.filter().line_of(address)) {
    process_.memory.touch(last, needed);
    access_line(last, kind, clock);
  }
}

void Processor::access_line(Address address, cpu::Access kind, std::uint64_t clock) {
  const Picoseconds issued = time_at(clock);
  sc_core::sc_time delay = to_sc_time(issued - simulated_now());
  payload_.set_address(address);
  payload_.set_command(kind == cpu::Access::write ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  payload_.extension.is_fetch = kind == cpu::Access::fetch;
  payload_.extension.queued = 0;
  payload_.extension.outcome = Outcome::miss;
  memory->b_transport(payload_, delay);
  const Picoseconds stall = simulated_now() + delay.value() - issued;
  if (observer != nullptr) {
    const Outcome outcome = stall == 0 ? Outcome::hit : payload_.extension.outcome;
    observer->referred(core_, {address, kind, issued, stall, outcome});
  }
  if (stall == 0) return;
  trace_pause(timeline::Pause::stall, issued, stall);
  // Another thread may have taken the page away meanwhile.
  if (!process_.memory.allows(address, permission_for(kind))) core_.filter().revoke(address);
  process_.memory.touch(address, permission_for(kind));
  const Picoseconds held_up = std::exchange(held_up_, 0);
  count_stall(stall + held_up, payload_.extension.queued + held_up);
  core_.set_limit(limit_from(clock));
}

void Processor::count_stall(Picoseconds stall, Picoseconds queued) {
  offset_ += stall;
  accounted_until_ += stall;
  activity_stalls_[activity_] += stall;
  queued_ += queued;
  stalled_ += stall - queued;
  core_.waited(stall / config_.period);
}

bool Processor::is_threads_own(Address address) const {
  constexpr Address below_stack_pointer = 64;
  constexpr Address around_thread_pointer = 2048;
  return (address >= core_.registers[cpu::esp] - below_stack_pointer &&
          address < thread_->stack_top) ||
         address - core_.registers[cpu::gs_base] + around_thread_pointer <
             2 * around_thread_pointer;
}

std::span<const std::byte> Processor::code_at(Address address) {
  AddressSpace& space = process_.memory;
  space.touch(address, executable);
  const bool whole = space.allows(address, cpu::longest_instruction, executable);
  return {space.host() + address,
          whole ? cpu::longest_instruction : AddressSpace::round_up(address + 1) - address};
}

std::uint64_t Processor::extend_limit(std::uint64_t clock) {
  catch_up(clock);
  return limit_from(clock);
}

Picoseconds Processor::longest_horizon() const {
  const bool prompt = process_.board != nullptr && process_.board->expects_handler();
  const Picoseconds horizon = simulated_now() + (prompt ? config_.quantum : longest_run);
  return process_.scheduler.has_queue() ? std::min(horizon, slice_end()) : horizon;
}

// Processors meet at multiples of the quantum. Passing those before which nothing else is due
// changes no timing.
std::uint64_t Processor::limit_from(std::uint64_t clock) const {
  const Picoseconds now = time_at(clock);
  Picoseconds horizon = longest_horizon();
  if (process_.board == nullptr) {
    const Picoseconds quiet = sc_core::sc_time_to_pending_activity().value();
    horizon = std::min(simulated_now() + std::min(quiet, longest_run), horizon);
    if (const Picoseconds quantum = config_.quantum; quantum > 0) {
      horizon = std::max(horizon, now + quantum) / quantum * quantum;
    }
  }
  return clock + (horizon - std::min(horizon, now + 1)) / config_.execution_period + 1;
}

void Processor::wait_until(Picoseconds time) {
  if (time > simulated_now()) wait(to_sc_time(time - simulated_now()));
}

// Interrupts that came while the processor was ahead have delayed it.
void Processor::catch_up(std::uint64_t clock) {
  for (;;) {
    if (const Picoseconds held_up = std::exchange(held_up_, 0); held_up > 0)
      count_stall(held_up, held_up);
    wait_until(time_at(clock));
    if (process_.board == nullptr) return;
    const Picoseconds total = process_.board->interrupt_time();
    if (total == interrupts_counted_) return;
    spend(total - std::exchange(interrupts_counted_, total));
  }
}

void Processor::spend(Picoseconds time) {
  trace_pause(timeline::Pause::kernel, local_time(), time);
  offset_ += time;
  accounted_until_ += time;
  in_kernel_ += time;
}

void Processor::sleep_until(const std::function<bool()>& done, const sc_core::sc_event& event) {
  if (done()) return;
  catch_up(core_.clock());
  account(OLDIRON_IDLE, local_time());
  while (!done()) wait(event);
  count_wait();
  account(thread_->activity, local_time());
}

void Processor::idle_until(Picoseconds time) {
  const Picoseconds idle = time - std::min(time, local_time());
  if (timeline::sink != nullptr && idle > 0) {
    trace_activity(OLDIRON_IDLE, local_time());
    trace_activity(activity_, time);
  }
  offset_ += idle;
  accounted_until_ += idle;
  activity_times_[OLDIRON_IDLE] += idle;
}

// Interrupts that came during a wait delayed nothing.
void Processor::count_wait() {
  if (const Board* board = process_.board) {
    const Picoseconds done = board->interrupt_time() - board->rest_of_interrupt();
    if (done > interrupts_counted_) spend(done - std::exchange(interrupts_counted_, done));
  }
  offset_ += simulated_now() - std::min(simulated_now(), local_time());
}

void Processor::let_others_catch_up(Picoseconds time) {
  if (time - simulated_now() >= sc_core::sc_time_to_pending_activity().value()) wait_until(time);
}

void Processor::report(const std::string& cause) {
  const std::string place = process_.describe_place(core_.snapshot());
  if (observer != nullptr) observer->faulted(core_, cause);
  wait_until(local_time());
  std::string diagnosis = fmt::format("{}: {} {}", title_, cause, place);
  if (process_.refused_bytes > 0) {
    diagnosis += fmt::format("; it had run out of memory, asking for {} bytes (memory.size is {})",
                             process_.refused_bytes,
                             process_.application.request.machine.settings.text("memory.size"));
  }
  process_.supervisor.guest_failed(diagnosis);
}

cpu::Registers Processor::registers_of(const Thread& thread) const {
  if (&thread != thread_) return thread.registers;

  cpu::Registers registers = core_.snapshot();
  if (call_is_pending_) registers.eip -= machine_call_bytes;
  return registers;
}

}  // namespace oldiron::os
