#pragma once

#include "platforms/cache/coherent_cache.hpp"
#include "platforms/cpu/hit_filter.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::delta {

// The i860's instruction and data caches, with the node's page-mode memory behind them. The data
// cache is write-back, and does not allocate on a store miss.
class NodeCaches final : public os::LocalMemory, public sc_core::sc_module {
 public:
  struct Config {
    cache::Geometry instructions;
    cache::Geometry data;
    Picoseconds line_time = 0;       // within the open page of memory
    Picoseconds store_time = 0;      // likewise
    Picoseconds page_miss_time = 0;  // more, to open another
    unsigned page_bytes = 0;
  };

  NodeCaches(const sc_core::sc_module_name& name, Config config, cpu::HitFilter& fetch_filter,
             cpu::HitFilter& data_filter);

  cache::CacheCounters instruction_counters() const { return instructions_.counters(); }
  cache::CacheCounters data_counters() const;

 private:
  Picoseconds access(os::Address address, cpu::Access kind) override;
  Picoseconds memory_time(cache::Address address, Picoseconds within_page);

  Config config_;
  cache::CoherentCache instructions_;
  cache::CoherentCache data_;
  cpu::HitFilter& fetch_filter_;
  cpu::HitFilter& data_filter_;
  std::optional<cache::Address> absent_line_;  // of the data cache
  cache::Address open_page_ = 0;
  std::uint64_t stores_past_the_cache_ = 0;
};

}  // namespace oldiron::delta
