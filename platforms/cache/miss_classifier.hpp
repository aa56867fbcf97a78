#pragma once

#include <bitset>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "platforms/cache/recent_lines.hpp"
#include "platforms/cache/tag_array.hpp"
#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/outcome.hpp"

namespace oldiron::cache {

struct MissCounters {
  std::uint64_t cold_misses = 0;
  std::uint64_t capacity_misses = 0;
  std::uint64_t conflict_misses = 0;
  std::uint64_t true_sharing_misses = 0;
  std::uint64_t false_sharing_misses = 0;

  static std::vector<CounterField<MissCounters>> fields();
};

// Gives each miss of a machine's caches one cause. Its memory grows with the lines that have been
// touched, and not with the number of accesses.
class MissClassifier {
 public:
  explicit MissClassifier(Geometry geometry);

  // Returns the new cache's number.
  unsigned add_cache();

  void hit(unsigned cache, Address address, Use use);
  // `filled` says whether the miss brings its line in.
  Outcome miss(unsigned cache, Address address, Use use, bool filled);
  // Another processor's access to `address` has taken the line away.
  void invalidated(unsigned cache, Address address);

  const MissCounters& counters(unsigned cache) const { return histories_[cache].counters; }
  // As "caches.N", and their sum as "cache".
  void add_counters_to(Counters& counters) const;

 private:
  static constexpr std::size_t longest_line_bytes = 1024;
  static constexpr std::size_t lines_in_region = 128;

  struct History {
    RecentLines recent;
    std::unordered_map<Address, std::bitset<lines_in_region>> ever_held;  // by region
    MissCounters counters;
  };
  // A line that a cache has lost to another, and not yet brought back.
  struct Loss {
    unsigned cache;
    std::bitset<longest_line_bytes / word_bytes> words_of_others;
  };

  Outcome count_sharing_miss(unsigned cache, Address address, bool filled);
  void note_write(unsigned cache, Address address);
  Address line_number(Address address) const { return address >> line_shift_; }
  std::size_t word_in_line(Address address) const {
    return (address - (line_number(address) << line_shift_)) / word_bytes;
  }

  unsigned line_shift_;
  std::uint32_t capacity_;
  std::vector<History> histories_;
  std::unordered_map<Address, std::vector<Loss>> losses_;
};

}  // namespace oldiron::cache
