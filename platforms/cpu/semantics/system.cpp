// Flags, segment registers, identification, checks and no-ops.

#include <string_view>

#include "include/guest/oldiron/calls.h"
#include "platforms/cpu/semantics/operands.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

using Word = std::uint16_t;
using Long = std::uint32_t;

void do_nothing(Core& /*core*/, const Op& /*op*/) {}

void change_activity(Core& core, const Op& op) {
  core.change_activity(op, op.memory.displacement - OLDIRON_CALL_BASE - OLDIRON_CALL_ACTIVITY);
}

void mark_progress(Core& core, const Op& op) { core.mark_progress(op); }

template <bool Flags::* Flag, bool Value>
void set_flag(Core& core, const Op& /*op*/) {
  core.registers.flags.*Flag = Value;
}

void flip_carry(Core& core, const Op& /*op*/) {
  core.registers.flags.carry = !core.registers.flags.carry;
}

void flags_to_ah(Core& core, const Op& /*op*/) {
  write_register(core, ah_offset, static_cast<std::uint8_t>(core.registers.flags.word()));
}

template <class T>
void replace_low_flags(Flags& flags, T low) {
  flags.set_word((flags.word() & ~Long{static_cast<T>(-1)}) | low);
}

void ah_to_flags(Core& core, const Op& /*op*/) {
  replace_low_flags(core.registers.flags, read_register<std::uint8_t>(core, ah_offset));
}

template <class T>
void push_flags(Core& core, const Op& op) {
  push(core, op, static_cast<T>(core.registers.flags.word()));
}

template <class T>
void pop_flags(Core& core, const Op& op) {
  replace_low_flags(core.registers.flags, pop<T>(core, op));
}

struct ReadSelector {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::set(core, op, static_cast<T>(core.registers.selectors[op.source]));
  }
};

struct WriteSelector {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    core.registers.selectors[op.target] = static_cast<Word>(Place::get(core, op));
  }
};

void push_selector(Core& core, const Op& op) {
  push<Long>(core, op, core.registers.selectors[op.target]);
}

void pop_selector(Core& core, const Op& op) {
  core.registers.selectors[op.target] = static_cast<Word>(pop<Long>(core, op));
}

Handler select_segment(const Instruction& instruction) {
  const bool wide = instruction.operand_bits == 32;
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MOV:
      return instruction.operands[0].is(OperandKind::segment)
                 ? on_source<WriteSelector>(instruction)
                 : on_target<ReadSelector>(instruction);
    case ZYDIS_MNEMONIC_PUSH: return wide ? &step<push_selector> : nullptr;
    case ZYDIS_MNEMONIC_POP: return wide ? &step<pop_selector> : nullptr;
    default: return nullptr;
  }
}

// The least that the C library accepts: without MMX or SSE it picks its plain routines.
void identify(Core& core, const Op& /*op*/) {
  constexpr std::string_view vendor = "GenuineIntel";
  constexpr Long family_six = 0x600;
  constexpr Long fpu_tsc_cx8_cmov = 0x8111;
  Registers& registers = core.registers;
  const Long leaf = registers[eax];
  registers[eax] = registers[ebx] = registers[ecx] = registers[edx] = 0;
  if (leaf == 0) {
    registers[eax] = 1;
    registers[ebx] = load_bytes<Long>(&vendor[0]);
    registers[edx] = load_bytes<Long>(&vendor[4]);
    registers[ecx] = load_bytes<Long>(&vendor[8]);
  } else if (leaf == 1) {
    registers[eax] = family_six;
    registers[edx] = fpu_tsc_cx8_cmov;
  }
}

void check_bounds(Core& core, const Op& op) {
  const auto index = static_cast<std::int32_t>(Target<Long>::get(core, op));
  const auto bounds = InMemory<std::array<std::int32_t, 2>>::get(core, op);
  if (index < bounds[0] || index > bounds[1]) core.fault(op, "array bound exceeded");
}

void check_overflow(Core& core, const Op& op) {
  if (core.registers.flags.overflow) core.fault(op, "integer overflow trap");
}

}  // namespace

Handler select_system(const Instruction& instruction) {
  if (instruction.is_progress_mark()) return &step<mark_progress>;
  if (instruction.family == Family::machine_call) return &step<change_activity>;
  if (instruction.has(OperandKind::segment)) return select_segment(instruction);
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_NOP:
    case ZYDIS_MNEMONIC_PAUSE: return &step<do_nothing>;
    case ZYDIS_MNEMONIC_CLC: return &step<set_flag<&Flags::carry, false>>;
    case ZYDIS_MNEMONIC_STC: return &step<set_flag<&Flags::carry, true>>;
    case ZYDIS_MNEMONIC_CLD: return &step<set_flag<&Flags::direction, false>>;
    case ZYDIS_MNEMONIC_STD: return &step<set_flag<&Flags::direction, true>>;
    case ZYDIS_MNEMONIC_CMC: return &step<flip_carry>;
    case ZYDIS_MNEMONIC_LAHF: return &step<flags_to_ah>;
    case ZYDIS_MNEMONIC_SAHF: return &step<ah_to_flags>;
    case ZYDIS_MNEMONIC_PUSHF: return &step<push_flags<Word>>;
    case ZYDIS_MNEMONIC_PUSHFD: return &step<push_flags<Long>>;
    case ZYDIS_MNEMONIC_POPF: return &step<pop_flags<Word>>;
    case ZYDIS_MNEMONIC_POPFD: return &step<pop_flags<Long>>;
    case ZYDIS_MNEMONIC_CPUID: return &step<identify>;
    case ZYDIS_MNEMONIC_BOUND:
      return instruction.operand_bits == 32 ? &step<check_bounds> : nullptr;
    case ZYDIS_MNEMONIC_INTO: return &step<check_overflow>;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
