#pragma once

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include "platforms/cache/coherent_cache.hpp"
#include "platforms/cpu/hit_filter.hpp"
#include "platforms/kernel/task.hpp"
#include "platforms/symmetry/bus.hpp"

namespace oldiron::symmetry {

// One processor's cache. A hit takes no time, a miss stalls the processor until its line has
// arrived, and a second copy of the tags serves snoops without delaying anyone.
class SnoopingCache : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket<SnoopingCache, socket_bits, MemoryProtocol> processor_side{
      "processor_side"};

  // Keeps `filter`, which has this geometry's sets, true to the tags.
  SnoopingCache(const sc_core::sc_module_name& name, cache::Geometry geometry,
                const cache::Protocol& protocol, cpu::HitFilter& filter,
                cache::Replacement replacement = {});

  void connect(Bus& bus);

  cache::CoherentCache& tags() { return tags_; }
  const cache::CacheCounters& counters() const { return tags_.counters(); }

 private:
  void access(MemoryAccess& payload, sc_core::sc_time& delay);
  void transact(cache::Transaction transaction, MemoryAccess& access, sc_core::sc_time& delay);
  void snoop(BusPayload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum hear_from_bus(BusPayload& payload, tlm::tlm_phase& phase,
                                   sc_core::sc_time& delay);
  void send(BusPayload& payload, cache::Transaction transaction, cache::Address address,
            sc_core::sc_time delay);

  tlm_utils::simple_initiator_socket<SnoopingCache, socket_bits, CoherenceProtocol> bus_side_{
      "bus_side"};
  tlm_utils::passthrough_target_socket<SnoopingCache, socket_bits, CoherenceProtocol> snoop_side_{
      "snoop_side"};
  cache::CoherentCache tags_;
  cpu::HitFilter& filter_;
  unsigned line_bytes_;
  unsigned sets_;
  SnoopFilter* snoop_filter_ = nullptr;
  std::uint32_t own_bit_ = 0;  // in that filter
  BusPayload miss_;
  // One is enough: the bus takes it before this cache's next miss.
  BusPayload write_back_;
  cache::Use miss_use_ = cache::Use::read;
  cache::Transaction follow_up_ = cache::Transaction::none;
  bool miss_is_queued_ = false;
  Wakeup answered_;
};

}  // namespace oldiron::symmetry
