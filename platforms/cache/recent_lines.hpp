#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace oldiron::cache {

// The lines that a fully associative LRU cache would hold: a ring in the order of use, and a
// chained hash table, over one array. With std::list and std::unordered_map this took most of a
// replay's time.
class RecentLines {
 public:
  explicit RecentLines(std::uint32_t capacity)
      : entries_(capacity + 1),
        buckets_(std::bit_ceil(capacity * buckets_a_line), none),
        hash_shift_(64 - std::countr_zero(buckets_.size())) {
    for (Index i = 0; i <= capacity; ++i) {
      entries_[i].older = i == capacity ? head : i + 1;
      entries_[i].newer = i == head ? capacity : i - 1;
    }
  }

  bool contains(std::uint64_t line) { return link_to(line) != none; }

  void use(std::uint64_t line) {
    Index index = link_to(line);
    if (index == none) {
      index = entries_[head].newer;
      Entry& oldest = entries_[index];
      if (Index& link = link_to(oldest.line); link == index) link = oldest.next_in_bucket;
      oldest.line = line;
      oldest.next_in_bucket = none;
      link_to(line) = index;
    }
    move_behind(index, head);
  }

  void remove(std::uint64_t line) {
    Index& link = link_to(line);
    const Index index = link;
    if (index == none) return;
    link = entries_[index].next_in_bucket;
    if (const Index oldest = entries_[head].newer; oldest != index) move_behind(index, oldest);
  }

 private:
  using Index = std::uint32_t;
  static constexpr Index head = 0;  // holds no line, and lies between the oldest and the newest
  static constexpr Index none = 0;
  static constexpr std::uint32_t buckets_a_line = 4;

  // One that is in no bucket is empty, and older than all that are.
  struct Entry {
    std::uint64_t line = 0;
    Index newer = head;
    Index older = head;
    Index next_in_bucket = none;
  };

  // The link that leads to the line, or the empty one at the end of its bucket.
  Index& link_to(std::uint64_t line) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    Index* link = &buckets_[line * golden_ratio >> hash_shift_];
    while (*link != none && entries_[*link].line != line) link = &entries_[*link].next_in_bucket;
    return *link;
  }

  void move_behind(Index index, Index newer) {
    Entry& entry = entries_[index];
    entries_[entry.newer].older = entry.older;
    entries_[entry.older].newer = entry.newer;
    entry.newer = newer;
    entry.older = entries_[newer].older;
    entries_[entry.older].newer = index;
    entries_[newer].older = index;
  }

  std::vector<Entry> entries_;
  std::vector<Index> buckets_;
  int hash_shift_;
};

}  // namespace oldiron::cache
