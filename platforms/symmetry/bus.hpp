#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/multi_passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/timeline.hpp"
#include "platforms/symmetry/bus_request.hpp"
#include "platforms/symmetry/snoop_filter.hpp"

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

class DevicePort;

// The split-transaction bus. Its masters are the caches and then the users' devices, which take
// turns. After an update or a write-through a master goes on as soon as its word has crossed the
// bus.
class Bus : public sc_core::sc_module {
 public:
  struct Config {
    Picoseconds cycle = 0;
    unsigned width_bytes = 0;
    unsigned arbitration_cycles = 0;
    unsigned outstanding_reads = 0;
    unsigned outstanding_writes = 0;
    unsigned line_bytes = 16;
  };

  // Each cache is bound to both, in the same order.
  tlm_utils::multi_passthrough_target_socket_optional<Bus, socket_bits, CoherenceProtocol> caches{
      "caches"};
  tlm_utils::multi_passthrough_initiator_socket_optional<Bus, socket_bits, CoherenceProtocol>
      cache_snoopers{"cache_snoopers"};

  // For devices: device_port.hpp says what they may send. One that snoops is bound to both, in the
  // same order, and before those that do not.
  tlm_utils::multi_passthrough_target_socket_optional<Bus> masters{"masters"};
  // The bus calls b_transport on these two, in the address cycle. The target must not wait.
  tlm_utils::multi_passthrough_initiator_socket_optional<Bus> snoopers{"snoopers"};
  tlm_utils::simple_initiator_socket<Bus> memory{"memory"};

  SnoopFilter snoop_filter;  // which the caches keep
  // How a trace learns each cache's state of a line, in the order of the masters.
  std::vector<std::function<cache::State(cache::Address)>> line_states;

  Bus(const sc_core::sc_module_name& name, Config config, Timeline timeline = {});
  ~Bus() override;

  BusCounters counters() const;

 private:
  using Cycle = std::uint64_t;

  struct Waiting {
    BusPayload* payload;
    unsigned master;
    Cycle ready;
  };
  using Queue = std::vector<Waiting>;

  void end_of_elaboration() override;
  tlm::tlm_sync_enum hear_cache(int cache, BusPayload& payload, tlm::tlm_phase& phase,
                                sc_core::sc_time& delay);
  tlm::tlm_sync_enum hear_device(int device, tlm::tlm_generic_payload& payload,
                                 tlm::tlm_phase& phase, sc_core::sc_time& delay);
  void serve_device(int device, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  void enqueue(unsigned master, BusPayload& payload, Picoseconds delay);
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
  Timeline timeline_;
  std::unique_ptr<DevicePort> devices_;
  std::vector<tlm::tlm_fw_transport_if<CoherenceProtocol>*> snooping_caches_;
  int snooping_devices_ = 0;
  Queue requests_;                 // oldest first
  std::deque<Waiting> responses_;  // in the order of their requests
  std::deque<Cycle> writes_done_;  // of the last writes to memory
  Cycle free_at_ = 0;
  unsigned last_master_ = 0;
  bool last_was_response_ = false;
  Timer wake_{rank_of(Turn::bus), [this] { arbitrate(); }};
  BusCounters counters_;
};

}  // namespace oldiron::symmetry
