#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/multi_passthrough_target_socket.h>

#include <random>
#include <vector>

#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/protocol.hpp"

namespace oldiron::butterfly {

// A reference to another node's memory, by b_transport. It carries no data.
struct RemoteReference {
  unsigned home = 0;
  bool is_write = false;
  Picoseconds queued = 0;  // in the answer: the wait for a path and for the module
};

using SwitchProtocol = ProtocolOf<RemoteReference>;

struct SwitchCounters {
  std::uint64_t requests = 0;
  std::uint64_t retries = 0;
  std::uint64_t blocked_ns = 0;

  static std::vector<CounterField<SwitchCounters>> fields();
};

// Stages of 4 x 4 crossbars, with one path from each node to each module. A request takes all the
// links of its path for as long as its bits need. If one is taken, it is turned back and tries
// again. The reply retraces the path on wires of its own.
class Switch : public sc_core::sc_module {
 public:
  struct Config {
    Picoseconds message_time = 0;
    Picoseconds stage_time = 0;
    Picoseconds retry_time = 0;  // the longest random pause
    Picoseconds jitter = 0;
    std::uint64_t seed = 0;
  };

  // Both are bound in the order of the nodes. A request blocks its thread until it reaches the
  // module.
  tlm_utils::multi_passthrough_target_socket<Switch, socket_bits, SwitchProtocol> nodes{"nodes"};
  tlm_utils::multi_passthrough_initiator_socket<Switch, socket_bits, SwitchProtocol> modules{
      "modules"};

  Switch(const sc_core::sc_module_name& name, unsigned node_count, Config config);

  const SwitchCounters& counters() const { return counters_; }

 private:
  void request(int from, RemoteReference& reference, sc_core::sc_time& delay);
  Picoseconds& free_at(unsigned stage, unsigned from, unsigned to);
  Picoseconds up_to(Picoseconds most) { return most == 0 ? 0 : random_() % (most + 1); }

  Config config_;
  unsigned stages_;
  std::vector<Picoseconds> links_;  // when each stage's outputs are free
  std::mt19937_64 random_;
  SwitchCounters counters_;
};

}  // namespace oldiron::butterfly
