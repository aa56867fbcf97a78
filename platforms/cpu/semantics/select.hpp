#pragma once

#include "platforms/cpu/block.hpp"
#include "platforms/cpu/instruction.hpp"

namespace oldiron::cpu {

struct Semantics {
  Handler handler = nullptr;  // null for an illegal instruction
  bool ends_block = false;
};

// Each returns null for an instruction that is not of its kind.
Handler select_transfer(const Instruction& instruction);
Handler select_arithmetic(const Instruction& instruction);
Handler select_multiply(const Instruction& instruction);
Handler select_decimal(const Instruction& instruction);
Handler select_bitwise(const Instruction& instruction);
Handler select_string(const Instruction& instruction);
Handler select_system(const Instruction& instruction);
Handler select_x87_transfer(const Instruction& instruction);
Handler select_x87_arithmetic(const Instruction& instruction);
Handler select_x87_control(const Instruction& instruction);
Handler select_branch(const Instruction& instruction);

inline Semantics select_semantics(const Instruction& instruction) {
  if (const Handler handler = select_branch(instruction)) return {handler, true};
  for (const auto select : {select_string, select_system, select_transfer, select_arithmetic,
                            select_multiply, select_decimal, select_bitwise, select_x87_transfer,
                            select_x87_arithmetic, select_x87_control}) {
    if (const Handler handler = select(instruction)) return {handler, false};
  }
  return {};
}

// In place of a poll loop's conditional jump.
const Block* close_poll_loop(Core& core, const Op* op);

// The endings of blocks that have no branch.
const Block* fall_through(Core& core, const Op* op);
const Block* illegal_instruction(Core& core, const Op* op);

}  // namespace oldiron::cpu
