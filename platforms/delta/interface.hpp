#pragma once

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <deque>
#include <vector>

#include "platforms/delta/message.hpp"
#include "platforms/delta/network.hpp"

namespace oldiron::delta {

enum class Purpose : std::uint8_t { data, request, grant };

struct Packet : PacketHeader {
  MessagePointer message;
  Purpose purpose = Purpose::data;
  bool first = false;
  bool last = false;
};

class PacketPool {
 public:
  Packet& take() {
    if (spare_.empty()) return all_.emplace_back();
    Packet& packet = *spare_.back();
    spare_.pop_back();
    return packet;
  }
  void give_back(Packet& packet) {
    packet.message.reset();
    spare_.push_back(&packet);
  }
  bool all_back() const { return spare_.size() == all_.size(); }

 private:
  std::deque<Packet> all_;
  std::vector<Packet*> spare_;
};

// A node's two FIFOs. Its processor fills and drains them itself, in interrupts, a packet at a
// time, and arrivals go first.
class Interface : public sc_core::sc_module {
 public:
  struct Config {
    double bytes_per_second = 0;
    std::uint32_t packet_bytes = 0;
    unsigned fifo_packets = 0;
    Picoseconds arrival_overhead = 0;  // for each message, request and grant
  };

  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void received(const Packet& packet) = 0;
    // The interrupt that copies the last of its data has begun.
    virtual void sent(Message& message) = 0;
  };

  Interface(const sc_core::sc_module_name& name, unsigned node, Config config, PacketPool& pool,
            Listener& listener);

  void connect(Network& network);
  // `overhead` is spent before its first packet.
  void send(MessagePointer message, Purpose purpose, Picoseconds overhead);

  Picoseconds interrupt_time() const { return interrupt_time_; }
  Picoseconds rest_of_interrupt() const {
    return busy_until_ - std::min(busy_until_, simulated_now());
  }
  bool has_output() const { return !output_.empty(); }

 private:
  struct Transfer {
    MessagePointer message;
    Purpose purpose;
    Picoseconds overhead;
    std::uint32_t bytes_done = 0;
  };

  tlm::tlm_sync_enum arrive(PacketHeader& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay);
  tlm::tlm_sync_enum will_leave(PacketHeader& payload, tlm::tlm_phase& phase,
                                sc_core::sc_time& delay);
  void on_wake();
  void start_next();
  void fill_next_packet();
  void finish_draining();
  bool has_room_to_send();
  void interrupt(Picoseconds duration);
  Picoseconds copy_time(std::uint32_t bytes) const {
    return from_seconds(bytes / config_.bytes_per_second);
  }

  tlm_utils::simple_initiator_socket<Interface, socket_bits, NetworkProtocol> to_network_{
      "to_network"};
  tlm_utils::passthrough_target_socket<Interface, socket_bits, NetworkProtocol> from_network_{
      "from_network"};
  Config config_;
  PacketPool& pool_;
  Listener& listener_;
  std::deque<Packet*> input_;
  std::deque<Transfer> output_;
  unsigned packets_in_output_fifo_ = 0;
  std::deque<Picoseconds> departures_;  // of those of them whose time is known
  bool draining_ = false;
  bool holds_up_network_ = false;
  Picoseconds busy_until_ = 0;
  Picoseconds interrupt_time_ = 0;
  Timer wake_;
};

}  // namespace oldiron::delta
