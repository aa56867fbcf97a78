#pragma once

#include <cstdint>

#include "platforms/cpu/instruction.hpp"

namespace oldiron::cpu {

// What an x86 instruction does, as far as another processor's prices tell such things apart.
enum class Operation : std::uint8_t {
  nothing,  // padding, a machine call, or a move of an x87 register
  move,
  address,
  plain,
  shift,
  select,  // by a condition
  branch,  // by a condition
  jump,
  string,
  multiply,
  divide,
  trap,
  all_registers,
  bit_scan,
  sequence,  // a few plain ones
  float_add,
  float_multiply,
  float_divide,
  square_root,
  transcendental,
};

Operation operation_of(const Instruction& instruction);
// Whether an x87 instruction takes or gives an integer.
bool converts(const Instruction& instruction);
// The words that it moves to or from memory, its stack's included. A string's are for one element.
unsigned memory_references(const Instruction& instruction);

// The clocks of the operations that every priced processor has a parameter for.
struct OperationClocks {
  unsigned taken_branch = 0;
  unsigned multiply = 0;
  unsigned divide = 0;
  unsigned trap = 0;
  unsigned float_add = 0;
  unsigned float_multiply = 0;
  unsigned float_divide = 0;
  unsigned square_root = 0;
  unsigned transcendental = 0;

  unsigned of_x87(const Instruction& instruction) const;
};

}  // namespace oldiron::cpu
