#pragma once

#include <optional>
#include <set>

#include "platforms/os/process.hpp"

namespace oldiron::os {

// An endless loop, and the bytes used in it or on the way into it.
struct Spin {
  bool polls = false;  // the loop itself looks at memory
  std::set<Address> read;
  std::set<Address> changed;  // if only for a moment
};

// Tries a thread out alone, on a copy of its registers, and undoes its writes. Finds a spin if it
// comes back to the same registers and memory.
std::optional<Spin> find_spin(Process& process, const cpu::Registers& registers);

}  // namespace oldiron::os
