#pragma once

#include <optional>

#include "platforms/cpu/block.hpp"
#include "platforms/kernel/timeline.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::os {

// Reads the values of a guest's oldiron_mark, unseen by the memory system. Nothing if they cannot
// be read.
std::optional<timeline::Progress> read_mark(const cpu::Op& mark, const cpu::Registers& registers,
                                            const AddressSpace& memory, Picoseconds time,
                                            unsigned processor);

}  // namespace oldiron::os
