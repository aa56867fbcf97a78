#pragma once

#include "platforms/cpu/cost_model.hpp"
#include "platforms/cpu/operation.hpp"

namespace oldiron::cpu {

// The x86 instruction stream as a 68020 and 68882 would run it. Without a data cache, every operand
// in memory costs a reference, which is priced here as a local one.
class M68020Costs final : public CostModel {
 public:
  M68020Costs(OperationClocks clocks, unsigned plain, unsigned reference)
      : clocks_(clocks), plain_(plain), reference_(reference) {}

  Cost price(const Instruction& instruction) const override;
  unsigned misaligned_clocks() const override { return reference_; }

 private:
  Cost price_in_registers(const Instruction& instruction) const;

  OperationClocks clocks_;
  unsigned plain_;
  unsigned reference_;
};

}  // namespace oldiron::cpu
