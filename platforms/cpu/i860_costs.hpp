#pragma once

#include "platforms/cpu/cost_model.hpp"
#include "platforms/cpu/operation.hpp"

namespace oldiron::cpu {

// The x86 instruction stream as an i860 would run it in scalar mode. An instruction with a memory
// operand stands for a load, an operation and perhaps a store, of one clock each.
class I860Costs final : public CostModel {
 public:
  // `load_use` is more, if the very next operation needs what was loaded.
  I860Costs(OperationClocks clocks, unsigned load_use) : clocks_(clocks), load_use_(load_use) {}

  Cost price(const Instruction& instruction) const override;
  unsigned interlock(const Instruction& previous, const Instruction& next) const override;
  // Its compiler would have aligned the data.
  unsigned misaligned_clocks() const override { return 0; }

 private:
  Cost integer_operation(const Instruction& instruction) const;

  unsigned memory_clocks(const Instruction& instruction, bool is_operated_on) const;

  OperationClocks clocks_;
  unsigned load_use_;
};

}  // namespace oldiron::cpu
