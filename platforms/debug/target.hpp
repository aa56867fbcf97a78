#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "platforms/debug/preview.hpp"

namespace oldiron::cpu {
class Core;
}

namespace oldiron::os {
class Processor;
struct Thread;
}  // namespace oldiron::os

namespace oldiron::debug {

using os::Address;
// From 1. On a machine of nodes, node n's first thread is n + 1.
using ThreadId = std::uint32_t;

// The threads and memories of a stopped machine, as gdb sees them. Looking changes nothing.
class Target {
 public:
  struct Listing {
    ThreadId id;
    std::string processor;
    std::string state;
  };

  // A thread that gdb has been shown ahead of where it is.
  struct Lead {
    Preview preview;
    unsigned instructions = 0;
  };

  void add_processor(os::Processor& processor);
  // 0 for a core that is not one of the machine's.
  ThreadId thread_on(const cpu::Core& core) const;
  std::vector<Listing> threads() const;
  bool is_alive(ThreadId id) const { return find(id).has_value(); }

  // These do nothing, and say so, for a thread that is not alive.
  std::optional<cpu::Registers> registers(ThreadId id) const;
  bool set_registers(ThreadId id, const cpu::Registers& registers);
  // As much as is readable.
  std::string read(ThreadId id, Address address, std::uint32_t size) const;
  bool write(ThreadId id, Address address, std::string_view bytes);
  bool can_execute(ThreadId id, Address address) const;
  // One instruction past what gdb sees of the thread now.
  std::optional<Preview> preview(ThreadId id) const;

  std::set<Address> breakpoints;
  std::map<ThreadId, Lead> leads;
  // The core that stands between two instructions, if any. Its eip is up to date and may be set.
  const cpu::Core* halted = nullptr;

 private:
  struct Found {
    os::Processor& processor;  // where it runs, or last ran
    os::Thread& thread;
  };

  ThreadId id_of(std::size_t process, const os::Thread& thread) const;
  std::optional<Found> find(ThreadId id) const;

  std::vector<std::vector<os::Processor*>> processes_;
  std::unordered_map<const cpu::Core*, std::pair<std::size_t, std::size_t>> places_;
};

}  // namespace oldiron::debug
