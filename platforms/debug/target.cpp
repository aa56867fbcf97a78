#include "platforms/debug/target.hpp"

#include <cstring>

#include "platforms/cpu/fault.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::debug {
namespace {

const char* state_of(const os::Thread& thread) {
  switch (thread.state) {
    case os::Thread::State::blocked: return "blocked";
    case os::Thread::State::ready: return "waiting for a processor";
    default: return "running";
  }
}

}  // namespace

// A machine builds the processors of each process together, in the scheduler's order.
void Target::add_processor(os::Processor& processor) {
  if (processes_.empty() || &processes_.back()[0]->process() != &processor.process()) {
    processes_.emplace_back();
  }
  places_[&processor.core()] = {processes_.size() - 1, processes_.back().size()};
  processes_.back().push_back(&processor);
}

ThreadId Target::id_of(std::size_t process, const os::Thread& thread) const {
  const auto ordinal = static_cast<std::size_t>(thread.id - os::Scheduler::first_thread_id);
  return static_cast<ThreadId>(ordinal * processes_.size() + process + 1);
}

ThreadId Target::thread_on(const cpu::Core& core) const {
  const auto place = places_.find(&core);
  if (place == places_.end()) return 0;
  const auto [process, processor] = place->second;
  const os::Thread* thread = processes_[process][processor]->thread();
  return thread == nullptr ? 0 : id_of(process, *thread);
}

std::optional<Target::Found> Target::find(ThreadId id) const {
  const std::size_t process = (id - 1) % processes_.size();
  const std::vector<os::Processor*>& processors = processes_[process];
  if (processors[0]->process().exited) return std::nullopt;
  for (os::Thread& thread : processors[0]->process().scheduler.threads()) {
    if (id_of(process, thread) == id)
      return Found{*processors[thread.processor.value_or(0)], thread};
  }
  return std::nullopt;
}

std::vector<Target::Listing> Target::threads() const {
  std::vector<Listing> all;
  for (std::size_t process = 0; process < processes_.size(); ++process) {
    const std::vector<os::Processor*>& processors = processes_[process];
    if (processors[0]->process().exited) continue;
    for (const os::Thread& thread : processors[0]->process().scheduler.threads()) {
      all.push_back({id_of(process, thread),
                     thread.processor ? processors[*thread.processor]->title() : "no processor",
                     state_of(thread)});
    }
  }
  return all;
}

std::optional<cpu::Registers> Target::registers(ThreadId id) const {
  const std::optional<Found> found = find(id);
  if (!found) return std::nullopt;
  if (const auto lead = leads.find(id); lead != leads.end()) return lead->second.preview.registers;
  const auto& [processor, thread] = *found;
  if (processor.thread() == &thread && &processor.core() == halted)
    return processor.core().registers;
  return processor.registers_of(thread);
}

bool Target::set_registers(ThreadId id, const cpu::Registers& wanted) {
  const std::optional<Found> found = find(id);
  if (!found || leads.contains(id)) return false;
  const auto& [processor, thread] = *found;
  if (processor.thread() != &thread) {
    thread.registers = wanted;
  } else if (&processor.core() == halted) {
    processor.core().registers = wanted;
  } else {
    // It may be within an instruction, which it has to finish.
    if (wanted.eip != processor.registers_of(thread).eip) return false;
    const Address eip = processor.core().registers.eip;
    processor.core().registers = wanted;
    processor.core().registers.eip = eip;
  }
  return true;
}

std::string Target::read(ThreadId id, Address address, std::uint32_t size) const {
  const std::optional<Found> found = find(id);
  if (!found) return {};
  const os::AddressSpace& memory = found->processor.process().memory;
  const auto lead = leads.find(id);
  std::string bytes;
  for (; bytes.size() < size && memory.allows(address, os::readable); ++address) {
    const bool previewed = lead != leads.end() && lead->second.preview.written.contains(address);
    bytes += static_cast<char>(previewed ? lead->second.preview.written.at(address)
                                         : memory.host()[address]);
  }
  return bytes;
}

bool Target::write(ThreadId id, Address address, std::string_view bytes) {
  const std::optional<Found> found = find(id);
  if (!found) return false;
  try {
    const std::span<std::byte> place = found->processor.process().memory.touch(
        address, static_cast<std::uint32_t>(bytes.size()), os::writable);
    std::memcpy(place.data(), bytes.data(), bytes.size());
    return true;
  } catch (const cpu::Fault&) {
    return false;
  }
}

bool Target::can_execute(ThreadId id, Address address) const {
  const std::optional<Found> found = find(id);
  return found && found->processor.process().memory.allows(address, os::executable);
}

std::optional<Preview> Target::preview(ThreadId id) const {
  const std::optional<Found> found = find(id);
  const std::optional<cpu::Registers> now = registers(id);
  if (!found || !now) return std::nullopt;
  const auto lead = leads.find(id);
  os::Process& process = found->processor.process();
  return preview_next(lead != leads.end() ? lead->second.preview : Preview{*now, {}},
                      process.memory, process.application.code.costs());
}

}  // namespace oldiron::debug
