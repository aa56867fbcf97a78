#pragma once

#include "platforms/cpu/block.hpp"
#include "platforms/kernel/time.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::os {

// Reads the values of a guest's oldiron_mark, unseen by the memory system, and gives them to the
// timeline's sink. A mark whose values cannot be read is left out.
void trace_mark(const cpu::Op& mark, const cpu::Registers& registers, const AddressSpace& memory,
                Picoseconds time, unsigned processor);

}  // namespace oldiron::os
