#pragma once

#include <span>

#include "platforms/cpu/instruction.hpp"

namespace oldiron::cpu {

// Whether a block jumps back to its own top, reads memory, and does just the same in every turn
// for as long as that memory stays the same.
bool is_poll_loop(std::span<const Instruction> block);

}  // namespace oldiron::cpu
