#include "platforms/cache/miss_classifier.hpp"

#include <string>

namespace oldiron::cache {

std::vector<CounterField<MissCounters>> MissCounters::fields() {
  using C = MissCounters;
  return {
      {&C::cold_misses, "cold_misses", "accesses",
       "to a line never held; this and the next four follow cache.classify"},
      {&C::capacity_misses, "capacity_misses", "accesses",
       "to an evicted line that a fully associative LRU cache would lack too"},
      {&C::conflict_misses, "conflict_misses", "accesses", "to one that such a cache would hold"},
      {&C::true_sharing_misses, "true_sharing_misses", "accesses",
       "to an invalidated line, for a word that another processor took it for or has written"},
      {&C::false_sharing_misses, "false_sharing_misses", "accesses",
       "to an invalidated line, for any other word"},
  };
}

MissClassifier::MissClassifier(Geometry geometry)
    : line_shift_(static_cast<unsigned>(std::countr_zero(geometry.line_bytes))),
      capacity_(geometry.bytes / geometry.line_bytes) {}

unsigned MissClassifier::add_cache() {
  histories_.push_back({RecentLines(capacity_)});
  return static_cast<unsigned>(histories_.size() - 1);
}

void MissClassifier::hit(unsigned cache, Address address, Use use) {
  histories_[cache].recent.use(line_number(address));
  if (use == Use::write) note_write(cache, address);
}

Outcome MissClassifier::miss(unsigned cache, Address address, Use use, bool filled) {
  History& history = histories_[cache];
  const Address line = line_number(address);
  auto was_held = history.ever_held[line / lines_in_region][line % lines_in_region];
  Outcome outcome = was_held ? count_sharing_miss(cache, address, filled) : Outcome::cold;
  if (outcome == Outcome::cold) {
    ++history.counters.cold_misses;
  } else if (outcome == Outcome::miss) {
    const bool conflict = history.recent.contains(line);
    ++(conflict ? history.counters.conflict_misses : history.counters.capacity_misses);
    outcome = conflict ? Outcome::conflict : Outcome::capacity;
  }
  if (filled) {
    was_held = true;
    history.recent.use(line);
  }
  if (use == Use::write) note_write(cache, address);
  return outcome;
}

void MissClassifier::invalidated(unsigned cache, Address address) {
  const Address line = line_number(address);
  losses_[line].emplace_back(Loss{.cache = cache}).words_of_others.set(word_in_line(address));
  histories_[cache].recent.remove(line);
}

void MissClassifier::add_counters_to(Counters& counters) const {
  for (std::size_t i = 0; i < histories_.size(); ++i) {
    add_counters(counters, "cache", histories_[i].counters);
    add_counters(counters, "caches." + std::to_string(i), histories_[i].counters);
  }
}

// Returns Outcome::miss if it was none.
Outcome MissClassifier::count_sharing_miss(unsigned cache, Address address, bool filled) {
  const auto entry = losses_.find(line_number(address));
  if (entry == losses_.end()) return Outcome::miss;
  std::vector<Loss>& losses = entry->second;
  const auto loss = std::ranges::find(losses, cache, &Loss::cache);
  if (loss == losses.end()) return Outcome::miss;
  MissCounters& counters = histories_[cache].counters;
  const bool is_true = loss->words_of_others[word_in_line(address)];
  ++(is_true ? counters.true_sharing_misses : counters.false_sharing_misses);
  if (filled) losses.erase(loss);
  if (losses.empty()) losses_.erase(entry);
  return is_true ? Outcome::true_sharing : Outcome::false_sharing;
}

void MissClassifier::note_write(unsigned cache, Address address) {
  const auto entry = losses_.find(line_number(address));
  if (entry == losses_.end()) return;
  for (Loss& loss : entry->second) {
    if (loss.cache != cache) loss.words_of_others.set(word_in_line(address));
  }
}

}  // namespace oldiron::cache
