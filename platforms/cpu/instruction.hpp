#pragma once

#include <Zydis/Mnemonic.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "platforms/cpu/registers.hpp"

namespace oldiron::cpu {

constexpr unsigned longest_instruction = 15;

enum class OperandKind : std::uint8_t { none, general, memory, immediate, segment, x87 };

struct Operand {
  OperandKind kind = OperandKind::none;
  std::uint16_t bits = 0;
  // A general register's byte offset in the register file, a segment or stack register's number,
  // or an immediate. A relative branch has its target here.
  std::uint32_t value = 0;
  bool read = false;
  bool written = false;

  bool is(OperandKind other) const { return kind == other; }
};

struct AddressForm {
  std::uint8_t base = always_zero;
  std::uint8_t index = always_zero;
  std::uint8_t shift = 0;
  std::uint8_t segment = always_zero;
  std::uint32_t displacement = 0;
};

enum class Repeat : std::uint8_t { once, while_equal, while_different };

// Instructions that differ only in a condition or an element size share one family.
enum class Family : std::uint8_t { other, jump_if, set_if, move_if, string, x87, machine_call };

// What an instruction says, for both the semantics and the cost models.
struct Instruction {
  ZydisMnemonic mnemonic = ZYDIS_MNEMONIC_INVALID;
  Family family = Family::other;
  std::uint32_t address = 0;
  std::uint8_t length = 0;
  std::uint8_t parts = 0;  // Intel's "m": prefix, opcode, ModRM, SIB, displacement, immediate
  std::uint8_t opcode = 0;
  std::uint8_t operand_bits = 0;
  bool locked = false;
  Repeat repeat = Repeat::once;
  std::array<Operand, 3> operands{};  // those that an assembler would write
  AddressForm memory;

  std::uint32_t end() const { return address + length; }
  const Operand* memory_operand() const;
  bool has(OperandKind kind) const;
  // Its length then takes in the no-ops that name its values.
  bool is_progress_mark() const;
};

// Nothing if the bytes are no instruction, or one outside flat 32-bit user mode.
std::optional<Instruction> decode(std::span<const std::byte> bytes, std::uint32_t address);

// For error messages: the instruction's text, or its first bytes if it has none.
std::string disassemble(std::span<const std::byte> bytes, std::uint32_t address);

}  // namespace oldiron::cpu
