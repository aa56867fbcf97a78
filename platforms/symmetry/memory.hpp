#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include "platforms/kernel/systemc.hpp"

namespace oldiron::symmetry {

// Interleaved enough that its accesses overlap: the bus alone limits how many are under way.
class Memory : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket<Memory> socket{"socket"};

  Memory(const sc_core::sc_module_name& name, Picoseconds latency)
      : sc_module(name), latency_(to_sc_time(latency)) {
    socket.register_b_transport(this, &Memory::access);
  }

 private:
  void access(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    delay += latency_;
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  sc_core::sc_time latency_;
};

}  // namespace oldiron::symmetry
