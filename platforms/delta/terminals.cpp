#include "platforms/delta/terminals.hpp"

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "platforms/delta/configuration.hpp"

namespace oldiron::delta {
namespace {

// Nodes that hand the network a message's packets all at once, and always have room.
class Terminals : public sc_core::sc_module {
 public:
  Terminals(const sc_core::sc_module_name& name, const Settings& settings, std::uint64_t seed,
            unsigned nodes)
      : sc_module(name),
        network_("network", network_sides(settings, nodes), network_config(settings, seed)),
        packet_bytes_(kernel_config(settings).interface.packet_bytes) {
    for (unsigned node = 0; node < nodes; ++node) {
      out_.emplace_back().register_nb_transport_bw(this, &Terminals::left);
      out_.back().bind(network_.from_nodes);
      in_.emplace_back().register_nb_transport_fw(this, &Terminals::arrived);
      network_.to_nodes.bind(in_.back());
    }
  }

  void send(const TimedMessage& message) {
    ++messages_;
    bytes_ += message.bytes;
    unsigned rest = message.bytes;
    do {
      if (spare_.empty()) spare_.push_back(&packets_.emplace_back());
      Packet& packet = *spare_.back();
      spare_.pop_back();
      packet.destination = message.destination;
      packet.data_bytes = std::min(rest, packet_bytes_);
      rest -= packet.data_bytes;
      packet.sent = message.time;
      packet.is_last = rest == 0;
      tlm::tlm_phase phase = tlm::BEGIN_REQ;
      sc_core::sc_time delay = to_sc_time(message.time - simulated_now());
      out_[message.source]->nb_transport_fw(packet, phase, delay);
    } while (rest > 0);
  }

  Record record() const {
    Record record;
    record.seconds = record.whole_run_seconds = to_seconds(last_arrival_);
    record.counters = {{"messages.sent", messages_},
                       {"messages.bytes", bytes_},
                       {"messages.latency_ns", latency_ns_},
                       {"messages.longest_latency_ns", longest_ns_}};
    network_.add_counters_to(record.counters);
    return record;
  }

 private:
  struct Packet : PacketHeader {
    Picoseconds sent = 0;
    bool is_last = false;  // a message's packets arrive in order
  };

  tlm::tlm_sync_enum left(PacketHeader& /*payload*/, tlm::tlm_phase& /*phase*/,
                          sc_core::sc_time& /*delay*/) {
    return tlm::TLM_COMPLETED;
  }

  tlm::tlm_sync_enum arrived(PacketHeader& payload, tlm::tlm_phase& /*phase*/,
                             sc_core::sc_time& /*delay*/) {
    auto& packet = static_cast<Packet&>(payload);
    last_arrival_ = simulated_now();
    if (packet.is_last) {
      const std::uint64_t latency = (last_arrival_ - packet.sent) / nanosecond;
      latency_ns_ += latency;
      longest_ns_ = std::max(longest_ns_, latency);
    }
    spare_.push_back(&packet);
    return tlm::TLM_COMPLETED;
  }

  Network network_;
  unsigned packet_bytes_;
  std::deque<tlm_utils::simple_initiator_socket<Terminals, socket_bits, NetworkProtocol>> out_;
  std::deque<tlm_utils::passthrough_target_socket<Terminals, socket_bits, NetworkProtocol>> in_;
  std::deque<Packet> packets_;
  std::vector<Packet*> spare_;
  Picoseconds last_arrival_ = 0;
  std::uint64_t messages_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t latency_ns_ = 0;
  std::uint64_t longest_ns_ = 0;
};

}  // namespace

Record replay_messages(const Settings& settings, std::uint64_t seed, unsigned nodes,
                       const MessageSource& source) {
  Terminals terminals("terminals", settings, seed, nodes);
  Agenda& agenda = Agenda::current();
  while (const std::optional<TimedMessage> message = source()) {
    agenda.run_until(message->time);
    terminals.send(*message);
  }
  agenda.serve_until();
  return terminals.record();
}

}  // namespace oldiron::delta
