#include "platforms/cpu/i860_costs.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace oldiron::cpu {
namespace {

bool begins_with_any(const Instruction& instruction,
                     std::initializer_list<std::string_view> prefixes) {
  const std::string_view name = ZydisMnemonicGetString(instruction.mnemonic);
  return std::ranges::any_of(prefixes,
                             [&](std::string_view prefix) { return name.starts_with(prefix); });
}

bool is_move(const Instruction& instruction) {
  return instruction.family == Family::other && begins_with_any(instruction, {"mov"});
}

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
  if (instruction.family == Family::x87) {
    const unsigned operation = float_operation(instruction);
    return {.clocks = operation + memory_clocks(instruction, operation > 0)};
  }
  if (instruction.mnemonic == ZYDIS_MNEMONIC_NOP) return {};  // the x86's padding
  if (instruction.mnemonic == ZYDIS_MNEMONIC_LEA) {
    return {.clocks = 1 + address_clocks(instruction.memory)};
  }
  Cost cost = integer_operation(instruction);
  cost.clocks += memory_clocks(instruction, cost.clocks > 0);
  const bool is_branch =
      instruction.family == Family::jump_if || begins_with_any(instruction, {"j", "call", "loop"});
  for (const Operand& operand : instruction.operands) {
    if (operand.is(OperandKind::immediate) && !is_branch) cost.clocks += upper_half(operand.value);
  }
  return cost;
}

Cost I860Costs::integer_operation(const Instruction& instruction) const {
  if (is_move(instruction)) return {.clocks = instruction.has(OperandKind::memory) ? 0U : 1U};
  switch (instruction.family) {
    case Family::jump_if: return {.clocks = 1, .per_step = clocks_.taken_branch};
    case Family::set_if:
    case Family::move_if: return {.clocks = 2};  // a branch round one instruction
    case Family::string: return {.clocks = 3, .per_step = 3};
    default: break;
  }
  if (begins_with_any(instruction, {"j", "call", "ret", "loop"})) {
    return {.clocks = 1 + clocks_.taken_branch};
  }
  if (begins_with_any(instruction, {"mul", "imul"})) return {.clocks = clocks_.multiply};
  if (begins_with_any(instruction, {"div", "idiv"})) return {.clocks = clocks_.divide};
  if (begins_with_any(instruction, {"int"})) return {.clocks = clocks_.trap};
  if (begins_with_any(instruction, {"pusha", "popa"})) return {.clocks = 8};
  if (begins_with_any(instruction, {"bsf", "bsr", "tzcnt"})) return {.clocks = 1, .per_step = 1};
  // These have no counterpart, and take a short sequence.
  if (begins_with_any(instruction,
                      {"adc", "sbb", "xchg", "cmpxchg", "xadd", "bswap", "rc", "bt", "leave"}))
    return {.clocks = 3};
  return {.clocks = 1};
}

// The i860 has registers where the x87 has a stack, so shuffling it is free.
unsigned I860Costs::float_operation(const Instruction& instruction) const {
  const bool converts = begins_with_any(instruction, {"fi", "fbld", "fbstp"}) &&
                        !begins_with_any(instruction, {"fincstp"});
  const unsigned conversion = converts ? clocks_.float_add : 0;
  if (begins_with_any(instruction, {"fmul", "fimul", "fscale"})) {
    return conversion + clocks_.float_multiply;
  }
  if (begins_with_any(instruction, {"fdiv", "fidiv", "fprem"})) {
    return conversion + clocks_.float_divide;
  }
  if (begins_with_any(instruction, {"fsqrt"})) return clocks_.square_root;
  if (begins_with_any(instruction, {"f2xm1", "fyl2x", "fsin", "fcos", "fptan", "fpatan"})) {
    return clocks_.transcendental;
  }
  if (begins_with_any(instruction, {"fadd", "fiadd", "fsub", "fisub", "fcom", "ficom", "fucom",
                                    "ftst", "fchs", "fabs", "frndint", "fxtract", "fxam"})) {
    return conversion + clocks_.float_add;
  }
  return conversion;
}

unsigned I860Costs::memory_clocks(const Instruction& instruction, bool is_operated_on) const {
  const Operand* memory = instruction.memory_operand();
  if (memory == nullptr) return 0;
  const unsigned load = memory->read ? 1 + (is_operated_on ? clocks_.load_use : 0) : 0;
  return address_clocks(instruction.memory) + load + (memory->written ? 1 : 0);
}

unsigned I860Costs::interlock(const Instruction& previous, const Instruction& next) const {
  const Operand& loaded = previous.operands[0];
  const bool is_load = (is_move(previous) && previous.has(OperandKind::memory)) ||
                       previous.mnemonic == ZYDIS_MNEMONIC_POP;
  return is_load && loaded.is(OperandKind::general) && next.family != Family::machine_call &&
                 reads_register(next, loaded.value / 4)
             ? clocks_.load_use
             : 0;
}

}  // namespace oldiron::cpu
