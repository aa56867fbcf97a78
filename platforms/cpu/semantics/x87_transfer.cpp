// The x87's loads, stores, constants and register moves.

#include "platforms/cpu/semantics/select.hpp"
#include "platforms/cpu/semantics/x87_operands.hpp"
#include "platforms/cpu/x87/transcendental.hpp"

namespace oldiron::cpu {
namespace {

using x87::Constant;
using x87::Environment;
using x87::Real;
using x87::State;

struct StackOperand {
  static Real get(Core& core, const Op& op) { return core.registers.fpu.get(op.target); }
  static void set(Core& core, const Op& op, Real value) {
    core.registers.fpu.set(op.target, value);
  }
};

struct ExtendedOperand {
  static Real get(Core& core, const Op& op) {
    return x87::from_extended(InMemory<x87::TenBytes>::get(core, op));
  }
  static void set(Core& core, const Op& op, Real value) {
    InMemory<x87::TenBytes>::set(core, op, x87::to_extended(value));
  }
};

struct DecimalOperand {
  static Real get(Core& core, const Op& op) {
    return x87::from_packed_decimal(InMemory<x87::TenBytes>::get(core, op));
  }
  static void set(Core& core, const Op& op, Real value) {
    InMemory<x87::TenBytes>::set(core, op, core.registers.fpu.compute([&](Environment& mode) {
      return x87::to_packed_decimal(value, mode);
    }));
  }
};

// Widening a signalling NaN makes it quiet. A plain copy leaves it alone.
template <class From, bool Widens>
void load_real(Core& core, const Op& op, State& fpu) {
  Real value = From::get(core, op);
  if (Widens && value.is_nan()) {
    value = fpu.compute([&](Environment& mode) { return x87::propagate_nan(value, value, mode); });
  }
  fpu.push(value);
}

template <class To, bool Pops>
void store_real(Core& core, const Op& op, State& fpu) {
  To::set(core, op, fpu.get(0));
  if (Pops) fpu.pop();
}

Handler select_load(const Instruction& instruction, bool integer) {
  const Operand* memory = instruction.memory_operand();
  if (memory == nullptr) return &x87_step<load_real<StackOperand, false>>;
  if (memory->bits == 80) return &x87_step<load_real<ExtendedOperand, false>>;
  return by_memory_format(instruction, integer, []<class From>(From) -> Handler {
    return &x87_step<load_real<From, true>>;
  });
}

template <bool Pops>
Handler select_store(const Instruction& instruction, bool integer) {
  const Operand* memory = instruction.memory_operand();
  if (memory == nullptr) return &x87_step<store_real<StackOperand, Pops>>;
  if (memory->bits == 80) return &x87_step<store_real<ExtendedOperand, Pops>>;
  return by_memory_format(instruction, integer,
                          []<class To>(To) -> Handler { return &x87_step<store_real<To, Pops>>; });
}

template <Constant Which>
void load_constant(Core& /*core*/, const Op& /*op*/, State& fpu) {
  fpu.push(x87::constant(Which, fpu.environment().rounding));
}

void exchange(Core& /*core*/, const Op& op, State& fpu) {
  const Real first = fpu.get(op.target);
  fpu.set(op.target, fpu.get(op.source));
  fpu.set(op.source, first);
}

// `Condition` is numbered as for Jcc.
template <unsigned Condition>
void move_if(Core& core, const Op& op, State& fpu) {
  if (core.registers.flags.holds(Condition)) fpu.set(0, fpu.get(op.source));
}

}  // namespace

Handler select_x87_transfer(const Instruction& instruction) {
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_FLD: return select_load(instruction, false);
    case ZYDIS_MNEMONIC_FILD: return select_load(instruction, true);
    case ZYDIS_MNEMONIC_FBLD: return &x87_step<load_real<DecimalOperand, false>>;
    case ZYDIS_MNEMONIC_FST: return select_store<false>(instruction, false);
    case ZYDIS_MNEMONIC_FSTP: return select_store<true>(instruction, false);
    case ZYDIS_MNEMONIC_FIST: return select_store<false>(instruction, true);
    case ZYDIS_MNEMONIC_FISTP: return select_store<true>(instruction, true);
    case ZYDIS_MNEMONIC_FBSTP: return &x87_step<store_real<DecimalOperand, true>>;
    case ZYDIS_MNEMONIC_FXCH: return &x87_step<exchange>;
    case ZYDIS_MNEMONIC_FLD1: return &x87_step<load_constant<Constant::one>>;
    case ZYDIS_MNEMONIC_FLDL2T: return &x87_step<load_constant<Constant::log2_10>>;
    case ZYDIS_MNEMONIC_FLDL2E: return &x87_step<load_constant<Constant::log2_e>>;
    case ZYDIS_MNEMONIC_FLDPI: return &x87_step<load_constant<Constant::pi>>;
    case ZYDIS_MNEMONIC_FLDLG2: return &x87_step<load_constant<Constant::log10_2>>;
    case ZYDIS_MNEMONIC_FLDLN2: return &x87_step<load_constant<Constant::ln_2>>;
    case ZYDIS_MNEMONIC_FLDZ: return &x87_step<load_constant<Constant::zero>>;
    case ZYDIS_MNEMONIC_FCMOVB: return &x87_step<move_if<0x2>>;
    case ZYDIS_MNEMONIC_FCMOVNB: return &x87_step<move_if<0x3>>;
    case ZYDIS_MNEMONIC_FCMOVE: return &x87_step<move_if<0x4>>;
    case ZYDIS_MNEMONIC_FCMOVNE: return &x87_step<move_if<0x5>>;
    case ZYDIS_MNEMONIC_FCMOVBE: return &x87_step<move_if<0x6>>;
    case ZYDIS_MNEMONIC_FCMOVNBE: return &x87_step<move_if<0x7>>;
    case ZYDIS_MNEMONIC_FCMOVU: return &x87_step<move_if<0xa>>;
    case ZYDIS_MNEMONIC_FCMOVNU: return &x87_step<move_if<0xb>>;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
