#include "platforms/cpu/i860_costs.hpp"

#include <algorithm>

namespace oldiron::cpu {
namespace {

// An instruction holds a constant of 16 bits. The upper half takes another.
unsigned upper_half(std::uint32_t constant) { return constant + 0x8000 > 0x17fff ? 1 : 0; }

// A load adds a register to a constant or to another register, without scaling.
unsigned address_clocks(const AddressForm& form) {
  const bool three_parts =
      form.base != always_zero && form.index != always_zero && form.displacement != 0;
  return (form.shift > 0 ? 1 : 0) + (three_parts ? 1 : 0) + upper_half(form.displacement);
}

bool reads_register(const Instruction& instruction, unsigned number) {
  return instruction.memory.base == number || instruction.memory.index == number ||
         std::ranges::any_of(instruction.operands, [&](const Operand& operand) {
           return operand.is(OperandKind::general) && operand.read && operand.value / 4 == number;
         });
}

}  // namespace

Cost I860Costs::price(const Instruction& instruction) const {
  if (instruction.family == Family::machine_call) return {};
  // The i860 has registers where the x87 has a stack, so shuffling it is free.
  if (instruction.family == Family::x87) {
    const unsigned operation = clocks_.of_x87(instruction);
    return {.clocks = operation + memory_clocks(instruction, operation > 0)};
  }
  if (instruction.mnemonic == ZYDIS_MNEMONIC_NOP) return {};  // the x86's padding
  if (instruction.mnemonic == ZYDIS_MNEMONIC_LEA) {
    return {.clocks = 1 + address_clocks(instruction.memory)};
  }
  Cost cost = integer_operation(instruction);
  cost.clocks += memory_clocks(instruction, cost.clocks > 0);
  const Operation operation = operation_of(instruction);
  const bool is_branch =
      operation == Operation::branch ||
      (operation == Operation::jump && instruction.mnemonic != ZYDIS_MNEMONIC_RET);
  for (const Operand& operand : instruction.operands) {
    if (operand.is(OperandKind::immediate) && !is_branch) cost.clocks += upper_half(operand.value);
  }
  return cost;
}

Cost I860Costs::integer_operation(const Instruction& instruction) const {
  switch (operation_of(instruction)) {
    case Operation::move: return {.clocks = instruction.has(OperandKind::memory) ? 0U : 1U};
    case Operation::branch: return {.clocks = 1, .per_step = clocks_.taken_branch};
    case Operation::select: return {.clocks = 2};  // a branch round one instruction
    case Operation::string: return {.clocks = 3, .per_step = 3};
    case Operation::jump: return {.clocks = 1 + clocks_.taken_branch};
    case Operation::multiply: return {.clocks = clocks_.multiply};
    case Operation::divide: return {.clocks = clocks_.divide};
    case Operation::trap: return {.clocks = clocks_.trap};
    case Operation::all_registers: return {.clocks = 8};
    case Operation::bit_scan: return {.clocks = 1, .per_step = 1};
    case Operation::sequence: return {.clocks = 3};
    default: return {.clocks = 1};
  }
}

unsigned I860Costs::memory_clocks(const Instruction& instruction, bool is_operated_on) const {
  const Operand* memory = instruction.memory_operand();
  if (memory == nullptr) return 0;
  const unsigned load = memory->read ? 1 + (is_operated_on ? load_use_ : 0) : 0;
  return address_clocks(instruction.memory) + load + (memory->written ? 1 : 0);
}

unsigned I860Costs::interlock(const Instruction& previous, const Instruction& next) const {
  const Operand& loaded = previous.operands[0];
  const bool is_load =
      (operation_of(previous) == Operation::move && previous.has(OperandKind::memory)) ||
      previous.mnemonic == ZYDIS_MNEMONIC_POP;
  return is_load && loaded.is(OperandKind::general) && next.family != Family::machine_call &&
                 reads_register(next, loaded.value / 4)
             ? load_use_
             : 0;
}

}  // namespace oldiron::cpu
