#pragma once

#include <cstdint>

namespace oldiron::cm2 {

// What the steps that are not bit cycles take, in clocks.
struct Timing {
  unsigned call = 0;
  unsigned global_or = 0;
  unsigned indirect_word = 0;
  unsigned front_end_word = 0;
  double router_bit = 0;
  unsigned router_hop = 0;
  bool free_communication = false;

  // What the router or the grid is charged for a step of so many clocks.
  std::uint64_t communication(std::uint64_t clocks) const {
    return free_communication ? 0 : clocks;
  }
};

// The sequencer's clocks so far, by what they were spent on.
struct Meter {
  std::uint64_t overhead = 0;
  std::uint64_t compute = 0;
  std::uint64_t indirect = 0;
  std::uint64_t router = 0;
  std::uint64_t grid = 0;
  std::uint64_t global = 0;

  std::uint64_t total() const { return overhead + compute + indirect + router + grid + global; }
};

}  // namespace oldiron::cm2
