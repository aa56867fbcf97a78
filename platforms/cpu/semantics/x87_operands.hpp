#pragma once

// The memory operands of x87 instructions.

#include "platforms/cpu/semantics/operands.hpp"
#include "platforms/cpu/x87/encoding.hpp"

namespace oldiron::cpu {

// An x87 instruction first waits for the one before it.
template <void (*Execute)(Core&, const Op&, x87::State&)>
const Block* x87_step(Core& core, const Op* op) {
  core.start_coprocessor(*op);
  Execute(core, *op, core.registers.fpu);
  return op[1].run(core, op + 1);
}

template <class Bits, const x87::Format& Layout>
struct IeeeOperand {
  static x87::Real get(Core& core, const Op& op) {
    return x87::from_ieee(Layout, InMemory<Bits>::get(core, op));
  }
  static void set(Core& core, const Op& op, x87::Real value) {
    const std::uint64_t bits = core.registers.fpu.compute(
        [&](x87::Environment& environment) { return x87::to_ieee(Layout, value, environment); });
    InMemory<Bits>::set(core, op, static_cast<Bits>(bits));
  }
};
using SingleOperand = IeeeOperand<std::uint32_t, x87::single_format>;
using DoubleOperand = IeeeOperand<std::uint64_t, x87::double_format>;

template <class T>
struct IntegerOperand {
  static x87::Real get(Core& core, const Op& op) {
    return x87::from_integer(InMemory<T>::get(core, op));
  }
  static void set(Core& core, const Op& op, x87::Real value) {
    const std::int64_t whole = core.registers.fpu.compute([&](x87::Environment& environment) {
      return x87::to_integer(value, bits_of<T>, environment);
    });
    InMemory<T>::set(core, op, static_cast<T>(whole));
  }
};

// Calls `pick` with the operand class for a single, a double or an integer in memory.
template <class Pick>
Handler by_memory_format(const Instruction& instruction, bool integer, Pick pick) {
  switch (instruction.memory_operand()->bits) {
    case 16: return pick(IntegerOperand<std::int16_t>{});
    case 32: return integer ? pick(IntegerOperand<std::int32_t>{}) : pick(SingleOperand{});
    case 64: return integer ? pick(IntegerOperand<std::int64_t>{}) : pick(DoubleOperand{});
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
