// Moves, conversions and the stack.

#include "platforms/cpu/semantics/operands.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

using Word = std::uint16_t;
using Long = std::uint32_t;

struct Move {
  template <class T, class To, class From>
  static void run(Core& core, const Op& op) {
    To::set(core, op, From::get(core, op));
  }
};

struct MoveIf {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const T value = Place::get(core, op);
    if (core.registers.flags.holds(op.condition)) {
      Target<T>::set(core, op, value);
    } else {
      core.charge_steps(op, 1);
    }
  }
};

struct SetIf {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::set(core, op, core.registers.flags.holds(op.condition) ? 1 : 0);
  }
};

template <class Wide, bool Signed>
struct Extend {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const T value = Place::get(core, op);
    Target<Wide>::set(core, op, static_cast<Wide>(Signed ? sign_extend(value) : value));
  }
};

template <bool Signed>
Handler select_extend(const Instruction& instruction) {
  return instruction.operands[0].bits == 16 ? on_source<Extend<Word, Signed>>(instruction)
                                            : on_source<Extend<Long, Signed>>(instruction);
}

struct Exchange {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::update(core, op, [&](T value) {
      const T other = Source<T>::get(core, op);
      Source<T>::set(core, op, value);
      return other;
    });
  }
};

template <class T>
void load_address(Core& core, const Op& op) {
  Target<T>::set(core, op, static_cast<T>(offset_of(core, op)));
}

template <class Narrow, class Wide>
void extend_accumulator(Core& core, const Op& /*op*/) {
  write_register(core, al_offset,
                 static_cast<Wide>(sign_extend(read_register<Narrow>(core, al_offset))));
}

template <class T>
void spread_sign(Core& core, const Op& /*op*/) {
  const bool negative = top_bit(read_register<T>(core, al_offset));
  write_register(core, dx_offset, static_cast<T>(negative ? -1 : 0));
}

void swap_bytes(Core& core, const Op& op) {
  Target<Long>::update(core, op, [](Long value) { return __builtin_bswap32(value); });
}

void translate_byte(Core& core, const Op& op) {
  const Long address = core.registers[op.memory.segment] + core.registers[ebx] +
                       read_register<std::uint8_t>(core, al_offset);
  write_register(core, al_offset, load<std::uint8_t>(core, op, address));
}

struct Push {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    push<T>(core, op, Place::get(core, op));
  }
};

struct Pop {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::set(core, op, pop<T>(core, op));
  }
};

void push_all(Core& core, const Op& op) {
  const auto before = core.registers.general;
  for (unsigned index = eax; index <= edi; ++index) push(core, op, before[index]);
}

void pop_all(Core& core, const Op& op) {
  for (int index = edi; index >= eax; --index) {
    const Long value = pop<Long>(core, op);
    if (index != esp) core.registers[index] = value;
  }
}

void enter_frame(Core& core, const Op& op) {
  Registers& registers = core.registers;
  const unsigned level = op.source % 32U;
  push(core, op, registers[ebp]);
  const Long frame = registers[esp];
  for (unsigned outer = 1; outer < level; ++outer) {
    push(core, op, load<Long>(core, op, registers[ebp] - 4 * outer));
  }
  if (level > 0) push(core, op, frame);
  registers[ebp] = frame;
  registers[esp] -= static_cast<Word>(op.immediate);
}

void leave_frame(Core& core, const Op& op) {
  const Long frame = core.registers[ebp];
  core.registers[ebp] = load<Long>(core, op, frame);
  core.registers[esp] = frame + 4;
}

Handler select_push(const Instruction& instruction) {
  if (!instruction.has(OperandKind::immediate)) return on_target<Push>(instruction);
  return instruction.operand_bits == 16 ? &step<Push::run<Word, Immediate<Word>>>
                                        : &step<Push::run<Long, Immediate<Long>>>;
}

}  // namespace

Handler select_transfer(const Instruction& instruction) {
  if (instruction.has(OperandKind::segment)) return nullptr;
  if (instruction.family == Family::move_if) return on_source<MoveIf>(instruction);
  if (instruction.family == Family::set_if) return on_target<SetIf>(instruction);
  const bool wide = instruction.operand_bits == 32;
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MOV: return on_both<Move>(instruction);
    case ZYDIS_MNEMONIC_MOVZX: return select_extend<false>(instruction);
    case ZYDIS_MNEMONIC_MOVSX: return select_extend<true>(instruction);
    case ZYDIS_MNEMONIC_XCHG: return on_target<Exchange>(instruction);
    case ZYDIS_MNEMONIC_LEA: return wide ? &step<load_address<Long>> : &step<load_address<Word>>;
    case ZYDIS_MNEMONIC_CBW: return &step<extend_accumulator<std::uint8_t, Word>>;
    case ZYDIS_MNEMONIC_CWDE: return &step<extend_accumulator<Word, Long>>;
    case ZYDIS_MNEMONIC_CWD: return &step<spread_sign<Word>>;
    case ZYDIS_MNEMONIC_CDQ: return &step<spread_sign<Long>>;
    case ZYDIS_MNEMONIC_BSWAP: return wide ? &step<swap_bytes> : nullptr;
    case ZYDIS_MNEMONIC_XLAT: return &step<translate_byte>;
    case ZYDIS_MNEMONIC_PUSH: return select_push(instruction);
    case ZYDIS_MNEMONIC_POP: return on_target<Pop>(instruction);
    case ZYDIS_MNEMONIC_PUSHAD: return &step<push_all>;
    case ZYDIS_MNEMONIC_POPAD: return &step<pop_all>;
    case ZYDIS_MNEMONIC_ENTER: return wide ? &step<enter_frame> : nullptr;
    case ZYDIS_MNEMONIC_LEAVE: return wide ? &step<leave_frame> : nullptr;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
