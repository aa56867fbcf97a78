#include "platforms/cpu/poll_loop.hpp"

#include <algorithm>

namespace oldiron::cpu {
namespace {

// None of these has a hidden operand, reads a flag or takes a time that depends on its data.
bool is_plain(const Instruction& instruction) {
  constexpr std::array plain{ZYDIS_MNEMONIC_MOV,  ZYDIS_MNEMONIC_MOVZX, ZYDIS_MNEMONIC_MOVSX,
                             ZYDIS_MNEMONIC_CMP,  ZYDIS_MNEMONIC_TEST,  ZYDIS_MNEMONIC_AND,
                             ZYDIS_MNEMONIC_OR,   ZYDIS_MNEMONIC_XOR,   ZYDIS_MNEMONIC_ADD,
                             ZYDIS_MNEMONIC_SUB,  ZYDIS_MNEMONIC_SHL,   ZYDIS_MNEMONIC_NOP,
                             ZYDIS_MNEMONIC_PAUSE};
  const Operand* memory = instruction.memory_operand();
  return instruction.family == Family::other && !instruction.has(OperandKind::segment) &&
         (memory == nullptr || !memory->written) &&
         std::ranges::find(plain, instruction.mnemonic) != plain.end();
}

// A bit for each byte of the register file.
std::uint64_t bytes_of(const Operand& operand) {
  if (!operand.is(OperandKind::general)) return 0;
  return ((std::uint64_t{1} << operand.bits / 8U) - 1) << operand.value;
}

}  // namespace

bool is_poll_loop(std::span<const Instruction> block) {
  if (block.empty() || block.back().family != Family::jump_if ||
      block.back().operands[0].value != block.front().address) {
    return false;
  }
  bool reads_memory = false;
  std::uint64_t written = 0;
  std::uint64_t carried_in = 0;
  for (const Instruction& instruction : block.first(block.size() - 1)) {
    if (!is_plain(instruction)) return false;
    std::uint64_t read =
        0xfULL << 4U * instruction.memory.base | 0xfULL << 4U * instruction.memory.index;
    for (const Operand& operand : instruction.operands) {
      read |= operand.read ? bytes_of(operand) : 0;
    }
    carried_in |= read & ~written;
    for (const Operand& operand : instruction.operands) {
      written |= operand.written ? bytes_of(operand) : 0;
    }
    reads_memory |=
        instruction.has(OperandKind::memory) && instruction.mnemonic != ZYDIS_MNEMONIC_NOP;
  }
  return reads_memory && (carried_in & written) == 0;
}

}  // namespace oldiron::cpu
