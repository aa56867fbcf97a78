#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm_utils/multi_passthrough_target_socket.h>

#include <vector>

#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/protocol.hpp"
#include "platforms/kernel/task.hpp"

namespace oldiron::butterfly {

// A reference to another node's memory, by b_transport. It carries no data.
struct RemoteReference {
  unsigned home = 0;
  std::uint32_t address = 0;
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
// again. One that is turned back too often books the
// next time at which its whole path is free, so none can starve. The reply retraces the path on
// wires of its own.
class Switch : public sc_core::sc_module {
 public:
  struct Config {
    Picoseconds message_time = 0;
    Picoseconds stage_time = 0;
    Picoseconds retry_time = 0;  // the longest random pause
    Picoseconds jitter = 0;
    std::uint64_t seed = 0;
  };

  // Both are bound in the order of the nodes. A request blocks its task until it reaches the
  // module.
  tlm_utils::multi_passthrough_target_socket<Switch, socket_bits, SwitchProtocol> nodes{"nodes"};
  tlm_utils::multi_passthrough_initiator_socket<Switch, socket_bits, SwitchProtocol> modules{
      "modules"};

  Switch(const sc_core::sc_module_name& name, unsigned node_count, Config config);

  const SwitchCounters& counters() const { return counters_; }

 private:
  struct Request {
    Task& task;
    Picoseconds next_attempt = 0;
    unsigned attempts_left = 0;
  };
  // One output of a crossbar.
  struct Link {
    Picoseconds free_at = 0;
    std::vector<Request*> turned_back;  // only the next to try again has its task's alarm set
    Request* next = nullptr;
  };

  void request(int from, RemoteReference& reference, sc_core::sc_time& delay);
  Link& link(unsigned stage, unsigned from, unsigned to);
  Link* first_taken(unsigned from, unsigned to);
  void turn_back(Request& request, const Link& taken);
  void wait_to_retry(Request& request, Link& taken);
  void take(Link& link, Picoseconds until);
  static void call_next(Link& link);
  Picoseconds up_to(Picoseconds most);

  Config config_;
  unsigned stages_;
  std::vector<Link> links_;
  std::uint64_t random_;
  SwitchCounters counters_;
};

}  // namespace oldiron::butterfly
