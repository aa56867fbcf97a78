#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include <oldiron/guest_io.hpp>
#include "workloads/cache-trace/guest/problem.hpp"

namespace oldiron::cache_trace {

using Line = std::uint32_t;  // an address without its offset
using Missed = std::uint8_t;

// A view of a cache's state. Each set has its most recent line first, so that two caches that will
// behave alike have equal states.
class LruCache {
 public:
  // Empties it.
  LruCache(const Problem& problem, std::span<Line> state)
      : state_(state),
        ways_(problem.ways),
        line_shift_(problem.line_shift),
        set_mask_(problem.sets - 1) {
    std::ranges::fill(state, no_line);
  }

  std::span<Line> state() const { return state_; }
  unsigned set_of(Address address) const { return address >> line_shift_ & set_mask_; }
  std::span<Line> set(unsigned index) const { return state_.subspan(index * ways_, ways_); }

  // Returns whether it missed.
  bool refer(Address address) const {
    const Line wanted = address >> line_shift_;
    Line* way = &state_[set_of(address) * ways_];
    if (*way == wanted) return false;
    Line displaced = std::exchange(*way, wanted);
    for (const Line* end = way + ways_; ++way != end;) {
      std::swap(displaced, *way);
      if (displaced == wanted) return false;
    }
    return true;
  }

 private:
  static constexpr Line no_line = ~Line{0};

  std::span<Line> state_;
  unsigned ways_;
  unsigned line_shift_;
  unsigned set_mask_;
};

// Marks the references that miss in `missed`, which starts as zeros, and counts them. It is not
// inlined, so that every engine runs the same instructions.
[[gnu::noinline]] inline std::uint32_t run_trace(LruCache cache, std::span<const Address> trace,
                                                 std::span<Missed> missed) {
  std::uint32_t misses = 0;
  for (std::size_t i = 0; i < trace.size(); ++i) {
    if (!cache.refer(trace[i])) continue;
    missed[i] = 1;
    ++misses;
  }
  return misses;
}

// Of which references missed, in a stretch from `start` on. The stretches' digests add up to the
// trace's, wherever it is cut.
inline std::uint64_t digest_of(std::span<const Missed> missed, std::uint32_t start) {
  std::uint64_t digest = 0;
  for (std::size_t i = 0; i < missed.size(); ++i) {
    if (missed[i] == 0) continue;
    const std::uint64_t spread = (start + i + 1) * 0x9e3779b97f4a7c15U;
    digest += (spread ^ spread >> 30U) * 0xbf58476d1ce4e5b9U;
  }
  return digest;
}

inline pdes::Result result_of(const Problem& problem, std::uint64_t misses, std::uint64_t digest) {
  pdes::Result result;
  result.events = problem.references;
  result.digest = digest + misses;
  result.counts["misses"] = misses;
  result.ratios["miss_ratio"] = static_cast<double>(misses) / problem.references;
  return result;
}

}  // namespace oldiron::cache_trace
