#include "platforms/cpu/instruction.hpp"

#include <Zydis/Zydis.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "include/guest/oldiron/calls.h"

namespace oldiron::cpu {
namespace {

struct Decoded {
  ZydisDecodedInstruction instruction;
  std::array<ZydisDecodedOperand, ZYDIS_MAX_OPERAND_COUNT> operands;
};

bool decode_with_zydis(std::span<const std::byte> bytes, Decoded& decoded) {
  static const ZydisDecoder decoder = [] {
    ZydisDecoder made;
    ZydisDecoderInit(&made, ZYDIS_MACHINE_MODE_LEGACY_32, ZYDIS_STACK_WIDTH_32);
    // Without these extensions their encodings are no-ops, which libraries rely on.
    for (const auto mode : {ZYDIS_DECODER_MODE_CET, ZYDIS_DECODER_MODE_MPX,
                            ZYDIS_DECODER_MODE_CLDEMOTE, ZYDIS_DECODER_MODE_LZCNT}) {
      ZydisDecoderEnableMode(&made, mode, ZYAN_FALSE);
    }
    return made;
  }();
  return !bytes.empty() &&
         ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, bytes.data(), bytes.size(),
                                             &decoded.instruction, decoded.operands.data()));
}

bool convert_register(ZydisRegister name, Operand& operand) {
  const auto number = static_cast<std::uint8_t>(ZydisRegisterGetId(name));
  operand.kind = OperandKind::general;
  operand.value = number;
  switch (ZydisRegisterGetClass(name)) {
    case ZYDIS_REGCLASS_GPR8: operand.value = number % 4U * 4U + number / 4U; return true;
    case ZYDIS_REGCLASS_GPR16:
    case ZYDIS_REGCLASS_GPR32: operand.value = number * 4U; return true;
    case ZYDIS_REGCLASS_SEGMENT: operand.kind = OperandKind::segment; return true;
    case ZYDIS_REGCLASS_X87: operand.kind = OperandKind::x87; return true;
    default: return false;
  }
}

AddressForm convert_address(const ZydisDecodedOperandMem& memory) {
  const auto number = [](ZydisRegister name) {
    return static_cast<std::uint8_t>(name == ZYDIS_REGISTER_NONE ? ZyanI8{always_zero}
                                                                 : ZydisRegisterGetId(name));
  };
  return {.base = number(memory.base),
          .index = number(memory.index),
          .shift = static_cast<std::uint8_t>(memory.scale > 0 ? std::countr_zero(memory.scale) : 0),
          .displacement = static_cast<std::uint32_t>(memory.disp.value)};
}

bool convert_operand(const ZydisDecodedOperand& from, Instruction& instruction, Operand& operand) {
  operand.bits = from.size;
  operand.read = (from.actions & ZYDIS_OPERAND_ACTION_MASK_READ) != 0;
  operand.written = (from.actions & ZYDIS_OPERAND_ACTION_MASK_WRITE) != 0;
  switch (from.type) {
    case ZYDIS_OPERAND_TYPE_REGISTER: return convert_register(from.reg.value, operand);
    case ZYDIS_OPERAND_TYPE_MEMORY:
      operand.kind = OperandKind::memory;
      instruction.memory = convert_address(from.mem);
      return true;
    case ZYDIS_OPERAND_TYPE_IMMEDIATE:
      operand.kind = OperandKind::immediate;
      operand.value = static_cast<std::uint32_t>(from.imm.value.u) +
                      (from.imm.is_relative != 0 ? instruction.end() : 0);
      return true;
    default: return false;
  }
}

std::uint8_t count_parts(const ZydisDecodedInstruction& from) {
  unsigned parts = from.length;
  for (const unsigned bits : {from.raw.disp.size, from.raw.imm[0].size, from.raw.imm[1].size}) {
    if (bits > 0) parts -= bits / 8 - 1;
  }
  return static_cast<std::uint8_t>(parts);
}

Family family_of(const ZydisDecodedInstruction& from, const Instruction& instruction) {
  const bool escaped = from.opcode_map == ZYDIS_OPCODE_MAP_0F;
  const bool plain = from.opcode_map == ZYDIS_OPCODE_MAP_DEFAULT;
  const unsigned row = from.opcode >> 4U;
  if (from.encoding != ZYDIS_INSTRUCTION_ENCODING_LEGACY) return Family::other;
  if ((plain && row == 7) || (escaped && row == 8)) return Family::jump_if;
  if (escaped && row == 9) return Family::set_if;
  if (escaped && row == 4) return Family::move_if;
  if (from.meta.category == ZYDIS_CATEGORY_STRINGOP) return Family::string;
  if (plain && (from.opcode >> 3U == 0xd8U >> 3U || from.opcode == 0x9b)) return Family::x87;
  if (from.mnemonic == ZYDIS_MNEMONIC_NOP &&
      instruction.memory.displacement - OLDIRON_CALL_BASE < OLDIRON_CALL_LIMIT) {
    return Family::machine_call;
  }
  return Family::other;
}

