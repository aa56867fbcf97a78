// Each of these does what its namesake in semantics/ does.

#include "platforms/cpu/native/instructions.hpp"

#include <algorithm>
#include <array>

namespace oldiron::cpu::native {
namespace {

using Id = x86::Inst::Id;
using x86::Inst::kIdAdc, x86::Inst::kIdAdd, x86::Inst::kIdAnd, x86::Inst::kIdOr;
using x86::Inst::kIdMov, x86::Inst::kIdSbb, x86::Inst::kIdSub, x86::Inst::kIdXor;

asmjit::Operand target(Emitter& e, const Instruction& instruction, Use use) {
  return e.place_of(instruction, instruction.operands[0], use);
}

unsigned target_bytes(const Instruction& instruction) { return instruction.operands[0].bits / 8U; }

// An immediate is as wide as the target.
asmjit::Operand source(Emitter& e, const Instruction& instruction, unsigned index = 1) {
  const Operand& operand = instruction.operands[index];
  if (operand.is(OperandKind::immediate) && index > 0 && target_bytes(instruction) < 4) {
    return target_bytes(instruction) == 1 ? asmjit::imm(static_cast<std::int8_t>(operand.value))
                                          : asmjit::imm(static_cast<std::int16_t>(operand.value));
  }
  return e.place_of(instruction, operand, Use::read);
}

void add_to(Emitter& e, Register index, std::int32_t amount) {
  e.as.lea(general(index), x86::ptr(general(index).r64(), amount));
}

void nothing(Emitter& /*e*/, const Instruction& /*instruction*/) {}

template <Id Operation>
void move(Emitter& e, const Instruction& instruction) {
  const asmjit::Operand from = source(e, instruction);
  e.as.emit(Operation, target(e, instruction, Use::write), from);
}

void move_if(Emitter& e, const Instruction& instruction) {
  e.as.emit(kIdMov, x86::ecx, source(e, instruction));
  const x86::CondCode holds = e.test(e.op().condition);
  e.as.emit(x86::Inst::cmovccFromCond(holds), target(e, instruction, Use::write), x86::ecx);
  if (e.op().step_clocks == 0) return;
  e.as.lea(x86::rax, x86::ptr(clock, e.op().step_clocks));
  e.as.cmov(x86::negateCond(holds), clock, x86::rax);
}

void set_if(Emitter& e, const Instruction& instruction) {
  const asmjit::Operand to = target(e, instruction, Use::write);
  e.as.emit(x86::Inst::setccFromCond(e.test(e.op().condition)), to);
}

void load_address(Emitter& e, const Instruction& instruction) {
  e.offset_of(instruction.memory, general(instruction.operands[0].value / 4));
}

void spread_sign(Emitter& e, const Instruction& /*instruction*/) {
  e.as.mov(general(edx), general(eax));
  e.as.sar(general(edx), 31);
}

void push(Emitter& e, const Instruction& instruction) {
  e.as.emit(kIdMov, x86::ecx, source(e, instruction, 0));
  e.as.mov(e.stack_word(esp, -4, Use::write), x86::ecx);
  add_to(e, esp, -4);
}

void pop(Emitter& e, const Instruction& instruction) {
  const x86::Mem top = e.stack_word(esp, 0, Use::read);
  add_to(e, esp, 4);
  e.as.emit(kIdMov, target(e, instruction, Use::write), top);
}

void leave_frame(Emitter& e, const Instruction& /*instruction*/) {
  const x86::Mem saved = e.stack_word(ebp, 0, Use::read);
  e.as.lea(general(esp), x86::ptr(general(ebp).r64(), 4));
  e.as.mov(general(ebp), saved);
}

// The host's flags are the guest's, and stay so. Logic clears the adjust flag, which the host may
// not.
void keep_flags(Emitter& e, const asmjit::Operand& value, unsigned bytes, bool is_logic = false) {
  e.keep_overflow();
  e.keep_result(value, bytes);
  if (!e.needs(adjust)) return;
  if (is_logic) {
    e.as.mov(Emitter::in_core(e.layout().carries, 1), 0);
  } else {
    e.as.lahf(x86::ah);
    e.as.mov(Emitter::in_core(e.layout().carries, 1), x86::ah);
  }
}

template <Id Operation>
void combine(Emitter& e, const Instruction& instruction) {
  const asmjit::Operand from = source(e, instruction);
  const asmjit::Operand to = target(e, instruction, Use::modify);
  if (Operation == kIdAdc || Operation == kIdSbb) {
    e.as.cmp(Emitter::in_core(e.layout().carry, 1), 1);
    e.as.cmc();
  }
  e.as.emit(Operation, to, from);
  e.keep_carry();
  keep_flags(e, to, target_bytes(instruction),
             Operation == kIdAnd || Operation == kIdOr || Operation == kIdXor);
}

// `WithResult` is the same operation, for when its result must be kept.
template <Id Operation, Id WithResult>
void compare(Emitter& e, const Instruction& instruction) {
  const asmjit::Operand right = source(e, instruction);
  const asmjit::Operand left = target(e, instruction, Use::read);
  const x86::Gp scratch = sized(x86::ecx, target_bytes(instruction));
  if (e.needs(result) || right.isMem()) {
    e.as.emit(kIdMov, scratch, left);
    e.as.emit(WithResult, scratch, right);
  } else {
    e.as.emit(Operation, left, right);
  }
  e.keep_carry();
  keep_flags(e, scratch, scratch.size(), WithResult == kIdAnd);
}

template <Id Operation>
void by_itself(Emitter& e, const Instruction& instruction) {
  const asmjit::Operand place = target(e, instruction, Use::modify);
  e.as.emit(Operation, place);
  if (Operation == x86::Inst::kIdNeg) e.keep_carry();
  if (Operation != x86::Inst::kIdNot) keep_flags(e, place, target_bytes(instruction));
}

// A count of zero leaves the flags alone.
template <Id Operation>
void shift(Emitter& e, const Instruction& instruction) {
  const asmjit::Label done = e.as.newLabel();
  const asmjit::Operand place = target(e, instruction, Use::modify);
  asmjit::Operand count = asmjit::imm(e.op().immediate % 32);
  if (!instruction.has(OperandKind::immediate)) {
    count = x86::cl;
    e.as.mov(x86::ecx, general(ecx));
    e.as.and_(x86::ecx, 31);
    e.as.jz(done);
  }
  if (e.needs(overflow)) e.as.emit(kIdMov, x86::eax, place);
  e.as.emit(Operation, place, count);
  e.keep_carry();
  e.keep_result(place, 4);
  if (e.needs(overflow)) {
    e.as.emit(kIdXor, x86::eax, place);
    e.as.sets(Emitter::in_core(e.layout().overflow, 1));
  }
  e.as.bind(done);
}

// The multiplier is in ecx.
void charge_for_multiplier(Emitter& e, bool is_signed) {
  if (e.op().step_clocks == 0) return;
  e.as.mov(x86::edx, x86::ecx);
  if (is_signed) {
    e.as.neg(x86::edx);
    e.as.cmovs(x86::edx, x86::ecx);
  }
  e.as.mov(x86::esi, 8);
  e.as.cmp(x86::edx, x86::esi);
  e.as.cmovb(x86::edx, x86::esi);
  e.as.dec(x86::edx);
  e.as.bsr(x86::edx, x86::edx);
  e.as.sub(x86::edx, 2);
  e.as.imul(x86::edx, x86::edx, e.op().step_clocks);
  e.as.add(clock, x86::rdx);
}

template <bool Signed>
void multiply(Emitter& e, const Instruction& instruction) {
  const auto count = static_cast<unsigned>(std::ranges::count_if(
      instruction.operands, [](const Operand& operand) { return !operand.is(OperandKind::none); }));
  e.as.emit(kIdMov, x86::ecx, source(e, instruction, count - 1));
  e.as.emit(kIdMov, x86::eax,
            count == 1 ? asmjit::Operand(general(eax)) : source(e, instruction, count - 2));
  charge_for_multiplier(e, Signed);
  e.as.emit(Signed ? x86::Inst::kIdImul : x86::Inst::kIdMul, x86::edx, x86::eax, x86::ecx);
  e.keep_carry();
  e.keep_overflow();
  if (count == 1) e.as.mov(general(edx), x86::edx);
  e.as.mov(general(count == 1 ? unsigned{eax} : instruction.operands[0].value / 4), x86::eax);
  e.keep_result(x86::eax, 4);
}

Recipe of_any_width(const Instruction& instruction) {
  constexpr unsigned but_carry = all_flags & ~carry;
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MOV: return {move<kIdMov>};
    case ZYDIS_MNEMONIC_ADD: return {combine<kIdAdd>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_ADC: return {combine<kIdAdc>, all_flags, carry, true};
    case ZYDIS_MNEMONIC_SUB: return {combine<kIdSub>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_SBB: return {combine<kIdSbb>, all_flags, carry, true};
    case ZYDIS_MNEMONIC_AND: return {combine<kIdAnd>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_OR: return {combine<kIdOr>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_XOR: return {combine<kIdXor>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_CMP: return {compare<x86::Inst::kIdCmp, kIdSub>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_TEST: return {compare<x86::Inst::kIdTest, kIdAnd>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_INC: return {by_itself<x86::Inst::kIdInc>, but_carry, 0, true};
    case ZYDIS_MNEMONIC_DEC: return {by_itself<x86::Inst::kIdDec>, but_carry, 0, true};
    case ZYDIS_MNEMONIC_NEG: return {by_itself<x86::Inst::kIdNeg>, all_flags, 0, true};
    case ZYDIS_MNEMONIC_NOT: return {by_itself<x86::Inst::kIdNot>};
    case ZYDIS_MNEMONIC_NOP: return {nothing};
    default: return {};
  }
}

Recipe of_32_bits(const Instruction& instruction) {
  constexpr unsigned but_adjust = all_flags & ~adjust;
  const Operand& second = instruction.operands[1];
  const auto if_it_shifts = [&](auto emit) {
    if (!second.is(OperandKind::immediate)) return Recipe{emit};
    return second.value % 32 == 0 ? Recipe{} : Recipe{emit, but_adjust};
  };
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MOVSX: return {move<x86::Inst::kIdMovsx>};
    case ZYDIS_MNEMONIC_MOVZX: return {move<x86::Inst::kIdMovzx>};
    case ZYDIS_MNEMONIC_LEA: return {load_address};
    case ZYDIS_MNEMONIC_CDQ: return {spread_sign};
    case ZYDIS_MNEMONIC_PUSH: return {push};
    case ZYDIS_MNEMONIC_POP: return instruction.has(OperandKind::memory) ? Recipe{} : Recipe{pop};
    case ZYDIS_MNEMONIC_LEAVE: return {leave_frame};
    case ZYDIS_MNEMONIC_SHL: return if_it_shifts(shift<x86::Inst::kIdShl>);
    case ZYDIS_MNEMONIC_SHR: return if_it_shifts(shift<x86::Inst::kIdShr>);
    case ZYDIS_MNEMONIC_SAR: return if_it_shifts(shift<x86::Inst::kIdSar>);
    case ZYDIS_MNEMONIC_MUL: return {multiply<false>, but_adjust};
    case ZYDIS_MNEMONIC_IMUL: return {multiply<true>, but_adjust};
    default: return {};
  }
}

}  // namespace

unsigned flags_read_by(unsigned condition) {
  constexpr std::array<unsigned, 8> parts{
      overflow,         carry, result, carry | result, result, result, result | overflow,
      result | overflow};
  return parts[condition % 16 >> 1U];
}

Recipe recipe_for(const Instruction& instruction) {
  const auto is_high_byte = [](const Operand& operand) {
    return operand.is(OperandKind::general) && operand.value % 4 != 0;
  };
  if (instruction.locked || instruction.has(OperandKind::segment) ||
      instruction.is_progress_mark() || std::ranges::any_of(instruction.operands, is_high_byte)) {
    return {};
  }
  const Operand& first = instruction.operands[0];
  const bool is_wide =
      instruction.operand_bits == 32 &&
      (first.bits == 32 || first.is(OperandKind::immediate) || first.is(OperandKind::none));
  switch (instruction.family) {
    case Family::set_if:
      return {has_plain_condition(instruction) ? set_if : nullptr, 0,
              flags_read_by(instruction.opcode)};
    case Family::move_if:
      return {is_wide && has_plain_condition(instruction) ? move_if : nullptr, 0,
              flags_read_by(instruction.opcode)};
    case Family::other: break;
    default: return {};
  }
  const Recipe recipe = of_any_width(instruction);
  return recipe.emit == nullptr && is_wide ? of_32_bits(instruction) : recipe;
}

}  // namespace oldiron::cpu::native
