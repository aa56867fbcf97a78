#pragma once

#include <cstdint>

#include "platforms/kernel/time.hpp"

namespace oldiron::os {

// How a processor keeps time with the rest of its machine. All three give the same timing.
enum class Pacing : std::uint8_t {
  // Nobody else uses its memory, so it runs freely from one call to the next.
  private_memory,
  // Others do. It runs ahead on its hits, and is rewound if they need what it has used.
  shared_memory,
  // Each of its accesses waits for all that comes before it.
  lockstep,
};

struct ProcessorConfig {
  Pacing pacing = Pacing::lockstep;
  Picoseconds period = 0;
  Picoseconds execution_period = 0;  // longer, by the allowance for what the tables leave out
  Picoseconds quantum = 0;
  Picoseconds time_slice = 0;
};

}  // namespace oldiron::os
