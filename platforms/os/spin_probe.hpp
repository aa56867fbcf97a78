#pragma once

#include <optional>
#include <set>

#include "platforms/os/process.hpp"

namespace oldiron::os {

// The bytes that an endless loop uses.
struct Spin {
  std::set<Address> read;
  std::set<Address> changed;  // and put back within a turn
};

// Tries a thread out alone, on a copy of its registers, and undoes its writes. Finds a spin if it
// comes back to the same registers and memory.
std::optional<Spin> probe_for_spin(Process& process, const cpu::Registers& registers);

}  // namespace oldiron::os
