#include "platforms/debug/debugger.hpp"

#include <fmt/format.h>

#include <cstring>

#include "base/files.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::debug {
namespace {

constexpr unsigned instructions_between_looks = 64;
constexpr std::chrono::milliseconds time_between_looks{20};
// Under scheduler-locking every step is a lone one, and the machine has to move in the end.
constexpr unsigned longest_lead = 8;
constexpr std::string_view return_instruction = "\xc3";

Signal signal_for(std::string_view cause) {
  const auto says = [&](std::string_view words) { return cause.find(words) != cause.npos; };
  if (says("illegal instruction")) return Signal::illegal;
  if (says("divi")) return Signal::arithmetic;
  return says("address") || says("stack overflow") ? Signal::segmentation : Signal::abort;
}

std::string quoted_for_shell(const std::string& word) {
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace

Debugger::Debugger(const RunRequest& request, Supervisor& supervisor, std::uint16_t port)
    : supervisor_(supervisor),
      executable_(std::filesystem::absolute(request.executable).lexically_normal().string()),
      connection_(port),
      session_(connection_, target_, executable_) {}

void Debugger::listen(Probes& probes) {
  probes.processor_built.listen([this](os::Processor& built) { target_.add_processor(built); });
  probes.instruction.listen([this](InstructionStart& start) {
    start.is_abandoned = !goes_on_at(start.processor.core(), start.op.address);
  });
  probes.fault.listen([this](const os::Processor& processor, const std::string& cause) {
    faulted(processor.core(), cause);
  });
}

void Debugger::wait_for_gdb() {
  // Guests name the project's sources as /oldiron/..., so as to be the same on every host.
  const std::string sources = fmt::format("set substitute-path /oldiron \"{}\"",
                                          resource("include").parent_path().string());
  fmt::print(stderr,
             "Waiting for gdb on 127.0.0.1:{0}. In another terminal, type\n"
             "  gdb {1} -ex {2} -ex 'target remote 127.0.0.1:{0}'\n",
             connection_.port(), quoted_for_shell(executable_), quoted_for_shell(sources));
  connection_.accept();
}

// False if gdb has sent the thread elsewhere, to the core's eip.
bool Debugger::goes_on_at(cpu::Core& core, Address address) {
  if (!connection_.is_open() || fault_) return true;
  const ThreadId thread = target_.thread_on(core);
  if (thread == 0 || supervisor_.ended()) return true;
  last_begun_[thread] = address;
  if (was_shown_here(thread, address)) return true;

  const Address stale_eip = std::exchange(core.registers.eip, address);
  target_.halted = &core;
  if (std::exchange(started_, true)) {
    halt(thread, address, thread == resume_.stepping || thread == unfinished_step_);
  } else {
    stop({thread});
  }
  const bool goes_on = core.registers.eip == address && !ends_call_from_gdb(thread, core, address);
  target_.halted = nullptr;
  if (goes_on) core.registers.eip = stale_eip;
  return goes_on;
}

// Whether the thread is only now getting to where gdb has seen it already.
bool Debugger::was_shown_here(ThreadId thread, Address address) {
  if (const auto lead = target_.leads.find(thread); lead != target_.leads.end()) {
    if (--lead->second.instructions == 0) target_.leads.erase(lead);
    return true;
  }
  return thread == resume_.stepping && std::exchange(step_start_, std::nullopt) == address &&
         !is_breakpoint(address);
}

bool Debugger::is_interrupted() {
  if (++instructions_ % instructions_between_looks != 0) return interrupted_;
  if (const auto now = std::chrono::steady_clock::now(); now >= next_look_) {
    next_look_ = now + time_between_looks;
    interrupted_ |= connection_.interrupted();
  }
  return interrupted_;
}

// Stops here if there is a reason to.
void Debugger::halt(ThreadId thread, Address address, bool stepped) {
  while (!is_resumed(thread)) {
    if (!target_.is_alive(resume_.only)) {
      stop({});
    } else if (is_interrupted()) {
      stop({resume_.only, Signal::interrupt});
    } else {
      const bool has_reason =
          stepped || is_breakpoint(address) || (lone_step_ && lone_step_->from == address);
      if (!has_reason || !preview_lone_step()) return;
    }
    // gdb has seen the thread here now, so a new step begins here.
    if (is_resumed(thread)) stepped = false;
  }
  if (target_.halted->registers.eip != address) return;
  if (stepped || is_breakpoint(address)) {
    stop(
        {thread, Signal::trap, !stepped || (thread != resume_.stepping && is_breakpoint(address))});
  } else if (is_interrupted()) {
    stop({thread, Signal::interrupt});
  }
}

// A function that gdb calls returns to a breakpoint on the stack, where nothing can be fetched.
bool Debugger::ends_call_from_gdb(ThreadId thread, cpu::Core& core, Address address) {
  const auto on_stack = target_.breakpoints.lower_bound(core.registers[cpu::esp]);
  if (on_stack == target_.breakpoints.end() || !is_resumed(thread) ||
      target_.read(thread, address, 1) != return_instruction) {
    return false;
  }
  Address caller = 0;
  const std::string top = target_.read(thread, core.registers[cpu::esp], sizeof caller);
  std::memcpy(&caller, top.data(), top.size());
  if (!is_breakpoint(caller) || target_.can_execute(thread, caller)) return false;
  core.registers[cpu::esp] += sizeof caller;
  core.registers.eip = caller;
  stop({thread, Signal::trap, true});
  return true;
}

// Tells gdb that its lone step has ended. False if that cannot be done.
bool Debugger::preview_lone_step() {
  if (!lone_step_) return false;
  const ThreadId thread = resume_.only;
  Target::Lead& lead = target_.leads[thread];
  if (lead.instructions >= longest_lead) return false;
  lead.preview = lone_step_->end;
  lead.instructions += step_start_ ? 2 : 1;
  stop({thread});
  return true;
}

void Debugger::stop(const Stop& stop) {
  if (stop.thread == unfinished_step_) unfinished_step_ = 0;
  if (stop.signal == Signal::interrupt) interrupted_ = false;
  resume_ = session_.serve(stop);
  lone_step_.reset();
  step_start_.reset();
  // If a step was cut into and its thread has moved, gdb goes on with a breakpoint where it stands.
  if (resume_.only == 0 && (resume_.stepping != 0 || !stands_at_breakpoint(unfinished_step_))) {
    unfinished_step_ = resume_.stepping;
  }
  if (resume_.stepping != 0) begin_step(resume_.stepping);
  if (resume_.kind == Resume::Kind::run) {
    if (const ThreadId within = thread_within_breakpoint())
      this->stop({within, Signal::trap, true});
    return;
  }
  connection_.close();
  target_.breakpoints.clear();
  if (resume_.kind == Resume::Kind::kill && !fault_) supervisor_.guest_failed("killed by gdb");
}

bool Debugger::stands_at_breakpoint(ThreadId thread) const {
  const std::optional<cpu::Registers> registers =
      thread == 0 ? std::nullopt : target_.registers(thread);
  return registers && is_breakpoint(registers->eip);
}

// A thread that waits for memory has begun its instruction, but gdb sees it before that. So gdb
// expects it to hit a breakpoint there at once. 0 if there is no such thread.
ThreadId Debugger::thread_within_breakpoint() const {
  if (resume_.only != 0 || fault_ || supervisor_.ended()) return 0;
  for (const auto& [thread, address] : last_begun_) {
    if (!is_breakpoint(address) || thread == resume_.stepping || target_.leads.contains(thread))
      continue;
    if (target_.halted != nullptr && thread == target_.thread_on(*target_.halted)) continue;
    const std::optional<cpu::Registers> registers = target_.registers(thread);
    if (registers && registers->eip == address) return thread;
  }
  return 0;
}

void Debugger::begin_step(ThreadId thread) {
  const std::optional<cpu::Registers> registers = target_.registers(thread);
  if (!registers) return;
  if (!target_.leads.contains(thread) && last_begun_[thread] != registers->eip) {
    step_start_ = registers->eip;
  }
  if (resume_.only != thread) return;
  if (std::optional<Preview> end = target_.preview(thread)) {
    lone_step_ = {registers->eip, std::move(*end)};
  }
}

void Debugger::faulted(const cpu::Core& core, const std::string& cause) {
  if (!connection_.is_open() || fault_ || supervisor_.ended()) return;
  fault_ = signal_for(cause);
  ThreadId thread = target_.thread_on(core);
  target_.leads.erase(thread);
  while (!is_resumed(thread) && preview_lone_step()) {
  }
  if (!is_resumed(thread)) thread = resume_.only;
  session_.print("oldiron: " + cause);
  stop({thread, *fault_});
}

void Debugger::report_ending(const Record& record) {
  if (!connection_.is_open()) return;
  if (record.finished()) {
    session_.report_exit(record.exit_status);
    return;
  }
  const Signal signal =
      fault_.value_or(record.exit_status == max_time_status ? Signal::time_limit : Signal::abort);
  const std::vector<Target::Listing> threads = target_.threads();
  if (!fault_ && !threads.empty()) {
    target_.leads.clear();
    session_.print("oldiron: " + record.diagnosis);
    stop({target_.is_alive(resume_.only) ? resume_.only : threads[0].id, signal});
  }
  session_.report_death(signal);
}

}  // namespace oldiron::debug
