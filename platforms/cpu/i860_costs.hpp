#pragma once

#include "platforms/cpu/cost_model.hpp"

namespace oldiron::cpu {

// The x86 instruction stream as an i860 would run it in scalar mode. An instruction with a memory
// operand stands for a load, an operation and perhaps a store, of one clock each.
class I860Costs final : public CostModel {
 public:
  struct Clocks {
    unsigned load_use = 0;  // more, if the very next operation needs what was loaded
    unsigned taken_branch = 0;
    unsigned multiply = 0;
    unsigned divide = 0;
    unsigned trap = 0;
    unsigned float_add = 0;
    unsigned float_multiply = 0;
    unsigned float_divide = 0;
    unsigned square_root = 0;
    unsigned transcendental = 0;
  };

  explicit I860Costs(Clocks clocks) : clocks_(clocks) {}

  Cost price(const Instruction& instruction) const override;
  unsigned interlock(const Instruction& previous, const Instruction& next) const override;
  // Its compiler would have aligned the data.
  unsigned misaligned_clocks() const override { return 0; }

 private:
  Cost integer_operation(const Instruction& instruction) const;
  unsigned float_operation(const Instruction& instruction) const;
  unsigned memory_clocks(const Instruction& instruction, bool is_operated_on) const;

  Clocks clocks_;
};

}  // namespace oldiron::cpu
