#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "platforms/kernel/time.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::observing {

using os::Address;

struct Costs {
  Picoseconds time = 0;  // all of it: clocks, stalls, the kernel and waiting
  std::uint64_t clocks = 0;
  std::uint64_t instructions = 0;
  Picoseconds stall = 0;
  std::uint64_t misses = 0;
  std::uint64_t true_sharing = 0;
  std::uint64_t false_sharing = 0;

  Costs& operator+=(const Costs& more) { return combine(more, 1); }
  Costs& operator-=(const Costs& less) { return combine(less, UINT64_MAX); }

 private:
  Costs& combine(const Costs& other, std::uint64_t sign) {
    for (const auto field : {&Costs::time, &Costs::clocks, &Costs::instructions, &Costs::stall,
                             &Costs::misses, &Costs::true_sharing, &Costs::false_sharing}) {
      this->*field += sign * other.*field;
    }
    return *this;
  }
};

struct Calls {
  std::uint64_t count = 0;
  Costs within;
};

struct HeapBlock {
  Address start = 0;
  std::uint32_t bytes = 0;
  std::vector<Address> callers;  // of the allocator, innermost first
};

// A line of shared memory.
struct Line {
  // A bit for each processor; beyond 64 they wrap around.
  struct Word {
    std::uint64_t readers = 0;
    std::uint64_t writers = 0;
    std::optional<HeapBlock> block;
    std::optional<Address> frame_of;  // the function on whose stack frame it lay
  };
  std::map<Address, Word> words;
  Costs costs;
  std::uint64_t claims = 0;
};

// Of the timed region, or else of the whole run.
struct Profile {
  bool of_timed_region = false;
  std::unordered_map<Address, Costs> instructions;
  std::map<std::pair<Address, Address>, Calls> calls;  // by the call and its target
  std::unordered_map<Address, Line> lines;
};

}  // namespace oldiron::observing
