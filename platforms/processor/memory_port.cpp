// The core's accesses on their way to the memory system.

#include "platforms/cpu/fault.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::os {
namespace {

constexpr Address below_stack_pointer = 64;

Permission permission_for(cpu::Access kind) {
  switch (kind) {
    case cpu::Access::fetch: return executable;
    case cpu::Access::read: return readable;
    default: return writable;
  }
}

}  // namespace

void Processor::access(Address address, std::uint32_t size, cpu::Access kind, std::uint64_t clock) {
  if (core_.shares_memory()) pacer_->synchronize(clock);
  ++sent_to_memory_[static_cast<std::size_t>(kind)];
  const Address last = address + size - 1;
  const Permission needed = permission_for(kind);
  const bool near_stack = address - (core_.registers[cpu::esp] - below_stack_pointer) < 0x10000;
  if (near_stack && kind != cpu::Access::fetch && !process_.memory.allows(address, readable)) {
    throw cpu::Fault("stack overflow");
  }
  process_.memory.touch(address, needed);
  access_line(address, kind, clock);
  if (core_.filter().line_of(last) != core_.filter().line_of(address)) {
    process_.memory.touch(last, needed);
    access_line(last, kind, clock);
    // The first line may have been lost meanwhile.
    if (core_.shares_memory()) process_.memory.announce_access(address, size, needed == writable);
  }
}

[[gnu::always_inline]] inline void Processor::access_line(Address address, cpu::Access kind,
                                                          std::uint64_t clock) {
  const Picoseconds issued = time_at(clock);
  MemoryAccess payload{address, kind};
  const Picoseconds stall =
      local_memory != nullptr ? local_memory->access(address, kind) : transport(payload, issued);
  if (probes_.reference.has_listeners()) {
    probes_.reference.notify(
        *this, {address, kind, issued, stall, stall == 0 ? Outcome::hit : payload.outcome});
  }
  if (stall == 0) return;
  account_.trace_pause(timeline::Pause::stall, issued, stall);
  // Another thread may have taken the page away meanwhile.
  if (core_.shares_memory()) {
    if (!process_.memory.allows(address, permission_for(kind))) core_.filter().revoke_set(address);
    process_.memory.touch(address, permission_for(kind));
  }
  pacer_->stall(stall, payload.queued, clock);
}

// Returns the stall.
Picoseconds Processor::transport(MemoryAccess& payload, Picoseconds issued) {
  const Picoseconds now = simulated_now();
  sc_core::sc_time delay = to_sc_time(issued - now);
  memory->b_transport(payload, delay);
  if (payload.is_exposed) {
    process_.memory.announce_access(static_cast<Address>(payload.address), 1, payload.is_write());
  }
  return simulated_now() + delay.value() - issued;
}

void Processor::report_hits(std::function<void(Address, cpu::Access)> listener) {
  hit_listener_ = std::move(listener);
  core_.filter().hide_grants();
  core_.fetch_filter().hide_grants();
}

void Processor::observe_hit(Address address, cpu::Access kind, std::uint64_t clock) {
  if (hit_listener_) hit_listener_(address, kind);
  probes_.reference.notify(*this, {address, kind, time_at(clock)});
}

std::uint64_t Processor::filtered(cpu::Access kind) const {
  const cpu::CoreCounters& core = core_.counters();
  const auto index = static_cast<std::size_t>(kind);
  return std::array{core.fetches, core.reads, core.writes}[index] - sent_to_memory_[index];
}

bool Processor::is_threads_own(Address address) const {
  constexpr Address around_thread_pointer = 2048;
  return (address >= core_.registers[cpu::esp] - below_stack_pointer &&
          address < thread_->stack_top) ||
         address - core_.registers[cpu::gs_base] + around_thread_pointer <
             2 * around_thread_pointer;
}

std::span<const std::byte> Processor::code_at(Address address) {
  if (core_.shares_memory()) {
    synchronize();
    process_.memory.announce_access(address, cpu::longest_instruction, false);
  }
  AddressSpace& space = process_.memory;
  space.touch(address, executable);
  const bool whole = space.allows(address, cpu::longest_instruction, executable);
  return {space.host() + address,
          whole ? cpu::longest_instruction : AddressSpace::round_up(address + 1) - address};
}

}  // namespace oldiron::os
