#pragma once

#include <functional>
#include <list>
#include <map>

#include "platforms/symmetry/bus_request.hpp"

namespace oldiron::symmetry {

// Turns what users' devices send into the bus's transactions. No payload's data is read or written.
//
// A plain payload keeps TLM-2.0's base protocol, blocking or not. It crosses the bus a line at a
// time: a read as a cache's read, and a write as a write to memory that invalidates all copies.
//
// A payload with a BusRequest is the one transaction that it names. Sent by nb_transport, it gets
// the phases of the CoherenceProtocol, and needs no END_RESP.
class DevicePort {
 public:
  using Enqueue = std::function<void(unsigned device, BusPayload& payload, Picoseconds delay)>;
  using Initiator = std::function<tlm::tlm_bw_transport_if<>*(unsigned device)>;

  DevicePort(unsigned line_bytes, Enqueue enqueue, Initiator initiator);

  // Throws InputError for a phase that an initiator may not send.
  tlm::tlm_sync_enum nb_transport(unsigned device, tlm::tlm_generic_payload& payload,
                                  const tlm::tlm_phase& phase, const sc_core::sc_time& delay);
  void b_transport(unsigned device, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);

  // What the bus says of one of the transactions that this port has given it.
  void hear_bus(BusPayload& transaction, const tlm::tlm_phase& phase, Picoseconds delay);

 private:
  enum class Manner : std::uint8_t { blocking, base_protocol, coherence_protocol };
  enum class Stage : std::uint8_t { requested, accepted, finished, responding };

  // One payload, from its request to its end.
  struct Transfer {
    unsigned device = 0;
    tlm::tlm_generic_payload* payload = nullptr;
    Manner manner = Manner::blocking;
    Stage stage = Stage::requested;
    unsigned bytes_sent = 0;
    Picoseconds finished_at = 0;
    BusPayload transaction;  // the one that is on the bus
    sc_core::sc_event finished;
  };

  Transfer& begin(unsigned device, tlm::tlm_generic_payload& payload, Manner manner,
                  Picoseconds delay);
  void send_next(Transfer& transfer, Picoseconds delay);
  void finish(Transfer& transfer, Picoseconds delay);
  void respond();
  void end_response(Transfer& transfer, Picoseconds delay);
  void forget(const Transfer& transfer);

  unsigned line_bytes_;
  Enqueue enqueue_;
  Initiator initiator_;
  std::list<Transfer> transfers_;                   // oldest first
  std::map<unsigned, Picoseconds> may_respond_at_;  // by device: the end of its last response
  Timer response_due_{rank_of(Turn::device), [this] { respond(); }};
};

}  // namespace oldiron::symmetry
