#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/multi_passthrough_target_socket.h>

#include <deque>
#include <memory>
#include <random>
#include <vector>

#include "platforms/delta/step_queue.hpp"
#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/protocol.hpp"
#include "platforms/kernel/timeline.hpp"

namespace oldiron::delta {

class Topology;

struct LinkCounters {
  std::uint64_t packets = 0;
  std::uint64_t bytes = 0;
  std::uint64_t busy_ns = 0;
  std::uint64_t wait_ns = 0;

  static std::vector<CounterField<LinkCounters>> fields();
};

// By nb_transport. The sender's BEGIN_REQ is answered by END_REQ, with the delay until the packet
// will have left it. The destination gets BEGIN_REQ when the tail has arrived, and gets no more
// until it has said END_REQ. There is no response.
struct PacketHeader {
  unsigned destination = 0;
  unsigned data_bytes = 0;
};

using NetworkProtocol = ProtocolOf<PacketHeader>;

// Wormhole routing. A packet's head takes channel after channel, first come first served, and its
// body follows through the routers' buffers. A channel is held until the tail has left the buffer
// behind it, so a blocked worm blocks others. Without buffers this is circuit switching.
class Network : public sc_core::sc_module {
 public:
  struct Config {
    double bytes_per_second = 0;
    Picoseconds hop_latency = 0;
    unsigned buffer_bytes = 0;
    unsigned header_bytes = 0;
    Picoseconds jitter = 0;  // the most that a packet is held at its source, at random
    std::uint64_t seed = 0;
  };

  // Each node binds to both, in the order of their numbers.
  tlm_utils::multi_passthrough_target_socket<Network, socket_bits, NetworkProtocol> from_nodes{
      "from_nodes"};
  tlm_utils::multi_passthrough_initiator_socket<Network, socket_bits, NetworkProtocol> to_nodes{
      "to_nodes"};

  Network(const sc_core::sc_module_name& name, const std::vector<unsigned>& sides, Config config,
          Timeline timeline = {});
  ~Network() override;

  // As "links.FROM-TO", and their sum as "network".
  void add_counters_to(Counters& counters) const;
  LinkCounters link(unsigned from, unsigned to) const;

 private:
  static constexpr Picoseconds held = UINT64_MAX;

  struct Worm {
    PacketHeader* payload = nullptr;
    unsigned source = 0;
    unsigned bytes = 0;
    Picoseconds duration = 0;        // to pass one point
    std::vector<unsigned> channels;  // out of its node, the links, and into the destination
    std::vector<Picoseconds> taken;  // when the head got each, so far
    std::size_t released = 0;
    Picoseconds asked_at = 0;
    Worm* next_in_line = nullptr;
  };

  struct Channel {
    Picoseconds free_at = 0;  // or `held`, while its holder cannot yet know
    Worm* first_waiting = nullptr;
    Worm* last_waiting = nullptr;
    Picoseconds busy = 0;
    Picoseconds waited = 0;
    std::uint64_t packets = 0;
    std::uint64_t bytes = 0;
  };

  struct Step {
    enum class Kind : std::uint8_t { ask, take, arrive };
    Worm* worm;
    Kind kind;
  };

  tlm::tlm_sync_enum inject(int node, PacketHeader& payload, tlm::tlm_phase& phase,
                            sc_core::sc_time& delay);
  tlm::tlm_sync_enum node_has_room(int node, PacketHeader& payload, tlm::tlm_phase& phase,
                                   sc_core::sc_time& delay);
  void run_due_steps();
  void ask(Worm& worm);
  void take(Worm& worm, Picoseconds time);
  void arrive(Worm& worm);
  Picoseconds tail_passes(const Worm& worm, std::size_t index) const;
  void release(unsigned channel, Picoseconds time);
  void schedule(Step::Kind kind, Worm& worm, Picoseconds time);
  void wake_for_next_step();
  LinkCounters counters_of(std::size_t link) const;
  unsigned way_out(unsigned node) const { return links_ + 2 * node; }
  unsigned way_in(unsigned node) const { return links_ + 2 * node + 1; }

  Config config_;
  Timeline timeline_;
  std::unique_ptr<Topology> topology_;
  unsigned links_;
  Picoseconds buffer_time_;
  std::vector<Channel> channels_;
  std::deque<Worm> worms_;
  std::vector<Worm*> spare_worms_;
  StepQueue<Step> steps_;
  std::mt19937_64 random_;
  Timer wake_{rank_of(Turn::network), [this] { run_due_steps(); }};
};

}  // namespace oldiron::delta
