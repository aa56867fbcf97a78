// The x87's arithmetic, comparisons and functions.

#include <algorithm>

#include "platforms/cpu/semantics/select.hpp"
#include "platforms/cpu/semantics/x87_operands.hpp"
#include "platforms/cpu/x87/transcendental.hpp"

namespace oldiron::cpu {
namespace {

using x87::Environment;
using x87::Real;
using x87::State;
using Unary = Real (*)(Real, Environment&);
using Binary = Real (*)(Real, Real, Environment&);

constexpr unsigned comparison_bits = State::c0 | State::c1 | State::c2 | State::c3;

template <Binary Operation>
Real reversed(Real first, Real second, Environment& environment) {
  return Operation(second, first, environment);
}

template <Binary Operation>
void combine(State& fpu, unsigned target, Real right) {
  const Real left = fpu.get(target);
  fpu.set(target, fpu.compute([&](Environment& mode) { return Operation(left, right, mode); }));
}

template <Binary Operation, class From>
void combine_with_memory(Core& core, const Op& op, State& fpu) {
  combine<Operation>(fpu, 0, From::get(core, op));
}

template <Binary Operation, bool Pops>
void combine_registers(Core& /*core*/, const Op& op, State& fpu) {
  combine<Operation>(fpu, op.target, fpu.get(op.source));
  if (Pops) fpu.pop();
}

template <Binary Operation>
Handler select_binary(const Instruction& instruction) {
  // The opcodes 0xda and 0xde take an integer from memory; between registers, 0xde pops.
  if (!instruction.has(OperandKind::memory)) {
    return instruction.opcode == 0xde ? &x87_step<combine_registers<Operation, true>>
                                      : &x87_step<combine_registers<Operation, false>>;
  }
  return by_memory_format(instruction, instruction.opcode == 0xda, []<class From>(From) -> Handler {
    return &x87_step<combine_with_memory<Operation, From>>;
  });
}

struct Comparison {
  bool less_or_unordered;
  bool unordered;
  bool equal_or_unordered;
};

Comparison compare_top(State& fpu, Real right, bool accepts_quiet_nan) {
  const Real left = fpu.get(0);
  const std::partial_ordering order = x87::compare(left, right);
  const bool unordered = order == std::partial_ordering::unordered;
  if (unordered && (!accepts_quiet_nan || left.is_signalling() || right.is_signalling())) {
    fpu.status |= x87::invalid;
  }
  return {order < 0 || unordered, unordered, order == 0 || unordered};
}

void compare_to_status(State& fpu, Real right, bool accepts_quiet_nan, unsigned pops) {
  const auto [less, unordered, equal] = compare_top(fpu, right, accepts_quiet_nan);
  fpu.set_conditions(comparison_bits, (less ? State::c0 : 0) | (unordered ? State::c2 : 0) |
                                          (equal ? State::c3 : 0));
  while (pops-- > 0) fpu.pop();
}

template <class From, unsigned Pops>
void compare_with_memory(Core& core, const Op& op, State& fpu) {
  compare_to_status(fpu, From::get(core, op), false, Pops);
}

// One of the two operands is the top, which is register 0, so their sum is the other.
template <bool Quiet, unsigned Pops>
void compare_registers(Core& /*core*/, const Op& op, State& fpu) {
  compare_to_status(fpu, fpu.get(Pops == 2 ? 1 : op.target + op.source), Quiet, Pops);
}

template <unsigned Pops>
Handler select_compare(const Instruction& instruction) {
  if (!instruction.has(OperandKind::memory)) return &x87_step<compare_registers<false, Pops>>;
  return by_memory_format(instruction, instruction.opcode == 0xda, []<class From>(From) -> Handler {
    return &x87_step<compare_with_memory<From, Pops>>;
  });
}

template <bool Quiet, bool Pops>
void compare_to_flags(Core& core, const Op& op, State& fpu) {
  const auto [less, unordered, equal] = compare_top(fpu, fpu.get(op.source), Quiet);
  Flags& flags = core.registers.flags;
  flags.set(equal, false, unordered);
  flags.set_adjust_from(0);
  flags.carry = less;
  flags.overflow = false;
  if (Pops) fpu.pop();
}

void compare_with_zero(Core& /*core*/, const Op& /*op*/, State& fpu) {
  compare_to_status(fpu, Real::zero(false), false, 0);
}

void examine(Core& /*core*/, const Op& /*op*/, State& fpu) {
  const Real value = fpu.physical[fpu.slot(0)];
  const auto classify = [&]() -> unsigned {
    if (fpu.is_empty(0)) return State::c3 | State::c0;
    if (value.is_zero()) return State::c3;
    if (value.is_nan()) return State::c0;
    if (value.is_infinite()) return State::c2 | State::c0;
    return value.exponent < x87::extended_format.min_exponent() ? State::c3 | State::c2 : State::c2;
  };
  fpu.set_conditions(comparison_bits, classify() | (value.negative ? State::c1 : 0));
}

Real change_sign(Real value, Environment& /*environment*/) { return value.negated(); }

Real absolute(Real value, Environment& /*environment*/) {
  return value.negative ? value.negated() : value;
}

template <Unary Function>
Real apply(State& fpu, Real value) {
  return fpu.compute([&](Environment& mode) { return Function(value, mode); });
}

template <Unary Function>
void replace_top(Core& /*core*/, const Op& /*op*/, State& fpu) {
  fpu.set(0, apply<Function>(fpu, fpu.get(0)));
}

Real one_unless_invalid(Real angle, Environment& environment) {
  if (angle.is_nan() || angle.is_infinite()) return x87::tangent(angle, environment);
  return x87::from_integer(1);
}

// An angle of 2^63 or more is left for the program to reduce, and C2 says so.
template <Unary Replace, Unary... Push>
void trigonometric(Core& /*core*/, const Op& /*op*/, State& fpu) {
  const Real angle = fpu.get(0);
  const bool too_large = angle.is_finite() && angle.exponent >= 63;
  fpu.set_conditions(State::c2, too_large ? State::c2 : 0);
  if (too_large) return;
  fpu.set(0, apply<Replace>(fpu, angle));
  (fpu.push(apply<Push>(fpu, angle)), ...);
}

template <Binary Function>
void replace_top_two(Core& /*core*/, const Op& /*op*/, State& fpu) {
  combine<Function>(fpu, 1, fpu.get(0));
  fpu.pop();
}

void scale_top(Core& /*core*/, const Op& /*op*/, State& fpu) {
  combine<x87::scale>(fpu, 0, fpu.get(1));
}

template <bool Nearest>
void reduce(Core& /*core*/, const Op& /*op*/, State& fpu) {
  const Real dividend = fpu.get(0);
  const Real divisor = fpu.get(1);
  const auto [value, quotient] = fpu.compute(
      [&](Environment& mode) { return x87::remainder(dividend, divisor, Nearest, mode); });
  fpu.set(0, value);
  const auto bit = [bits = quotient](unsigned mask, unsigned flag) {
    return (bits & mask) != 0 ? flag : 0;
  };
  fpu.set_conditions(comparison_bits, bit(1, State::c1) | bit(2, State::c3) | bit(4, State::c0));
}

Real exponent_of(Real value, Environment& environment) {
  if (value.is_nan()) return x87::propagate_nan(value, value, environment);
  if (value.is_zero()) environment.raised |= x87::divide_by_zero;
  return value.is_finite() ? x87::from_integer(value.exponent) : Real::infinity(value.is_zero());
}

void extract(Core& /*core*/, const Op& /*op*/, State& fpu) {
  Real value = fpu.get(0);
  const Real exponent = apply<exponent_of>(fpu, value);
  value.exponent = 0;
  fpu.set(0, exponent);
  fpu.push(value.is_nan() ? exponent : value);
}

}  // namespace

Handler select_x87_arithmetic(const Instruction& instruction) {
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_FADD:
    case ZYDIS_MNEMONIC_FADDP:
    case ZYDIS_MNEMONIC_FIADD: return select_binary<x87::add>(instruction);
    case ZYDIS_MNEMONIC_FSUB:
    case ZYDIS_MNEMONIC_FSUBP:
    case ZYDIS_MNEMONIC_FISUB: return select_binary<x87::subtract>(instruction);
    case ZYDIS_MNEMONIC_FSUBR:
    case ZYDIS_MNEMONIC_FSUBRP:
    case ZYDIS_MNEMONIC_FISUBR: return select_binary<reversed<x87::subtract>>(instruction);
    case ZYDIS_MNEMONIC_FMUL:
    case ZYDIS_MNEMONIC_FMULP:
    case ZYDIS_MNEMONIC_FIMUL: return select_binary<x87::multiply>(instruction);
    case ZYDIS_MNEMONIC_FDIV:
    case ZYDIS_MNEMONIC_FDIVP:
    case ZYDIS_MNEMONIC_FIDIV: return select_binary<x87::divide>(instruction);
    case ZYDIS_MNEMONIC_FDIVR:
    case ZYDIS_MNEMONIC_FDIVRP:
    case ZYDIS_MNEMONIC_FIDIVR: return select_binary<reversed<x87::divide>>(instruction);
    case ZYDIS_MNEMONIC_FCOM:
    case ZYDIS_MNEMONIC_FICOM: return select_compare<0>(instruction);
    case ZYDIS_MNEMONIC_FCOMP:
    case ZYDIS_MNEMONIC_FICOMP: return select_compare<1>(instruction);
    case ZYDIS_MNEMONIC_FCOMPP: return &x87_step<compare_registers<false, 2>>;
    case ZYDIS_MNEMONIC_FUCOM: return &x87_step<compare_registers<true, 0>>;
    case ZYDIS_MNEMONIC_FUCOMP: return &x87_step<compare_registers<true, 1>>;
    case ZYDIS_MNEMONIC_FUCOMPP: return &x87_step<compare_registers<true, 2>>;
    case ZYDIS_MNEMONIC_FCOMI: return &x87_step<compare_to_flags<false, false>>;
    case ZYDIS_MNEMONIC_FCOMIP: return &x87_step<compare_to_flags<false, true>>;
    case ZYDIS_MNEMONIC_FUCOMI: return &x87_step<compare_to_flags<true, false>>;
    case ZYDIS_MNEMONIC_FUCOMIP: return &x87_step<compare_to_flags<true, true>>;
    case ZYDIS_MNEMONIC_FTST: return &x87_step<compare_with_zero>;
    case ZYDIS_MNEMONIC_FXAM: return &x87_step<examine>;
    case ZYDIS_MNEMONIC_FCHS: return &x87_step<replace_top<change_sign>>;
    case ZYDIS_MNEMONIC_FABS: return &x87_step<replace_top<absolute>>;
    case ZYDIS_MNEMONIC_FSQRT: return &x87_step<replace_top<x87::square_root>>;
    case ZYDIS_MNEMONIC_FRNDINT: return &x87_step<replace_top<x87::round_to_integer>>;
    case ZYDIS_MNEMONIC_F2XM1: return &x87_step<replace_top<x87::two_to_the_minus_one>>;
    case ZYDIS_MNEMONIC_FSIN: return &x87_step<trigonometric<x87::sine>>;
    case ZYDIS_MNEMONIC_FCOS: return &x87_step<trigonometric<x87::cosine>>;
    case ZYDIS_MNEMONIC_FSINCOS: return &x87_step<trigonometric<x87::sine, x87::cosine>>;
    case ZYDIS_MNEMONIC_FPTAN: return &x87_step<trigonometric<x87::tangent, one_unless_invalid>>;
    case ZYDIS_MNEMONIC_FPATAN: return &x87_step<replace_top_two<x87::arctangent>>;
    case ZYDIS_MNEMONIC_FYL2X: return &x87_step<replace_top_two<x87::times_log2>>;
    case ZYDIS_MNEMONIC_FYL2XP1: return &x87_step<replace_top_two<x87::times_log2_of_one_plus>>;
    case ZYDIS_MNEMONIC_FSCALE: return &x87_step<scale_top>;
    case ZYDIS_MNEMONIC_FPREM: return &x87_step<reduce<false>>;
    case ZYDIS_MNEMONIC_FPREM1: return &x87_step<reduce<true>>;
    case ZYDIS_MNEMONIC_FXTRACT: return &x87_step<extract>;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
