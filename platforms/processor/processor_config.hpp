#pragma once

#include <cstdint>

#include "platforms/kernel/time.hpp"

namespace oldiron::os {

// How far a processor may run ahead of the rest of its machine.
enum class Pacing : std::uint8_t {
  // Others see its memory, so it synchronizes at every quantum in which anything else is due.
  shared_memory,
  // Nobody sees its memory. It needs the quantum only while it expects a handler to interrupt it.
  private_memory,
};

struct ProcessorConfig {
  Pacing pacing = Pacing::shared_memory;
  Picoseconds period = 0;
  Picoseconds execution_period = 0;  // longer, by the allowance for what the tables leave out
  Picoseconds quantum = 0;
  Picoseconds time_slice = 0;
};

}  // namespace oldiron::os
