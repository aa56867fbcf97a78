#include "platforms/cpu/operation.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace oldiron::cpu {
namespace {

bool begins_with_any(const Instruction& instruction,
                     std::initializer_list<std::string_view> prefixes) {
  const std::string_view name = ZydisMnemonicGetString(instruction.mnemonic);
  return std::ranges::any_of(prefixes,
                             [&](std::string_view prefix) { return name.starts_with(prefix); });
}

Operation x87_operation(const Instruction& instruction) {
  const auto is = [&](std::initializer_list<std::string_view> names) {
    return begins_with_any(instruction, names);
  };
  if (is({"fmul", "fimul", "fscale"})) return Operation::float_multiply;
  if (is({"fdiv", "fidiv", "fprem"})) return Operation::float_divide;
  if (is({"fsqrt"})) return Operation::square_root;
  if (is({"f2xm1", "fyl2x", "fsin", "fcos", "fptan", "fpatan"})) return Operation::transcendental;
  const bool adds = is({"fadd", "fiadd", "fsub", "fisub", "fcom", "ficom", "fucom", "ftst", "fchs",
                        "fabs", "frndint", "fxtract", "fxam"});
  return adds ? Operation::float_add : Operation::nothing;
}

}  // namespace

Operation operation_of(const Instruction& instruction) {
  switch (instruction.family) {
    case Family::machine_call: return Operation::nothing;
    case Family::x87: return x87_operation(instruction);
    case Family::jump_if: return Operation::branch;
    case Family::set_if:
    case Family::move_if: return Operation::select;
    case Family::string: return Operation::string;
    case Family::other: break;
  }
  const auto is = [&](std::initializer_list<std::string_view> names) {
    return begins_with_any(instruction, names);
  };
  if (is({"nop"})) return Operation::nothing;
  if (is({"mov"})) return Operation::move;
  if (instruction.mnemonic == ZYDIS_MNEMONIC_LEA) return Operation::address;
  if (is({"j", "call", "ret", "loop"})) return Operation::jump;
  if (is({"mul", "imul"})) return Operation::multiply;
  if (is({"div", "idiv"})) return Operation::divide;
  if (is({"int"})) return Operation::trap;
  if (is({"pusha", "popa"})) return Operation::all_registers;
  if (is({"bsf", "bsr", "tzcnt"})) return Operation::bit_scan;
  if (is({"adc", "sbb", "xchg", "cmpxchg", "xadd", "bswap", "rc", "bt", "leave"}))
    return Operation::sequence;
  return is({"sh", "sar", "ro"}) ? Operation::shift : Operation::plain;
}

bool converts(const Instruction& instruction) {
  return begins_with_any(instruction, {"fi", "fbld", "fbstp"}) &&
         !begins_with_any(instruction, {"fincstp"});
}

unsigned memory_references(const Instruction& instruction) {
  const Operation operation = operation_of(instruction);
  if (operation == Operation::all_registers) return 8;
  if (operation == Operation::string) return begins_with_any(instruction, {"movs", "cmps"}) ? 2 : 1;
  const unsigned on_stack =
      begins_with_any(instruction, {"push", "pop", "call", "ret", "leave"}) ? 1 : 0;
  const Operand* memory = instruction.memory_operand();
  const bool is_only_an_address =
      operation == Operation::address ||
      (operation == Operation::nothing && instruction.family != Family::x87);
  if (memory == nullptr || is_only_an_address) return on_stack;
  return on_stack +
         (memory->bits + 31U) / 32 * (unsigned{memory->read} + unsigned{memory->written});
}

unsigned OperationClocks::of_x87(const Instruction& instruction) const {
  const unsigned conversion = converts(instruction) ? float_add : 0;
  switch (operation_of(instruction)) {
    case Operation::float_add: return conversion + float_add;
    case Operation::float_multiply: return conversion + float_multiply;
    case Operation::float_divide: return conversion + float_divide;
    case Operation::square_root: return square_root;
    case Operation::transcendental: return transcendental;
    default: return conversion;
  }
}

}  // namespace oldiron::cpu
