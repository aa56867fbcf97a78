// The instructions that end a block: jumps, calls, returns and traps.

#include <array>
#include <utility>

#include "include/guest/oldiron/calls.h"
#include "platforms/cpu/semantics/operands.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

using Long = std::uint32_t;

constexpr Long linux_system_call_vector = 0x80;

const Block* branch(Core& core, const Op& op, bool taken) {
  if (!taken) return core.fall_through();
  core.charge_steps(op, 1);
  return core.jump(op.immediate);
}

template <unsigned Condition>
[[gnu::flatten]] const Block* jump_if(Core& core, const Op* op) {
  return branch(core, *op, core.registers.flags.holds(Condition));
}

template <unsigned... Conditions>
constexpr auto conditional_jumps(std::integer_sequence<unsigned, Conditions...> /*all*/) {
  return std::array<Handler, sizeof...(Conditions)>{&jump_if<Conditions>...};
}

const Block* jump_if_count_is_zero(Core& core, const Op* op) {
  return branch(core, *op, core.registers[ecx] == 0);
}

const Block* loop(Core& core, const Op* op) {
  return branch(core, *op, --core.registers[ecx] != 0);
}

template <bool WhileEqual>
const Block* loop_while(Core& core, const Op* op) {
  return branch(core, *op, --core.registers[ecx] != 0 && core.registers.flags.zero() == WhileEqual);
}

template <class Place, bool Call>
[[gnu::flatten]] const Block* transfer(Core& core, const Op* op) {
  const Long target = Place::get(core, *op);
  if (Call) push(core, *op, core.block_end());
  return std::is_same_v<Place, Immediate<Long>> ? core.jump(target) : core.jump_indirect(target);
}

template <bool Call>
Handler select_destination(const Instruction& instruction) {
  switch (instruction.operands[0].kind) {
    case OperandKind::immediate: return &transfer<Immediate<Long>, Call>;
    case OperandKind::memory: return &transfer<InMemory<Long>, Call>;
    default: return &transfer<Target<Long>, Call>;
  }
}

[[gnu::flatten]] const Block* return_to_caller(Core& core, const Op* op) {
  const Long target = pop<Long>(core, *op);
  core.registers[esp] += static_cast<std::uint16_t>(op->immediate);
  return core.jump_indirect(target);
}

template <Trap::Kind Kind>
const Block* trap(Core& core, const Op* op) {
  return core.trap({Kind, op->memory.displacement - OLDIRON_CALL_BASE});
}

}  // namespace

const Block* fall_through(Core& core, const Op* /*op*/) { return core.fall_through(); }

const Block* close_poll_loop(Core& core, const Op* op) {
  if (!core.registers.flags.holds(op->condition)) return core.fall_through();
  return core.poll_again(branch(core, *op, true));
}

const Block* illegal_instruction(Core& core, const Op* op) { core.fault_illegal(*op); }

Handler select_branch(const Instruction& instruction) {
  static constexpr auto jumps = conditional_jumps(std::make_integer_sequence<unsigned, 16>{});
  if (instruction.family == Family::jump_if) return jumps[instruction.opcode % 16];
  if (instruction.family == Family::machine_call &&
      instruction.memory.displacement < OLDIRON_CALL_BASE + OLDIRON_CALL_ACTIVITY) {
    return &trap<Trap::machine_call>;
  }
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_JMP: return select_destination<false>(instruction);
    case ZYDIS_MNEMONIC_CALL: return select_destination<true>(instruction);
    case ZYDIS_MNEMONIC_RET: return &return_to_caller;
    case ZYDIS_MNEMONIC_JECXZ: return &jump_if_count_is_zero;
    case ZYDIS_MNEMONIC_LOOP: return &loop;
    case ZYDIS_MNEMONIC_LOOPE: return &loop_while<true>;
    case ZYDIS_MNEMONIC_LOOPNE: return &loop_while<false>;
    case ZYDIS_MNEMONIC_RDTSC: return &trap<Trap::read_timestamp>;
    case ZYDIS_MNEMONIC_INT:
      return instruction.operands[0].value == linux_system_call_vector ? &trap<Trap::system_call>
                                                                       : nullptr;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