// The linker pads a direct call with an address-size prefix, which then means nothing.
bool is_flat_32_bit(const ZydisDecodedInstruction& from) {
  const bool branch = from.meta.branch_type != ZYDIS_BRANCH_TYPE_NONE;
  const bool direct_call = from.mnemonic == ZYDIS_MNEMONIC_CALL && from.opcode == 0xe8;
  return from.meta.branch_type != ZYDIS_BRANCH_TYPE_FAR && (!branch || from.operand_width == 32) &&
         (from.address_width == 32 || direct_call);
}

// They then cost nothing. A mark that lacks them is no instruction.
bool take_in_values(Instruction& mark, std::span<const std::byte> bytes) {
  const bool has_lp = (mark.memory.displacement & OLDIRON_MARK_KINDS) != OLDIRON_MARK_GVT;
  for (unsigned values = has_lp ? 2 : 1; values > 0; --values) {
    Decoded value;
    if (!decode_with_zydis(bytes.subspan(mark.length), value) ||
        value.instruction.mnemonic != ZYDIS_MNEMONIC_NOP) {
      return false;
    }
    mark.length += value.instruction.length;
  }
  return true;
}

}  // namespace

bool Instruction::is_progress_mark() const {
  return family == Family::machine_call &&
         memory.displacement >= OLDIRON_CALL_BASE + OLDIRON_CALL_MARK;
}

const Operand* Instruction::memory_operand() const {
  const auto* found = std::ranges::find(operands, OperandKind::memory, &Operand::kind);
  return found == operands.end() ? nullptr : found;
}

bool Instruction::has(OperandKind kind) const {
  return std::ranges::find(operands, kind, &Operand::kind) != operands.end();
}

std::optional<Instruction> decode(std::span<const std::byte> bytes, std::uint32_t address) {
  Decoded decoded;
  if (!decode_with_zydis(bytes, decoded)) return std::nullopt;
  const ZydisDecodedInstruction& from = decoded.instruction;
  Instruction instruction;
  if (!is_flat_32_bit(from) || from.operand_count_visible > instruction.operands.size()) {
    return std::nullopt;
  }
  const auto has = [&](ZydisInstructionAttributes mask) { return (from.attributes & mask) != 0; };
  instruction.mnemonic = from.mnemonic;
  instruction.address = address;
  instruction.length = from.length;
  instruction.parts = count_parts(from);
  instruction.opcode = from.opcode;
  instruction.operand_bits = from.operand_width;
  instruction.locked = has(ZYDIS_ATTRIB_HAS_LOCK) || from.mnemonic == ZYDIS_MNEMONIC_XCHG;
  if (has(ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE)) instruction.repeat = Repeat::while_equal;
  if (has(ZYDIS_ATTRIB_HAS_REPNE)) instruction.repeat = Repeat::while_different;
  for (unsigned i = 0; i < from.operand_count_visible; ++i) {
    if (!convert_operand(decoded.operands[i], instruction, instruction.operands[i])) {
      return std::nullopt;
    }
  }
  if (has(ZYDIS_ATTRIB_HAS_SEGMENT_GS)) instruction.memory.segment = gs_base;
  instruction.family = family_of(from, instruction);
  if (instruction.is_progress_mark() && !take_in_values(instruction, bytes)) return std::nullopt;
  return instruction;
}

std::string disassemble(std::span<const std::byte> bytes, std::uint32_t address) {
  Decoded decoded;
  if (!decode_with_zydis(bytes, decoded)) {
    return fmt::format("bytes {:02x}",
                       fmt::join(bytes.first(std::min<std::size_t>(bytes.size(), 4)), " "));
  }
  ZydisFormatter formatter;
  ZydisFormatterInit(&formatter, ZYDIS_FORMATTER_STYLE_INTEL);
  std::array<char, 160> text{};
  ZydisFormatterFormatInstruction(&formatter, &decoded.instruction, decoded.operands.data(),
                                  decoded.instruction.operand_count_visible, text.data(),
                                  text.size(), address, nullptr);
  return text.data();
}

}  // namespace oldiron::cpu
