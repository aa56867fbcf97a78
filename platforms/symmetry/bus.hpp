#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/multi_passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "platforms/kernel/counters.hpp"
#include "platforms/symmetry/bus_request.hpp"

namespace oldiron::symmetry {

struct BusCounters {
  std::uint64_t reads = 0;
  std::uint64_t read_invalidates = 0;
  std::uint64_t invalidates = 0;
  std::uint64_t updates = 0;
  std::uint64_t write_throughs = 0;
  std::uint64_t write_backs = 0;
  std::uint64_t address_cycles = 0;
  std::uint64_t data_cycles = 0;
  std::uint64_t bytes = 0;
  std::uint64_t busy_ns = 0;
  std::uint64_t queued_cycles = 0;

  static std::vector<CounterField<BusCounters>> fields();
};

// The split-transaction bus. A master sends BEGIN_REQ, with a BusRequest, at any time ahead. It
// gets END_REQ in the address cycle, once all others have snooped, and BEGIN_RESP with the delay
// until it may go on. A write-back is posted: it gets END_REQ alone. After an update or a
// write-through the master goes on as soon as its word has crossed the bus.
class Bus : public sc_core::sc_module {
 public:
  struct Config {
    Picoseconds cycle = 0;
    unsigned width_bytes = 0;
    unsigned arbitration_cycles = 0;
    unsigned outstanding_reads = 0;
    unsigned outstanding_writes = 0;
  };

  // A master that snoops is bound to both, in the same order, and before those that do not.
  tlm_utils::multi_passthrough_target_socket<Bus> masters{"masters"};
  tlm_utils::multi_passthrough_initiator_socket_optional<Bus> snoopers{"snoopers"};
  tlm_utils::simple_initiator_socket<Bus> memory{"memory"};

  // How a trace learns each cache's state of a line, in the order of the masters.
  std::vector<std::function<cache::State(cache::Address)>> line_states;

  SC_HAS_PROCESS(Bus);
  Bus(const sc_core::sc_module_name& name, Config config);

  BusCounters counters() const;

 private:
  using Cycle = std::uint64_t;
  static constexpr Cycle never = UINT64_MAX;

  struct Waiting {
    tlm::tlm_generic_payload* payload;
    BusRequest* request;
    unsigned master;
    Cycle ready;
  };
  using Queue = std::vector<Waiting>;

  void end_of_elaboration() override;
  tlm::tlm_sync_enum accept(int master, tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                            sc_core::sc_time& delay);
  void arbitrate();
  Cycle earliest_start(const Waiting& waiting) const;
  Queue::iterator next_in_turn(Cycle now);
  void address_phase(const Waiting& granted, Cycle now);
  void traced_address_phase(const Waiting& granted, Cycle now);
  std::string states_of(cache::Address address) const;
  void write_to_memory(const Waiting& granted);
  void snoop(const Waiting& granted);
  Cycle memory_cycles(const Waiting& granted);
  void respond(Cycle now);
  Cycle move_data(const Waiting& waiting);
  void count_queueing(const Waiting& waiting, Cycle now);
  void tell(const Waiting& waiting, tlm::tlm_phase phase, Cycle after);
  void wake_at(Cycle cycle);
  Cycle cycles_covering(Picoseconds time) const {
    return (time + config_.cycle - 1) / config_.cycle;
  }

  Config config_;
  std::vector<tlm::tlm_fw_transport_if<>*> snoop_targets_;
  Queue requests_;                 // oldest first
  std::deque<Waiting> responses_;  // in the order of their requests
  std::deque<Cycle> writes_done_;  // of the last writes to memory
  Cycle free_at_ = 0;
  unsigned last_master_ = 0;
  bool last_was_response_ = false;
  sc_core::sc_event wake_;
  BusCounters counters_;
};

}  // namespace oldiron::symmetry
