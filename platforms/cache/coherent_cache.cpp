#include "platforms/cache/coherent_cache.hpp"

namespace oldiron::cache {

std::vector<CounterField<CacheCounters>> CacheCounters::fields() {
  using C = CacheCounters;
  return {
      {&C::reads, "reads", "accesses", "data reads, and instruction fetches of a line"},
      {&C::read_misses, "read_misses", "accesses", "reads that did not find their line"},
      {&C::writes, "writes", "accesses", "data writes"},
      {&C::write_misses, "write_misses", "accesses", "writes that did not find their line"},
      {&C::writebacks, "writebacks", "lines", "modified lines given to memory, evicted or flushed"},
      {&C::cache_to_cache, "cache_to_cache", "lines", "misses that another cache answered"},
      {&C::memory_transactions, "memory_transactions", "lines",
       "lines from and to memory, and words written through"},
      {&C::interventions, "interventions", "lines", "only copies that a reader made shared"},
      {&C::invalidations, "invalidations", "lines", "copies lost to another cache"},
      {&C::flushes, "flushes", "lines", "modified lines that another cache asked for"},
      {&C::read_exclusives, "read_exclusives", "transactions", "read-and-invalidates issued"},
      {&C::evictions, "evictions", "lines", "lines that made way for another, clean or dirty"},
      {&C::updates, "updates", "transactions", "written words sent to other caches"},
  };
}

void CoherentCache::answer(TagArray::Line& line, Address address, Transaction seen,
                           SnoopResult& result) {
  const SnoopRule& rule = protocol_.rule(line.state, seen);
  if (rule.next == State::invalid) {
    ++counters_.invalidations;
    if (classifier_ != nullptr) classifier_->invalidated(number_, address);
  } else if (is_only_copy(line.state)) {
    ++counters_.interventions;
  }
  if (rule.reply != Reply::nothing && is_dirty(line.state)) ++counters_.flushes;
  if (rule.reply == Reply::supply_and_flush) count_write_back();
  result.supplied |= rule.reply != Reply::nothing;
  result.copy_kept |= rule.next != State::invalid;
  line.state = rule.next;
}

}  // namespace oldiron::cache
