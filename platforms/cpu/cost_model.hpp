#pragma once

#include <cstdint>

#include "platforms/cpu/instruction.hpp"

namespace oldiron::cpu {

// What one instruction costs when its code and data are at hand, in processor clocks.
struct Cost {
  unsigned clocks = 0;
  // For each unit of work that depends on the data. The semantics count the units: a branch taken,
  // a string element, a bit scanned past, a multiplier bit beyond the third, a move skipped.
  unsigned per_step = 0;
  // For an x87 instruction: how long after its start the next one may start.
  unsigned coprocessor = 0;
  // More, when the instruction is the target of a jump.
  unsigned after_jump = 0;
  // The priced processor lacked it, so the price is that of a sequence.
  bool substituted = false;
};

// One processor's prices for the x86 instruction stream.
class CostModel {
 public:
  virtual ~CostModel() = default;
  virtual Cost price(const Instruction& instruction) const = 0;
  // More, for an instruction that has to wait for the one before it.
  virtual unsigned interlock(const Instruction& /*previous*/, const Instruction& /*next*/) const {
    return 0;
  }
  // More, for an operand that crosses a 4-byte boundary.
  virtual unsigned misaligned_clocks() const = 0;
};

}  // namespace oldiron::cpu
