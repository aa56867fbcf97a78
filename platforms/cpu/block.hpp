#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "platforms/cpu/instruction.hpp"

namespace oldiron::cpu {

class Core;
struct Block;
struct Op;

// Executes an op and the rest of its block. Returns the next block, or null with eip set.
using Handler = const Block* (*)(Core&, const Op*);

// One instruction, ready to execute.
struct Op {
  Handler run = nullptr;
  AddressForm memory;
  std::uint32_t immediate = 0;
  std::uint32_t address = 0;
  std::uint16_t clocks_to_end = 0;  // from this op's start to its block's end
  std::uint16_t step_clocks = 0;    // Cost::per_step, or Cost::coprocessor for the x87
  std::uint8_t target = 0;          // the first operand, if it is no memory operand
  std::uint8_t source = 0;          // the second, likewise
  std::uint8_t condition = 0;
  bool locked = false;
};

// A run of instructions that is entered at its top and left at its bottom. It is fetched and
// charged as a whole; an op that needs the exact time works it out from `clocks_to_end`.
struct Block {
  std::vector<Op> ops;
  std::uint32_t start = 0;
  std::uint32_t end = 0;
  std::uint32_t clocks = 0;
  std::uint16_t after_jump = 0;
  std::uint8_t instructions = 0;
  std::uint8_t substituted = 0;
  mutable const Block* fall_through = nullptr;
  mutable const Block* jump_target = nullptr;
  mutable unsigned runs_until_hot = 0;  // 0 once it is, or if it never will be
  // Where native code goes on with it, or else returns it to the core's loop.
  const void* enter = nullptr;
  bool is_native = false;
};

}  // namespace oldiron::cpu
