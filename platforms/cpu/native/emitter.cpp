#include "platforms/cpu/native/emitter.hpp"

#include <bit>

namespace oldiron::cpu::native {

using x86::CondCode;

void Emitter::begin(const Op& op, FlagUse flags) {
  op_ = &op;
  flags_ = flags;
  before_this_ = counts;
}

void Emitter::offset_of(const AddressForm& form, const x86::Gp& into) {
  const auto displacement = static_cast<std::int32_t>(form.displacement);
  if (form.base == always_zero && form.index == always_zero) {
    as.mov(into, displacement);
    return;
  }
  x86::Mem address;
  if (form.base != always_zero) address.setBase(general(form.base).r64());
  if (form.index != always_zero) address.setIndex(general(form.index).r64(), form.shift);
  address.setOffset(displacement);
  as.lea(into, address);
}

asmjit::Operand Emitter::place_of(const Instruction& instruction, const Operand& operand, Use use) {
  const unsigned bytes = operand.bits / 8U;
  if (operand.is(OperandKind::general)) return sized(general(operand.value / 4), bytes);
  if (operand.is(OperandKind::immediate))
    return asmjit::imm(static_cast<std::int32_t>(operand.value));
  offset_of(instruction.memory, x86::esi);
  if (const unsigned segment = instruction.memory.segment; segment != always_zero) {
    as.add(x86::esi, in_core(layout_.general + static_cast<std::int32_t>(4 * segment), 4));
  }
  return reach(bytes, use);
}

x86::Mem Emitter::stack_word(Register base, std::int32_t distance, Use use) {
  as.lea(x86::esi, x86::ptr(general(base).r64(), distance));
  return reach(4, use);
}

// HitFilter::hits(). A line that may be written may also be read.
x86::Mem Emitter::reach(unsigned bytes, Use use) {
  const FilterShape shape = layout_.filter;
  const int shift = std::countr_zero(shape.line_bytes) - std::countr_zero(FilterShape::entry_bytes);
  as.mov(x86::eax, x86::esi);
  if (shift != 0)
    as.emit(shift > 0 ? x86::Inst::kIdShr : x86::Inst::kIdShl, x86::eax, std::abs(shift));
  as.and_(x86::eax, (shape.sets - 1) * FilterShape::entry_bytes);
  as.add(x86::rax, in_core(layout_.filter_entries, 8));
  as.mov(x86::edx, x86::esi);
  as.and_(x86::edx, static_cast<std::int32_t>(-shape.line_bytes | (bytes - 1)));
  as.cmp(x86::edx, x86::dword_ptr(x86::rax, use == Use::read ? 0 : 4));
  as.jne(interpreter());
  if (journals_) note_in_journal(bytes, use);
  if (use != Use::write) ++counts.reads;
  if (use != Use::read) ++counts.writes;
  return x86::ptr(guest_memory, x86::rsi, 0, 0, bytes);
}

// Journal::note_read() and note_write(). Only a core that is ahead has hits.
void Emitter::note_in_journal(unsigned bytes, Use use) {
  static_assert(Journal::slots << Journal::granule_shift == 1U << 16U);
  as.movzx(x86::eax, x86::si);
  as.shr(x86::eax, Journal::granule_shift);
  as.movzx(x86::edx, in_core(layout_.epoch, 1));
  as.mov(x86::byte_ptr(core, x86::rax, 0,
                       use == Use::read ? layout_.read_stamps : layout_.write_stamps),
         x86::dl);
  if (use == Use::read) return;
  as.mov(x86::rax, in_core(layout_.next_write, 8));
  as.mov(x86::edx, x86::esi);
  if (bytes < 4) as.and_(x86::edx, -4);
  as.mov(x86::dword_ptr(x86::rax, offsetof(Journal::Write, address)), x86::edx);
  as.mov(x86::edx, x86::dword_ptr(guest_memory, x86::rdx));
  as.mov(x86::dword_ptr(x86::rax, offsetof(Journal::Write, before)), x86::edx);
  as.add(x86::rax, sizeof(Journal::Write));
  as.mov(in_core(layout_.next_write, 8), x86::rax);
}

void Emitter::keep_carry() {
  if (needs(carry)) as.setc(in_core(layout_.carry, 1));
}

void Emitter::keep_overflow() {
  if (needs(overflow)) as.seto(in_core(layout_.overflow, 1));
}

void Emitter::keep_result(const asmjit::Operand& value, unsigned bytes) {
  if (!needs(result)) return;
  as.emit(bytes == 4 ? x86::Inst::kIdMovsxd : x86::Inst::kIdMovsx, x86::rdx, value);
  as.mov(in_core(layout_.result, 8), x86::rdx);
}

// Flags::holds().
CondCode Emitter::test(unsigned condition) {
  if (flags_.in_host) return static_cast<CondCode>(condition);
  const auto or_zero = [&] {
    as.cmp(in_core(layout_.result, 4), 0);
    as.sete(x86::dl);
    as.or_(x86::al, x86::dl);
  };
  CondCode holds = CondCode::kNotEqual;
  switch (condition >> 1U) {
    case 0: as.cmp(in_core(layout_.overflow, 1), 0); break;
    case 1: as.cmp(in_core(layout_.carry, 1), 0); break;
    case 2:
      as.cmp(in_core(layout_.result, 4), 0);
      holds = CondCode::kEqual;
      break;
    case 3:
      as.movzx(x86::eax, in_core(layout_.carry, 1));
      or_zero();
      break;
    case 4:
      as.cmp(in_core(layout_.result, 8), 0);
      holds = CondCode::kSign;
      break;
    default:
      as.mov(x86::rax, in_core(layout_.result, 8));
      as.shr(x86::rax, 63);
      as.xor_(x86::al, in_core(layout_.overflow, 1));
      if (condition >> 1U == 7) or_zero();
  }
  return (condition & 1U) != 0 ? x86::negateCond(holds) : holds;
}

void Emitter::add_counts() {
  as.paddd(x86::xmm0, x86::ptr(constants_.emplace_back(Passage{as.newLabel(), counts}).label));
}

asmjit::Label Emitter::interpreter() {
  if (exits_.empty() || exits_.back().op != op_)
    exits_.push_back({as.newLabel(), before_this_, op_});
  return exits_.back().label;
}

void Emitter::hand_over() { leave_for(*op_, counts); }

void Emitter::leave_for(const Op& op, Counts so_far) {
  as.mov(x86::rsi, &block_);
  as.mov(in_core(layout_.block, 8), x86::rsi);
  as.mov(x86::rsi, &op);
  as.mov(x86::eax, std::bit_cast<std::int32_t>(so_far));
  as.call(gates_.store);
  as.mov(x86::rax, reinterpret_cast<std::uintptr_t>(op.run));
  as.jmp(x86::rax);
}

asmjit::Label Emitter::entry() {
  entries_.push_back({as.newLabel(), counts, op_, as.newLabel()});
  as.bind(entries_.back().body);
  return entries_.back().label;
}

void Emitter::emit_tail() {
  for (const Passage& exit : exits_) {
    as.bind(exit.label);
    leave_for(*exit.op, exit.counts);
  }
  for (const Passage& entry : entries_) {
    as.bind(entry.label);
    as.mov(x86::eax, std::bit_cast<std::int32_t>(entry.counts));
    as.call(gates_.load);
    as.jmp(entry.body);
  }
  as.align(asmjit::AlignMode::kData, 16);
  for (const Passage& constant : constants_) {
    as.bind(constant.label);
    const auto [instructions, fetches, reads, writes] = constant.counts;
    for (const std::uint32_t count : {instructions, fetches, reads, writes}) as.embedUInt32(count);
  }
}

}  // namespace oldiron::cpu::native
