// Every encoding that the core implements, on seeded random operands, against Unicorn.

#include <Zydis/Zydis.h>
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <set>

#include "platforms/cpu/semantics/select.hpp"
#include "tests/support/two_cores.hpp"

namespace oldiron::cpu {
namespace {

using Bytes = std::vector<std::uint8_t>;

// The system's side of these is tested with whole programs.
bool is_comparable(const Instruction& instruction) {
  static const std::set<ZydisMnemonic> apart{ZYDIS_MNEMONIC_INT, ZYDIS_MNEMONIC_RDTSC,
                                             ZYDIS_MNEMONIC_CPUID};
  return !apart.contains(instruction.mnemonic) && !instruction.has(OperandKind::segment) &&
         instruction.memory.segment == always_zero && instruction.family != Family::machine_call;
}

// Where Unicorn 2.0 itself departs from Intel's manual.
bool unicorn_lacks(const Instruction& instruction, const Bytes& bytes) {
  const Operand& first = instruction.operands[0];
  const bool stack_fault =
      instruction.mnemonic == ZYDIS_MNEMONIC_FLD && first.is(OperandKind::x87) && first.value == 7;
  const std::uint8_t form = std::ranges::find(bytes, instruction.opcode)[1];
  const bool undocumented_test = instruction.mnemonic == ZYDIS_MNEMONIC_TEST &&
                                 instruction.opcode >= 0xf6 && (form >> 3U & 7U) == 1;
  const bool signed_pop =
      instruction.mnemonic == ZYDIS_MNEMONIC_RET && (first.value & 0x8000U) != 0;
  const bool wrong_flags = instruction.mnemonic == ZYDIS_MNEMONIC_NEG && instruction.locked;
  const bool later_nop = instruction.mnemonic == ZYDIS_MNEMONIC_NOP && instruction.opcode < 0x1f;
  return later_nop || stack_fault || undocumented_test || signed_pop || wrong_flags;
}

class AgainstUnicorn : public testing::Test {
 protected:
  // Random bytes follow the given ones.
  void try_encoding(Bytes bytes, bool x87) {
    while (bytes.size() < longest_instruction) {
      bytes.push_back(static_cast<std::uint8_t>(cores_.operand()));
    }
    const auto instruction = decode(std::as_bytes(std::span(bytes)), test::TwoCores::code_address);
    if (!instruction || select_semantics(*instruction).handler == nullptr ||
        !is_comparable(*instruction) || unicorn_lacks(*instruction, bytes))
      return;
    if ((instruction->family == Family::x87) != x87) return;
    bytes.resize(instruction->length);
    const std::string name = ZydisMnemonicGetString(instruction->mnemonic);
    const std::optional<std::string> difference = cores_.compare(*instruction, bytes);
    compared_[name] += difference ? 1 : 0;
    if (difference && !difference->empty() && failed_.insert(name).second) {
      ADD_FAILURE() << fmt::format(
          "{} ({:02x}): {}",
          disassemble(std::as_bytes(std::span(bytes)), test::TwoCores::code_address),
          fmt::join(bytes, " "), *difference);
    }
  }

  void expect_all_compared(std::size_t mnemonics) {
    for (const auto& [name, count] : compared_) EXPECT_GE(count, 8) << name;
    EXPECT_GE(compared_.size(), mnemonics);
  }

  test::TwoCores cores_;

 private:
  std::map<std::string, int> compared_;
  std::set<std::string> failed_;
};

TEST_F(AgainstUnicorn, IntegerInstructions) {
  const std::vector<std::pair<Bytes, int>> prefixes{
      {{}, 160}, {{0x66}, 60}, {{0xf0}, 16}, {{0xf2}, 8}, {{0xf3}, 16}};
  for (const auto& [prefix, rounds] : prefixes) {
    for (unsigned opcode = 0; opcode < 0x200; ++opcode) {
      if (opcode >> 3U == 0xd8 >> 3U) continue;
      Bytes bytes = prefix;
      if (opcode >= 0x100) bytes.push_back(0x0f);
      bytes.push_back(static_cast<std::uint8_t>(opcode));
      for (int round = 0; round < rounds; ++round) {
        Bytes with_form = bytes;
        with_form.push_back(static_cast<std::uint8_t>(cores_.random()));
        try_encoding(with_form, false);
      }
    }
  }
  expect_all_compared(140);
}

TEST_F(AgainstUnicorn, CoprocessorInstructions) {
  for (std::uint8_t opcode = 0xd8; opcode <= 0xdf; ++opcode) {
    for (unsigned form = 0; form < 0x100; ++form) {
      for (int round = 0; round < (form < 0xc0 ? 8 : 60); ++round) {
        try_encoding({opcode, static_cast<std::uint8_t>(form)}, true);
      }
    }
  }
  for (int round = 0; round < 8; ++round) try_encoding({0x9b}, true);
  expect_all_compared(85);
}

}  // namespace
}  // namespace oldiron::cpu
