#include "platforms/cpu/native/emitter.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace oldiron::cpu::native {

using x86::CondCode;

void Emitter::begin(const Op& op, unsigned needed) {
  op_ = &op;
  needed_ = needed;
  before_this_ = uncounted_;
}

void Emitter::offset_of(const AddressForm& form) {
  const auto displacement = static_cast<std::int32_t>(form.displacement);
  if (form.index != always_zero) {
    load(x86::r8d, general(form.index));
    as.lea(x86::r8d, x86::ptr(std::uint64_t(std::int64_t{displacement}), x86::r8, form.shift));
    if (form.base != always_zero) as.emit(x86::Inst::kIdAdd, x86::r8d, newest(general(form.base)));
  } else if (form.base != always_zero) {
    load(x86::r8d, general(form.base));
    if (displacement != 0) as.add(x86::r8d, displacement);
  } else {
    as.mov(x86::r8d, displacement);
  }
}

x86::Mem Emitter::place_of(const Instruction& instruction, const Operand& operand, Use use) {
  const unsigned bytes = operand.bits / 8U;
  if (operand.is(OperandKind::general)) {
    return in_core(layout_.general + static_cast<std::int32_t>(operand.value), bytes);
  }
  offset_of(instruction.memory);
  if (instruction.memory.segment != always_zero)
    as.add(x86::r8d, general(instruction.memory.segment));
  return reach(bytes, use);
}

x86::Mem Emitter::stack_word(Register base, std::int32_t distance, Use use) {
  load(x86::r8d, general(base));
  if (distance != 0) as.add(x86::r8d, distance);
  return reach(4, use);
}

// HitFilter::hits(). A line that may be written may also be read.
x86::Mem Emitter::reach(unsigned bytes, Use use) {
  const FilterShape shape = layout_.filter;
  as.mov(x86::eax, x86::r8d);
  as.shr(x86::eax, std::countr_zero(shape.line_bytes));
  as.and_(x86::eax, shape.sets - 1);
  as.mov(x86::rsi, in_core(layout_.filter_entries, 8));
  as.mov(x86::edx, x86::r8d);
  as.and_(x86::edx, static_cast<std::int32_t>(-shape.line_bytes | (bytes - 1)));
  as.cmp(x86::edx, x86::dword_ptr(x86::rsi, x86::rax, 3, use == Use::read ? 0 : 4));
  as.jne(interpreter());
  as.add(x86::r8, in_core(layout_.memory, 8));
  if (use != Use::write) ++uncounted_.reads;
  if (use != Use::read) ++uncounted_.writes;
  return x86::ptr(x86::r8, 0, bytes);
}

void Emitter::load(const x86::Gp& into, const x86::Mem& from) {
  as.emit(from.size() == 4 ? x86::Inst::kIdMov : x86::Inst::kIdMovzx, into.r32(), newest(from));
}

// Reading back what has just been stored takes several times as long as an addition.
void Emitter::store(const x86::Mem& to, const x86::Gp& from) {
  as.mov(to, sized(from, to.size()));
  if (to.baseId() != x86::rdi.id()) return;
  std::erase_if(copies_, [&](const Copy& copy) { return copy.offset / 4 == to.offsetLo32() / 4; });
  if (to.size() != 4) return;
  const std::array<x86::Gp, 3> spare{x86::r9d, x86::r10d, x86::r11d};
  if (copies_.size() == spare.size()) copies_.erase(copies_.begin());
  const x86::Gp free = *std::ranges::find_if(spare, [&](const x86::Gp& candidate) {
    return std::ranges::none_of(copies_,
                                [&](const Copy& copy) { return copy.held_in == candidate; });
  });
  as.mov(free, from.r32());
  copies_.push_back({to.offsetLo32(), free});
}

void Emitter::add_to(Register index, std::int32_t amount) {
  load(x86::eax, general(index));
  as.add(x86::eax, amount);
  store(general(index), x86::eax);
}

asmjit::Operand Emitter::newest(const x86::Mem& place) const {
  const auto copy = std::ranges::find(copies_, place.offsetLo32(), &Copy::offset);
  if (place.baseId() != x86::rdi.id() || place.size() != 4 || copy == copies_.end()) return place;
  return copy->held_in;
}

void Emitter::keep_carry() {
  if (needs(carry)) as.setc(in_core(layout_.carry, 1));
}

void Emitter::keep_overflow() {
  if (needs(overflow)) as.seto(in_core(layout_.overflow, 1));
}

void Emitter::keep_result(const x86::Gp& value) {
  if (!needs(result)) return;
  as.emit(value.size() == 4 ? x86::Inst::kIdMovsxd : x86::Inst::kIdMovsx, x86::rsi, value);
  as.mov(in_core(layout_.result, 8), x86::rsi);
}

// Flags::holds().
CondCode Emitter::test(unsigned condition) {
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
      load(x86::eax, in_core(layout_.carry, 1));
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

asmjit::Label Emitter::interpreter() {
  if (exits_.empty() || exits_.back().op != op_)
    exits_.push_back({as.newLabel(), op_, before_this_});
  return exits_.back().label;
}

void Emitter::hand_over() {
  count_accesses();
  jump_to_handler(*op_);
}

void Emitter::count_accesses() { add(std::exchange(uncounted_, {})); }

void Emitter::add(Accesses accesses) {
  if (accesses.reads > 0) as.add(counter(offsetof(CoreCounters, reads)), accesses.reads);
  if (accesses.writes > 0) as.add(counter(offsetof(CoreCounters, writes)), accesses.writes);
}

void Emitter::jump_to_handler(const Op& op) {
  as.mov(x86::rsi, &op);
  as.mov(x86::rax, reinterpret_cast<std::uintptr_t>(op.run));
  as.jmp(x86::rax);
}

void Emitter::emit_exits() {
  for (const Exit& exit : exits_) {
    as.bind(exit.label);
    add(exit.uncounted);
    jump_to_handler(*exit.op);
  }
}

}  // namespace oldiron::cpu::native
