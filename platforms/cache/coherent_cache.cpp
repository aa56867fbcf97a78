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
      {&C::memory_transactions, "memory_transactions", "lines", "lines from and to memory"},
      {&C::interventions, "interventions", "lines", "only copies that a reader made shared"},
      {&C::invalidations, "invalidations", "lines", "copies lost to another cache"},
      {&C::flushes, "flushes", "lines", "modified lines that another cache asked for"},
      {&C::read_exclusives, "read_exclusives", "transactions", "read-and-invalidates issued"},
  };
}

Transaction CoherentCache::use(Address address, Use use) {
  ++(use == Use::read ? counters_.reads : counters_.writes);
  TagArray::Line* line = tags_.find(address);
  if (line == nullptr) return protocol_.rule(State::invalid, use).needs;
  const UseRule& rule = protocol_.rule(line->state, use);
  if (rule.needs == Transaction::none) tags_.touch(*line, address).state = rule.alone;
  return rule.needs;
}

std::optional<Address> CoherentCache::complete(Address address, Use use, SnoopResult others) {
  const UseRule& rule = protocol_.rule(state(address), use);
  std::optional<Address> evicted;
  TagArray::Line* line = tags_.find(address);
  if (line == nullptr) {
    ++(use == Use::read ? counters_.read_misses : counters_.write_misses);
    ++(others.supplied ? counters_.cache_to_cache : counters_.memory_transactions);
    if (rule.needs == Transaction::read_invalidate) ++counters_.read_exclusives;
    line = &tags_.victim(address);
    if (line->state == State::modified) {
      evicted = line->address;
      count_write_back();
    }
  }
  tags_.touch(*line, address) = {line_of(address), others.copy_kept ? rule.with_copy : rule.alone};
  return evicted;
}

void CoherentCache::answer(TagArray::Line& line, Transaction seen, SnoopResult& result) {
  const SnoopRule& rule = protocol_.rule(line.state, seen);
  if (rule.next == State::invalid) ++counters_.invalidations;
  if (rule.next == State::shared && line.state != State::shared) ++counters_.interventions;
  if (rule.reply != Reply::nothing && line.state == State::modified) ++counters_.flushes;
  if (rule.reply == Reply::supply_and_flush) count_write_back();
  result.supplied |= rule.reply != Reply::nothing;
  result.copy_kept |= rule.next != State::invalid;
  line.state = rule.next;
}

void CoherentCache::count_write_back() {
  ++counters_.writebacks;
  ++counters_.memory_transactions;
}

}  // namespace oldiron::cache
