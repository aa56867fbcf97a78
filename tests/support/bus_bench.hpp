#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <deque>
#include <string>
#include <vector>

#include "include/oldiron/machine.hpp"
#include "platforms/cache/configuration.hpp"
#include "platforms/symmetry/configuration.hpp"
#include "platforms/symmetry/memory.hpp"
#include "platforms/symmetry/snooping_cache.hpp"

namespace oldiron::test {

// The Symmetry's caches, bus and memory, for scripts to drive in place of processors.
class BusBench : public sc_core::sc_module {
 public:
  BusBench(const sc_core::sc_module_name& name, unsigned caches,
           const std::vector<std::string>& assignments = {})
      : sc_module(name),
        settings_(settings_with(assignments)),
        bus_("bus", symmetry::bus_config(settings_)),
        memory_("memory", from_seconds(settings_.number("memory.latency"))) {
    bus_.memory.bind(memory_.socket);
    for (unsigned i = 0; i < caches; ++i) {
      nodes_.emplace_back(std::to_string(i), settings_).cache.connect(bus_);
    }
  }

  // From a script. Returns the stall.
  Picoseconds access(unsigned node, cache::Address address, cache::Use use) {
    MemoryAccess payload{address,
                         use == cache::Use::write ? cpu::Access::write : cpu::Access::read};
    const Picoseconds start = simulated_now();
    sc_core::sc_time delay;
    nodes_[node].socket->b_transport(payload, delay);
    return simulated_now() + delay.value() - start;
  }

  cache::State state(unsigned node, cache::Address address) {
    return nodes_[node].cache.tags().state(address);
  }
  const cache::CacheCounters& counters(unsigned node) const {
    return nodes_[node].cache.counters();
  }
  const cpu::HitFilter& filter(unsigned node) const { return nodes_[node].filter; }
  symmetry::Bus& bus_module() { return bus_; }
  symmetry::BusCounters bus() const { return bus_.counters(); }

 private:
  struct Node {
    Node(const std::string& name, const Settings& settings)
        : geometry(cache::geometry_of(settings, "cache")),
          filter(geometry.line_bytes, geometry.sets()),
          cache(("cache" + name).c_str(), geometry,
                cache::protocol_named(settings.text("cache.protocol")), filter),
          socket(("socket" + name).c_str()) {
      socket.bind(cache.processor_side);
    }

    cache::Geometry geometry;
    cpu::HitFilter filter;
    symmetry::SnoopingCache cache;
    tlm_utils::simple_initiator_socket<BusBench, socket_bits, MemoryProtocol> socket;
  };

  static Settings settings_with(const std::vector<std::string>& assignments) {
    Settings settings = load_machine("symmetry").settings;
    for (const std::string& assignment : assignments) settings.assign(assignment);
    return settings;
  }

  Settings settings_;
  symmetry::Bus bus_;
  symmetry::Memory memory_;
  std::deque<Node> nodes_;
};

}  // namespace oldiron::test
