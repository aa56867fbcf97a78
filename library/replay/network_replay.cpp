#include "library/replay/network_replay.hpp"

#include <fmt/format.h>
#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <chrono>
#include <cstdlib>

#include "base/child_process.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/delta/configuration.hpp"

namespace oldiron::replay {
namespace {

// Nodes that hand the network a message's packets all at once, and always have room.
class Terminals : public sc_core::sc_module {
 public:
  Terminals(const sc_core::sc_module_name& name, const NetworkReplay& replay)
      : sc_module(name),
        network_("network", delta::network_sides(replay.machine.settings, replay.nodes),
                 delta::network_config(replay.machine.settings, replay.seed)),
        packet_bytes_(delta::kernel_config(replay.machine.settings).interface.packet_bytes) {
    for (unsigned node = 0; node < replay.nodes; ++node) {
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
      packet.set_address(message.destination);
      packet.set_data_length(std::min(rest, packet_bytes_));
      rest -= packet.get_data_length();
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
  struct Packet : tlm::tlm_generic_payload {
    Picoseconds sent = 0;
    bool is_last = false;  // a message's packets arrive in order
  };

  tlm::tlm_sync_enum left(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& /*phase*/,
                          sc_core::sc_time& /*delay*/) {
    return tlm::TLM_COMPLETED;
  }

  tlm::tlm_sync_enum arrived(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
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

  delta::Network network_;
  unsigned packet_bytes_;
  std::deque<tlm_utils::simple_initiator_socket<Terminals>> out_;
  std::deque<tlm_utils::passthrough_target_socket<Terminals>> in_;
  std::deque<Packet> packets_;
  std::vector<Packet*> spare_;
  Picoseconds last_arrival_ = 0;
  std::uint64_t messages_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t latency_ns_ = 0;
  std::uint64_t longest_ns_ = 0;
};

}  // namespace

void NetworkReplay::check() const {
  if (machine.communication != "messages") {
    throw InputError(fmt::format("{} passes no messages: take delta or ipsc860", machine.name));
  }
  check_machine(machine, nodes);
}

Record NetworkReplay::run(const std::function<std::optional<TimedMessage>()>& next) const {
  check();
  const auto started = std::chrono::steady_clock::now();
  Record record = record_from_json(run_in_child([&] {
    ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    Terminals terminals("terminals", *this);
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
    while (const std::optional<TimedMessage> message = next()) {
      if (message->time > simulated_now())
        sc_core::sc_start(to_sc_time(message->time - simulated_now()));
      terminals.send(*message);
    }
    if (sc_core::sc_pending_activity()) sc_core::sc_start();
    return Answer{to_json(terminals.record())};
  })[0]);
  record.machine = machine.name;
  record.procs = nodes;
  record.seed = seed;
  record.set_settings(machine.settings);
  record.program = "replay";
  record.origin = {"replay", machine.base};
  record.ending = "exit";
  record.host_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return record;
}

Record NetworkReplay::run_file(const std::string& file) const {
  MessageReader reader(file, nodes);
  Record record = run([&] { return reader.next(); });
  record.arguments = {std::filesystem::path(file).filename().string()};
  return record;
}

double mean_latency_ns(const Record& record) {
  return static_cast<double>(record.counters.at("messages.latency_ns")) /
         static_cast<double>(std::max<std::uint64_t>(1, record.counters.at("messages.sent")));
}

}  // namespace oldiron::replay
