#include "platforms/processor/processor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cpu/fault.hpp"
#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

constexpr Address machine_call_bytes = 7;

}  // namespace

Processor::Processor(const sc_core::sc_module_name& name, unsigned index, std::string title,
                     Process& process, ProcessorConfig config, cpu::HitFilter filter,
                     cpu::HitFilter* fetch_filter)
    : sc_module(name),
      index_(index),
      title_(std::move(title)),
      process_(process),
      probes_(process.application.probes),
      period_(config.period),
      core_(process.memory.host(), process.application.code, std::move(filter), *this,
            fetch_filter),
      account_(number(), config.execution_period, probes_.timeline),
      task_(rank_of(Turn::processor, number()), [this] { main(); }),
      pacer_(make_pacer({config, process, index, core_, account_, task_})) {
  process.memory.on_protection_change([this] {
    core_.filter().revoke_all();
    core_.fetch_filter().revoke_all();
  });
  probes_.processor_built.notify(*this);
  if (probes_.reference.has_listeners()) report_hits(nullptr);
}

void Processor::main() {
  std::string cause;
  try {
    while (!process_.ended()) execute(wait_for_thread());
    account_.change_activity(OLDIRON_IDLE, local_time());
    return;
  } catch (const cpu::Fault& fault) {
    cause = fault.what();  // a task must not wait inside a handler
  }
  report(cause);
}

Thread& Processor::wait_for_thread() {
  account_.change_activity(OLDIRON_IDLE, local_time());
  while (process_.scheduler.running_on(index_) == nullptr) {
    process_.scheduler.given_work(index_).wait();
  }
  pacer_->resume();
  ++thread_switches_;
  return *process_.scheduler.running_on(index_);
}

void Processor::execute(Thread& thread) {
  thread_ = &thread;
  core_.registers = thread.registers;
  account_.change_activity(thread.activity, local_time());
  while (!process_.ended()) {
    if (process_.board != nullptr) process_.board->enter_due_handler(core_.registers);
    if (thread.signals.due()) {
      thread.registers = core_.registers;
      deliver_signal(process_, thread);
      core_.registers = thread.registers;
    }
    is_running_core_ = true;
    const cpu::Trap trap = pacer_->run();
    is_running_core_ = false;
    if (process_.ended() || !keeps_processor_after(trap, thread)) break;
    if (pacer_->time_slice_is_over()) {
      thread.registers = core_.registers;
      process_.scheduler.yield(thread);
      break;
    }
  }
  thread_ = nullptr;
}

bool Processor::keeps_processor_after(cpu::Trap trap, Thread& thread) {
  try {
    if (trap.kind == cpu::Trap::machine_call) machine_call(trap.number);
  } catch (const cpu::Fault&) {
    core_.registers.eip -= machine_call_bytes;  // what follows may be from another line
    throw;
  }
  if (trap.kind == cpu::Trap::read_timestamp) {
    const std::uint64_t clocks = simulated_now() / period_;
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

bool Processor::begin_instruction(const cpu::Op& op) {
  InstructionStart start{*this, op};
  probes_.instruction.notify(start);
  return !start.is_abandoned;
}

void Processor::sleep_until(const std::function<bool()>& done, const Wakeup& event) {
  if (done()) return;
  pacer_->synchronize(core_.clock());
  account_.change_activity(OLDIRON_IDLE, local_time());
  while (!done()) event.wait();
  pacer_->resume();
  account_.change_activity(thread_->activity, local_time());
}

void Processor::idle_until(Picoseconds time) {
  account_.idle(local_time(), time - std::min(time, local_time()));
}

void Processor::report(const std::string& cause) {
  const std::string place = process_.describe_place(core_.snapshot());
  probes_.fault.notify(*this, cause);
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
  if (is_running_core_ && core_.last_trap().kind == cpu::Trap::machine_call)
    registers.eip -= machine_call_bytes;
  return registers;
}

ProcessorCounters Processor::counters() const {
  const cpu::CoreCounters& core = core_.counters();
  ProcessorCounters all = account_.counters(simulated_now());
  all.instructions = core.instructions;
  all.substituted = core.substituted;
  all.clocks = core.clocks + spun_clocks_;
  all.system_calls = system_calls_;
  all.thread_switches = thread_switches_;
  return all;
}

}  // namespace oldiron::os
