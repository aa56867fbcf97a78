#pragma once

#include "platforms/cpu/access.hpp"
#include "platforms/kernel/systemc.hpp"

namespace oldiron {

// The traits of a socket that keeps a protocol of oldiron's own, which its payload's type
// describes. Such a socket cannot be bound to one of TLM-2.0's base protocol, nor to one with
// another payload.
template <class Payload>
struct ProtocolOf {
  using tlm_payload_type = Payload;
  using tlm_phase_type = tlm::tlm_phase;
};

// TLM wants a width for each socket. No model reads it.
constexpr unsigned socket_bits = 32;

// A processor's access to one line, by b_transport. It carries no data, since a guest's bytes stay
// in its address space. They may be used once the delay that comes back has passed.
struct MemoryAccess {
  std::uint64_t address = 0;
  cpu::Access kind = cpu::Access::read;
  Picoseconds queued = 0;  // in the answer: the part of the stall that was spent behind others
  Outcome outcome = Outcome::miss;  // in the answer to one that stalled
  // In the answer: the bytes are used although the line is not, or no longer, the processor's
  // alone.
  bool is_exposed = false;

  bool is_write() const { return kind == cpu::Access::write; }
};

using MemoryProtocol = ProtocolOf<MemoryAccess>;

}  // namespace oldiron
