#include "platforms/delta/interface.hpp"

#include <algorithm>
#include <utility>

namespace oldiron::delta {

Interface::Interface(const sc_core::sc_module_name& name, unsigned node, Config config,
                     PacketPool& pool, Listener& listener)
    : sc_module(name),
      config_(config),
      pool_(pool),
      listener_(listener),
      wake_(rank_of(Turn::interface, node), [this] { on_wake(); }) {
  from_network_.register_nb_transport_fw(this, &Interface::arrive);
  to_network_.register_nb_transport_bw(this, &Interface::will_leave);
}

void Interface::connect(Network& network) {
  to_network_.bind(network.from_nodes);
  network.to_nodes.bind(from_network_);
}

void Interface::send(MessagePointer message, Purpose purpose, Picoseconds overhead) {
  output_.push_back({std::move(message), purpose, overhead});
  start_next();
}

tlm::tlm_sync_enum Interface::arrive(PacketHeader& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& /*delay*/) {
  input_.push_back(static_cast<Packet*>(&payload));
  start_next();
  holds_up_network_ = input_.size() >= config_.fifo_packets;
  if (holds_up_network_) return tlm::TLM_ACCEPTED;
  phase = tlm::END_REQ;
  return tlm::TLM_COMPLETED;
}

tlm::tlm_sync_enum Interface::will_leave(PacketHeader& /*payload*/, tlm::tlm_phase& /*phase*/,
                                         sc_core::sc_time& delay) {
  departures_.push_back(simulated_now() + delay.value());
  if (!output_.empty()) wake_.set(departures_.back());
  return tlm::TLM_COMPLETED;
}

void Interface::on_wake() {
  if (draining_ && simulated_now() >= busy_until_) finish_draining();
  start_next();
}

void Interface::start_next() {
  if (!draining_ && simulated_now() >= busy_until_) {
    if (!input_.empty()) {
      const Packet& packet = *input_.front();
      draining_ = true;
      interrupt((packet.first ? config_.arrival_overhead : 0) + copy_time(packet.data_bytes));
    } else if (!output_.empty() && has_room_to_send()) {
      fill_next_packet();
    } else {
      if (!output_.empty() && !departures_.empty()) {
        wake_.set(departures_.front());
      }
      return;
    }
  }
  if (!input_.empty() || !output_.empty()) wake_.set(simulated_now() + rest_of_interrupt());
}

bool Interface::has_room_to_send() {
  for (; !departures_.empty() && departures_.front() <= simulated_now(); departures_.pop_front()) {
    --packets_in_output_fifo_;
  }
  return packets_in_output_fifo_ < config_.fifo_packets;
}

void Interface::fill_next_packet() {
  Transfer& transfer = output_.front();
  const MessagePointer message = transfer.message;
  const std::uint32_t total = transfer.purpose == Purpose::data ? message->length : 0;
  const std::uint32_t bytes = std::min(total - transfer.bytes_done, config_.packet_bytes);
  Packet& packet = pool_.take();
  packet.message = message;
  packet.purpose = transfer.purpose;
  packet.first = transfer.bytes_done == 0;
  packet.last = (transfer.bytes_done += bytes) == total;
  packet.destination = transfer.purpose == Purpose::grant ? message->source : message->destination;
  packet.data_bytes = bytes;
  interrupt(std::exchange(transfer.overhead, 0) + copy_time(bytes));
  ++packets_in_output_fifo_;
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay = to_sc_time(rest_of_interrupt());
  to_network_->nb_transport_fw(packet, phase, delay);
  if (!packet.last) return;
  output_.pop_front();
  if (packet.purpose == Purpose::data) listener_.sent(*message);
}

void Interface::finish_draining() {
  Packet& packet = *input_.front();
  if (std::exchange(holds_up_network_, false)) {
    tlm::tlm_phase phase = tlm::END_REQ;
    sc_core::sc_time delay;
    from_network_->nb_transport_bw(packet, phase, delay);
  }
  listener_.received(packet);
  input_.pop_front();
  draining_ = false;
  pool_.give_back(packet);
}

void Interface::interrupt(Picoseconds duration) {
  busy_until_ = simulated_now() + duration;
  interrupt_time_ += duration;
}

}  // namespace oldiron::delta
