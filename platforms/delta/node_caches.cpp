#include "platforms/delta/node_caches.hpp"

#include <utility>

namespace oldiron::delta {

// With nobody to snoop, any protocol is plain write-back.
NodeCaches::NodeCaches(const sc_core::sc_module_name& name, Config config,
                       cpu::HitFilter& fetch_filter, cpu::HitFilter& data_filter)
    : sc_module(name),
      config_(config),
      instructions_(config.instructions, cache::protocol_named("mesi")),
      data_(config.data, cache::protocol_named("mesi")),
      fetch_filter_(fetch_filter),
      data_filter_(data_filter) {
  if (instructions_.spares_last_used()) fetch_filter.keep_earlier_grants();
  if (data_.spares_last_used()) data_filter.keep_earlier_grants();
  processor_side.register_b_transport(this, &NodeCaches::access);
}

cache::CacheCounters NodeCaches::data_counters() const {
  cache::CacheCounters counters = data_.counters();
  counters.write_misses += stores_past_the_cache_;
  return counters;
}

void NodeCaches::access(MemoryAccess& payload, sc_core::sc_time& delay) {
  const bool is_fetch = payload.kind == cpu::Access::fetch;
  const auto address = static_cast<std::uint32_t>(payload.address);
  const cache::Use use = payload.is_write() ? cache::Use::write : cache::Use::read;
  cache::CoherentCache& tags = is_fetch ? instructions_ : data_;
  cpu::HitFilter& filter = is_fetch ? fetch_filter_ : data_filter_;
  if (const auto line = filter.take_restored(address)) tags.mark_used(*line);
  if (tags.use(address, use) != cache::Transaction::none) {
    if (payload.is_write()) {
      ++stores_past_the_cache_;
      delay += to_sc_time(memory_time(address, config_.store_time));
      return;
    }
    Picoseconds time = memory_time(address, config_.line_time);
    if (const auto evicted = tags.complete(address, use, {})) {
      time += memory_time(*evicted, config_.line_time);
    }
    delay += to_sc_time(time);
  }
  filter.grant(address, payload.is_write());
}

Picoseconds NodeCaches::memory_time(cache::Address address, Picoseconds within_page) {
  const cache::Address page = address / config_.page_bytes;
  return within_page + (std::exchange(open_page_, page) == page ? 0 : config_.page_miss_time);
}

}  // namespace oldiron::delta
