#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "platforms/cache/miss_classifier.hpp"
#include "platforms/cache/protocol.hpp"
#include "platforms/cache/tag_array.hpp"
#include "platforms/kernel/counters.hpp"

namespace oldiron::cache {

struct CacheCounters {
  std::uint64_t reads = 0;
  std::uint64_t read_misses = 0;
  std::uint64_t writes = 0;
  std::uint64_t write_misses = 0;
  std::uint64_t writebacks = 0;
  std::uint64_t cache_to_cache = 0;
  std::uint64_t memory_transactions = 0;
  std::uint64_t interventions = 0;
  std::uint64_t invalidations = 0;
  std::uint64_t flushes = 0;
  std::uint64_t read_exclusives = 0;
  std::uint64_t evictions = 0;
  std::uint64_t updates = 0;

  static std::vector<CounterField<CacheCounters>> fields();
};

// What the other caches say to a transaction.
struct SnoopResult {
  bool copy_kept = false;
  bool supplied = false;
};

// One cache's tags under a protocol. It holds no data and knows no time.
class CoherentCache {
 public:
  CoherentCache(Geometry geometry, const Protocol& protocol, Replacement replacement = {})
      : tags_(geometry, replacement), protocol_(protocol) {}

  // From now on `classifier` hears of every access and every lost line.
  void report_to(MissClassifier& classifier) {
    classifier_ = &classifier;
    number_ = classifier.add_cache();
  }

  // Carries out a hit. Anything else changes nothing until its transaction completes.
  Transaction use(Address address, Use use);
  // For a hit that was taken elsewhere. The line may have been lost since.
  void mark_used(Address address) {
    if (TagArray::Line* line = tags_.find(address)) tags_.touch(*line, address);
  }
  bool has_any_alias(Address address, Address period) {
    return tags_.has_any_alias(address, period);
  }
  std::span<const std::byte> tag_bytes() const { return tags_.bytes(); }
  bool spares_last_used() const { return tags_.spares_last_used(); }
  // Whether a write in this state is a hit that changes nothing.
  bool writes_silently(State state) const {
    const UseRule& rule = protocol_.rule(state, Use::write);
    return rule.needs == Transaction::none && rule.alone == state;
  }
  // What the access needs by now: a line may be lost while its transaction waits for the bus.
  Transaction needs(Address address, Use use) { return protocol_.rule(state(address), use).needs; }
  // The access's transaction has been snooped. Returns a line that must be written back.
  std::optional<Address> complete(Address address, Use use, SnoopResult others);
  // Before complete(): a second transaction that the access will need, to be completed likewise.
  Transaction follow_up(Address address, Use use, SnoopResult others) {
    return others.copy_kept ? protocol_.rule(state(address), use).then_with_copy
                            : Transaction::none;
  }

  // Returns whether this cache had the line.
  bool snoop(Address address, Transaction seen, SnoopResult& result) {
    TagArray::Line* line = tags_.find(address);
    if (line != nullptr) answer(*line, address, seen, result);
    return line != nullptr;
  }

  State state(Address address) {
    const TagArray::Line* line = tags_.find(address);
    return line == nullptr ? State::invalid : line->state;
  }
  // Of the access that was completed last.
  Outcome outcome() const { return outcome_; }
  Address line_of(Address address) const { return tags_.line_of(address); }
  const CacheCounters& counters() const { return counters_; }

 private:
  void answer(TagArray::Line& line, Address address, Transaction seen, SnoopResult& result);
  void count_transaction(Transaction transaction, SnoopResult others);
  void count_write_back();

  TagArray tags_;
  const Protocol& protocol_;
  CacheCounters counters_;
  MissClassifier* classifier_ = nullptr;
  Outcome outcome_ = Outcome::hit;
  unsigned number_ = 0;  // among the classifier's caches
};

// These are on the path of every miss.

inline Transaction CoherentCache::use(Address address, Use use) {
  ++(use == Use::read ? counters_.reads : counters_.writes);
  TagArray::Line* line = tags_.find(address);
  if (line == nullptr) return protocol_.rule(State::invalid, use).needs;
  const UseRule& rule = protocol_.rule(line->state, use);
  if (rule.needs != Transaction::none) return rule.needs;
  tags_.touch(*line, address).state = rule.alone;
  if (classifier_ != nullptr) classifier_->hit(number_, address, use);
  return Transaction::none;
}

inline std::optional<Address> CoherentCache::complete(Address address, Use use,
                                                      SnoopResult others) {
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

inline void CoherentCache::count_transaction(Transaction transaction, SnoopResult others) {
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

inline void CoherentCache::count_write_back() {
  ++counters_.writebacks;
  ++counters_.memory_transactions;
}

}  // namespace oldiron::cache
