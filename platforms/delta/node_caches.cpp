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
  fetch_filter.locate_tags(instructions_.tag_bytes());
  data_filter.locate_tags(data_.tag_bytes());
}

cache::CacheCounters NodeCaches::data_counters() const {
  cache::CacheCounters counters = data_.counters();
  counters.writes += stores_past_the_cache_;
  counters.write_misses += stores_past_the_cache_;
  return counters;
}

[[gnu::flatten]] Picoseconds NodeCaches::access(os::Address address, cpu::Access kind) {
  const bool writes = kind == cpu::Access::write;
  const cache::Use use = writes ? cache::Use::write : cache::Use::read;
  cache::CoherentCache& tags = kind == cpu::Access::fetch ? instructions_ : data_;
  cpu::HitFilter& filter = kind == cpu::Access::fetch ? fetch_filter_ : data_filter_;
  // Stores come in runs, and one that misses leaves its line as absent as it was.
  if (writes &&
      (data_.line_of(address) == absent_line_ || data_.state(address) == cache::State::invalid)) {
    absent_line_ = data_.line_of(address);
    ++stores_past_the_cache_;
    return memory_time(address, config_.store_time);
  }
  if (const auto line = filter.latest_line(address)) tags.mark_used(*line);
  if (tags.use(address, use) == cache::Transaction::none) {
    filter.grant(address, writes || tags.writes_silently(tags.state(address)));
    return 0;
  }
  if (data_.line_of(address) == absent_line_) absent_line_.reset();
  Picoseconds time = memory_time(address, config_.line_time);
  if (const auto evicted = tags.complete(address, use, {}))
    time += memory_time(*evicted, config_.line_time);
  filter.grant(address, false);
  return time;
}

Picoseconds NodeCaches::memory_time(cache::Address address, Picoseconds within_page) {
  const cache::Address page = static_cast<std::uint32_t>(address) / config_.page_bytes;
  return within_page + (std::exchange(open_page_, page) == page ? 0 : config_.page_miss_time);
}

}  // namespace oldiron::delta
