#pragma once

#include "workloads/logic/guest/circuit.hpp"

namespace oldiron::logic {

// A circuit in a pdes::Setup's data: the clock, a record for each LP, and then the inputs' changes.
struct ModelData {
  struct Clock {
    Time period;
    std::uint32_t ticks;
  };
  struct Lp {
    Node node;
    std::uint32_t changes;  // where an input's begin
  };
  static constexpr Event no_more = UINT32_MAX;

  static std::size_t place_of(std::size_t lp) { return (sizeof(Clock) + lp * sizeof(Lp)) / 4; }
};

}  // namespace oldiron::logic
