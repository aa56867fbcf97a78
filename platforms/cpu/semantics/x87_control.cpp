// The x87's control and status words, and saving and restoring its state.

#include "platforms/cpu/semantics/select.hpp"
#include "platforms/cpu/semantics/x87_operands.hpp"

namespace oldiron::cpu {
namespace {

using x87::State;
using Word = std::uint16_t;

constexpr unsigned empty_tag = 3;
constexpr Word exception_masks = 0x3f;

// The pointers to the last instruction and its operand are not kept, and are saved as zeros.
struct SavedEnvironment {
  std::uint32_t control;
  std::uint32_t status;
  std::uint32_t tags;
  std::array<std::uint32_t, 4> pointers;
};

struct SavedState {
  SavedEnvironment environment;
  std::array<x87::TenBytes, 8> stack;
};

unsigned tag_of(const State& fpu, unsigned slot) {
  const x87::Real value = fpu.physical[slot];
  if ((fpu.occupied >> slot & 1U) == 0) return empty_tag;
  if (value.is_zero()) return 1;
  return value.is_finite() && value.exponent >= x87::extended_format.min_exponent() ? 0 : 2;
}

SavedEnvironment environment_of(const State& fpu) {
  SavedEnvironment saved{fpu.control, fpu.status_word(), 0, {}};
  for (unsigned slot = 0; slot < 8; ++slot) saved.tags |= tag_of(fpu, slot) << 2 * slot;
  return saved;
}

void adopt(State& fpu, const SavedEnvironment& saved) {
  fpu.control = static_cast<Word>(saved.control);
  fpu.status = static_cast<Word>(saved.status & ~0x3800U);
  fpu.top = saved.status >> 11U & 7U;
  fpu.occupied = 0;
  for (unsigned slot = 0; slot < 8; ++slot) {
    if ((saved.tags >> 2 * slot & 3U) != empty_tag) fpu.occupied |= 1U << slot;
  }
}

void only_wait(Core& /*core*/, const Op& /*op*/, State& /*fpu*/) {}

void initialize(Core& /*core*/, const Op& /*op*/, State& fpu) { fpu = {.physical = fpu.physical}; }

void clear_exceptions(Core& /*core*/, const Op& /*op*/, State& fpu) { fpu.status &= 0x7f00U; }

void load_control(Core& core, const Op& op, State& fpu) {
  fpu.control = InMemory<Word>::get(core, op);
}

void store_control(Core& core, const Op& op, State& fpu) {
  InMemory<Word>::set(core, op, fpu.control);
}

template <class Place>
void store_status(Core& core, const Op& op, State& fpu) {
  Place::set(core, op, fpu.status_word());
}

void store_environment(Core& core, const Op& op, State& fpu) {
  InMemory<SavedEnvironment>::set(core, op, environment_of(fpu));
  fpu.control |= exception_masks;
}

void load_environment(Core& core, const Op& op, State& fpu) {
  adopt(fpu, InMemory<SavedEnvironment>::get(core, op));
}

void save(Core& core, const Op& op, State& fpu) {
  SavedState saved{environment_of(fpu), {}};
  for (unsigned depth = 0; depth < 8; ++depth) {
    saved.stack[depth] = x87::to_extended(fpu.physical[fpu.slot(depth)]);
  }
  InMemory<SavedState>::set(core, op, saved);
  initialize(core, op, fpu);
}

void restore(Core& core, const Op& op, State& fpu) {
  const SavedState saved = InMemory<SavedState>::get(core, op);
  adopt(fpu, saved.environment);
  for (unsigned depth = 0; depth < 8; ++depth) {
    fpu.physical[fpu.slot(depth)] = x87::from_extended(saved.stack[depth]);
  }
}

template <bool Pops>
void release(Core& /*core*/, const Op& op, State& fpu) {
  fpu.release(op.target);
  if (Pops) fpu.pop();
}

template <unsigned Depth>
void rotate(Core& /*core*/, const Op& /*op*/, State& fpu) {
  fpu.rotate(Depth);
  fpu.set_conditions(State::c1, 0);
}

}  // namespace

Handler select_x87_control(const Instruction& instruction) {
  const bool wide = instruction.operand_bits == 32;  // the 16-bit layouts are left out
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_FWAIT:
    case ZYDIS_MNEMONIC_FNOP: return &x87_step<only_wait>;
    case ZYDIS_MNEMONIC_FNINIT: return &x87_step<initialize>;
    case ZYDIS_MNEMONIC_FNCLEX: return &x87_step<clear_exceptions>;
    case ZYDIS_MNEMONIC_FLDCW: return &x87_step<load_control>;
    case ZYDIS_MNEMONIC_FNSTCW: return &x87_step<store_control>;
    case ZYDIS_MNEMONIC_FNSTSW:
      return instruction.has(OperandKind::memory) ? &x87_step<store_status<InMemory<Word>>>
                                                  : &x87_step<store_status<Target<Word>>>;
    case ZYDIS_MNEMONIC_FNSTENV: return wide ? &x87_step<store_environment> : nullptr;
    case ZYDIS_MNEMONIC_FLDENV: return wide ? &x87_step<load_environment> : nullptr;
    case ZYDIS_MNEMONIC_FNSAVE: return wide ? &x87_step<save> : nullptr;
    case ZYDIS_MNEMONIC_FRSTOR: return wide ? &x87_step<restore> : nullptr;
    case ZYDIS_MNEMONIC_FFREE: return &x87_step<release<false>>;
    case ZYDIS_MNEMONIC_FFREEP: return &x87_step<release<true>>;
    case ZYDIS_MNEMONIC_FINCSTP: return &x87_step<rotate<1>>;
    case ZYDIS_MNEMONIC_FDECSTP: return &x87_step<rotate<7>>;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
