#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include "platforms/butterfly/placement.hpp"
#include "platforms/butterfly/switch.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::butterfly {

struct ModuleCounters {
  std::uint64_t local = 0;
  std::uint64_t remote = 0;
  std::uint64_t served = 0;
  std::uint64_t wait_ns = 0;

  static std::vector<CounterField<ModuleCounters>> fields();
};

// A node's controller, which sends its processor's references to their homes, and its memory
// module, which serves the other nodes' one at a time.
class Node : public sc_core::sc_module {
 public:
  struct Config {
    Picoseconds access_time = 0;      // of a module; the instructions' prices include it
    Picoseconds controller_time = 0;  // more, for a remote reference
    Picoseconds interference = 0;     // that the node's own processor loses to one
  };

  Node(const sc_core::sc_module_name& name, unsigned number, Config config,
       os::Processor& processor, const os::AddressSpace& memory, Placement& placement,
       Switch& network);

  ModuleCounters counters() const;

 private:
  void reference(MemoryAccess& access, sc_core::sc_time& delay);
  void serve(RemoteReference& remote, sc_core::sc_time& delay);

  tlm_utils::passthrough_target_socket<Node, socket_bits, MemoryProtocol> processor_side_{
      "processor_side"};
  tlm_utils::simple_initiator_socket<Node, socket_bits, SwitchProtocol> to_switch_{"to_switch"};
  tlm_utils::passthrough_target_socket<Node, socket_bits, SwitchProtocol> from_switch_{
      "from_switch"};
  unsigned number_;
  Config config_;
  os::Processor& processor_;
  const os::AddressSpace& memory_;
  Placement& placement_;
  Picoseconds module_free_at_ = 0;
  Picoseconds may_interfere_at_ = 0;
  bool awaits_reply_ = false;
  ModuleCounters counters_;
};

}  // namespace oldiron::butterfly
