// Each of these does what its namesake in semantics/ does.

#include "platforms/cpu/native/instructions.hpp"

#include <algorithm>

namespace oldiron::cpu::native {
namespace {

using Id = x86::Inst::Id;
using x86::Inst::kIdAdc, x86::Inst::kIdAdd, x86::Inst::kIdAnd, x86::Inst::kIdOr;
using x86::Inst::kIdSbb, x86::Inst::kIdSub, x86::Inst::kIdXor;

// Into ecx.
void fetch(Emitter& e, const Instruction& instruction, unsigned index) {
  const Operand& operand = instruction.operands[index];
  if (operand.is(OperandKind::immediate)) {
    e.as.mov(x86::ecx, static_cast<std::int32_t>(operand.value));
  } else {
    e.load(x86::ecx, e.place_of(instruction, operand, Use::read));
  }
}

x86::Mem target(Emitter& e, const Instruction& instruction, Use use) {
  return e.place_of(instruction, instruction.operands[0], use);
}

void nothing(Emitter& /*e*/, const Instruction& /*instruction*/) {}

void move(Emitter& e, const Instruction& instruction) {
  fetch(e, instruction, 1);
  const x86::Mem to = target(e, instruction, Use::write);
  e.store(to, x86::ecx);
}

void move_signed(Emitter& e, const Instruction& instruction) {
  e.as.movsx(x86::ecx, e.place_of(instruction, instruction.operands[1], Use::read));
  e.store(target(e, instruction, Use::write), x86::ecx);
}

void move_if(Emitter& e, const Instruction& instruction) {
  const asmjit::Label holds = e.as.newLabel();
  const x86::Mem to = target(e, instruction, Use::write);
  fetch(e, instruction, 1);
  e.as.j(e.test(e.op().condition), holds);
  e.as.add(e.clocks(), e.op().step_clocks);
  e.load(x86::ecx, to);
  e.as.bind(holds);
  e.store(to, x86::ecx);
}

void set_if(Emitter& e, const Instruction& instruction) {
  const x86::Mem to = target(e, instruction, Use::write);
  e.as.set(e.test(e.op().condition), x86::al);
  e.store(to, x86::eax);
}

void load_address(Emitter& e, const Instruction& instruction) {
  e.offset_of(instruction.memory);
  e.store(target(e, instruction, Use::write), x86::r8d);
}

void spread_sign(Emitter& e, const Instruction& /*instruction*/) {
  e.load(x86::eax, e.general(eax));
  e.as.sar(x86::eax, 31);
  e.store(e.general(edx), x86::eax);
}

void push(Emitter& e, const Instruction& instruction) {
  fetch(e, instruction, 0);
  e.as.mov(e.stack_word(esp, -4, Use::write), x86::ecx);
  e.add_to(esp, -4);
}

void pop(Emitter& e, const Instruction& instruction) {
  e.as.mov(x86::ecx, e.stack_word(esp, 0, Use::read));
  e.add_to(esp, 4);
  e.store(target(e, instruction, Use::write), x86::ecx);
}

void leave_frame(Emitter& e, const Instruction& /*instruction*/) {
  e.as.mov(x86::ecx, e.stack_word(ebp, 0, Use::read));
  e.load(x86::eax, e.general(ebp));
  e.as.add(x86::eax, 4);
  e.store(e.general(esp), x86::eax);
  e.store(e.general(ebp), x86::ecx);
}

// eax with ecx, into eax.
void calculate(Emitter& e, Id operation, unsigned bytes, bool sets_carry = true) {
  const bool carries = operation != kIdAnd && operation != kIdOr && operation != kIdXor;
  if (carries && e.needs(adjust)) {
    e.as.mov(x86::edx, x86::eax);
    e.as.xor_(x86::edx, x86::ecx);
  }
  if (operation == kIdAdc || operation == kIdSbb) {
    e.as.cmp(e.in_core(e.layout().carry, 1), 1);
    e.as.cmc();
  }
  e.as.emit(operation, sized(x86::eax, bytes), sized(x86::ecx, bytes));
  if (sets_carry) e.keep_carry();
  e.keep_overflow();
  e.keep_result(sized(x86::eax, bytes));
  if (!e.needs(adjust)) return;
  e.as.xor_(x86::edx, carries ? x86::eax : x86::edx);
  e.as.mov(e.in_core(e.layout().carries, 1), x86::dl);
}

template <Id Operation, Use Target>
void combine(Emitter& e, const Instruction& instruction) {
  fetch(e, instruction, 1);
  const x86::Mem place = target(e, instruction, Target);
  e.load(x86::eax, place);
  calculate(e, Operation, place.size());
  if (Target == Use::modify) e.store(place, x86::eax);
}

template <Id Operation>
void by_one(Emitter& e, const Instruction& instruction) {
  const x86::Mem place = target(e, instruction, Use::modify);
  e.load(x86::eax, place);
  e.as.mov(x86::ecx, 1);
  calculate(e, Operation, place.size(), false);
  e.store(place, x86::eax);
}

void negate(Emitter& e, const Instruction& instruction) {
  const x86::Mem place = target(e, instruction, Use::modify);
  e.load(x86::ecx, place);
  e.as.xor_(x86::eax, x86::eax);
  calculate(e, kIdSub, place.size());
  e.store(place, x86::eax);
}

void complement(Emitter& e, const Instruction& instruction) {
  const x86::Mem place = target(e, instruction, Use::modify);
  e.load(x86::eax, place);
  e.as.not_(x86::eax);
  e.store(place, x86::eax);
}

// A count of zero leaves the flags alone.
template <Id Operation>
void shift(Emitter& e, const Instruction& instruction) {
  const asmjit::Label done = e.as.newLabel();
  const x86::Mem place = target(e, instruction, Use::modify);
  e.load(x86::eax, place);
  asmjit::Operand count = asmjit::imm(e.op().immediate % 32);
  if (!instruction.has(OperandKind::immediate)) {
    count = x86::cl;
    e.load(x86::ecx, e.general(ecx));
    e.as.and_(x86::ecx, 31);
    e.as.jz(done);
  }
  if (e.needs(overflow)) e.as.mov(x86::edx, x86::eax);
  e.as.emit(Operation, x86::eax, count);
  e.keep_carry();
  e.keep_result(x86::eax);
  if (e.needs(overflow)) {
    e.as.xor_(x86::edx, x86::eax);
    e.as.sets(e.in_core(e.layout().overflow, 1));
  }
  e.as.bind(done);
  e.store(place, x86::eax);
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
  e.as.add(e.clocks(), x86::rdx);
}

template <bool Signed>
void multiply(Emitter& e, const Instruction& instruction) {
  const auto count = static_cast<unsigned>(std::ranges::count_if(
      instruction.operands, [](const Operand& operand) { return !operand.is(OperandKind::none); }));
  fetch(e, instruction, count - 1);
  const x86::Mem multiplicand =
      count == 1 ? e.general(eax)
                 : e.place_of(instruction, instruction.operands[count - 2], Use::read);
  e.load(x86::eax, multiplicand);
  charge_for_multiplier(e, Signed);
  e.as.emit(Signed ? x86::Inst::kIdImul : x86::Inst::kIdMul, x86::edx, x86::eax, x86::ecx);
  e.keep_carry();
  e.keep_overflow();
  e.keep_result(x86::eax);
  e.store(count == 1 ? e.general(eax) : target(e, instruction, Use::write), x86::eax);
  if (count == 1) e.store(e.general(edx), x86::edx);
}

Recipe of_any_width(const Instruction& instruction) {
  constexpr unsigned but_carry = all_flags & ~carry;
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MOV:
    case ZYDIS_MNEMONIC_MOVZX: return {move};
    case ZYDIS_MNEMONIC_ADD: return {combine<kIdAdd, Use::modify>, all_flags};
    case ZYDIS_MNEMONIC_ADC: return {combine<kIdAdc, Use::modify>, all_flags, carry};
    case ZYDIS_MNEMONIC_SUB: return {combine<kIdSub, Use::modify>, all_flags};
    case ZYDIS_MNEMONIC_SBB: return {combine<kIdSbb, Use::modify>, all_flags, carry};
    case ZYDIS_MNEMONIC_AND: return {combine<kIdAnd, Use::modify>, all_flags};
    case ZYDIS_MNEMONIC_OR: return {combine<kIdOr, Use::modify>, all_flags};
    case ZYDIS_MNEMONIC_XOR: return {combine<kIdXor, Use::modify>, all_flags};
    case ZYDIS_MNEMONIC_CMP: return {combine<kIdSub, Use::read>, all_flags};
    case ZYDIS_MNEMONIC_TEST: return {combine<kIdAnd, Use::read>, all_flags};
    case ZYDIS_MNEMONIC_INC: return {by_one<kIdAdd>, but_carry};
    case ZYDIS_MNEMONIC_DEC: return {by_one<kIdSub>, but_carry};
    case ZYDIS_MNEMONIC_NEG: return {negate, all_flags};
    case ZYDIS_MNEMONIC_NOT: return {complement};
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
    case ZYDIS_MNEMONIC_MOVSX: return {move_signed};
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

Recipe recipe_for(const Instruction& instruction) {
  if (instruction.locked || instruction.has(OperandKind::segment) ||
      instruction.is_progress_mark()) {
    return {};
  }
  const Operand& first = instruction.operands[0];
  const bool is_wide =
      instruction.operand_bits == 32 &&
      (first.bits == 32 || first.is(OperandKind::immediate) || first.is(OperandKind::none));
  switch (instruction.family) {
    case Family::set_if: return {has_plain_condition(instruction) ? set_if : nullptr, 0, all_flags};
    case Family::move_if:
      return {is_wide && has_plain_condition(instruction) ? move_if : nullptr, 0, all_flags};
    case Family::other: break;
    default: return {};
  }
  const Recipe recipe = of_any_width(instruction);
  return recipe.emit == nullptr && is_wide ? of_32_bits(instruction) : recipe;
}

}  // namespace oldiron::cpu::native
