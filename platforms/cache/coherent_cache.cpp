#include "platforms/cache/coherent_cache.hpp"

#include <utility>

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

Transaction CoherentCache::use(Address address, Use use) {
  ++(use == Use::read ? counters_.reads : counters_.writes);
  TagArray::Line* line = tags_.find(address);
  if (line == nullptr) return protocol_.rule(State::invalid, use).needs;
  const UseRule& rule = protocol_.rule(line->state, use);
  if (rule.needs != Transaction::none) return rule.needs;
  tags_.touch(*line, address).state = rule.alone;
  if (classifier_ != nullptr) classifier_->hit(number_, address, use);
  return Transaction::none;
}

std::optional<Address> CoherentCache::complete(Address address, Use use, SnoopResult others) {
  TagArray::Line* line = tags_.find(address);
  const UseRule& rule = protocol_.rule(line == nullptr ? State::invalid : line->state, use);
  const State next = others.copy_kept ? rule.with_copy : rule.alone;
  count_transaction(rule.needs, others);
  if (line != nullptr) {
    tags_.touch(*line, address).state = next;
    outcome_ = Outcome::claim;
    if (classifier_ != nullptr) classifier_->hit(number_, address, use);
    return std::nullopt;
  }
  ++(use == Use::read ? counters_.read_misses : counters_.write_misses);
  outcome_ = classifier_ == nullptr
                 ? Outcome::miss
                 : classifier_->miss(number_, address, use, next != State::invalid);
  if (next == State::invalid) return std::nullopt;
  const TagArray::Line victim = std::exchange(tags_.victim(address), {line_of(address), next});
  if (victim.state != State::invalid) ++counters_.evictions;
  if (!is_dirty(victim.state)) return std::nullopt;
  count_write_back();
  return victim.address;
}

void CoherentCache::count_transaction(Transaction transaction, SnoopResult others) {
  switch (transaction) {
    case Transaction::read_invalidate: ++counters_.read_exclusives; [[fallthrough]];
    case Transaction::read:
      ++(others.supplied && protocol_.counts_transfers ? counters_.cache_to_cache
                                                       : counters_.memory_transactions);
      break;
    case Transaction::update: ++counters_.updates; break;
    case Transaction::write_through: ++counters_.memory_transactions; break;
    default: break;
  }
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

void CoherentCache::count_write_back() {
  ++counters_.writebacks;
  ++counters_.memory_transactions;
}

}  // namespace oldiron::cache
